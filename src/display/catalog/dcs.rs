//! The codes of the MIPI Display Command Set.

pub const SOFT_RESET: u8 = 0x01;
pub const ENTER_SLEEP_MODE: u8 = 0x10;
pub const EXIT_SLEEP_MODE: u8 = 0x11;
pub const ENTER_NORMAL_MODE: u8 = 0x13;
pub const EXIT_INVERT_MODE: u8 = 0x20;
pub const ENTER_INVERT_MODE: u8 = 0x21;
pub const SET_DISPLAY_ON: u8 = 0x29;
pub const SET_COLUMN_ADDRESS: u8 = 0x2A;
pub const SET_PAGE_ADDRESS: u8 = 0x2B;
pub const WRITE_MEMORY_START: u8 = 0x2C;
pub const SET_ADDRESS_MODE: u8 = 0x36;
pub const SET_PIXEL_FORMAT: u8 = 0x3A;
pub const SET_DISPLAY_BRIGHTNESS: u8 = 0x51;

/// The bits of [`SET_ADDRESS_MODE`]'s parameter, which datasheets call MY, MX, MV and BGR.
pub const MIRROR_Y: u8 = 0x80;
pub const MIRROR_X: u8 = 0x40;
pub const SWAP_AXES: u8 = 0x20;
pub const BGR: u8 = 0x08;

/// The parameters of [`SET_PIXEL_FORMAT`].
pub const RGB565: u8 = 0x55;
pub const RGB666: u8 = 0x66;
