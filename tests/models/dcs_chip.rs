//! What sets one MIPI controller apart from the others.

use super::analog::{self, Commands, Lock};

/// The maker's own way to change how RAM goes out to the glass.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum ScanControl {
    None,
    /// B6 has the GS and SS bits, which reverse the rows and the columns.
    DisplayFunction,
    /// CC has GS and SS, and a bit that exchanges red and blue.
    SetPanel,
    /// C0 has a bit that exchanges red and blue.
    LcmControl,
    /// MADCTL's two lowest bits reverse the scan, and take the place of MX and MY.
    MadctlFlips,
}

/// One kind of chip.
#[derive(Clone, Copy)]
pub struct Chip {
    /// Columns and rows.
    pub ram: [usize; 2],
    pub(super) rgb565_on_spi: bool,
    pub(super) scan_control: ScanControl,
    /// FE swaps the whole command set for one of the maker's.
    pub(super) pages: bool,
    /// A new window needs both CASET and RASET, even if one of them is unchanged.
    pub(super) whole_windows: bool,
    /// A window's start and size must be even on both axes.
    pub(super) even_windows: bool,
    pub(super) analog: &'static [Commands],
    pub(super) lock: Option<Lock>,
}

impl Chip {
    /// The chip with a name such as "st7789".
    pub fn named(name: &str) -> Option<Self> {
        let (ram, analog, scan_control) = match name {
            "st7735" => ([132, 162], analog::ST7735, ScanControl::None),
            "st7789" => ([240, 320], analog::ST7789, ScanControl::LcmControl),
            "st7796" => ([320, 480], analog::ST7796, ScanControl::DisplayFunction),
            "ili9163" => ([132, 162], analog::ILI9163, ScanControl::None),
            "ili9341" => ([240, 320], analog::ILI9341, ScanControl::DisplayFunction),
            "ili9342" => ([320, 240], analog::ILI9342, ScanControl::DisplayFunction),
            "ili9481" => ([320, 480], analog::ILI9481, ScanControl::MadctlFlips),
            "ili9486" => ([320, 480], analog::ILI9486, ScanControl::DisplayFunction),
            "ili9488" => ([320, 480], analog::ILI9488, ScanControl::DisplayFunction),
            "hx8357d" => ([320, 480], analog::HX8357D, ScanControl::SetPanel),
            "gc9a01" => ([240, 240], &[][..], ScanControl::None),
            "gc9107" => ([128, 160], &[][..], ScanControl::None),
            "rm67162" => ([240, 536], &[][..], ScanControl::None),
            _ => return None,
        };
        Some(Self {
            ram,
            rgb565_on_spi: !matches!(name, "ili9481" | "ili9486" | "ili9488"),
            scan_control,
            pages: name == "rm67162",
            whole_windows: matches!(name, "gc9a01" | "gc9107"),
            even_windows: name == "rm67162",
            analog,
            lock: lock(name),
        })
    }
}

fn lock(name: &str) -> Option<Lock> {
    let (command, key): (u8, &[u8]) = match name {
        "st7796" => (0xF0, &[0xC3, 0x96]),
        "hx8357d" => (0xB9, &[0xFF, 0x83, 0x57]),
        "ili9342" => (0xC8, &[0xFF, 0x93, 0x42]),
        _ => return None,
    };
    Some(Lock {
        command,
        key,
        // TFT_eSPI starts the ILI9342 with the ILI9341's table, and without the key.
        strict: name != "ili9342",
    })
}
