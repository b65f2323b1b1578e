use super::{broke, clean, pulse_reset, send};
use crate::models::dcs::{Chip, Dcs};
use crate::models::glass::Glass;
use crate::models::monitor::{ms, us};
use crate::models::panel::{Bus, Controller, Panel};
use crate::models::spi::SpiPanel;

const RED_GREEN: [u16; 4] = [0xF8, 0x00, 0x07, 0xE0];

pub fn powered(name: &str, glass: Glass) -> Dcs {
    Dcs::new(Chip::named(name).unwrap(), Bus::Spi, glass)
}

pub fn started(name: &str, glass: Glass) -> Dcs {
    let mut chip = powered(name, glass);
    chip.command(0x01);
    chip.monitor().elapse(ms(120));
    chip.command(0x11);
    chip.monitor().elapse(ms(5));
    send(&mut chip, 0x3A, &[0x55]);
    chip.command(0x29);
    chip
}

fn st7789() -> Dcs {
    started("st7789", Glass::plain(2, 1))
}

#[test]
fn the_glass_shows_what_its_wiring_makes_of_the_ram() {
    let plain = Glass::plain(2, 1);
    let with = |change: fn(&mut Glass)| {
        let mut glass = plain;
        change(&mut glass);
        glass
    };
    for (glass, seen) in [
        (plain, [0xFF0000, 0x00FF00]),
        (with(|g| g.bgr = true), [0x0000FF, 0x00FF00]),
        (with(|g| g.inverted = true), [0x00FFFF, 0xFF00FF]),
        (with(|g| g.mirror_x = true), [0x00FF00, 0xFF0000]),
    ] {
        let mut chip = started("st7789", glass);
        send(&mut chip, 0x2C, &RED_GREEN);
        clean(chip.monitor());
        assert_eq!(chip.picture().unwrap().pixels, seen);
    }
}

#[test]
fn upside_down_the_first_rows_of_ram_have_the_last_addresses() {
    let mut chip = st7789();
    send(&mut chip, 0x36, &[0xC0]);
    send(&mut chip, 0x2C, &RED_GREEN);
    assert!(chip.picture().unwrap_err().contains("never written"));
    send(&mut chip, 0x2A, &[0, 238, 0, 239]);
    send(&mut chip, 0x2B, &[1, 63, 1, 63]);
    send(&mut chip, 0x2C, &RED_GREEN);
    assert_eq!(chip.picture().unwrap().rgb565(), [0x07E0, 0xF800]);
}

#[test]
fn sleep_out_needs_a_reset_and_its_delays() {
    let fresh = || powered("ili9341", Glass::plain(1, 1));
    let mut chip = fresh();
    chip.command(0x11);
    broke(chip.monitor(), "without a reset");

    for (low, wait, words) in [
        (us(9), ms(120), "reset pulse"),
        (us(10), ms(4), "too soon after reset"),
        (us(10), ms(119), "within 120 ms"),
        (us(10), ms(120), "too soon after a change of sleep mode"),
    ] {
        let mut chip = fresh();
        chip.set_reset(false);
        chip.monitor().elapse(low);
        chip.set_reset(true);
        chip.monitor().elapse(wait);
        chip.command(0x11);
        chip.command(0x29);
        broke(chip.monitor(), words);
    }
}

#[test]
fn a_sleeping_chip_shows_nothing_and_takes_no_pixels() {
    let mut chip = st7789();
    chip.monitor().elapse(ms(120));
    chip.command(0x10);
    chip.monitor().elapse(ms(5));
    send(&mut chip, 0x2C, &RED_GREEN);
    broke(chip.monitor(), "asleep");
    assert!(chip.picture().is_err());
}

#[test]
fn pixels_before_the_first_reset_are_allowed_and_lost() {
    let mut chip = powered("ili9341", Glass::plain(2, 1));
    send(&mut chip, 0x2C, &RED_GREEN);
    chip.command(0x00);
    clean(chip.monitor());
    assert_eq!(chip.pixels_written(), 0);
    assert!(chip.picture().is_err());
}

#[test]
fn bad_windows_and_pixel_counts_are_violations() {
    for (columns, pixels, words) in [
        (&[0, 0, 0, 240][..], &RED_GREEN[..], "out of range"),
        (&[0, 2, 0, 1], &RED_GREEN, "out of range"),
        (&[0, 0, 0], &RED_GREEN, "lacks parameters"),
        (&[0, 0, 0, 1, 0], &RED_GREEN, "too many parameters"),
        (&[0, 0, 0, 0], &RED_GREEN, "more pixels"),
        (&[0, 0, 0, 1], &RED_GREEN[..3], "inside a pixel"),
    ] {
        let mut chip = st7789();
        send(&mut chip, 0x2A, columns);
        send(&mut chip, 0x2B, &[0; 4]);
        send(&mut chip, 0x2C, pixels);
        chip.command(0x00);
        broke(chip.monitor(), words);
    }
}

#[test]
fn the_ili9488_takes_only_three_byte_pixels_over_spi() {
    let mut chip = started("ili9488", Glass::plain(1, 1));
    send(&mut chip, 0x2C, &RED_GREEN);
    broke(chip.monitor(), "no RGB565");
    send(&mut chip, 0x3A, &[0x66]);
    send(&mut chip, 0x2C, &[0xFC, 0x00, 0x80]);
    assert_eq!(chip.picture().unwrap().pixels, [0xFF0082]);
}

#[test]
fn spi_messages_need_a_driven_dc_the_right_mode_and_to_fit_bufsiz() {
    for (dc, mode, length, words) in [
        (false, 0, 1, "D/C floats"),
        (true, 1, 1, "SPI mode 1"),
        (true, 0, 4097, "over bufsiz"),
    ] {
        let mut panel = SpiPanel::new(Box::new(st7789()));
        panel.port.mode = mode;
        if dc {
            panel.set_dc(true);
        }
        panel.message(&vec![0; length]);
        broke(panel.chip.monitor(), words);
    }
}

#[test]
fn a_software_reset_delays_sleep_out_unless_the_chip_is_known_to_be_asleep() {
    let wake_after_reset = |chip: &mut Dcs| {
        chip.command(0x01);
        chip.monitor().elapse(ms(5));
        chip.command(0x11);
    };
    for mut chip in [powered("st7789", Glass::plain(1, 1)), st7789()] {
        chip.monitor().elapse(ms(500));
        wake_after_reset(&mut chip);
        broke(chip.monitor(), "within 120 ms");
    }
    let mut chip = powered("st7789", Glass::plain(1, 1));
    pulse_reset(&mut chip);
    wake_after_reset(&mut chip);
    clean(chip.monitor());
}

#[test]
fn galaxycore_chips_need_both_axes_of_a_new_window() {
    for (name, needs_both) in [("gc9a01", true), ("gc9107", true), ("st7789", false)] {
        for lone_axis in [0x2A, 0x2B] {
            let mut chip = started(name, Glass::plain(2, 1));
            send(&mut chip, 0x2A, &[0, 0, 0, 1]);
            send(&mut chip, 0x2B, &[0, 0, 0, 1]);
            send(&mut chip, 0x2C, &RED_GREEN);
            // The same window may be written again with neither.
            send(&mut chip, 0x2C, &RED_GREEN);
            clean(chip.monitor());
            send(&mut chip, lone_axis, &[0, 2, 0, 3]);
            send(&mut chip, 0x2C, &RED_GREEN);
            if needs_both {
                broke(chip.monitor(), "both CASET and RASET");
            } else {
                clean(chip.monitor());
            }
        }
    }
}

#[test]
fn rm67162_windows_have_even_starts_and_sizes() {
    for axis in [0x2A, 0x2B] {
        for [first, last] in [[3, 4], [2, 4], [3, 5]] {
            let mut chip = started("rm67162", Glass::plain(2, 1));
            send(&mut chip, axis, &[0, 2, 0, 5]);
            send(&mut chip, 0x2C, &RED_GREEN);
            clean(chip.monitor());
            send(&mut chip, axis, &[0, first, 0, last]);
            send(&mut chip, 0x2C, &RED_GREEN);
            broke(chip.monitor(), "odd start or size");
        }
    }
}
