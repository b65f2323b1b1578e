use super::{broke, clean, send};
use crate::models::glass::Glass;
use crate::models::monitor::{ms, us};
use crate::models::panel::{Bus, Panel};
use crate::models::ssd1963::Ssd1963;

const START: [(u16, &[u16]); 14] = [
    (0xE2, &[0x1D, 0x02, 0x54]),
    (0xE0, &[1]),
    (0xE0, &[3]),
    (0x01, &[]),
    (0xE6, &[0x01, 0x70, 0xA3]),
    (0xB0, &[0x20, 0, 0x01, 0xDF, 0x01, 0x0F, 0]),
    (0xB4, &[0x02, 0x13, 0, 0x2B, 8, 0, 0, 0]),
    (0xB6, &[0x01, 0x20, 0, 0x0E, 10, 0, 0]),
    (0xF0, &[3]),
    (0xB8, &[0x0F, 1]),
    (0xBA, &[1]),
    (0x29, &[]),
    (0x2A, &[0, 0, 0x01, 0xDF]),
    (0x2B, &[0, 0, 0x01, 0x0F]),
];

fn started(bus: Bus, pause: std::time::Duration) -> Ssd1963 {
    let mut chip = Ssd1963::new(bus, Glass::plain(480, 272));
    for (command, parameters) in START {
        send(&mut chip, command, parameters);
        chip.monitor().elapse(pause);
    }
    chip
}

#[test]
fn a_picture_needs_timings_that_suit_the_glass() {
    let mut chip = started(Bus::Parallel16, ms(5));
    send(&mut chip, 0x2C, &vec![0xF800; 480 * 272]);
    clean(chip.monitor());
    assert_eq!(chip.refresh(), Ok(59));
    assert_eq!(chip.picture().unwrap().pixels[0], 0xFF0000);
    send(&mut chip, 0xE6, &[0x05, 0x53, 0xF6]);
    assert!(chip.picture().unwrap_err().contains("cannot follow"));
}

#[test]
fn the_pll_and_a_software_reset_need_time() {
    broke(
        started(Bus::Parallel16, us(99)).monitor(),
        "before it locked",
    );
    broke(started(Bus::Parallel16, ms(4)).monitor(), "software reset");
}

#[test]
fn bad_settings_are_violations() {
    for (command, parameters, words) in [
        (0xE2, &[0x10, 2, 4][..], "PLL out of range"),
        (0x2A, &[0, 0, 0x01, 0xE0], "out of range"),
        (0x2A, &[0x0000, 0x01DF], "cut short"),
        (0xF0, &[0], "does not suit"),
        (0xF0, &[3, 0], "no command takes"),
    ] {
        let mut chip = started(Bus::Parallel16, ms(5));
        send(&mut chip, command, parameters);
        send(&mut chip, 0x2C, &[0]);
        broke(chip.monitor(), words);
    }
}

#[test]
fn an_eight_bit_bus_takes_no_rgb565() {
    let mut chip = started(Bus::Parallel8, ms(5));
    send(&mut chip, 0x2C, &[0, 0]);
    broke(chip.monitor(), "does not suit");
}
