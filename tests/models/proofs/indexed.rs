use super::{broke, clean, send};
use crate::models::glass::Glass;
use crate::models::indexed::{ILI9225, ILI9320, ILI9325, Indexed};
use crate::models::monitor::ms;
use crate::models::panel::{Bus, Controller, Panel};

const ILI9325_START: [[u16; 2]; 7] = [
    [0x01, 0x0100],
    [0x60, 0xA700],
    [0x61, 0x0001],
    [0x10, 0x1690],
    [0x12, 0x000D],
    [0x13, 0x1200],
    [0x07, 0x0133],
];

fn set(chip: &mut Indexed, table: &[[u16; 2]], pause: u64) {
    for &[register, value] in table {
        send(chip, register, &[value]);
        chip.monitor().elapse(ms(pause));
    }
}

fn ili9325(pause: u64) -> Indexed {
    let mut chip = Indexed::new(ILI9325, Bus::Parallel16, Glass::plain(2, 2));
    set(&mut chip, &ILI9325_START, pause);
    chip
}

#[test]
fn the_entry_mode_sets_the_order_in_which_the_window_fills() {
    for (mode, [h, v], seen) in [
        (0x30, [0, 0], [1, 2, 3, 4]),
        (0x18, [0, 1], [2, 4, 1, 3]),
        (0x00, [1, 1], [4, 3, 2, 1]),
        (0x28, [1, 0], [3, 1, 4, 2]),
    ] {
        let mut chip = ili9325(10);
        let table = [[0x03, mode], [0x51, 1], [0x53, 1], [0x20, h], [0x21, v]];
        set(&mut chip, &table, 0);
        send(&mut chip, 0x22, &[1, 2, 3, 4]);
        clean(chip.monitor());
        assert_eq!(chip.picture().unwrap().rgb565(), seen);
    }
}

#[test]
fn the_supplies_come_up_in_order_and_need_time() {
    broke(ili9325(9).monitor(), "R12 set before");

    let mut no_oscillator = Indexed::new(ILI9320, Bus::Parallel16, Glass::plain(1, 1));
    set(&mut no_oscillator, &ILI9325_START, 50);
    broke(no_oscillator.monitor(), "R10 set before");
    assert!(no_oscillator.picture().is_err());

    let mut chip = Indexed::new(ILI9225, Bus::Parallel16, Glass::plain(1, 1));
    set(
        &mut chip,
        &[[0x10, 0x0800], [0x11, 0x103B], [7, 0x1017]],
        10,
    );
    broke(chip.monitor(), "display on before");
}

#[test]
fn a_new_window_needs_a_new_cursor_and_must_fit() {
    for (chip, table, words) in [
        (ILI9320, [0x50, 5], "cursor is outside"),
        (ILI9325, [0x53, 320], "out of range"),
        (ILI9225, [0x37, 5], "cursor is outside"),
        (ILI9225, [0x36, 176], "out of range"),
    ] {
        let mut chip = Indexed::new(chip, Bus::Parallel16, Glass::plain(1, 1));
        set(&mut chip, &[table, [0x22, 0]], 0);
        broke(chip.monitor(), words);
    }
}

#[test]
fn an_eight_bit_bus_carries_every_word_in_two_halves() {
    let mut chip = Indexed::new(ILI9325, Bus::Parallel8, Glass::plain(1, 1));
    chip.command(0);
    chip.command(0);
    assert_eq!([chip.read(), chip.read()], [0x93, 0x25]);
    send(&mut chip, 0x22, &[0, 0]);
    broke(chip.monitor(), "inside a 16-bit word");
}
