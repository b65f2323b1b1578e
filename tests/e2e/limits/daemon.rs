//! The running daemon's limits, and its log.

use std::time::Instant;

use rustix::process::{Pid, Signal, kill_process};

use super::*;

#[test]
fn a_local_body_may_have_4096_bytes_and_no_more() {
    let panel = start(Project::new(
        "text = [{ id = 0, at = [0, 0], size = 9, color = '#ffffff' }]",
    ));
    let send = |length: usize| panel.ctl(&format!("send C000{}", "20".repeat(length - 2)));
    send(4096).success();
    assert_mentions(&send(4097).stderr, &["4096"]);
}

#[test]
fn eight_monitors_may_be_open_and_no_more() {
    let panel = start(Project::new(""));
    let monitors = [(); 8].map(|()| Process::spawn(panel.panelctl().arg("monitor")));
    assert!(eventually(|| {
        panel.host.ask("BE");
        monitors
            .iter()
            .all(|monitor| monitor.stdout().contains("BE"))
    }));
    panel.ctl("monitor").failure(&["8 monitors"]);
}

#[test]
fn a_monitor_may_fall_1024_lines_behind_and_is_told_of_the_rest() {
    let panel = start(Project::new(""));
    let monitor = Process::spawn(panel.panelctl().arg("monitor"));
    monitor.wait_for("monitoring");
    let id = Pid::from_raw(monitor.id() as i32).unwrap();
    kill_process(id, Signal::STOP).unwrap();
    // Far more lines than its socket holds.
    panel.host.write(&frame("CC 01").repeat(6000));
    assert_eq!(panel.host.unread().len(), 6000);
    kill_process(id, Signal::CONT).unwrap();
    monitor.wait_for("BE 00 5A");
    let output = monitor.stdout();
    let (_, kept) = output.rsplit_once(" lines were missed)\n").unwrap();
    assert_eq!(kept.lines().count(), 1024);
}

#[test]
fn each_setting_may_reach_the_ends_of_its_range_and_not_pass_them() {
    const RS485: &str = "[serial]\nrs485 = true";
    const SPI: &str = "[display]\ndevice = 'spi:absent'\ncontroller = 'st7789'\ndc_pin = 25";
    const TOUCH: &str = "[touch]\ndevice = 'spi:absent'\ncontroller = 'xpt2046'";
    const PWM: &str = "[backlight]\ndevice = 'pwm:absent:0'";
    let mut bench = Bench::new(Project::new(""));
    for (table, key, least, most) in [
        ("[serial]", "stop_bits", 1, 2),
        (RS485, "rs485_before_ms", 0, 100),
        (RS485, "rs485_after_ms", 0, 100),
        (SPI, "spi_mode", 0, 3),
        (TOUCH, "min_pressure", 1, 4095),
        (PWM, "period_ns", 1000, i64::from(u32::MAX)),
        ("[audio]", "rate", 8000, 96_000),
        ("[audio]", "buffer_ms", 20, 500),
        ("[audio]", "amplifier_delay_ms", 0, 1000),
    ] {
        for value in [least - 1, least, most, most + 1] {
            bench = bench.config(&format!("{table}\n{key} = {value}"));
            let outcome = run(bench.paneld().arg("--check-config"));
            match (least..=most).contains(&value) {
                true => outcome.success(),
                false => outcome.failure(&[key]),
            };
        }
    }
}

#[test]
fn the_volume_may_be_48_and_the_brightness_15_and_no_more() {
    let panel = start(Project::new(""));
    for (property, most) in [("Volume", 48), ("Brightness", 15)] {
        let set = |level: u8| panel.bus.set(property, &format!("byte:{level}"));
        set(0).success();
        set(most).success();
        set(most + 1).failure(&["InvalidArgs"]);
        assert_eq!(panel.bus.get(property), most.to_string());
    }
}

/// Expects `flood` to get a burst of lines with `words` into the log, and then one a second.
#[track_caller]
fn assert_throttled(daemon: &Process, words: &str, burst: usize, flood: impl FnOnce()) {
    let began = Instant::now();
    flood();
    let log = daemon.wait_for("only once a second");
    let (count, seconds) = (
        log.matches(words).count(),
        began.elapsed().as_secs() as usize,
    );
    assert!(
        (burst..=burst + seconds + 1).contains(&count),
        "{count} in:\n{log}"
    );
}

#[test]
fn bad_frames_cannot_flood_the_log() {
    let panel = start(Project::new(""));
    assert_throttled(&panel.daemon, "status 04", 20, || {
        panel
            .host
            .write(&bytes("AA 80 00 00 00 E4 1B 11 EE").repeat(2000));
        panel.host.unread();
    });
}

#[test]
fn failing_steps_cannot_flood_the_log() {
    let panel = start(Project::new(&format!(
        "macro = [{{ id = 1, actions = {:?} }}]",
        ["CF 00"; 4096]
    )));
    assert_throttled(&panel.daemon, "refused macro", 20, || {
        panel.ctl("send 9A 01").success();
    });
}

#[test]
fn reloads_of_a_faulty_project_cannot_flood_the_log_and_the_first_is_whole() {
    let panel = start(Project::new(""));
    let keys: String = (0..200).map(|n| format!("key{n} = 0\n")).collect();
    panel.project.rewrite(SCREEN, &keys);
    assert_throttled(&panel.daemon, "unknown key", 250, || {
        for _ in 0..5 {
            panel.ctl("reload").failure(&["key199"]);
        }
    });
    assert_mentions(&panel.daemon.stderr(), &["`key199`"]);
}

#[test]
fn warnings_cannot_flood_the_log_or_silence_other_lines() {
    let panel = start(Project::new(""));
    let area = |id| format!("[[area]]\nid = {id}\nat = [900, 0]\nsize = [1, 1]\n");
    panel
        .project
        .rewrite(SCREEN, &(0..200).map(area).collect::<String>());
    assert_throttled(&panel.daemon, "WARN", 250, || {
        for _ in 0..5 {
            panel.ctl("reload").success();
        }
    });
    assert_eq!(panel.daemon.stderr().matches("200 records").count(), 5);
}

#[test]
fn refused_bundles_cannot_flood_the_log() {
    let bench = Bench::new(Project::new("")).capped();
    let mut daemon = Process::spawn(bench.paneld().arg("--pty").arg(bench.path("port")));
    bench.wait_for(&mut daemon);
    // One client makes all the calls, so that they come faster than the log's pace.
    let script = "
from jeepney import DBusAddress, new_method_call
from jeepney.io.blocking import open_dbus_connection
panel = DBusAddress('/org/paneld/Panel1', 'org.paneld.Panel1', 'org.paneld.Panel1')
with open_dbus_connection(enable_fds=True) as bus, open('panel.toml') as file:
    for _ in range(400):
        bus.send_and_get_reply(new_method_call(panel, 'Install', 'h', (file,)))";
    let mut python = bench.bus.serve(command("/usr/bin/python3"));
    python
        .current_dir(bench.project.folder())
        .args(["-c", script]);
    assert_throttled(&daemon, "refused a bundle", 20, || {
        run(&mut python).success();
    });
}

#[test]
fn a_page_too_large_to_save_costs_only_the_resuming() {
    let items = "{ file = 'a.png', at = [0, 0] },".repeat(256);
    let project = Project::new(&format!(
        "picture = [{{ id = 0, name = 'many', items = [{items}] }}]
         camera = [{{ id = 0, above = ['many'] }}]
         macro = [{{ id = 0, actions = ['many'] }}]"
    ));
    let bench = Bench::new(project.solid("a.png", [4000, 100], RED)).capped();
    let runtime = tempfile::tempdir_in("/dev/shm").unwrap();
    let mut command = bench.paneld();
    command.arg("--project").arg(bench.project.folder());
    command.arg("--pty").arg(bench.path("port"));
    let daemon = Process::spawn(command.arg("--runtime-dir").arg(runtime.path()));
    daemon.wait_for("live pictures are too large");
    Host::open(&bench.path("port")).hears(&["9A 00 00"]);
}
