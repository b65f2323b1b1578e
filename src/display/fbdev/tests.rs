use std::fs;

use proptest::prelude::*;

use super::*;
use crate::display::format::{Channel, PixelFormat};
use crate::gfx::{Canvas, Color, Point, Rect, Rotation};

const UNTOUCHED: u8 = 0xAA;
const RGB565: [(u32, u32); 3] = [(11, 5), (5, 6), (0, 5)];
const RGB888: [(u32, u32); 3] = [(16, 8), (8, 8), (0, 8)];
const BGR888: [(u32, u32); 3] = [(0, 8), (8, 8), (16, 8)];

/// A driver that starts blanked and panics on any access outside its mapping.
struct Mock {
    screen: Screen,
    memory: Vec<u8>,
    mapped: usize,
    is_blank: bool,
    can_unblank: bool,
    is_unplugged: bool,
}

impl Mock {
    fn new(screen: Screen) -> Self {
        Self {
            screen,
            memory: vec![UNTOUCHED; (screen.memory_start + screen.memory_length) as usize],
            mapped: 0,
            is_blank: true,
            can_unblank: true,
            is_unplugged: false,
        }
    }
}

impl Device for Mock {
    fn screen(&self) -> io::Result<Screen> {
        if self.is_unplugged {
            return Err(io::Error::from_raw_os_error(libc::ENODEV));
        }
        Ok(self.screen)
    }

    fn unblank(&mut self) -> io::Result<()> {
        if !self.can_unblank {
            return Err(io::Error::from_raw_os_error(libc::EINVAL));
        }
        self.is_blank = false;
        Ok(())
    }

    fn map(&mut self, length: usize) -> io::Result<()> {
        assert!(length <= self.memory.len());
        self.mapped = length;
        Ok(())
    }

    fn write(&mut self, offset: usize, bytes: &[u8]) -> io::Result<()> {
        self.memory[..self.mapped][offset..][..bytes.len()].copy_from_slice(bytes);
        Ok(())
    }
}

fn screen(size: [u32; 2], bits: u32, channels: [(u32, u32); 3]) -> Screen {
    Screen {
        size,
        pan: [0, 0],
        virtual_width: size[0],
        stride: size[0] * bits / 8,
        bits_per_pixel: bits,
        channels: channels.map(|(offset, length)| Channel { offset, length }),
        is_true_color: true,
        memory_start: 0,
        memory_length: size[0] * size[1] * bits / 8,
    }
}

fn config(table: &str) -> DisplayConfig {
    toml::from_str(table).unwrap()
}

fn canvas(width: i32, pixels: &[u16]) -> Canvas {
    let mut canvas = Canvas::new(Size::new(width, pixels.len() as i32 / width), Color::BLACK);
    canvas.pixels_mut().copy_from_slice(pixels);
    canvas
}

fn bars() -> Canvas {
    canvas(3, &[0xF800, 0x07E0, 0x001F])
}

fn show(display: &mut dyn Display, canvas: &Canvas) -> Result<(), DisplayError> {
    let update = Update::centered(canvas, &[canvas.bounds()], display.size());
    display.present(&update)
}

fn drawn(mock: Mock, table: &str, canvas: &Canvas) -> Mock {
    let mut display = Framebuffer::new(mock, &config(table)).unwrap();
    show(&mut display, canvas).unwrap();
    display.device
}

fn refusal<T>(result: Result<T, DisplayError>) -> String {
    result.err().expect("it should be refused").to_string()
}

#[test]
fn a_vertical_line_stays_straight_and_padding_is_untouched() {
    let mut padded = screen([480, 272], 16, RGB565);
    (padded.stride, padded.memory_length) = (1024, 1024 * 272);
    let mut picture = Canvas::new(Size::new(480, 272), Color::BLACK);
    let line = Rect::from_edges(100, 0, 101, 272);
    picture.rows_mut(line).for_each(|row| row.fill(0xFFFF));

    let mut row = [vec![0; 960], vec![UNTOUCHED; 64]].concat();
    row[200..202].fill(0xFF);
    assert!(drawn(Mock::new(padded), "", &picture).memory == row.repeat(272));
}

#[test]
fn the_format_comes_from_the_channel_offsets() {
    const X: u8 = 0xFF;
    let (bgr565, argb1555) = ([(0, 5), (5, 6), (11, 5)], [(10, 5), (5, 5), (0, 5)]);
    for (bits, channels, bytes) in [
        (16, RGB565, &[0x00, 0xF8, 0xE0, 0x07, 0x1F, 0x00][..]),
        (16, bgr565, &[0x1F, 0x00, 0xE0, 0x07, 0x00, 0xF8]),
        (16, argb1555, &[0x00, 0xFC, 0xE0, 0x83, 0x1F, 0x80]),
        (24, RGB888, &[0, 0, X, 0, X, 0, X, 0, 0]),
        (24, BGR888, &[X, 0, 0, 0, X, 0, 0, 0, X]),
        (32, RGB888, &[0, 0, X, X, 0, X, 0, X, X, 0, 0, X]),
        (32, BGR888, &[X, 0, 0, X, 0, X, 0, X, 0, 0, X, X]),
    ] {
        let mock = drawn(Mock::new(screen([3, 1], bits, channels)), "", &bars());
        assert_eq!(mock.memory, bytes, "{bits} bpp, {channels:?}");
    }
}

#[test]
fn the_config_overrules_a_driver_that_claims_16_bpp_for_32() {
    let mut liar = screen([1, 2], 16, RGB565);
    liar.memory_length = 8;
    let table = "pixel_format = 'xrgb8888'\nstride = 4";
    let mock = drawn(Mock::new(liar), table, &canvas(1, &[0xF800, 0x001F]));
    assert_eq!(mock.memory, [0, 0, 255, 255, 255, 0, 0, 255]);
}

#[test]
fn the_picture_lands_on_the_visible_page() {
    let mut panned = screen([4, 480], 16, RGB565);
    (panned.pan, panned.stride) = ([1, 960], 10);
    (panned.memory_start, panned.memory_length) = (32, 10 * 1440);
    let white = Canvas::new(Size::new(4, 480), Color::WHITE);

    let row = [vec![UNTOUCHED; 2], vec![0xFF; 8]].concat();
    let expected = [vec![UNTOUCHED; 32 + 10 * 960], row.repeat(480)].concat();
    assert!(drawn(Mock::new(panned), "", &white).memory == expected);
}

#[test]
fn a_blanked_display_is_unblanked() {
    assert!(!drawn(Mock::new(screen([3, 1], 16, RGB565)), "", &bars()).is_blank);
}

#[test]
fn a_driver_that_cannot_unblank_is_still_drawn_on() {
    let mut mock = Mock::new(screen([1, 1], 16, RGB565));
    mock.can_unblank = false;
    assert_eq!(drawn(mock, "", &canvas(1, &[0x1234])).memory, [0x34, 0x12]);
}

#[test]
fn rotation_turns_the_picture_clockwise() {
    let picture = canvas(3, &b"abcdef".map(u16::from));
    for (degrees, size, glass) in [
        (0, [3, 2], "abc def"),
        (90, [2, 3], "da eb fc"),
        (180, [3, 2], "fed cba"),
        (270, [2, 3], "cf be ad"),
    ] {
        let mock = Mock::new(screen(size, 16, RGB565));
        let memory = drawn(mock, &format!("rotation = {degrees}"), &picture).memory;
        let letters: String = memory.iter().step_by(2).map(|b| *b as char).collect();
        assert_eq!(letters, glass.replace(' ', ""), "{degrees} degrees");
    }
}

#[test]
fn nonsense_geometry_is_refused_by_name() {
    let refused = |spoil: fn(&mut Screen), words: &str| {
        let mut mock = Mock::new(screen([8, 4], 16, RGB565));
        spoil(&mut mock.screen);
        let message = refusal(Framebuffer::new(mock, &config("")));
        assert!(message.contains(words), "{message}");
    };
    refused(|s| s.size = [0, 4], "size is 0x4");
    refused(|s| s.size = [8, u32::MAX], "size is 8x4294967295");
    refused(|s| s.stride = 15, "stride is 15 bytes, but a row takes 16");
    refused(|s| s.pan = [u32::MAX, 0], "stride is 16");
    refused(|s| s.pan = [0, u32::MAX], "holds 64 bytes");
    refused(|s| s.memory_length = 63, "8x4 pixels need 64");
    refused(|s| s.is_true_color = false, "not true colour");
    refused(|s| s.bits_per_pixel = 8, "unusable: 8 bpp");
    refused(|s| s.channels[0].offset = 0, "red 5/0");
    refused(|s| s.channels[1].length = 0, "green 0/5");
    refused(|s| s.channels[2].offset = u32::MAX, "blue 5/4294967295");
}

#[test]
fn a_changed_mode_and_an_unplugged_device_are_noticed() {
    let mock = Mock::new(screen([3, 2], 16, RGB565));
    let mut display = Framebuffer::new(mock, &config("")).unwrap();
    display.device.screen.size = [3, 1];
    assert!(refusal(show(&mut display, &bars())).contains("has changed"));
    display.device.is_unplugged = true;
    assert!(refusal(show(&mut display, &bars())).contains("driver or overlay"));
}

#[test]
fn a_regular_file_takes_its_geometry_from_the_config() {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, [UNTOUCHED; 8]).unwrap();
    let mut config = config("size = [1, 2]\nstride = 4");
    config.pixel_format = Some(PixelFormat::Bgr888);
    let mut display = open(file.path(), &config).unwrap();
    show(&mut *display, &canvas(1, &[0xF800, 0x001F])).unwrap();
    assert_eq!(display.describe(), "1x2, BGR888 at 24 bpp");
    let expected = [255, 0, 0, UNTOUCHED, 0, 0, 255, UNTOUCHED];
    assert_eq!(fs::read(&file).unwrap(), expected);
}

#[test]
fn a_file_that_is_short_or_shrinks_or_vanishes_is_refused() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let sized = config("size = [3, 1]");
    assert!(refusal(open(file.path(), &config(""))).contains("set `size"));
    assert!(refusal(open(file.path(), &sized)).contains("holds 0 bytes"));

    file.as_file().set_len(6).unwrap();
    let mut display = open(file.path(), &sized).unwrap();
    file.as_file().set_len(5).unwrap();
    assert!(refusal(show(&mut *display, &bars())).contains("holds 5 bytes"));
    drop(file);
    assert!(refusal(show(&mut *display, &bars())).contains("check the path"));
}

#[test]
fn a_node_of_another_kind_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let pipe = folder.path().join("pipe");
    rustix::fs::mkfifoat(rustix::fs::CWD, &pipe, rustix::fs::Mode::RWXU).unwrap();
    assert!(refusal(open(&pipe, &config(""))).contains("name a framebuffer"));
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: proptest::test_runner::RngSeed::Fixed(565),
        ..ProptestConfig::default()
    })]

    #[test]
    fn exactly_the_damaged_pixels_arrive_in_any_size_and_rotation(
        glass in [1..50_u32, 1..50],
        [width, height] in [1..60_i32, 1..60],
        [left, top, right, bottom] in [-9..20_i32, -9..20, 10..70, 10..70],
        quarters in 0..4_i64,
    ) {
        let rotation = Rotation::try_from(quarters * 90).unwrap();
        let config = DisplayConfig { rotation, ..DisplayConfig::default() };
        let mut display = Framebuffer::new(Mock::new(screen(glass, 16, RGB565)), &config).unwrap();
        let picture = canvas(width, &(0..(width * height) as u16).collect::<Vec<_>>());
        let (damage, size) = (Rect::from_edges(left, top, right, bottom), display.size());
        display.present(&Update::centered(&picture, &[damage], size)).unwrap();

        let margin = Point::new((size.width - width) / 2, (size.height - height) / 2);
        for y in 0..size.height {
            for x in 0..size.width {
                let source = Point::new(x, y) - margin;
                let expected = picture.get(source).filter(|_| damage.contains(source));
                let expected = expected.map_or([UNTOUCHED; 2], |color| color.0.to_ne_bytes());
                let to = rotation.point(Point::new(x, y), size);
                let offset = 2 * (to.y * glass[0] as i32 + to.x) as usize;
                prop_assert_eq!(&display.device.memory[offset..][..2], expected);
            }
        }
    }
}
