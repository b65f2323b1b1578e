//! Power, VCOM and gamma settings, written as the config's `init` would have them.
//!
//! A chip that is left at its reset values shows a picture, but one that may be pale, flicker or
//! leave ghosts. Linux and the common Arduino libraries use these values for the usual glass.
//! Only the HX8357D's sets the direction of the scan and the order of the colours.

use super::kind::Controller;

/// Steps, each of which parses as an [`InitStep`](super::init::InitStep).
pub type Table = &'static [&'static str];

/// The settings for a controller's usual glass. Empty where mipidsi's sequence has them.
pub const fn usual(controller: Controller) -> Table {
    match controller {
        Controller::Ili9341 => ILI9341,
        Controller::Ili9342 => ILI9342,
        Controller::Ili9486 => ILI9486,
        Controller::Ili9488 => ILI9488,
        Controller::St7789 => ST7789,
        Controller::St7796 => ST7796,
        Controller::Hx8357d => HX8357D,
        _ => &[],
    }
}

const ILI9341: Table = &[
    // The supplies' start-up order, the drivers' timing and the pump's ratio.
    "CF 00 C1 30",
    "ED 64 03 12 81",
    "E8 85 00 78",
    "CB 39 2C 00 34 02",
    "F7 20",
    "EA 00 00",
    // Power.
    "C0 23",
    "C1 10",
    // VCOM.
    "C5 3E 28",
    "C7 86",
    // Gamma: one curve for all three colours, then its two polarities.
    "F2 00",
    "26 01",
    "E0 0F 31 2B 0C 0E 08 4E F1 37 07 10 03 0E 09 00",
    "E1 00 0E 14 03 11 07 31 C1 48 08 0F 0C 31 36 0F",
];

const ILI9342: Table = &[
    // Unlocks the maker's commands.
    "C8 FF 93 42",
    // Power.
    "C0 12 12",
    "C1 03",
    // VCOM.
    "C5 F2",
    // Gamma.
    "E0 00 0C 11 04 11 08 37 89 4C 06 0C 0A 2E 34 0F",
    "E1 00 0B 11 05 13 09 33 67 48 07 0E 0B 2E 33 0F",
];

/// The ILI9486's usual glass, and Waveshare's 3.5" HAT (A).
pub const ILI9486: Table = &[
    // Power.
    "C2 44",
    // VCOM, from the value that the module's maker stored.
    "C5 00 00 00 00",
    // Gamma.
    "E0 0F 1F 1C 0C 0F 08 48 98 37 0A 13 04 11 0D 00",
    "E1 0F 32 2E 0B 0D 05 47 75 37 06 10 03 24 20 00",
];

const ILI9488: Table = &[
    // Power.
    "C0 17 15",
    "C1 41",
    // VCOM.
    "C5 00 12 80",
    // 60 frames a second, with two-dot inversion.
    "B1 A0",
    "B4 02",
    // Gamma.
    "E0 00 03 09 08 16 0A 3F 78 4C 09 0A 08 16 1A 0F",
    "E1 00 16 19 03 0F 05 32 45 46 04 0E 0D 35 37 0F",
];

const ST7789: Table = &[
    // The porches, and 60 frames a second.
    "B2 0C 0C 00 33 33",
    "C6 0F",
    // Power.
    "B7 35",
    "C2 01 FF",
    "C3 10",
    "C4 20",
    "D0 A4 A1",
    // VCOM.
    "BB 28",
    // Gamma.
    "E0 D0 00 02 07 0A 28 32 44 42 06 0E 12 14 17",
    "E1 D0 00 02 07 0A 28 31 54 47 0E 1C 17 1B 1E",
];

const ST7796: Table = &[
    // Unlocks the maker's commands.
    "F0 C3",
    "F0 96",
    // One-dot inversion, and the drivers' timing.
    "B4 01",
    "E8 40 8A 00 00 29 19 A5 33",
    // Power.
    "C1 06",
    "C2 A7",
    // VCOM.
    "C5 18",
    // Gamma.
    "E0 F0 09 0B 06 04 15 2F 54 42 3C 17 14 18 1B",
    "E1 E0 09 0B 06 04 03 2B 43 42 3B 16 14 17 1B",
    // Locks them again.
    "F0 3C",
    "F0 69",
];

const HX8357D: Table = &[
    // Unlocks the maker's commands.
    "B9 FF 83 57",
    "wait 150",
    // 70 frames a second, the glass's wiring, and the drivers' timing.
    "B0 68",
    "CC 05",
    "B4 02 40 00 2A 2A 0D 78",
    // Power.
    "B1 00 15 1C 1C 83 AA",
    "C0 50 50 01 3C 1E 08",
    // VCOM.
    "B6 25",
    // Gamma: the same curve for both polarities.
    "E0 02 0A 11 1D 23 35 41 4B 4B 42 3A 27 1B 08 09 03 \
        02 0A 11 1D 23 35 41 4B 4B 42 3A 27 1B 08 09 03 00 01",
];

/// The glass of the ST7735's modules with a coloured tab.
pub const ST7735R: Table = &[
    // The frame rates, and column inversion.
    "B1 01 2C 2D",
    "B2 01 2C 2D",
    "B3 01 2C 2D 01 2C 2D",
    "B4 07",
    // Power.
    "C0 A2 02 84",
    "C1 C5",
    "C2 0A 00",
    "C3 8A 2A",
    "C4 8A EE",
    // VCOM.
    "C5 0E",
    // Gamma.
    "E0 02 1C 07 12 37 32 29 2D 29 25 2B 39 00 01 03 10",
    "E1 03 1D 07 06 2E 2C 29 2D 2E 2E 37 3F 00 00 02 10",
];

/// Waveshare's 3.5" HAT (B).
pub const WAVESHARE_B: Table = &[
    // Power.
    "C0 09 09",
    "C1 41 00",
    // VCOM.
    "C5 00 36",
    // Gamma.
    "E0 00 2C 2C 0B 0C 04 4C 64 36 03 0E 01 10 01 00",
    "E1 0F 37 37 0C 0F 05 50 32 36 04 0B 00 19 14 0F",
];

/// The second revision of Waveshare's HAT (B).
pub const WAVESHARE_B2: Table = &[
    // The frame rate.
    "B1 B0",
    // Power.
    "C2 33",
    // VCOM.
    "C5 00 1E 80",
    // Gamma.
    "E0 00 13 18 04 0F 06 3A 56 4D 03 0A 06 30 3E 0F",
    "E1 00 13 18 01 11 06 38 34 4D 06 0D 0B 31 37 0F",
];

/// Waveshare's 3.5" HAT (C), and the MHS 3.5".
pub const WAVESHARE_C: Table = &[
    // Registers that the chip's maker does not document, and column inversion.
    "F1 36 04 00 3C 0F 8F",
    "F2 18 A3 12 02 B2 12 FF 10 00",
    "F8 21 04",
    "F9 00 08",
    "B4 00",
    // Power.
    "C1 41",
    // VCOM.
    "C5 00 91 80 00",
    // Gamma.
    "E0 0F 1F 1C 0C 0F 08 48 98 37 0A 13 04 11 0D 00",
    "E1 0F 32 2E 0B 0D 05 47 75 37 06 10 03 24 20 00",
];
