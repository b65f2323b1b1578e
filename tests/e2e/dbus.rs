//! The D-Bus interface, through the reference implementation's own clients.

use crate::support::*;

const RECORDS: &str = "
    rectangle = [{ id = 0, name = 'red', from = [0, 0], to = [9, 9], fill = '#ff0000' }]
    bar = [{ id = 0, name = 'level', at = [0, 20], size = [100, 5], direction = 'right', color = '#00ff00' }]
    area = [{ id = 0, at = [0, 0], size = [50, 50] }]";

fn panel() -> Panel {
    Panel::start(Project::new(RECORDS))
}

fn byte_array(body: &str) -> String {
    let items: Vec<_> = bytes(body).iter().map(u8::to_string).collect();
    format!("array:byte:{}", items.join(","))
}

/// Text on one line, with single spaces.
fn squeezed(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn wait_for(monitor: &Process, text: &str) {
    assert!(
        eventually(|| squeezed(&monitor.stdout()).contains(text)),
        "no {text:?} in {}",
        monitor.stdout()
    );
}

#[test]
fn introspection_gives_each_member_and_its_types() {
    let xml = squeezed(
        &panel()
            .bus
            .call("org.freedesktop.DBus.Introspectable.Introspect", &[])
            .success(),
    );
    let (_, interface) = xml
        .split_once(&format!(r#"<interface name="{SERVICE}">"#))
        .unwrap();
    for (kind, name, types) in [
        ("method", "Send", "ay ay"),
        ("method", "Show", "s s"),
        ("method", "Touch", "s q q"),
        ("method", "Screenshot", "ay"),
        ("method", "SendToHost", "ay"),
        ("method", "Reload", ""),
        ("method", "Install", "h"),
        ("method", "Rollback", ""),
        ("signal", "Event", "ay"),
        ("signal", "InstallProgress", "s y"),
    ] {
        let (_, rest) = interface
            .split_once(&format!(r#"<{kind} name="{name}">"#))
            .expect(name);
        let (member, _) = rest.split_once(&format!("</{kind}>")).unwrap();
        let found: Vec<_> = member
            .split("type=\"")
            .skip(1)
            .filter_map(|rest| rest.split('"').next())
            .collect();
        assert_eq!(found.join(" "), types, "{name}");
    }
    for (name, access) in [
        ("Brightness", "readwrite"),
        ("Volume", "readwrite"),
        ("Width", "read"),
        ("Height", "read"),
        ("Project", "read"),
        ("Version", "read"),
    ] {
        let (_, rest) = interface
            .split_once(&format!(r#"<property name="{name}""#))
            .expect(name);
        assert_mentions(
            rest.split('>').next().unwrap(),
            &[&format!(r#"access="{access}""#)],
        );
    }
}

#[test]
fn a_reply_goes_to_the_caller_and_never_to_the_host() {
    let panel = panel();
    for (body, reply) in [
        ("E8 00", "e8 00 00"),
        ("E8 09", "e8 09 01"),
        ("BE", "be 00 5a"),
    ] {
        assert_mentions(
            &squeezed(&panel.bus.call("Send", &[&byte_array(body)]).success()),
            &[reply],
        );
    }
    panel
        .bus
        .call("Show", &["string:level", "string:30"])
        .success();
    panel.bus.set("Brightness", "byte:3").success();
    panel.host.hears(&[]);
    panel.screen().assert_is(
        &Screen::blank()
            .with([0, 0, 10, 10], RED)
            .with([0, 20, 30, 5], GREEN),
    );
}

#[test]
fn failures_are_named_errors() {
    let panel = panel();
    panel.project.rewrite(SCREEN, "tekst = []");
    let too_long = byte_array(&"00 ".repeat(4097));
    for (method, arguments, words) in [
        ("Send", &["array:byte:"][..], ["InvalidValue", "4096"]),
        ("Send", &[&too_long], ["InvalidValue", "4097"]),
        ("SendToHost", &["array:byte:"], ["InvalidValue", "4096"]),
        (
            "Show",
            &["string:levle", "string:1"],
            ["UnknownName", "level"],
        ),
        (
            "Show",
            &["string:level", "string:much"],
            ["InvalidValue", "level"],
        ),
        (
            "Touch",
            &["string:press", "uint16:1", "uint16:1"],
            ["InvalidValue", "down"],
        ),
        ("Reload", &[], ["BadProject", "tekst"]),
    ] {
        panel
            .bus
            .call(method, arguments)
            .failure(&[&format!("org.paneld.Error.{}", words[0]), words[1]]);
    }
    panel
        .bus
        .set("Brightness", "byte:16")
        .failure(&["InvalidArgs", "15"]);
    panel
        .bus
        .set("Width", "uint16:16")
        .failure(&["org.freedesktop.DBus.Error."]);
    panel.host.hears(&[]);
    panel.screen().assert_is(&Screen::blank());
}

#[test]
fn all_that_the_panel_sends_unprompted_goes_to_the_host_and_the_bus() {
    let panel = panel();
    let monitor = panel.bus.signals();
    panel.host.send(&["A2 00"]);
    for phase in ["string:down", "string:up"] {
        panel
            .bus
            .call("Touch", &[phase, "uint16:5", "uint16:5"])
            .success();
    }
    panel
        .bus
        .call("SendToHost", &[&byte_array("61 AA 01")])
        .success();
    panel.bus.call("Send", &[&byte_array("BD")]).success();
    panel
        .host
        .hears(&["A2 00 31", "A2 00 30", "61 AA 01", "9A 00 00"]);
    for body in ["a2 00 31", "a2 00 30", "61 aa 01", "9a 00 00"] {
        wait_for(&monitor, &format!("member=Event array of bytes [ {body} ]"));
    }
    assert_eq!(monitor.stdout().matches("member=Event").count(), 4);
}

#[test]
fn properties_tell_the_state_and_signal_their_changes() {
    let panel = panel();
    assert_eq!(
        ["Width", "Height", "Version"].map(|name| panel.bus.get(name)),
        ["160", "120", env!("CARGO_PKG_VERSION")]
    );
    assert_eq!(
        panel.bus.get("Project"),
        panel.project.folder().to_str().unwrap()
    );
    let monitor = panel.bus.signals();

    panel.host.send(&["BA 07"]);
    assert_eq!(panel.bus.get("Brightness"), "7");
    wait_for(&monitor, r#""Brightness" variant byte 7"#);
    // The greeting's end mark was the first frame.
    wait_for(&monitor, r#""Frames" variant uint64 2"#);
    panel.bus.set("Brightness", "byte:3").success();
    wait_for(&monitor, r#""Brightness" variant byte 3"#);

    panel.project.rewrite("width = 200\nheight = 100", "");
    panel.bus.call("Reload", &[]).success();
    wait_for(&monitor, r#""Width" variant uint16 200"#);
    assert_eq!(panel.screen().size(), [200, 100]);
}

#[test]
fn the_bus_may_come_late_and_restart_while_the_host_is_served() {
    let mut bench = Bench::new(Project::new(RECORDS));
    bench.bus = Bus::stopped();
    let mut daemon = bench.spawn("--pty");
    daemon.wait_for("session bus");
    let host = Host::open(&bench.path("port"));
    host.hears(&["9A 00 00"]);
    for level in ["04", "09"] {
        host.send(&[&format!("BA {level}")]);
        bench.bus.start();
        bench.wait_for(&mut daemon);
        assert_eq!(bench.bus.get("Brightness"), level[1..]);
    }
}

#[test]
fn a_second_daemon_does_not_take_the_name() {
    let panel = panel();
    let second = Process::spawn(panel.paneld().arg("--demo"));
    second.wait_for("another paneld");
    assert_eq!(panel.bus.get("Width"), "160");
}
