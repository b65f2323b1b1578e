//! A restart that the host never sees.

mod clock;
mod cold;
mod outside;
#[cfg(feature = "harness")]
mod random;
mod reconnection;
mod store;

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;

use rustix::process::Signal;
use tempfile::TempDir;

use crate::support::*;

/// A runtime folder on tmpfs.
pub struct Memory(TempDir);

impl Memory {
    pub fn new() -> Self {
        Self(TempDir::new_in("/dev/shm").unwrap())
    }

    /// A config that names it, and goes on with `more`.
    fn config(&self, more: &str) -> String {
        format!("runtime_dir = {:?}\n{more}", self.0.path())
    }

    /// A bench that resumes.
    pub fn bench(&self, project: Project, more: &str) -> Bench {
        Bench::new(project).config(&self.config(more))
    }

    fn screen_file(&self) -> PathBuf {
        self.0.path().join("screen")
    }
}

fn project() -> Project {
    let records = "
        picture = [
            { id = 0, items = [{ file = 'page.png', at = [0, 0] }] },
            { id = 1, items = [{ file = 'tile.png', at = [0, 0] }] },
        ]
        text = [{ id = 0, at = [4, 4], size = 20, color = '#ffffff' }]
        button = [
            { id = 0, file = 'tile.png', at = [0, 60], actions = ['CE 09'] },
            { id = 1, file = 'tile.png', at = [80, 60], always_release = true, actions = ['CE 09'] },
        ]
        keypad = [{ id = 0, at = [0, 0], size = [160, 120] }]
        slideshow = [{ id = 0, folder = 'photos', at = [0, 0], interval_ms = 50 }]
        macro = [{ id = 0, actions = ['CE 07'] }]";
    Project::with_screen(&format!("{SCREEN}\nhold = true"), records)
        .picture("page.png", &Screen::pattern([160, 120], 1))
        .solid("tile.png", [70, 40], BLUE)
        .solid("photos/1.png", [160, 120], RED)
        .solid("photos/2.png", [160, 120], GREEN)
}

/// Ends the daemon in each way, and expects the next to say nothing.
#[track_caller]
fn restarts(panel: Panel) -> Panel {
    let ends = [Panel::kill, Panel::stop, Panel::kill];
    ends.into_iter().fold(panel, |panel, end| {
        let panel = end(panel).start();
        let log = panel.daemon.stderr();
        assert_eq!(panel.greeting, [""; 0], "{log}");
        assert!(log.contains("resumed") && !log.contains("WARN"), "{log}");
        panel
    })
}

#[test]
fn pixels_controls_registers_and_brightness_come_back_with_no_greeting() {
    let memory = Memory::new();
    let panel = memory
        .bench(project(), "serial.start_frames = ['60 01']")
        .start();
    assert_eq!(panel.greeting, ["9A 00 00", "60 01"]);
    let page = panel.draw(&["80 00"]);
    let tiled = panel.draw(&["80 01", "A0 00"]);
    let labelled = panel.draw(&["C0 00 '88'", "BA 04", "CB 09", "CC 2A"]);

    let panel = restarts(panel);
    panel.screen().assert_is(&labelled);
    assert_eq!(panel.bus.get("Brightness"), "4");
    panel.tap([5, 65], &["A0 00 31", "A0 00 30"]);
    assert_eq!(panel.host.ask("CD 00"), "CD 2B 00");
    panel.host.send(&["CB 07"]);
    assert_eq!(panel.host.ask("CD 00"), "CD 01 00", "macro 0 ran once");
    panel.draw(&["C0 00"]).assert_is(&tiled);
    panel.draw(&["85 01", "A1 00"]).assert_is(&page);
}

#[test]
fn a_held_display_stays_held() {
    let memory = Memory::new();
    let panel = memory.bench(project(), "").start();
    assert_eq!(panel.host.ask("8E 01"), "8E 00 00");
    panel.host.send(&["80 01"]);
    let panel = restarts(panel);
    panel.screen().assert_is(&Screen::blank());
    panel.host.send(&["8E 00"]);
    let tiled = Screen::blank().with([0, 0, 70, 40], BLUE);
    panel.screen().assert_is(&tiled);
}

#[test]
fn an_open_keypad_keeps_its_entry_in_a_file_for_its_user_alone() {
    let memory = Memory::new();
    let panel = memory.bench(project(), "").start();
    let empty = panel.draw(&["A4 00"]);
    panel.ctl("tap 20 40").success();
    assert_eq!(panel.host.unread().len(), 1);
    let typed = panel.screen();
    assert!(typed.pixels().ne(empty.pixels()));
    restarts(panel).screen().assert_is(&typed);
    let mode = fs::metadata(memory.screen_file())
        .unwrap()
        .permissions()
        .mode();
    assert_eq!(mode & 0o777, 0o600);
}

#[test]
fn a_held_finger_is_cancelled_and_runs_no_actions() {
    let memory = Memory::new();
    let panel = memory.bench(project(), "").start();
    let at_rest = panel.draw(&["A0 01", "CB 09"]);
    panel.touch("down 85 65", &["A0 01 31"]);
    let panel = panel.kill().start();
    assert_eq!(panel.greeting, ["A0 01 30"]);
    panel.screen().assert_is(&at_rest);
    panel.touch("up", &[]);
    assert_eq!(restarts(panel).host.ask("CD 00"), "CD 00 00");
}

#[test]
fn a_page_that_was_being_dragged_does_not_turn() {
    let memory = Memory::new();
    let records = "gallery = [{ id = 0, files = ['red.png', 'green.png'] }]";
    let project = Project::new(records)
        .solid("red.png", [160, 120], RED)
        .solid("green.png", [160, 120], GREEN);
    let panel = memory.bench(project, "").start();
    panel.host.send(&["B4 00"]);
    panel.touch("down 150 60", &[]);
    panel.touch("move 10 60", &[]);
    let panel = panel.kill().start();
    assert!(eventually(|| panel.screen().at(159, 60) == RED));
}

#[test]
fn a_calibration_still_gets_its_late_reply() {
    let memory = Memory::new();
    let panel = memory.bench(project(), "").start();
    panel.host.write(&frame("8B"));
    panel.host.hears(&[]);
    panel.tap([16, 12], &[]);
    let panel = restarts(panel);
    panel.tap([143, 12], &[]);
    panel.tap([143, 107], &[]);
    panel.tap([16, 107], &["8B 00 00"]);
}

#[test]
fn a_photo_frame_goes_on() {
    let memory = Memory::new();
    let panel = memory.bench(project(), "").start();
    let shows = |panel: &Panel, color| eventually(|| panel.screen().at(80, 60) == color);
    panel.host.send(&["81 00"]);
    assert!(shows(&panel, GREEN));
    let panel = restarts(panel);
    assert!([RED, GREEN].contains(&panel.screen().at(80, 60)));
    assert!(shows(&panel, RED) && shows(&panel, GREEN));
}

#[test]
fn the_state_stays_bounded_and_loses_no_acknowledged_command() {
    let memory = Memory::new();
    let panel = memory.bench(project(), "").start();
    // Their journal would take 2 MB.
    let filler = format!("C0 01 '{}'", "x".repeat(250));
    for round in 0..200 {
        let bodies = [&filler[..]; 40].into_iter().chain(["CE 00"]);
        panel.host.write(&frames(bodies));
        assert_eq!(panel.host.unread().len(), 41);
        let size = fs::metadata(memory.screen_file()).unwrap().len();
        assert!(size < 400_000, "{size} bytes in round {round}");
    }
    assert_eq!(panel.kill().start().host.ask("CD 00"), "CD C8 00");
    assert_eq!(fs::read_dir(memory.0.path()).unwrap().count(), 1);
}

#[test]
fn a_host_that_only_polls_causes_no_writes() {
    let memory = Memory::new();
    let panel = memory.bench(project(), "").start();
    let read = || fs::read(memory.screen_file()).unwrap();
    let before = read();
    for body in ["BE", "8D", "BF"] {
        panel.host.ask(body);
    }
    assert!(read() == before);
    panel.host.send(&["BA 01"]);
    assert!(read() != before);
}
