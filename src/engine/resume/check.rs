//! A checksum shows only that a snapshot is as it was written. These checks keep one that a
//! faulty release wrote from crashing this one. What they let pass can at worst look wrong.
//!
//! Points, rectangles, coverages and pictures check themselves as they are read.

use std::time::Duration;

use foldhash::HashSet;

use super::journal::Moment;
use super::{Input, State};
use crate::engine::{Engine, MAX_BRIGHTNESS, Page, Viewers};
use crate::protocol::MAX_VOLUME;
use crate::protocol::frame::MAX_BODY;

/// Nothing is ever due later than this. The longest GIF lasts 50 days.
const HORIZON: Duration = Duration::from_secs(100 * 24 * 3600);

/// No list of controls is longer: 256 buttons, and as many icons or areas.
const MAX_CONTROLS: usize = 512;

impl Engine {
    /// Whether this project could have been in that state, and had these inputs since.
    pub(super) fn could_have_been(
        &self,
        state: &State,
        page: &Page,
        viewers: &Viewers,
        inputs: &[(Moment, Input<'_>)],
    ) -> bool {
        let then = state.now.uptime;
        let moments = inputs.iter().map(|(moment, _)| moment.uptime);
        let is_in_order = ([then].into_iter().chain(moments))
            .chain([self.now.uptime])
            .is_sorted();
        let is_too_long = |(_, input): &(Moment, Input<'_>)| matches!(input, Input::Command(body) if body.len() > MAX_BODY);
        let latest = then.saturating_add(HORIZON);
        let dues = [
            Some(state.slider_reports.quiet_until),
            state.calibrating.as_ref().map(|memo| memo.due),
            page.strip.as_ref().and_then(|strip| strip.due()),
        ];
        let lengths = [
            page.buttons.len(),
            page.areas.len(),
            page.sliders.len(),
            page.curves.len(),
            state.hotkeys.len(),
        ];
        let mut keys = HashSet::default();
        is_in_order
            && !inputs.iter().any(is_too_long)
            && dues.into_iter().flatten().all(|due| due <= latest)
            && lengths.into_iter().all(|length| length <= MAX_CONTROLS)
            && (state.animations.iter())
                .all(|memo| memo.is_sound(then, latest) && keys.insert(memo.key))
            && (page.strip.iter()).all(|strip| strip.is_sound(&self.project, then))
            && page.sliders.iter().all(|slider| slider.is_sound())
            && viewers.fit(self.size())
            && state.light.level <= MAX_BRIGHTNESS
            && state.volume <= MAX_VOLUME
    }
}
