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

#[test]
fn a_decoder_that_was_being_started_keeps_no_lock_of_a_killed_daemon() {
    let records = "video = [{ id = 0, file = 'red.mp4' }]";
    let memory = Memory::new();
    let bench = memory.bench(with_red_clip(records, 200.0), "");
    // The stuck child ends when the bench's folder is removed.
    let config = bench.path("paneld.toml");
    let bench = bench.preload("slow_exec", &["-ldl"]);
    let panel = bench.env("SLOW_EXEC_FILE", config).start();
    panel.host.send(&["CC 2A", "FB 00"]);
    panel.daemon.wait_for("a child waits before exec");
    // Starting needs the lock of the pseudo-terminal, and resuming that of the runtime folder.
    let panel = panel.kill().start();
    assert_eq!(panel.host.ask("CD 00"), "CD 2A 00");
}
