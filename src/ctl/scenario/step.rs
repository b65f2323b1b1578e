//! What a line of a scenario says.

use std::fmt;
use std::path::PathBuf;
use std::time::Duration;

use crate::engine::Touch;
use crate::gfx::{Color, Point, Rect};

/// A step and the number of its line.
pub struct Line {
    pub number: usize,
    pub step: ScenarioStep,
}

pub enum ScenarioStep {
    Act(Action),
    Expect(Expectation),
    Check(ScreenCheck),
}

/// Something that the host, the user or time does to the panel.
pub enum Action {
    Send(Vec<u8>),
    Touch(Touch),
    Tap(Point),
    Drag {
        from: Point,
        to: Point,
        time: Duration,
    },
    Wait(Duration),
    Restart,
}

/// What the panel should have sent.
pub enum Expectation {
    Nothing,
    Next(MessageKind, Pattern),
    /// The last of a run of events from one control.
    Last(Pattern),
}

/// The kinds of message from the panel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MessageKind {
    /// A reply or an event.
    Frame,
    /// A body for D-Bus listeners.
    UserCommand,
    /// A refused step of a macro, action or animation, which the daemon would log.
    FailedStep,
}

/// A check of what the user sees.
pub enum ScreenCheck {
    Screen {
        file: PathBuf,
        region: Rect,
        tolerance: u8,
    },
    Pixel {
        at: Point,
        color: Color,
        is_wanted: bool,
        tolerance: u8,
    },
    Snapshot,
    SinceSnapshot {
        region: Rect,
        changed: bool,
    },
    Backlight(u8),
}

/// A body in which some bytes may have any value.
#[derive(Default)]
pub struct Pattern {
    pub bytes: Vec<Option<u8>>,
    /// Whether any bytes may follow.
    pub open_end: bool,
}

impl Pattern {
    pub fn matches(&self, body: &[u8]) -> bool {
        let fits = body.len() == self.bytes.len() || self.open_end && body.len() > self.bytes.len();
        let mut pairs = self.bytes.iter().zip(body);
        fits && pairs.all(|(wanted, byte)| wanted.is_none_or(|wanted| wanted == *byte))
    }

    /// The one body that matches, if there is only one.
    pub fn exact(&self) -> Option<Vec<u8>> {
        let body: Option<Vec<u8>> = self.bytes.iter().copied().collect();
        body.filter(|_| !self.open_end)
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let word = |byte: &Option<u8>| byte.map_or("??".into(), |byte| format!("{byte:02X}"));
        let end = self.open_end.then(|| "...".into());
        let words: Vec<String> = self.bytes.iter().map(word).chain(end).collect();
        f.write_str(&words.join(" "))
    }
}
