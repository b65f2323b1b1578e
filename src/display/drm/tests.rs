use std::fs;

use tempfile::TempDir;

use super::*;
use crate::display::framebuffer::mock::{Mock, config, refusal, screen};

/// A card described by the words in a file: its modes, and `busy`, `render` or `no565`.
/// Modes before a `|` are those of a screen on its first connector.
struct Described(String);

impl Described {
    fn open(path: &Path) -> io::Result<Self> {
        fs::read_to_string(path).map(Self)
    }
}

impl Card for Described {
    type Output = Mock;

    fn connectors(&self) -> Vec<Connector> {
        let size = |word: &str| {
            let (width, height) = word.split_once('x')?;
            Some([width.parse().ok()?, height.parse().ok()?])
        };
        let connector = |name: &str, words: &str| Connector {
            name: name.into(),
            modes: words.split(' ').filter_map(size).collect(),
            upright: None,
        };
        match self.0.as_str() {
            "render" => Vec::new(),
            words => {
                let (hdmi, dpi) = words.split_once('|').unwrap_or(("", words));
                vec![connector("HDMI-A-1", hdmi), connector("DPI-1", dpi)]
            }
        }
    }

    fn enable(&self, connector: usize, mode: usize, format: PixelFormat) -> io::Result<Mock> {
        if self.0.contains("no565") && format == PixelFormat::Rgb565 {
            return Err(io::Error::from_raw_os_error(libc::EINVAL));
        } else if self.0.contains("busy") {
            return Err(io::Error::from_raw_os_error(libc::EBUSY));
        }
        let size = self.connectors()[connector].modes[mode].map(u32::from);
        let packing = format.packing();
        let channels = packing.channels().map(|one| (one.offset, one.length));
        let bits = packing.bytes() as u32 * 8;
        Ok(Mock::new(screen(size, bits, channels)))
    }
}

fn folder(cards: &[(&str, &str)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, words) in cards {
        fs::write(folder.path().join(name), words).unwrap();
    }
    folder
}

fn auto(folder: &Path, table: &str) -> Result<String, DisplayError> {
    first(folder, &config(table), Described::open).map(|display| display.describe())
}

fn card0(words: &str, table: &str) -> Result<String, DisplayError> {
    let folder = folder(&[("card0", words)]);
    let path = folder.path().join("card0");
    open_named(&path, &config(table), Described::open).map(|display| display.describe())
}

#[track_caller]
fn assert_refused<T>(result: Result<T, DisplayError>, words: &str) {
    let message = refusal(result);
    assert!(message.contains(words), "{message}");
}

#[test]
fn a_late_card_is_found_even_as_card1() {
    let parent = folder(&[]);
    let dri = parent.path().join("dri");
    assert_refused(auto(&dri, ""), "driver or overlay");
    fs::create_dir(&dri).unwrap();
    fs::write(dri.join("card0"), "render").unwrap();
    assert_refused(auto(&dri, ""), "no card with a connector yet");
    fs::write(dri.join("card1"), "48x27").unwrap();
    assert_eq!(auto(&dri, "").unwrap(), "48x27, RGB565 at 16 bpp");
}

#[test]
fn the_lowest_card_with_a_screen_is_taken() {
    let cards = [
        ("card10", "10x10"),
        ("card2", "2x2"),
        ("card0", ""),
        ("renderD128", "1x1"),
    ];
    assert!(auto(folder(&cards).path(), "").unwrap().starts_with("2x2"));
}

#[test]
fn a_card_of_another_number_is_pointed_out() {
    let folder = folder(&[("card1", "8x8")]);
    let missing = open_named(&folder.path().join("card0"), &config(""), Described::open);
    assert_refused(missing, "card1 does; card numbers can change");
    assert_refused(card0("render", ""), "drm:auto");
}

#[test]
fn a_busy_card_is_named_as_such() {
    assert_refused(card0("8x8 busy no565", ""), "it is busy");
    let folder = folder(&[("card0", "render"), ("card1", "8x8 busy")]);
    assert_refused(auto(folder.path(), ""), "card1: it is busy");
}

#[test]
fn a_card_without_a_screen_names_its_connectors() {
    assert_refused(card0("", ""), "connected to HDMI-A-1 or DPI-1");
}

#[test]
fn a_card_that_refuses_rgb565_gets_32_bits_unless_the_config_insists() {
    assert_eq!(card0("8x4 no565", "").unwrap(), "8x4, RGB888 at 32 bpp");
    let insists = "pixel_format = 'rgb565'";
    assert_refused(card0("8x4 no565", insists), "remove `pixel_format`");
}

#[test]
fn the_size_picks_a_mode_before_rotation() {
    let turned = card0("8x4 6x2", "size = [6, 2]\nrotation = 90").unwrap();
    assert!(turned.starts_with("2x6,"), "{turned}");
    let missing = card0("8x4 8x4 6x2", "size = [2, 6]");
    assert_refused(missing, "DPI-1 has only the modes 8x4, 6x2;");
}

#[test]
fn the_connector_picks_one_of_two_screens() {
    let size = |table| card0("9x9|8x4", table).map(|mode| mode[..3].to_owned());
    assert_eq!(size("").unwrap(), "9x9");
    assert_eq!(size("connector = 'dpi-1'").unwrap(), "8x4");
    let missing = size("connector = 'DSI-1'");
    assert_refused(missing, "no connector \"DSI-1\", only HDMI-A-1, DPI-1;");
    let unplugged = card0("8x4", "connector = 'HDMI-A-1'");
    assert_refused(unplugged, "no screen is connected to HDMI-A-1;");
}

#[test]
fn a_panel_that_is_not_upright_gets_advice_until_the_config_turns_it() {
    let advice = |upright, rotation| {
        let connector = Connector {
            name: "DSI-1".into(),
            modes: Vec::new(),
            upright,
        };
        rotation_advice(&connector, rotation)
    };
    let upside_down = Some(Rotation::Deg180);
    let given = advice(upside_down, Rotation::Deg0).unwrap();
    assert!(given.contains("`rotation = 180`"), "{given}");
    assert_eq!(advice(upside_down, Rotation::Deg180), None);
    assert_eq!(advice(Some(Rotation::Deg0), Rotation::Deg0), None);
    assert_eq!(advice(None, Rotation::Deg0), None);
}

#[test]
fn a_file_that_is_no_card_is_refused() {
    let file = tempfile::NamedTempFile::new().unwrap();
    assert_refused(open(Some(file.path()), &config("")), "drm:/dev/dri/card0");
}
