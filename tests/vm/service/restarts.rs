//! Restarts that the host must not see.

use super::board::*;
use crate::support::*;

const MAIN_PID: &str = "systemctl show -P MainPID paneld";

/// After a kill, a hang and an upgrade. Each time one more patch is asked for meanwhile.
pub fn it_comes_back_with_the_same_screen(board: &Board) {
    board.host.send(&["80 00", "A0 00"]);
    let mut screen = page(1).with([30, 15, 20, 20], RED);
    board.assert_shows(&screen);

    let mut survives = |id: u32, restart: &dyn Fn(&str)| {
        let before = board.run(MAIN_PID);
        restart(&format!("80 {id:02X}"));
        assert_ne!(board.run(MAIN_PID), before);
        screen = screen.clone().with(patch(id), RED);
        board.assert_shows(&screen);
        // The button is still live, and these are the only frames: there was no 9A 00 00.
        board.wait_until("panelctl status");
        board.run("panelctl tap 40 25");
        board.host.hears(&["A0 00 31", "A0 00 30"]);
    };
    // A stopped daemon cannot read the command, so it is the next one that answers.
    let hang_and_send = |body: &str| {
        board.run(&format!("pid=$({MAIN_PID}); kill -STOP $pid"));
        board.wait_until("grep 'T (stopped)' /proc/$pid/status");
        board.host.write(&frame(body));
    };

    survives(1, &|body| {
        hang_and_send(body);
        board.run("kill -KILL $pid");
        assert_eq!(board.host.read(), format!("{body} 00"));
    });
    survives(2, &|body| {
        pipe_cores_to_files(board);
        hang_and_send(body);
        assert_eq!(board.host.read(), format!("{body} 00"));
        board.wait_until("journalctl -u paneld | grep 'Watchdog timeout'");
        // The watchdog's SIGABRT would have added one.
        assert_eq!(board.run("ls /run/core.*"), "/run/core.sh\n");
    });
    survives(3, &|body| {
        board.run(
            "(dpkg -i /share/packages/paneld_*.deb; touch /share/done) >/tmp/dpkg 2>&1 & job=$!",
        );
        let began = std::time::Instant::now();
        while !board.shared("done").exists() {
            assert!(began.elapsed().as_secs() < 600, "dpkg does not end");
            board.host.send(&[body]);
            std::thread::sleep(std::time::Duration::from_millis(100));
        }
        board.run("wait $job; dpkg -s paneld | grep 'install ok installed'");
    });
    // The edited config is kept.
    board.run("cmp /share/paneld.toml /etc/paneld/paneld.toml");
}

/// As apport has it. A shell shows that a limit of 0 does not keep a core from such a program.
fn pipe_cores_to_files(board: &Board) {
    board.run("echo '|/bin/dd of=/run/core.%e' >/proc/sys/kernel/core_pattern");
    board.run("! /bin/sh -c 'ulimit -c 0; kill -ABRT $$'");
    board.wait_until("test -s /run/core.sh");
}
