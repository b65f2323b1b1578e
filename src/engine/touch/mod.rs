//! Where a finger and physical keys go, and what they hold.

#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

use crate::gfx::Point;
use crate::layers::{Context, Effect, LayerId, Stack, Stroke, Target, TouchSource};
use crate::protocol::{Direction, Event, RecordKey};
use crate::records::Swipe;

/// All that is held down. Whether a target is still on the page is looked up as it is released,
/// so showing it again meanwhile loses nothing.
#[derive(Default, Serialize, Deserialize)]
pub struct Presses {
    pub finger: Option<Finger>,
    /// What physical keys hold.
    pub keys: Vec<Target>,
}

/// A finger on the screen.
#[derive(Serialize, Deserialize)]
pub struct Finger {
    pub stroke: Stroke,
    /// The layer that follows it. With none, it may swipe.
    pub layer: Option<LayerId>,
    pub button: Option<Target>,
    pub area: Option<Target>,
}

impl Presses {
    /// The buttons that look pressed.
    pub fn held_buttons(&self) -> impl Iterator<Item = Target> {
        let under = |it: &Finger| it.button.filter(|held| held.rect.contains(it.stroke.at));
        let by_finger = self.finger.as_ref().and_then(under);
        by_finger.into_iter().chain(self.keys.iter().copied())
    }

    pub fn down(&mut self, source: TouchSource, at: Point, stack: &mut Stack, cx: &mut Context) {
        let layer = stack.press(at, cx);
        let [button, area] = match stack.has_modal() {
            true => [None; 2],
            false => cx.targets.at(at).map(|target| press(target, cx)),
        };
        cx.targets.may_enter_area = area.is_none() && layer.is_none();
        let stroke = Stroke {
            source,
            start: at,
            previous: at,
            at,
        };
        self.finger = Some(Finger {
            stroke,
            layer,
            button,
            area,
        });
    }

    pub fn drag(&mut self, at: Point, stack: &mut Stack, cx: &mut Context) {
        let Some(finger) = &mut self.finger else {
            return;
        };
        finger.stroke.previous = std::mem::replace(&mut finger.stroke.at, at);
        if let Some(layer) = finger.layer.and_then(|id| stack.get_mut(id)) {
            if layer.drag(finger.stroke, cx) {
                finger.release_targets(false, cx);
            }
        } else if cx.targets.may_enter_area {
            let [_, area] = cx.targets.at(at);
            finger.area = press(area, cx);
            cx.targets.may_enter_area = area.is_none();
        }
    }

    /// Ends the touch. Unless the finger `lifted`, it is as if it had slid off everything.
    /// Gives the direction if it was a swipe and one is armed.
    pub fn up(&mut self, lifted: bool, stack: &mut Stack, cx: &mut Context) -> Option<Direction> {
        let mut finger = self.finger.take()?;
        // Either way the host must learn the value that a slider shows.
        cx.report_slider(true);
        if let Some(layer) = finger.layer.and_then(|id| stack.get_mut(id)) {
            layer.release(finger.stroke, lifted, cx);
        }
        let may_swipe = lifted && finger.layer.is_none() && cx.targets.swipe.is_some();
        let swipe = Swipe::direction(finger.stroke.at - finger.stroke.start).filter(|_| may_swipe);
        finger.release_targets(lifted && swipe.is_none(), cx);
        swipe
    }

    /// Whether a physical key holds this control.
    pub fn holds(&self, key: Option<RecordKey>) -> bool {
        self.keys.iter().any(|held| Some(held.key) == key)
    }

    /// Presses a control with a physical key, if it is on the page.
    pub fn key_down(&mut self, key: RecordKey, cx: &mut Context) {
        self.keys.extend(press(cx.targets.get(key), cx));
    }

    /// Ends the presses of some keys. Unless they were `released`, they are called off.
    pub fn keys_up(&mut self, which: impl Fn(RecordKey) -> bool, released: bool, cx: &mut Context) {
        for held in self.keys.extract_if(.., |held| which(held.key)) {
            release(held, released, cx);
        }
    }
}

impl Finger {
    fn release_targets(&mut self, lifted: bool, cx: &mut Context) {
        if let Some(button) = self.button.take() {
            release(button, lifted && button.rect.contains(self.stroke.at), cx);
        }
        if let Some(area) = self.area.take() {
            release(area, lifted, cx);
        }
    }
}

fn press(target: Option<Target>, cx: &mut Context) -> Option<Target> {
    target.inspect(|target| report(*target, true, cx))
}

/// Ends a press. It counts if it was `confirmed` and its target is still on the page.
fn release(held: Target, confirmed: bool, cx: &mut Context) {
    let counts = confirmed && cx.targets.get(held.key).is_some();
    if counts || held.release.always {
        report(held, false, cx);
    }
    if counts {
        cx.outputs.request(Effect::Run(held.release.actions));
    }
}

fn report(target: Target, pressed: bool, cx: &mut Context) {
    cx.outputs.emit(Event::Touched {
        opcode: target.key.opcode,
        id: target.key.id as u8,
        pressed,
        always_release: target.release.always,
    });
}
