//! Video across a crash.

use super::*;
use crate::resume::Memory;

#[test]
fn a_video_that_repeats_comes_back_and_any_other_ends() {
    let records = "video = [
        { id = 0, file = 'red.mp4', repeat = true },
        { id = 1, file = 'red.mp4', on_end = ['CC 05'] },
    ]";
    let memory = Memory::new();
    let panel = memory.bench(with_red_clip(records, 200.0), "").start();
    panel.host.send(&["FB 00"]);
    let panel = panel.kill().start();
    wait_for(&panel, |screen| is_red(screen.at(80, 60)));

    panel.host.send(&["FB 01"]);
    let panel = panel.kill().start();
    assert_eq!(panel.host.ask("CD 00"), "CD 05 00");
    panel.screen().assert_is(&Screen::blank());
}
