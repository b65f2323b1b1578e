//! The order of the layers.

use serde::{Deserialize, Serialize};

use crate::protocol::RecordKey;

/// A layer's place in the stack, from the bottom. Saved screens hold the numbers, so a new
/// depth takes one from a gap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Depth(u8);

impl Depth {
    /// A pager or gallery.
    pub const STRIP: Self = Self(10);
    /// Animations, sliders and charts. Like the strip, they draw on the surface itself.
    pub const ITEM: Self = Self(20);
    /// From here on, layers are overlays: they are drawn as the picture leaves for the display.
    pub const VIDEO: Self = Self(30);
    pub const CAMERA: Self = Self(40);
    /// The look of a held button.
    pub const PRESSED: Self = Self(50);
    /// A keypad or keyboard.
    pub const KEYS: Self = Self(60);
    pub const CALIBRATION: Self = Self(70);
    /// The picture that stays up while the host draws unseen.
    pub const HOLD: Self = Self(80);
    pub const UPDATE: Self = Self(90);
    pub const TEST_PATTERN: Self = Self(100);
}

/// Names a layer of the stack.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct LayerId {
    pub depth: Depth,
    /// The record that it shows. A page change ends every layer that has one.
    pub record: Option<RecordKey>,
}

impl LayerId {
    pub fn of_record(depth: Depth, key: RecordKey) -> Self {
        let record = Some(key);
        Self { depth, record }
    }

    /// Whether only one of the two can be in the stack. Most depths have room for one layer.
    pub fn has_place_of(self, other: Self) -> bool {
        let is_shared = matches!(self.depth, Depth::ITEM | Depth::PRESSED);
        self.depth == other.depth && (!is_shared || self.record == other.record)
    }
}

impl From<Depth> for LayerId {
    fn from(depth: Depth) -> Self {
        let record = None;
        Self { depth, record }
    }
}
