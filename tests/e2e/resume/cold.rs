//! When a start is cold after all.

use super::*;

/// Expects the greeting and screen of a cold start, and a log that mentions `parts`.
#[track_caller]
fn starts_cold(bench: Bench, parts: &[&str]) -> Panel {
    let panel = bench.start();
    assert_eq!(panel.greeting, ["9A 00 00"], "{parts:?}");
    assert_mentions(&panel.daemon.stderr(), parts);
    panel.screen().assert_is(&Screen::blank());
    panel.host.send(&["80 00"]);
    panel
}

#[test]
fn damaged_state_or_that_of_another_version_is_logged_and_replaced() {
    type Damage = fn(&mut Vec<u8>);
    let damages: [(Damage, &str); 6] = [
        (|bytes| bytes.clear(), "damaged"),
        (|bytes| bytes.truncate(20_000), "damaged"),
        (|bytes| _ = bytes.pop(), "damaged"),
        (|bytes| bytes[20_000] ^= 1, "damaged"),
        (|bytes| bytes[8] = 99, "format 99"),
        (|bytes| bytes.resize(6 << 20, 0), "too large"),
    ];
    let memory = Memory::new();
    let mut panel = starts_cold(memory.bench(project(), ""), &[]);
    for (damage, cause) in damages {
        let bench = panel.kill();
        let mut bytes = fs::read(memory.screen_file()).unwrap();
        damage(&mut bytes);
        fs::write(memory.screen_file(), bytes).unwrap();
        panel = starts_cold(bench, &["starting cold", cause]);
    }
    restarts(panel);
}

#[test]
fn a_project_whose_manifest_or_picture_changed_starts_cold() {
    let memory = Memory::new();
    let bench = starts_cold(memory.bench(project(), ""), &[]).kill();
    bench.project.save("tile.png", &Screen::filled([9, 9], RED));
    let bench = starts_cold(bench, &["files have changed"]).stop();
    let manifest = fs::read_to_string(bench.project.path("panel.toml")).unwrap();
    bench
        .project
        .write("panel.toml", manifest.replace("[4, 4]", "[5, 4]"));
    starts_cold(bench, &["files have changed"]);
}

#[test]
fn a_reload_is_what_a_later_start_resumes() {
    let memory = Memory::new();
    let panel = starts_cold(memory.bench(project(), ""), &[]);
    panel.project.save("tile.png", &Screen::filled([9, 9], RED));
    panel.ctl("reload").success();
    let drawn = panel.draw(&[]);
    drawn.assert_is(&Screen::blank());
    restarts(panel).screen().assert_is(&drawn);
}

#[test]
fn a_second_daemon_leaves_the_first_ones_state_alone() {
    let memory = Memory::new();
    let first = starts_cold(memory.bench(project(), ""), &[]);
    let drawn = first.draw(&["80 01"]);
    starts_cold(memory.bench(project(), ""), &["another paneld"]).stop();
    restarts(first).screen().assert_is(&drawn);
}

#[test]
fn nothing_is_kept_unless_a_runtime_folder_is_named() {
    let bench = starts_cold(Bench::new(project()), &[]).stop();
    assert!(!bench.path("run").exists());
    starts_cold(bench, &[]);
}

#[test]
fn a_runtime_folder_that_is_not_memory_is_never_written() {
    // It outlives a reboot, so unlike /tmp it is on a disk.
    let disk = TempDir::new_in("/var/tmp").unwrap();
    let bench = Bench::new(project()).config(&format!("runtime_dir = {:?}", disk.path()));
    starts_cold(bench, &["not in memory", "tmpfs"]).stop();
    assert_eq!(fs::read_dir(disk.path()).unwrap().count(), 0);
}
