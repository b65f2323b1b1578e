//! Output devices: the panel, the thread that sends it pictures, and its backlight.

mod backlight;
mod brightness;
mod bus_panel;
mod buses;
mod catalog;
mod check;
mod config;
mod controllers;
mod drm;
mod fbdev;
mod format;
mod framebuffer;
mod handle;
mod presenter;
mod rotate;
mod setup;

use std::io;
use std::path::Path;

pub use backlight::{Backlight, BacklightConfig, BacklightSpec};
pub use catalog::kind::Controller;
pub use check::check_config;
pub use config::{DisplayConfig, DisplaySpec};
pub use controllers::MatrixKey;
pub use fbdev::restore_console;
pub use handle::{ControllerError, ControllerHandle};
#[cfg(feature = "harness")]
pub use presenter::inline::Inline;
pub use presenter::{DisplayEvent, Presenter, Progress};

use crate::gfx::{Canvas, Point, Rect, Size};
use crate::hardware::HardwareError;

/// An open panel. It lives on the display thread, so its methods may block.
///
/// Sizes and positions are as the user sees them. Each kind of display applies
/// the rotation itself.
trait Display {
    /// The size after rotation.
    fn size(&self) -> Size;

    /// The size and pixel format, in a few words.
    fn describe(&self) -> String;

    /// Whether sending a pixel costs far more than comparing it, as on any bus.
    fn is_slow(&self) -> bool {
        true
    }

    /// The device node or file that is removed when the display goes away, if it has one.
    fn node(&self) -> Option<&Path> {
        None
    }

    /// Shows the changed parts. After an error the display is closed and opened anew.
    fn present(&mut self, update: &Update<'_>) -> Result<(), DisplayError>;
}

/// The changed parts of a canvas, and where the canvas lies on the display.
struct Update<'a> {
    canvas: &'a Canvas,
    /// Where the canvas's top left pixel goes.
    at: Point,
    /// In canvas coordinates. Each is non-empty, on the canvas and on the display.
    areas: Vec<Rect>,
}

impl<'a> Update<'a> {
    /// Centres `canvas` on a display and clips `damage` to both.
    fn centered(canvas: &'a Canvas, damage: &[Rect], display: Size) -> Self {
        let at = display.rect().centered(canvas.size()).origin();
        let visible = Rect::new(Point::ORIGIN - at, display).intersect(canvas.bounds());
        let areas = damage.iter().map(|area| area.intersect(visible));
        let areas = areas.filter(|area| !area.is_empty()).collect();
        Self { canvas, at, areas }
    }
}

/// Why a display cannot be used, and the likely cure. The log adds the device's name.
#[derive(Debug, thiserror::Error)]
enum DisplayError {
    #[error("cannot {action}: {cause}; {cure}")]
    Io {
        action: &'static str,
        cause: io::Error,
        cure: &'static str,
    },
    #[error("{problem}; {cure}")]
    Unusable { problem: String, cure: &'static str },
    #[error(transparent)]
    Hardware(#[from] HardwareError),
}

/// The error for a `problem` that is not a system call's.
fn unusable(problem: impl Into<String>, cure: &'static str) -> DisplayError {
    let problem = problem.into();
    DisplayError::Unusable { problem, cure }
}
