//! Sequences written out by the byte, right and wrong.

mod dcs;
mod fx;
mod indexed;
mod parallel;
mod ra8875;
mod ssd1963;
mod touch;

use crate::models::monitor::Monitor;
use crate::models::panel::Controller;

/// Asserts that the first rule broken is the one that mentions `words`.
#[track_caller]
fn broke(monitor: &Monitor, words: &str) {
    let all = monitor.violations();
    assert!(all.first().is_some_and(|v| v.contains(words)), "{all:?}");
}

#[track_caller]
fn clean(monitor: &Monitor) {
    assert_eq!(monitor.violations(), [""; 0]);
}

fn send(chip: &mut impl Controller, command: u16, data: &[u16]) {
    chip.command(command);
    data.iter().for_each(|&word| chip.data(word));
}
