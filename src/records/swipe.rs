//! Swipes (opcode C9).

use std::sync::Arc;

use super::record::{Record, Show};
use crate::gfx::Point;
use crate::layers::Context;
use crate::protocol::{Actions, Direction, Refusal};
use crate::reader::{ActionList, Fields};

/// The shortest swipe, in pixels.
const SHORTEST: i32 = 50;

/// `[[swipe]]`
pub struct Swipe {
    /// By the number of the direction.
    pub actions: [Option<Actions>; 4],
}

pub fn swipe(fields: &mut Fields<'_, '_>) -> Swipe {
    Swipe {
        actions: ["up", "down", "left", "right"]
            .map(|direction| fields.optional(direction, ActionList)),
    }
}

impl Swipe {
    /// The direction of a drag, if it is long enough for a swipe.
    pub fn direction(Point { x, y }: Point) -> Option<Direction> {
        let direction = match (x.abs() >= y.abs(), x > 0, y > 0) {
            (true, true, _) => Direction::Right,
            (true, false, _) => Direction::Left,
            (false, _, true) => Direction::Down,
            (false, _, false) => Direction::Up,
        };
        (x.abs().max(y.abs()) >= SHORTEST).then_some(direction)
    }
}

impl Record for Swipe {
    fn show(self: Arc<Self>, show: Show<'_>, cx: &mut Context) -> Result<(), Refusal> {
        cx.targets.swipe = Some(show.key.id as u8);
        Ok(())
    }
}
