use super::{broke, clean};
use crate::models::focaltech::{Focaltech, Kind};
use crate::models::gt911::Gt911;
use crate::models::monitor::ms;
use crate::models::touch::TouchChip;
use crate::models::xpt2046::Xpt2046;

fn read<const N: usize>(chip: &mut impl TouchChip, address: u8, at: &[u8]) -> Option<[u8; N]> {
    let mut bytes = [0; N];
    chip.exchange(address, at, &mut bytes).then_some(bytes)
}

fn reset(chip: &mut impl TouchChip, low: u64, wait: u64) {
    chip.set_reset(false);
    chip.monitor().elapse(ms(low));
    chip.set_reset(true);
    chip.monitor().elapse(ms(wait));
}

#[test]
fn a_gt911_report_is_frozen_until_its_status_is_cleared() {
    let mut chip = Gt911::new(0x5D, [800, 480]);
    chip.touch(&[[0x123, 0x45]]);
    chip.touch(&[]);
    for _ in 0..2 {
        clean(chip.monitor());
        let report = read(&mut chip, 0x5D, &[0x81, 0x4E]);
        assert_eq!(report, Some([0x81, 0, 0x23, 0x01, 0x45, 0]));
    }
    broke(chip.monitor(), "status not cleared");
    chip.exchange(0x5D, &[0x81, 0x4E, 0], &mut []);
    assert_eq!(read(&mut chip, 0x5D, &[0x81, 0x4E]), Some([0x80]));
}

#[test]
fn a_gt911_takes_its_address_from_int_at_reset() {
    let mut chip = Gt911::new(0x5D, [800, 480]);
    reset(&mut chip, 10, 55);
    assert_eq!(read::<3>(&mut chip, 0x5D, &[0x81, 0x40]), None);
    assert_eq!(read(&mut chip, 0x14, &[0x81, 0x40]), Some(*b"911"));
    chip.drive_irq(Some(true));
    reset(&mut chip, 10, 5);
    assert_eq!(chip.address, 0x14);
    clean(chip.monitor());
    chip.drive_irq(None);
    broke(chip.monitor(), "low for 50 ms");
}

#[test]
fn an_ft_chip_takes_the_dummy_read_of_linux_but_no_write_to_that_register() {
    let mut chip = Focaltech::new(Kind::Ft5x06);
    assert!(read::<2>(&mut chip, 0x38, &[0xFC, 0]).is_some());
    clean(chip.monitor());
    chip.exchange(0x38, &[0xFC, 0], &mut []);
    broke(chip.monitor(), "bad register access");
}

#[test]
fn capacitive_chips_need_their_reset_times() {
    for (kind, address, low, wait, words) in [
        (Kind::Ft5x06, 0x38, 4, 300, "reset pulse"),
        (Kind::Ft6x36, 0x38, 5, 299, "too soon"),
        (Kind::Cst816, 0x15, 5, 49, "too soon"),
    ] {
        let mut chip = Focaltech::new(kind);
        reset(&mut chip, low, wait);
        read::<1>(&mut chip, address, &[2]);
        broke(chip.monitor(), words);
    }
}

#[test]
fn an_ft6x36_report_is_read_in_one_burst() {
    let mut chip = Focaltech::new(Kind::Ft6x36);
    chip.touch(&[[0x123, 0x45]]);
    assert_eq!(read(&mut chip, 0x38, &[2]), Some([1, 0x01, 0x23, 0, 0x45]));
    chip.touch(&[]);
    assert_eq!(read(&mut chip, 0x38, &[2]), Some([0, 0x41, 0x23, 0, 0x45]));
    read::<4>(&mut chip, 0x38, &[3]);
    broke(chip.monitor(), "apart from their count");
}

#[test]
fn a_cst816_does_not_answer_while_it_dozes() {
    let mut chip = Focaltech::new(Kind::Cst816);
    assert_eq!(read::<1>(&mut chip, 0x15, &[0xA7]), None);
    chip.touch(&[[1, 1]]);
    assert_eq!(read(&mut chip, 0x15, &[0xA7]), Some([0xB4]));
    chip.touch(&[]);
    chip.monitor().elapse(ms(2000));
    assert_eq!(read::<1>(&mut chip, 0x15, &[0xA7]), None);
}

#[test]
fn xpt2046_commands_may_overlap_the_second_byte_of_a_result() {
    let mut chip = Xpt2046::default();
    chip.touch(&[[0xABC, 0x123]]);
    let mut bytes = [0xD1, 0, 0x90, 0, 0];
    chip.transfer(0, 1_000_000, &mut bytes);
    assert_eq!(bytes, [0, 0x55, 0xE0, 0x09, 0x18]);
    assert!(chip.irq().active);
    clean(chip.monitor());
}

#[test]
fn bad_xpt2046_bursts_are_violations() {
    for (hz, mut bytes, words) in [
        (4_000_000, vec![0xD0, 0, 0], "SPI mode 0 at"),
        (1_000_000, vec![0xD1, 0, 0], "PENIRQ off"),
        (1_000_000, vec![0xD0, 0x90, 0, 0], "cuts a conversion"),
        (1_000_000, vec![0xD0, 0], "ends before"),
        (1_000_000, vec![0x80, 0, 0], "only the panel"),
        (1_000_000, vec![0xD4, 0, 0], "not measured differentially"),
    ] {
        let mut chip = Xpt2046::default();
        chip.transfer(0, hz, &mut bytes);
        broke(chip.monitor(), words);
    }
}

/// The 12 bits that answer one command.
fn convert(chip: &mut Xpt2046, command: u8) -> u16 {
    let mut bytes = [command, 0, 0];
    chip.transfer(0, 1_000_000, &mut bytes);
    u16::from_be_bytes([bytes[1], bytes[2]]) >> 3
}

#[test]
fn an_untouched_xpt2046_measures_temperature_battery_and_auxiliary_input() {
    let mut chip = Xpt2046::default();
    (chip.battery_mv, chip.auxiliary_mv) = (3300, 1650);
    let [temp0, battery, auxiliary, temp1] =
        [0x84, 0xA4, 0xE4, 0xF4].map(|c| convert(&mut chip, c));
    assert_eq!([temp0, battery, auxiliary], [744, 1024, 2048]);
    let kelvin = 2.573 * f64::from(temp1 - temp0) * 3300.0 / 4096.0;
    assert!((kelvin - 298.0).abs() < 2.0, "{kelvin}");
    clean(chip.monitor());
}

#[test]
fn the_xpt2046s_own_reference_must_be_turned_on_first() {
    let mut chip = Xpt2046::default();
    chip.reference_mv = None;
    convert(&mut chip, 0xD2);
    assert_eq!(convert(&mut chip, 0x84), 983);
    clean(chip.monitor());
    convert(&mut chip, 0x84);
    broke(chip.monitor(), "reference on");
}

#[test]
fn the_xpt2046s_8_bit_mode_gives_the_upper_bits() {
    let mut chip = Xpt2046::default();
    chip.touch(&[[0xABC, 0x123]]);
    assert_eq!(convert(&mut chip, 0xD8), 0xAB0);
    clean(chip.monitor());
}

#[test]
fn a_gt911_keeps_a_press_that_ended_long_before_the_host_came() {
    let mut chip = Gt911::new(0x5D, [800, 480]);
    chip.touch(&[[7, 9]]);
    chip.touch(&[]);
    chip.monitor().elapse(ms(60_000));
    let report = read(&mut chip, 0x5D, &[0x81, 0x4E]);
    assert_eq!(report, Some([0x81, 0, 7, 0, 9, 0]));
    chip.exchange(0x5D, &[0x81, 0x4E, 0], &mut []);
    assert_eq!(read(&mut chip, 0x5D, &[0x81, 0x4E]), Some([0x80]));
    clean(chip.monitor());
}

#[test]
fn each_goodix_family_has_its_configuration_at_its_own_address() {
    let range = Some([0x20, 0x03, 0xE0, 0x01]);
    for id in ["1151", "1158", "5663", "5688", "917S", "9286"] {
        let mut chip = Gt911::with_id(id, 0x14, [800, 480]);
        let given: [u8; 4] = read(&mut chip, 0x14, &[0x81, 0x40]).unwrap();
        assert_eq!(given, id.as_bytes());
        assert_eq!(read(&mut chip, 0x14, &[0x80, 0x51]), range);
        clean(chip.monitor());
        assert_ne!(read(&mut chip, 0x14, &[0x80, 0x48]), range);
        broke(chip.monitor(), "starts at 8050");
    }
    for (id, length) in [("911", 186), ("9271", 186), ("967", 228), ("9999", 240)] {
        let mut chip = Gt911::with_id(id, 0x14, [800, 480]);
        assert_eq!(read(&mut chip, 0x14, &[0x80, 0x48]), range);
        let config: [u8; 240] = read(&mut chip, 0x14, &[0x80, 0x47]).unwrap();
        // The bytes before the checksum add up to 0x10A.
        assert_eq!(config[length - 2], 0xF6, "{id}");
        clean(chip.monitor());
    }
}

/// A CST816 that was given `settings` and has since been held for `time` milliseconds.
fn held_cst816(settings: &[[u8; 2]], time: u64) -> Focaltech {
    let mut chip = Focaltech::new(Kind::Cst816);
    reset(&mut chip, 5, 50);
    for setting in settings {
        assert!(chip.exchange(0x15, setting, &mut []));
    }
    chip.touch(&[[1, 1]]);
    chip.monitor().elapse(ms(time));
    chip
}

#[test]
fn a_cst816_drops_a_held_finger_unless_both_of_its_timers_are_off() {
    for (settings, time, fingers) in [
        (&[][..], 4_999, 1),
        (&[], 5_000, 0),
        (&[[0xFC, 0]], 5_000, 0),
        (&[[0xFB, 0]], 9_999, 1),
        (&[[0xFB, 0]], 10_000, 0),
        (&[[0xFB, 0], [0xFC, 0]], 600_000, 1),
    ] {
        let mut chip = held_cst816(settings, time);
        assert_eq!(read(&mut chip, 0x15, &[2]), Some([fingers]), "{time}");
        clean(chip.monitor());
    }
}

#[test]
fn a_cst816_that_reset_itself_has_lost_its_settings_and_waits_for_a_new_touch() {
    let mut chip = held_cst816(&[[0xFA, 0x10], [0xFE, 1]], 5_000);
    chip.touch(&[[2, 2]]);
    assert_eq!(read(&mut chip, 0x15, &[2]), Some([0]));
    assert_eq!(read(&mut chip, 0x15, &[0xFA]), Some([0x60, 5, 10, 0, 0]));
    chip.touch(&[]);
    chip.touch(&[[2, 2]]);
    assert_eq!(read(&mut chip, 0x15, &[2]), Some([1]));
}

#[test]
fn a_cst816_that_was_told_not_to_doze_keeps_answering() {
    let mut chip = held_cst816(&[[0xFE, 1]], 100);
    chip.touch(&[]);
    chip.monitor().elapse(ms(60_000));
    assert_eq!(read(&mut chip, 0x15, &[0xA7]), Some([0xB4]));
}
