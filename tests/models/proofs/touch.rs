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
    ] {
        let mut chip = Xpt2046::default();
        chip.transfer(0, hz, &mut bytes);
        broke(chip.monitor(), words);
    }
}
