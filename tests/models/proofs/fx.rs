use super::{broke, clean, send};
use crate::models::fx::Fx;
use crate::models::glass::Glass;
use crate::models::monitor::{ms, us};
use crate::models::panel::{Controller, Panel};

/// Red on blue, and a clear under way.
fn clearing() -> Fx {
    let mut board = Fx::new(Glass::plain(480, 272));
    send(&mut board, 0x06, &[0xE0]);
    send(&mut board, 0x07, &[0x03]);
    send(&mut board, 0x32, &[0]);
    board
}

#[test]
fn every_write_mode_moves_the_cursor_on_and_over_the_end_of_a_row() {
    let mut board = clearing();
    let at_470_0 = [(0x10, 0xD6), (0x01, 0)];
    let writes = [(0x02, 0x1C), (0x22, 2), (0x12, 0xC1), (0x52, 0x40)];
    for (command, byte) in at_470_0.into_iter().chain(writes) {
        board.monitor().elapse(ms(3));
        send(&mut board, command, &[byte]);
    }
    clean(board.monitor());
    let letter = |color: &u32| match color {
        0xFF0000 => 'r',
        0x00FF00 => 'g',
        0x0000FF => '.',
        _ => '?',
    };
    let pixels = board.picture().unwrap().pixels;
    let seen: String = pixels[469..485].iter().map(letter).collect();
    assert_eq!(seen, ".grrrr.....r.r..");
}

#[test]
fn a_clear_keeps_the_board_busy_for_2400_microseconds() {
    let mut board = clearing();
    board.monitor().elapse(us(2399));
    assert_eq!(board.read(), 0xFF);
    board.command(0x00);
    broke(board.monitor(), "BUSY");
    board.monitor().elapse(us(1));
    assert_eq!(board.read(), 0x00);
}

#[test]
fn bad_writes_and_reads_are_violations() {
    for (command, words) in [
        (0x02, "outside the screen"),
        (0x42, "reserved write mode"),
        (0x03, "reserved register"),
    ] {
        let mut board = clearing();
        board.monitor().elapse(ms(3));
        send(&mut board, command, &[0]);
        broke(board.monitor(), words);
    }
    let mut board = Fx::new(Glass::plain(480, 272));
    board.command(0x02);
    board.read();
    broke(board.monitor(), "cannot be read");
}
