//! `install` and `rollback`, and what they refuse.

use super::*;

#[test]
fn an_install_starts_the_project_and_a_rollback_swaps_back() {
    let mut board = Board::new("");
    let host = Host::open(&board.path("port"));
    let no_previous = ["org.paneld.Error.NoPrevious"];
    board.bus.call("Rollback", &[]).failure(&no_previous);
    let advice = ["no project is installed", "panelctl install"];
    assert_mentions(&board.ctl("status").success(), &advice);
    board.install(1);
    board.shows(1);
    host.hears(&["9A 00 00"]);
    board.ctl("rollback").failure(&["no previous project"]);
    board.install(2);
    board.shows(2);
    board.ctl("rollback").success();
    board.shows(1);
    board.restart(Signal::TERM);
    board.shows(1);
    board.bus.call("Rollback", &[]).success();
    board.shows(2);
}

#[test]
fn progress_rises_on_the_bus_and_is_a_bar_on_a_terminal() {
    let board = Board::new("pause_ms = 100");
    let signals = board.bus.signals();
    board.pack(&project(1), "bundle.zip");
    let on_terminal = "import pty, sys; sys.exit(pty.spawn(sys.argv[1:]) >> 8)";
    let mut python = board.bus.serve(command("python3"));
    python.env("TERM", "xterm").env_remove("NO_COLOR");
    python.args(["-c", on_terminal, env!("CARGO_BIN_EXE_panelctl")]);
    let install = python.args(["--bus", "session", "install"]);
    let shown = run(install.arg(board.path("bundle.zip"))).success();
    assert_mentions(&shown, &["[", "%", "Installed"]);

    let heard = signals.wait_for("byte 100");
    assert_mentions(&heard, &["unpacking", "checking", "switching", "done"]);
    let percents: Vec<u8> = (heard.split("member=InstallProgress").skip(1))
        .filter_map(|signal| signal.split("byte ").nth(1)?.lines().next()?.parse().ok())
        .collect();
    assert!(percents.len() >= 5 && percents.is_sorted(), "{percents:?}");
}

#[test]
fn the_pictures_are_converted_by_the_install_and_not_again() {
    let mut board = Board::new("");
    board.install(1);
    let before = board.cache_stamps();
    assert_eq!(before.len(), 1, "{before:?}");
    board.restart(Signal::TERM);
    board.shows(1);
    assert_eq!(board.cache_stamps(), before);
}

#[test]
fn the_host_is_served_during_an_install_and_a_second_one_is_refused() {
    let mut board = Board::new("");
    board.install(1);
    board.daemon.terminate();
    let board = Board::on(board.bench.config("update.pause_ms = 60000"));
    let host = Host::open(&board.path("port"));
    host.unread();
    board.pack(&project(2), "bundle.zip");
    let mut first = Process::spawn(board.panelctl().args(["install", "bundle.zip"]));
    board.daemon.wait_for("install step: begin");
    host.send(&["80 00"]);
    board.ctl("install bundle.zip").failure(&["under way"]);
    (board.bus.call("Rollback", &[])).failure(&["org.paneld.Error.Busy"]);
    assert!(first.is_running());
    let Board { mut daemon, .. } = board;
    daemon.terminate().success();
}

#[test]
fn a_refused_bundle_names_the_cause_and_changes_nothing() {
    let board = Board::new("max_unpacked_mb = 1");
    board.install(1);
    board.install(2);
    let good = fs::read(board.pack(&project(3), "good.zip")).unwrap();

    fs::write(board.path("bad.zip"), &good[..good.len() / 2]).unwrap();
    board.refuses("bad.zip", &["cut off"]);
    fs::write(board.path("bad.zip"), "").unwrap();
    board.refuses("bad.zip", &["empty"]);
    for (change, cause) in [
        ("name = 'oven/' + name", "too deep, in \"oven\""),
        (
            "if name == 'panel.toml': data = data.replace(b'160', b'161')",
            "\"panel.toml\" has the wrong size or hash",
        ),
        (
            "if name == 'panel.toml': new.writestr('../../x', '')",
            "\"../../x\" leaves",
        ),
        (
            "if name == 'panel.toml': new.writestr(name, '')",
            "\"panel.toml\" is in the bundle twice",
        ),
        (
            "if name == 'panel.toml': name = zipfile.ZipInfo(name); name.external_attr = 0o120777 << 16",
            "\"panel.toml\" is a link",
        ),
    ] {
        rewrite(&board, "good.zip", "bad.zip", change);
        board.refuses("bad.zip", &[cause]);
    }
    let large = project(3);
    large.write("zeros", vec![0; 1 << 20]);
    board.pack(&large, "bad.zip");
    board.refuses("bad.zip", &["more than 1 MB", "max_unpacked_mb"]);

    run(command("mkfifo").arg(board.path("pipe"))).success();
    board.refuses("pipe", &["folder, pipe or device"]);
    board.refuses("state", &["folder, pipe or device"]);
    board.refuses("absent.zip", &["cannot read absent.zip"]);

    board.ctl("rollback").success();
    board.shows(1);
}

#[test]
fn a_project_that_this_board_cannot_run_is_refused() {
    let board = Board::with_display("limits.decode_mb = 1");
    board.install(1);

    board.pack(
        &Project::with_screen("width = 161\nheight = 120", ""),
        "wide.zip",
    );
    board.refuses(
        "wide.zip",
        &["panel.toml", "larger than the 160x120 display"],
    );
    let heavy = Project::new("image = [{ id = 0, file = 'a.png' }]");
    board.pack(&heavy.solid("a.png", [1000, 1000], RED), "heavy.zip");
    board.refuses("heavy.zip", &["panel.toml:2:", "decode_mb"]);
}

#[test]
fn a_bundle_that_the_disk_has_no_room_for_is_refused_before_it_is_unpacked() {
    let board = Board::new("max_unpacked_mb = 4000000000");
    board.install(1);
    let change = "if name == '.bundle.json': it = json.loads(data); it['files'][0]['size'] = 2**51; data = json.dumps(it)";
    rewrite(&board, "bundle.zip", "huge.zip", change);
    board.refuses("huge.zip", &["disk is full", "KB are free"]);
}

#[test]
fn a_disk_that_fills_with_files_or_converted_pictures_changes_nothing() {
    let bench = Bench::new(Project::new(""));
    let script = "trap '' XFSZ; ulimit -f 1024; exec \"$@\"";
    let limited = wrapped("bash", &["-c", script, "bash"], &bench.paneld());
    let daemon = Board::start(&bench, limited);
    let board = Board { bench, daemon };
    board.install(1);

    let large = project(2);
    large.write("zeros", vec![0; 2 << 20]);
    board.pack(&large, "large.zip");
    board.refuses("large.zip", &["disk is full"]);
    let heavy = Project::new("image = [{ id = 0, file = 'a.png' }]");
    board.pack(&heavy.solid("a.png", [1000, 1000], RED), "heavy.zip");
    board.refuses("heavy.zip", &["disk is full", "converted pictures"]);
}

#[test]
fn nothing_is_installed_while_another_project_overrides_the_installed_one() {
    let panel = Panel::start(project(1));
    let folder = panel.project.folder().display().to_string();
    panel.ctl(&format!("pack {folder} -o bundle.zip")).success();
    let words = [&folder, "in place of the installed project", "--project"];
    panel.ctl("install bundle.zip").failure(&words);
    (panel.bus.call("Rollback", &[])).failure(&["org.paneld.Error.Overridden"]);
    assert!(!panel.path("state/projects").exists());
}
