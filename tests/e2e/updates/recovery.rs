//! Installs that are killed, and projects that fail to start.

use super::*;

const ROLLED_BACK: &str = "rolled back to the previous project";

/// Project 2 is on trial, and project 1 is the one before.
fn on_trial(seconds: u16) -> Board {
    let board = Board::new(&format!("trial_s = {seconds}"));
    board.install(1);
    board.install(2);
    board
}

#[test]
fn an_install_killed_at_any_step_leaves_a_whole_project() {
    let mut board = Board::new("pause_ms = 150");
    board.install(1);
    let mut old = 1;
    let steps = "begin write check record link switch sync sweep".split(' ');
    for (step, new) in steps.zip(2..) {
        board.restart(Signal::TERM);
        board.pack(&project(new), "bundle.zip");
        let mut install = Process::spawn(board.panelctl().args(["install", "bundle.zip"]));
        board.daemon.wait_for(&format!("install step: {step}"));
        let log = board.daemon.stop_with(Signal::KILL).stderr;
        install.finish();
        board.restart(Signal::KILL);

        // On a busy machine the kill may come some steps late, so the log says what is allowed.
        let is_new = board.screen().pixels().eq(page(new).pixels());
        assert!(is_new || !log.contains("install step: sync"), "{log}");
        assert!(!is_new || log.contains("install step: switch"), "{log}");
        old = if is_new { new } else { old };
        board.shows(old);
        let mut diff = command("diff");
        let expected = project(old);
        run(diff
            .arg("-r")
            .arg(expected.folder())
            .arg(board.path("state/project/")))
        .success();
        assert_eq!(board.slots(), if old == 1 { 1 } else { 2 }, "{step}");
    }
}

#[test]
fn a_project_that_no_longer_loads_is_rolled_back_for_good() {
    let mut board = on_trial(0);
    fs::write(board.path("state/project/art/page.png"), "damaged").unwrap();
    board.restart(Signal::TERM);
    assert_mentions(&board.daemon.wait_for(ROLLED_BACK), &["art/page.png"]);
    board.shows(1);
    board.restart(Signal::TERM);
    board.shows(1);
    board.ctl("rollback").failure(&["art/page.png"]);
}

#[test]
fn the_third_death_during_the_trial_rolls_back_and_no_death_undoes_that() {
    let mut board = on_trial(3600);
    for shown in [2, 2, 1] {
        board.restart(Signal::KILL);
        board.shows(shown);
    }
    board.daemon.wait_for("paneld died 3 times");
    for _ in 0..4 {
        board.restart(Signal::KILL);
        board.shows(1);
    }
}

#[test]
fn clean_stops_power_cuts_and_failures_of_the_config_are_no_deaths() {
    let mut board = on_trial(3600);
    for _ in 0..4 {
        board.restart(Signal::TERM);
    }
    for _ in 0..4 {
        board.daemon.stop_with(Signal::KILL);
        fs::remove_dir_all(board.path("run")).unwrap();
        board.restart(Signal::KILL);
    }
    board.daemon.terminate();
    for _ in 0..4 {
        let port = board.path("paneld.toml/port");
        run(board.paneld().arg("--pty").arg(port)).failure(&[]);
    }
    board.restart(Signal::TERM);
    board.shows(2);
}

#[test]
fn deaths_after_the_trial_roll_nothing_back() {
    let mut board = on_trial(0);
    let record = board.path("state/projects/2/install.toml");
    assert!(eventually(|| fs::read_to_string(&record)
        .unwrap()
        .contains("proved")));
    for _ in 0..4 {
        board.restart(Signal::KILL);
    }
    board.shows(2);
}

#[test]
fn two_installs_within_a_trial_still_fall_back_to_the_proved_project() {
    let mut board = Board::new("trial_s = 0");
    board.install(1);
    let record = board.path("state/projects/1/install.toml");
    let is_proved = || fs::read_to_string(&record).unwrap().contains("proved");
    assert!(eventually(is_proved));
    board.daemon.terminate().success();
    board = Board::on(board.bench.config("update.trial_s = 3600"));
    board.install(2);
    board.install(3);
    for _ in 0..3 {
        board.restart(Signal::KILL);
    }
    board.shows(1);
}

#[test]
fn a_project_that_a_rollback_brought_back_can_still_prove_itself() {
    let mut board = on_trial(3600);
    board.ctl("rollback").success();
    board.daemon.terminate().success();
    board = Board::on(board.bench.config("update.trial_s = 0"));
    let record = board.path("state/projects/1/install.toml");
    let has_passed = || (fs::read_to_string(&record).unwrap()).contains("passed_trial = true");
    assert!(eventually(has_passed));
    assert_mentions(&fs::read_to_string(&record).unwrap(), &["restored"]);
}

#[test]
fn a_corrupt_project_and_empty_state_files_show_an_error_and_take_an_install() {
    let mut board = Board::new("");
    board.install(1);
    for name in [
        "project/panel.toml",
        "projects/1/install.toml",
        "settings.toml",
    ] {
        fs::write(board.path("state").join(name), "").unwrap();
    }
    board.restart(Signal::TERM);
    assert!(board.status()["project_error"].is_string());
    let screen = board.screen();
    assert_ne!(screen, page(1));
    assert_ne!(screen, Screen::filled(screen.size(), screen.at(0, 0)));
    board.install(2);
    board.shows(2);
}

#[test]
fn a_folder_made_by_hand_runs_and_can_be_gone_back_to() {
    let bench = Bench::new(project(1));
    fs::create_dir(bench.path("state")).unwrap();
    let folders = [bench.project.folder(), &bench.path("state/project")];
    run(command("cp").arg("-r").args(folders)).success();
    let board = Board::on(bench);
    board.shows(1);
    board.install(2);
    board.shows(2);
    board.ctl("rollback").success();
    board.shows(1);
}
