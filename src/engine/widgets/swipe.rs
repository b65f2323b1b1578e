//! C9.

use crate::engine::Engine;
use crate::gfx::Point;
use crate::protocol::{Direction, Event, Opcode};

/// The shortest swipe, in pixels.
const SHORTEST: i32 = 50;

impl Engine {
    /// The direction of a drag, if a swipe is armed and the drag is long enough for one.
    pub(in crate::engine) fn swipe_of(&self, Point { x, y }: Point) -> Option<Direction> {
        let direction = match (x.abs() >= y.abs(), x > 0, y > 0) {
            (true, true, _) => Direction::Right,
            (true, false, _) => Direction::Left,
            (false, _, true) => Direction::Down,
            (false, _, false) => Direction::Up,
        };
        (self.page.swipe.is_some() && x.abs().max(y.abs()) >= SHORTEST).then_some(direction)
    }

    pub(in crate::engine) fn swipe(&mut self, direction: Direction) {
        let Some(id) = self.page.swipe else {
            return;
        };
        let record = self.project.records.swipes.get(id).ok();
        let actions = record.and_then(|record| record.actions[direction as usize]);
        if let Some(actions) = actions {
            // Disarmed first, since the actions may arm it again.
            self.page.swipe = None;
            self.remember(self.step_of(&[[Opcode::STOP_ALL.0, Opcode::SWIPE.0]]));
            self.run_actions(actions);
        }
        self.emit(Event::Swiped {
            id,
            direction,
            has_action: actions.is_some(),
        });
    }
}
