use super::dcs::{powered, started};
use super::{broke, clean, pulse_reset};
use crate::models::dcs::Dcs;
use crate::models::glass::Glass;
use crate::models::monitor::ms;
use crate::models::panel::Panel;
use crate::models::spi::SpiPanel;

const SLOW: u32 = 10_000_000;
const FAST: u32 = 62_500_000;

fn send(panel: &mut SpiPanel<Dcs>, [command_hz, data_hz]: [u32; 2], command: u8, data: &[u8]) {
    panel.set_dc(false);
    panel.message_at(command_hz, &[command]);
    panel.set_dc(true);
    panel.message_at(data_hz, data);
}

fn ili9341() -> SpiPanel<Dcs> {
    SpiPanel::new(Box::new(started("ili9341", Glass::plain(1, 1))))
}

fn without_cs() -> SpiPanel<Dcs> {
    let mut panel = SpiPanel::new(Box::new(powered("st7789", Glass::plain(1, 1))));
    panel.tie_cs_low();
    panel.port.mode = 3;
    panel
}

fn show_red(panel: &mut SpiPanel<Dcs>) {
    send(panel, [SLOW; 2], 0x11, &[]);
    panel.chip.monitor().elapse(ms(5));
    send(panel, [SLOW; 2], 0x3A, &[0x55]);
    send(panel, [SLOW; 2], 0x29, &[]);
    send(panel, [SLOW; 2], 0x2C, &[0xF8, 0x00]);
}

#[test]
fn commands_and_parameters_over_10_mhz_are_violations() {
    for (clocks, command, words) in [
        ([SLOW + 1, SLOW], 0x2A, "a command at 10000001 Hz"),
        ([SLOW, SLOW + 1], 0x2A, "a parameter at 10000001 Hz"),
        ([FAST, FAST], 0x2C, "a command at"),
    ] {
        let mut panel = ili9341();
        send(&mut panel, clocks, command, &[0; 4]);
        broke(panel.chip.monitor(), words);
    }
}

#[test]
fn pixels_and_tables_of_over_64_bytes_may_go_faster() {
    let mut panel = ili9341();
    send(&mut panel, [SLOW; 2], 0x2A, &[0, 0, 0, 9]);
    send(&mut panel, [SLOW, FAST], 0x2D, &[0; 128]);
    send(&mut panel, [SLOW, FAST], 0x2C, &[0xF8, 0x00]);
    clean(panel.chip.monitor());
    assert_eq!(panel.chip.picture().unwrap().rgb565(), [0xF800]);
}

#[test]
fn with_cs_tied_low_a_first_message_after_the_reset_is_out_of_frame() {
    for zero_first in [false, true] {
        let mut panel = without_cs();
        pulse_reset(&mut *panel.chip);
        if zero_first {
            send(&mut panel, [SLOW; 2], 0x00, &[]);
        }
        show_red(&mut panel);
        broke(panel.chip.monitor(), "out of frame");
        assert!(panel.chip.picture().is_err());
    }
}

#[test]
fn with_cs_tied_low_a_message_before_the_reset_keeps_bytes_in_frame() {
    let mut panel = without_cs();
    send(&mut panel, [SLOW; 2], 0x00, &[]);
    pulse_reset(&mut *panel.chip);
    show_red(&mut panel);
    clean(panel.chip.monitor());
    assert_eq!(panel.chip.picture().unwrap().rgb565(), [0xF800]);
}
