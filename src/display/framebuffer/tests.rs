use proptest::prelude::*;

use super::mock::*;
use super::*;
use crate::gfx::{Canvas, Color, Point, Rect, Rotation};
use crate::testing::seeded;

fn drawn(mock: Mock, table: &str, canvas: &Canvas) -> Mock {
    let mut display = Framebuffer::new(mock, &config(table)).unwrap();
    show(&mut display, canvas).unwrap();
    display.device.clone()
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
fn rows_that_lie_end_to_end_are_written_at_once() {
    let mock = Mock::new(screen([2, 4], 16, RGB565));
    let mut display = Framebuffer::new(mock, &config("")).unwrap();
    let picture = canvas(2, &[1, 2, 3, 4, 5, 6, 7, 8]);
    let middle = [Rect::from_edges(0, 1, 2, 3)];
    let update = Update::centered(&picture, &middle, display.size());
    display.present(&update).unwrap();
    let rows = [[UNTOUCHED; 4], [3, 0, 4, 0], [5, 0, 6, 0], [UNTOUCHED; 4]];
    assert_eq!(display.device.memory, rows.concat());
    assert_eq!(*display.device.calls.borrow(), ["write 4", "flush 2x2+0+1"]);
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

/// A display of one row of 6 bytes, with `rows` of virtual screen.
fn tall(rows: u32, change: impl FnOnce(&mut Mock)) -> Framebuffer<Mock> {
    let mut screen = screen([3, 1], 16, RGB565);
    (screen.pan_step, screen.virtual_size[1]) = (1, rows);
    screen.memory_length = 6 * rows;
    let mut mock = Mock::new(screen);
    change(&mut mock);
    Framebuffer::new(mock, &config("")).unwrap()
}

/// What showing a picture asks of the driver.
fn calls(display: &mut Framebuffer<Mock>) -> String {
    display.device.calls.take();
    show(display, &bars()).unwrap();
    let calls = display.device.calls.take().join(", ");
    calls.replace(" 3x1+0+0", "")
}

#[test]
fn with_two_pages_only_the_hidden_one_is_written_and_the_first_is_left_shown() {
    let mut display = tall(2, |_| {});
    assert!(display.describe().ends_with("page flipping"));
    assert_eq!(calls(&mut display), "write 6, flush, pan 1, write 0, flush");
    assert_eq!(calls(&mut display), "write 0, flush, pan 0, write 6, flush");
    calls(&mut display);
    let calls = display.device.calls.clone();
    drop(display);
    assert_eq!(calls.take(), ["pan 0"]);
}

#[test]
fn the_second_page_obeys_the_pan_step_and_the_memory() {
    let first_call = |rows, change: fn(&mut Mock)| calls(&mut tall(rows, change))[..8].to_owned();
    assert_eq!(first_call(5, |mock| mock.screen.pan_step = 4), "write 24");
    assert_eq!(first_call(4, |mock| mock.screen.pan_step = 4), "write 0,");
    assert_eq!(first_call(2, |mock| mock.screen.pan_step = 0), "write 0,");
    assert_eq!(first_call(2, |m| m.screen.memory_length = 11), "write 0,");
}

#[test]
fn a_driver_that_will_not_pan_gets_copies_at_the_vertical_blank() {
    let mut display = tall(2, |mock| (mock.can_pan, mock.has_vsync) = (false, true));
    assert_eq!(calls(&mut display), "vsync, write 0, flush");
    display.device.has_vsync = false;
    assert_eq!(calls(&mut display), "write 0, flush");
    display.device.has_vsync = true;
    assert_eq!(calls(&mut display), "write 0, flush");
}

#[test]
fn a_flip_that_fails_later_loses_no_picture() {
    let mut display = tall(2, |_| {});
    calls(&mut display);
    display.device.can_pan = false;
    assert_eq!(calls(&mut display), "write 0, flush, write 6, flush");
    assert_eq!(calls(&mut display), "write 6, flush");
}

#[test]
fn a_panel_on_a_bus_is_written_once_and_flushed() {
    let mut display = tall(2, |mock| (mock.is_slow, mock.has_vsync) = (true, true));
    assert!(display.is_slow());
    assert_eq!(calls(&mut display), "write 0, flush");
}

#[test]
fn the_driver_hears_of_damage_as_it_lies_on_the_glass() {
    let mock = Mock::new(screen([4, 6], 16, RGB565));
    let mut display = Framebuffer::new(mock, &config("rotation = 90")).unwrap();
    let picture = Canvas::new(Size::new(6, 4), Color::WHITE);
    let damage = [Rect::from_edges(0, 0, 2, 1)];
    let update = Update::centered(&picture, &damage, display.size());
    display.present(&update).unwrap();
    assert_eq!(display.device.calls.take().pop().unwrap(), "flush 1x2+3+0");
}

proptest! {
    #![proptest_config(seeded(256))]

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
