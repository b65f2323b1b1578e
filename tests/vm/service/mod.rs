//! The Debian packages under systemd.

mod access;
mod board;
mod devices;
mod restarts;
mod updates;

use self::board::*;
use crate::fbdev::SCRIBBLE;
use crate::support::*;

#[test]
fn the_installed_service_serves_restarts_unseen_reaches_its_devices_and_is_purged() {
    let board = Board::with_package("");
    runs_a_plain_folder_and_logs_with_levels(&board);
    access::only_the_group_may_call_and_listen(&board);
    restarts::it_comes_back_with_the_same_screen(&board);
    devices::the_sandbox_reaches_each_kind(&board);
    removal_keeps_the_project_and_a_purge_leaves_nothing(&board);
}

fn runs_a_plain_folder_and_logs_with_levels(board: &Board) {
    // With no project yet it runs all the same, and a reload finds one.
    assert_eq!(board.host.ask("BE"), "BE 00 55");
    board.copy_in(project(1).folder(), "ui");
    board.run("cp -r /share/ui /var/lib/paneld/project; chown -R paneld /var/lib/paneld");
    board.run("systemctl reload paneld");
    assert_eq!(board.host.read(), "9A 00 00");
    board.assert_page(1);

    board.run(SCRIBBLE);
    board.host.send(&["80 01"]);
    board.assert_shows(&page(1).with(patch(1), RED));

    board.host.expect("80 63", 0x01);
    board.wait_until("journalctl -u paneld -p warning..warning | grep 'no picture 99'");
    board.run("journalctl -u paneld -p info..info | grep 'serial port: /dev/ttyS1'");
    assert_eq!(
        board.run("ps=$(systemctl show -P MainPID paneld); stat -c %U /proc/$ps"),
        "paneld\n"
    );
    assert_eq!(
        board.run("systemd-analyze verify --man=no paneld.service"),
        ""
    );

    let depends = board.run("dpkg-query -Wf '${Depends}' paneld");
    assert!(depends.contains("libasound2") && !depends.contains("libav"));
    let notices = board.run("cat /usr/share/doc/paneld/copyright");
    assert_mentions(&notices, &["Bitstream Vera", "symphonia", "Apache License"]);
    board.run("cd /usr/share; ls man/man1/panelctl.1.gz zsh/vendor-completions/_paneld");
}

fn removal_keeps_the_project_and_a_purge_leaves_nothing(board: &Board) {
    board.run("dpkg --remove paneld-video paneld");
    board.run("! systemctl is-active paneld && ls /var/lib/paneld/project/panel.toml");
    board.run("dpkg -i /share/packages/paneld_*.deb && systemctl is-active paneld");
    board.run("dpkg --purge paneld");
    let left = "find /etc /usr/share /usr/lib/systemd /var/lib /var/cache /run -name '*paneld*' \
                ! -path '/run/systemd/*'";
    assert_eq!(board.run(left), "");
}
