//! The tags of the sections that are no layer's.

/// The moment of the snapshot. Its version is also that of the journal's entries.
pub const TIME: &str = "time";
/// The surface's layout and its live items.
pub const SURFACE: &str = "surface";
pub const PIXELS: &str = "pixels";
/// The `media:` pictures that are in use, as they were when they were read.
pub const PICTURES: &str = "pictures";
/// The registers, the volume and the channels of samples.
pub const VALUES: &str = "values";
pub const LIGHT: &str = "light";
/// The clock's offset, and the touch calibrations.
pub const SETTINGS: &str = "settings";
pub const TARGETS: &str = "targets";
pub const PRESSES: &str = "presses";
pub const SLIDER_REPORTS: &str = "slider reports";
pub const PLAYER: &str = "player";
