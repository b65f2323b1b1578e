use super::{broke, clean};
use crate::models::glass::Glass;
use crate::models::monitor::ms;
use crate::models::panel::Panel;
use crate::models::ra8875::Ra8875;

const SLOW: u32 = 1_000_000;

fn powered() -> Ra8875 {
    Ra8875::new(Glass::plain(480, 272))
}

fn set(chip: &mut Ra8875, table: &[[u8; 2]]) {
    for &[register, value] in table {
        chip.message(SLOW, &mut [0x80, register, 0x00, value]);
        chip.monitor().elapse(ms(1));
    }
}

fn get(chip: &mut Ra8875, register: u8) -> u8 {
    let mut bytes = [0x80, register, 0x40, 0];
    chip.message(SLOW, &mut bytes);
    bytes[3]
}

#[test]
fn the_speed_limits_follow_the_system_clock() {
    for (pll, cycle, limit) in [
        (false, 0x80, 6_666_666),
        (false, 0x40, 3_333_333),
        (true, 0x80, 20_000_000),
        (true, 0x40, 10_000_000),
    ] {
        let mut chip = powered();
        if pll {
            set(&mut chip, &[[0x88, 0x0B], [0x89, 0x02]]);
        }
        chip.message(limit, &mut [cycle, 0]);
        clean(chip.monitor());
        chip.message(limit + 1, &mut [cycle, 0]);
        broke(chip.monitor(), "SPI at");
    }
}

#[test]
fn the_pll_needs_time_to_lock() {
    let mut chip = powered();
    chip.message(SLOW, &mut [0x80, 0x89, 0x00, 0x02]);
    get(&mut chip, 0);
    broke(chip.monitor(), "change of the PLL");
}

#[test]
fn pixels_need_their_prefix_their_mode_and_a_sound_window() {
    for (table, first, words) in [
        ([0x40, 0x00], 0xF8, "malformed"),
        ([0x10, 0x00], 0x00, "graphics mode"),
        ([0x35, 0x02], 0x00, "out of range"),
        ([0x46, 0x01], 0x00, "cursor is outside"),
        ([0x8E, 0x80], 0x00, "while clearing"),
    ] {
        let mut chip = powered();
        set(&mut chip, &[[0x10, 0x0C], table]);
        chip.message(SLOW, &mut [0x80, 0x02]);
        chip.message(SLOW, &mut [first, 0, 0]);
        broke(chip.monitor(), words);
    }
}

#[test]
fn the_touch_flag_stays_until_a_one_is_written_to_it() {
    let mut chip = powered();
    chip.finger = Some([0x201, 0x102]);
    assert_eq!(get(&mut chip, 0xF1), 0);
    set(&mut chip, &[[0x70, 0xBA], [0x71, 0x04], [0xF0, 0x04]]);
    assert_eq!(
        [0x72, 0x73, 0x74].map(|r| get(&mut chip, r)),
        [0x80, 0x40, 9]
    );
    chip.finger = None;
    set(&mut chip, &[[0xF1, 0x00]]);
    assert_eq!(get(&mut chip, 0xF1), 4);
    set(&mut chip, &[[0xF1, 0x04]]);
    assert_eq!(get(&mut chip, 0xF1), 0);
}

#[test]
fn keys_and_the_backlight_do_nothing_until_they_are_enabled() {
    let mut chip = powered();
    chip.keys = vec![[2, 3]];
    set(&mut chip, &[[0x8B, 0x80]]);
    assert_eq!((get(&mut chip, 0xC1), chip.backlight()), (0, Some(0)));
    set(&mut chip, &[[0xC0, 0xF4], [0x8A, 0x81]]);
    assert_eq!((get(&mut chip, 0xC1), chip.backlight()), (1, Some(0x80)));
    assert_eq!(get(&mut chip, 0xC2), 0xA3);
}
