//! Sequences written out by the byte, right and wrong.

mod analog;
mod dcs;
mod fx;
mod hat;
mod indexed;
mod parallel;
mod ra8875;
mod spi;
mod ssd1963;
mod touch;

use crate::models::monitor::{Monitor, ms, us};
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

/// The reset that Linux gives a MIPI controller.
fn pulse_reset(chip: &mut impl Controller) {
    chip.set_reset(false);
    chip.monitor().elapse(us(20));
    chip.set_reset(true);
    chip.monitor().elapse(ms(120));
}
