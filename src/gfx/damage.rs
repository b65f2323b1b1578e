//! The parts of a screen that have changed.

use super::Rect;

/// More rectangles than this are merged, so that adding one takes bounded time.
const MAX_RECTS: usize = 16;

/// Unchanged pixels that cost about as much to send as one more rectangle.
const MERGE_SLACK: usize = 64;

/// A few rectangles that cover every changed pixel. They may overlap.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Damage {
    rects: Vec<Rect>,
}

impl Damage {
    pub fn is_empty(&self) -> bool {
        self.rects.is_empty()
    }

    pub fn rects(&self) -> &[Rect] {
        &self.rects
    }

    pub fn add(&mut self, mut rect: Rect) {
        if rect.is_empty() {
            return;
        }
        while let Some(index) = self.merge_candidate(rect) {
            rect = rect.union(self.rects.swap_remove(index));
        }
        self.rects.push(rect);
    }

    /// The rectangle to merge `rect` with, if that is cheap or there is no room.
    fn merge_candidate(&self, rect: Rect) -> Option<usize> {
        let waste = |other: &Rect| {
            let separate = rect.area() + other.area();
            rect.union(*other).area().saturating_sub(separate)
        };
        let (waste, index) = self.rects.iter().map(waste).zip(0..).min()?;
        (waste <= MERGE_SLACK || self.rects.len() == MAX_RECTS).then_some(index)
    }
}

impl From<Rect> for Damage {
    fn from(rect: Rect) -> Self {
        let mut damage = Self::default();
        damage.add(rect);
        damage
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gfx::{Point, Size};

    fn square(x: i32, y: i32) -> Rect {
        Rect::new(Point::new(x, y), Size::new(20, 20))
    }

    #[test]
    fn neighbours_merge_and_distant_changes_stay_apart() {
        let mut damage = Damage::from(square(0, 0));
        damage.add(square(300, 200));
        damage.add(square(20, 0));
        let merged = Rect::from_edges(0, 0, 40, 20);
        assert_eq!(damage.rects(), [square(300, 200), merged]);
    }

    #[test]
    fn many_changes_stay_few_rectangles_that_cover_them_all() {
        let changes: Vec<_> = (0..500)
            .map(|n| square(n * 97 % 780, n * 61 % 460))
            .collect();
        let mut damage = Damage::default();
        changes.iter().for_each(|change| damage.add(*change));
        assert!(damage.rects().len() <= MAX_RECTS);
        for change in changes {
            assert!(damage.rects().iter().any(|rect| rect.covers(change)));
        }
    }
}
