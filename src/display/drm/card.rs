//! What choosing a mode needs to know about a graphics card.

use std::io;

use crate::display::format::PixelFormat;
use crate::display::framebuffer::Device;
use crate::gfx::Rotation;

/// A graphics card, or a test's stand-in.
pub(super) trait Card {
    /// The card once it shows a picture.
    type Output: Device + 'static;

    /// Empty for a card that only renders.
    fn connectors(&self) -> Vec<Connector>;

    /// Shows black, given indexes into [`Card::connectors`] and its modes. It fails with
    /// `EBUSY` if another program has the card.
    fn enable(
        &self,
        connector: usize,
        mode: usize,
        format: PixelFormat,
    ) -> io::Result<Self::Output>;
}

/// An output of a card, to which a screen may be connected.
pub(super) struct Connector {
    /// Such as `DPI-1`.
    pub name: String,
    /// The sizes that its screen takes, the preferred one first. Empty if it has no screen.
    pub modes: Vec<[u16; 2]>,
    /// The `rotation` that suits the way its screen is mounted, if the driver knows.
    pub upright: Option<Rotation>,
}
