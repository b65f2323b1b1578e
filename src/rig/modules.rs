//! Modules that the config names in one line, and chips that only its `init` list sets up.

use super::board::SCREEN_SPI;
use super::drawing::noise;
use super::each;
use super::models::panel::Bus::{Parallel8, Spi};
use super::picture::{Module, TestDisplay};
use super::world::{DC, RESET};

/// A module's name, its chip, its size and its offset in unmirrored RAM, the MADCTL for an upright
/// picture, and its inversion.
type ModuleFacts = (&'static str, &'static str, [[usize; 2]; 2], u8, bool);

/// Each module as TFT_eSPI, Adafruit's libraries, LovyanGFX or its overlay drives it. Where one of
/// those reverses the scan with a maker's command, that is counted into the MADCTL.
#[rustfmt::skip]
const MODULES: [ModuleFacts; 22] = [
    ("ili9341-240x320",      "ili9341", [[240, 320], [0, 0]],   0x48, false),
    ("ili9488-320x480",      "ili9488", [[320, 480], [0, 0]],   0x48, false),
    ("st7796-320x480",       "st7796",  [[320, 480], [0, 0]],   0x48, false),
    ("st7789-240x320",       "st7789",  [[240, 320], [0, 0]],   0x00, true),
    ("st7789-240x240",       "st7789",  [[240, 240], [0, 0]],   0x00, true),
    ("st7789-240x280",       "st7789",  [[240, 280], [0, 20]],  0x00, true),
    ("st7789-172x320",       "st7789",  [[172, 320], [34, 0]],  0x00, true),
    ("st7789-170x320",       "st7789",  [[170, 320], [35, 0]],  0x00, true),
    ("st7789-135x240",       "st7789",  [[135, 240], [52, 40]], 0x00, true),
    ("st7735-128x160-red",   "st7735",  [[128, 160], [0, 0]],   0xC8, false),
    ("st7735-128x160-black", "st7735",  [[128, 160], [0, 0]],   0xC0, false),
    ("st7735-128x160-green", "st7735",  [[128, 160], [2, 1]],   0xC8, false),
    ("st7735-128x128",       "st7735",  [[128, 128], [2, 1]],   0xC8, false),
    ("st7735-80x160",        "st7735",  [[80, 160], [26, 1]],   0xC8, true),
    ("gc9a01-240x240",       "gc9a01",  [[240, 240], [0, 0]],   0x08, true),
    ("gc9107-128x128",       "gc9107",  [[128, 128], [0, 32]],  0x08, false),
    ("waveshare-3.5a",       "ili9486", [[320, 480], [0, 0]],   0x48, false),
    ("waveshare-3.5b",       "ili9486", [[320, 480], [0, 0]],   0x48, true),
    ("waveshare-3.5b-v2",    "ili9486", [[320, 480], [0, 0]],   0x48, true),
    ("waveshare-3.5c",       "ili9486", [[320, 480], [0, 0]],   0x48, false),
    ("pitft-2.8",            "ili9341", [[240, 320], [0, 0]],   0x48, false),
    ("pitft-3.5",            "hx8357d", [[320, 480], [0, 0]],   0x48, false),
];

/// The keys that put a panel on the rig's SPI bus.
fn wiring() -> String {
    format!("device = 'spi:{SCREEN_SPI}'\ndc_pin = {DC}\nreset_pin = {RESET}\n")
}

fn shown(module: Module, table: &str) -> TestDisplay {
    let mut show = TestDisplay::start_with(module, table, |_| {});
    show.paint(module.size().rect(), noise);
    show.present();
    show
}

#[test]
fn one_line_gives_each_module_its_size_offset_colours_and_direction() {
    each(MODULES, |(name, chip, [size, offset], madctl, inverted)| {
        let mut module = Module::new(chip, Spi, size);
        module.is_hat = name.starts_with("waveshare");
        let glass = &mut module.glass;
        (glass.offset, glass.inverted) = (offset, inverted);
        [glass.mirror_y, glass.mirror_x, glass.bgr] =
            [0x80, 0x40, 0x08].map(|bit| madctl & bit != 0);
        let show = shown(module, &format!("{}module = '{name}'", wiring()));
        let unset = show.rig.world().panel().unwrap().unset_analog();
        assert_eq!(unset, [""; 0], "{name}");
    });
}

#[test]
fn the_manual_lists_each_module() {
    let manual = include_str!("../../docs/hardware.md");
    for (name, ..) in MODULES {
        assert!(manual.contains(&format!("| `{name}` |")), "{name}");
    }
}

#[test]
fn a_key_overrules_the_module() {
    let mut module = Module::new("st7789", Spi, [135, 240]);
    module.glass.offset = [53, 40];
    let keys = "module = 'st7789-135x240'\noffset = [53, 40]\ninvert = false";
    shown(module, &format!("{}{keys}", wiring()));
}

#[test]
fn a_makers_list_drives_a_chip_that_paneld_does_not_know() {
    // It resets and wakes the chip with no waits, and switches the glass on too early.
    let list = "init = ['01', '11', 'D0 07 42 18', 'D1 00 07 10', 'D2 01 02', 'C5 03',
        'C8 00 32 36 45 06 16 37 75 77 54 0C 00', '36 48', '3A 66', '21', 'wait 10', '29', '2C']";
    let mut module = Module::new("ili9481", Spi, [320, 480]);
    let glass = &mut module.glass;
    (glass.bgr, glass.mirror_x, glass.inverted) = (true, true, true);
    let table = format!("{}controller = 'mipi'\nsize = [320, 480]\n{list}", wiring());
    let show = shown(module, &table);
    let mut world = show.rig.world();
    let panel = world.panel().unwrap();
    assert_eq!(panel.unset_analog(), [""; 0]);
    assert!(!panel.setup_commands().contains(&(0x29, Vec::new())));
}

#[test]
fn an_unnamed_chip_shows_a_picture_with_no_list_at_all() {
    each([Spi, Parallel8], |bus| {
        let module = Module::new("ili9163", bus, [128, 128]);
        shown(module, &module.table().replace("ili9163", "mipi"));
    });
}

#[test]
fn the_init_list_overrules_a_setting_of_a_known_chip() {
    let module = Module::new("ili9341", Spi, [240, 320]);
    let show = shown(module, &format!("{}\ninit = ['C5 30 30']", module.table()));
    let mut world = show.rig.world();
    let commands = world.panel().unwrap().setup_commands();
    let vcom = commands.iter().rfind(|(code, _)| *code == 0xC5);
    assert_eq!(vcom, Some(&(0xC5, vec![0x30, 0x30])));
}
