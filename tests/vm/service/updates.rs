//! Installs that lose their power, and one from a USB stick.

use std::fs;

use serde_json::json;

use super::board::*;
use crate::support::*;

const CONFIG: &str = "update = { folders = ['/run/media/paneld'], pause_ms = 1500 }";

/// Puts the bundle of an edition at `/share/NAME`.
fn pack(board: &Board, edition: u32, name: &str) {
    let project = project(edition);
    let mut pack = panelctl();
    pack.arg("pack").arg(project.folder());
    run(pack.arg("-o").arg(board.shared(name))).success();
}

/// Expects the files of one of `editions` and no others, and its page on the screen.
fn whole_edition(board: &Board, editions: &[u32]) -> u32 {
    let is_installed = |edition: &&u32| {
        let name = format!("edition-{edition}");
        board.copy_in(project(**edition).folder(), &name);
        let compare = format!("diff -r /share/{name} /var/lib/paneld/project/");
        let is_same = board.try_run(&compare).0;
        fs::remove_dir_all(board.shared(&name)).unwrap();
        is_same
    };
    let edition = editions.iter().find(is_installed);
    let edition = *edition.unwrap_or_else(|| panic!("{}", board.run("ls -lR /var/lib/paneld")));
    board.assert_page(edition);
    edition
}

#[test]
fn a_power_cut_during_an_install_leaves_one_whole_project_and_a_stick_brings_the_next() {
    let mut board = Board::with_package(CONFIG);
    board.run("ln -s /usr/share/paneld/61-paneld-cards.rules /etc/udev/rules.d; sync");
    pack(&board, 1, "bundle");
    board.run("panelctl install /share/bundle");
    board.host.unread();
    let mut old = whole_edition(&board, &[1]);

    // The daemon logs each step and then pauses, which is time to stop it there.
    for (new, step, may_be_old, may_be_new) in [
        (2, "write", true, false),
        (3, "sync", true, true),
        (4, "sweep", false, true),
    ] {
        pack(&board, new, "bundle");
        board.run("pid=$(systemctl show -P MainPID paneld); since=$(date +@%s.%6N)");
        board.run("panelctl install /share/bundle >/dev/null 2>&1 &");
        board.run(&format!(
            "journalctl -fu paneld --no-tail -S $since | {{ grep -m 1 'install step: {step}' && kill -STOP $pid; touch /share/reached; }} >/dev/null &"
        ));
        assert!(eventually(|| board.shared("reached").exists()));
        if step == "write" {
            // Otherwise the half-written project would never reach the disk.
            board.run("sync");
        }
        board = board.cut_power();
        let allowed = [may_be_old.then_some(old), may_be_new.then_some(new)];
        old = whole_edition(&board, &Vec::from_iter(allowed.into_iter().flatten()));
    }

    starts_before_the_bus_and_keeps_the_login_off_its_console(&board);
    a_stick_updates_the_panel(&board);
}

fn starts_before_the_bus_and_keeps_the_login_off_its_console(board: &Board) {
    let after = board.run("systemctl show -P After paneld");
    for unit in ["dbus", "network", "basic.target", "sysinit.target"] {
        assert!(!after.contains(unit), "{after}");
    }
    board.wait_until("systemctl is-active multi-user.target");
    board.run("! systemctl is-active getty@tty1 && ! grep 'cannot put the console' /share/log");
}

fn a_stick_updates_the_panel(board: &Board) {
    fs::create_dir(board.shared("stick")).unwrap();
    pack(board, 5, "stick/panel-update.zip");
    let drive =
        json!({ "driver": "vvfat", "node-name": "fat", "dir": "share/stick", "read-only": true });
    board.qmp("blockdev-add", drive);
    let stick = json!({ "driver": "usb-storage", "id": "stick", "drive": "fat" });
    board.qmp("device_add", stick);
    board.wait_until("grep /run/media/paneld/sda1.*ro,nosuid,nodev,noexec /proc/mounts");
    board.wait_until("journalctl -b -u paneld | grep 'installed the bundle'");
    board.qmp("device_del", json!({ "id": "stick" }));
    board.wait_until("! grep /run/media/paneld /proc/mounts");
    board.host.unread();
    whole_edition(board, &[5]);
}
