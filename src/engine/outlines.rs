//! Where a finger has an effect.

use super::Engine;
use crate::gfx::Rect;
use crate::protocol::RecordKey;

impl Engine {
    /// Each control that takes touches now, and the rectangle around it.
    pub fn touch_areas(&self) -> Vec<(RecordKey, Rect)> {
        let page = &self.page;
        if self.calibrating.is_some() || self.shows_test_pattern() {
            return Vec::new();
        }
        if let Some(keys) = &page.keys {
            return vec![keys.outline()];
        }
        let targets = page.areas.iter().chain(&page.buttons);
        let sliders = page.sliders.iter();
        (page.strip.iter().map(|strip| strip.outline()))
            .chain(sliders.filter_map(|slider| slider.outline(&self.project)))
            .chain(targets.map(|target| (target.key, target.rect)))
            .collect()
    }
}
