use super::{broke, clean, pulse_reset};
use crate::models::dcs::{Chip, Dcs};
use crate::models::glass::Glass;
use crate::models::hat::SpiHat;
use crate::models::monitor::ms;
use crate::models::panel::{Bus, Panel};

const SLOW: u32 = 10_000_000;

/// Sends a command and its parameters, each as a word.
fn send(hat: &mut SpiHat<Dcs>, command: u8, parameters: &[u8]) {
    hat.set_dc(false);
    hat.message_at(SLOW, &[0, command]);
    hat.set_dc(true);
    let words: Vec<u8> = parameters.iter().flat_map(|&byte| [0, byte]).collect();
    hat.message_at(SLOW, &words);
}

fn after_reset() -> SpiHat<Dcs> {
    let chip = Chip::named("ili9486").unwrap();
    let mut chip = Dcs::new(chip, Bus::Parallel16, Glass::plain(2, 1));
    pulse_reset(&mut chip);
    SpiHat::new(Box::new(chip))
}

fn set_levels(hat: &mut SpiHat<Dcs>) {
    send(hat, 0x3A, &[0x55]);
    send(hat, 0xC2, &[0x44]);
    send(hat, 0xC5, &[0; 4]);
    for gamma in 0xE0..=0xE2 {
        send(hat, gamma, &[0x0F; 15]);
    }
}

/// The commands and delays of Linux's DRM driver, `ili9486.c`.
fn started() -> SpiHat<Dcs> {
    let mut hat = after_reset();
    send(&mut hat, 0x01, &[]);
    hat.chip.monitor().elapse(ms(5));
    send(&mut hat, 0xB0, &[]);
    send(&mut hat, 0x11, &[]);
    hat.chip.monitor().elapse(ms(250));
    set_levels(&mut hat);
    send(&mut hat, 0x29, &[]);
    hat
}

/// The commands and delays that the `piscreen` overlay gives to fbtft.
fn started_by_fbtft() -> SpiHat<Dcs> {
    let mut hat = after_reset();
    send(&mut hat, 0xB0, &[0]);
    send(&mut hat, 0x11, &[]);
    hat.chip.monitor().elapse(ms(255));
    set_levels(&mut hat);
    send(&mut hat, 0x11, &[]);
    send(&mut hat, 0x29, &[]);
    hat
}

#[test]
fn the_hat_shows_what_both_linux_drivers_send() {
    for mut hat in [started(), started_by_fbtft()] {
        send(&mut hat, 0x2A, &[0, 0, 0x01, 0x3F]);
        send(&mut hat, 0x2B, &[0, 0, 0x01, 0xDF]);
        send(&mut hat, 0x2C, &[]);
        hat.message_at(24_000_000, &[0xF8, 0x00]);
        hat.message(&[0x07, 0xE0]);
        clean(hat.chip.monitor());
        assert_eq!(hat.chip.picture().unwrap().rgb565(), [0xF800, 0x07E0]);
    }
}

#[test]
fn the_hat_objects_to_8_bit_commands_and_to_fast_ones() {
    for (hz, bytes, words) in [
        (SLOW, &[0x29][..], "inside a 16-bit word"),
        (SLOW, &[0x13, 0x29], "upper half"),
        (SLOW, &[0x29, 0x00], "upper half"),
        (SLOW + 1, &[0x00, 0x29], "over 10 MHz"),
    ] {
        let mut hat = started();
        hat.set_dc(false);
        hat.message_at(hz, bytes);
        broke(hat.chip.monitor(), words);
    }
}

#[test]
fn the_hat_objects_to_8_bit_parameters() {
    let mut hat = started();
    send(&mut hat, 0x2A, &[]);
    hat.message(&[0, 0, 0x01, 0x3F]);
    send(&mut hat, 0x2C, &[]);
    broke(hat.chip.monitor(), "lacks parameters");
}

#[test]
fn the_hat_objects_to_three_byte_pixels() {
    let mut hat = started();
    send(&mut hat, 0x3A, &[0x66]);
    send(&mut hat, 0x2C, &[]);
    hat.message(&[0xFC, 0, 0, 0, 0xFC, 0]);
    broke(hat.chip.monitor(), "only as RGB565");
}
