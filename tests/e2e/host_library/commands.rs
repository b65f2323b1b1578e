//! Every command, from the library to the real daemon.

use std::collections::BTreeSet;

use super::driver::Driver;
use super::*;

/// The records that `paneld_show` takes, and those whose text can be set.
const SHOWN: &str = "80 8A 82 88 81 D8 D9 B3 DF E0 E1 E2 E3 E4 E5 E6 E7 E8 E9 EA EB EC ED EE EF
    F0 F1 F2 F3 F4 F5 F6 A0 A2 94 96 9C B4 C9 92 93 9D A4 A6 9A B8 F9 FB AE";
const WRITTEN: &str = "C0 C1 C2 C3 D0 D1 D2 D3 FC 90 91 9F 98";

/// The other calls, with the bodies that the protocol's page asks for.
const CALLS: &str = r#"
    hide(p, R(0x80, 0)) => 85 00
    hide(p, R(0x81, 0)) => 84 00
    hide(p, R(0x88, 0)) => 89 00
    hide(p, R(0xD9, 0)) => DB 00
    hide(p, R(0xA0, 0)) => A1 00
    hide(p, R(0xA2, 0)) => A3 00
    hide(p, R(0x94, 0)) => 95 00
    hide(p, R(0x96, 0)) => 97 00
    hide(p, R(0xA4, 0)) => A5 00
    hide(p, R(0xA6, 0)) => A7 00
    hide(p, R(0xAE, 0)) => AF 00
    hide(p, R(0xC0, 0)) => C0 00
    stop_all(p, R(0x92, 5)) => 9E 92
    text_bytes(p, R(0x98, 0), "\0\xE4\x1B\x11\xEE", 5) => 98 00 00 E4 1B 11 EE
    number(p, R(0xC0, 0), -215, 1, "°") => C0 00 '-21.5°'
    text_box(p, &(paneld_box){1, 2, 300, 99, 16, 0x123456, 0xABCDEF, true, PANELD_ALIGN_END, PANELD_ALIGN_START, 0}, "a") => FD 00 00 01 00 02 01 2C 00 63 12 34 56 AB CD EF 10 02 00 01 'a'
    image(p, R(0x8F, 0), 258, 3, true) => 8F 00 01 02 00 03 01 00 00
    point(p, R(0xDF, 0), 258, 3) => DF 00 01 02 00 03
    bar(p, R(0xB0, 0), 258) => B0 00 01 02
    needle(p, R(0xB1, 0), 270) => B1 00 01 0E
    ring(p, R(0xDC, 0), 270, 90) => DC 00 01 0E 00 5A
    samples(p, 3, (const uint16_t[]){258, 65535}, 2) => B2 03 01 02 FF FF
    set_register(p, 7, 1) => CB 07, CC 01
    increment_register(p, 7) => CE 07
    read_register(p, 7) => CB 07, CD 00
    decrement_register(p, 7) => CF 07
    run_register(p, 8) => CA 08
    set_clock(p, &(paneld_time){2031, 2, 3, 4, 5, 6, 1}) => 8C 1F 02 03 04 05 06 01
    read_clock(p) => 8D
    play(p, R(0xF9, 0), true) => F9 80
    track(p, PANELD_PAUSE) => F8 01
    track(p, PANELD_STOP) => F8 00
    video(p, R(0xFB, 0), 1, 2, 64, 48, true) => FA 00 00 01 00 02 00 40 00 30 01
    stop_sound(p) => B9
    volume(p, PANELD_MAX_VOLUME) => F7 30
    brightness(p, PANELD_MAX_BRIGHTNESS) => BA 0F
    power(p, PANELD_OFF_UNTIL_TOUCHED) => BC 02
    power(p, PANELD_ON) => BC 01
    hold(p, true) => 8E 01
    calibrate(p) => 8B
    ping(p) => BE
    read_version(p) => BF
    reset(p) => BD"#;

/// A panel with a record of every kind.
fn panel_with_everything() -> Panel {
    let project = crate::opcodes::project_with(
        "sound = [{ id = 0, file = 'tap.wav' }]\nmusic = [{ id = 0, file = 'tap.wav' }]
        video = [{ id = 0, file = 'shot.mp4' }]\ncamera = [{ id = 0 }]\n",
    );
    for (name, folder) in [("tap.wav", "sounds"), ("shot.mp4", "care")] {
        let original = in_repository(&format!("examples/demo/{folder}/{name}"));
        fs::copy(original, project.path(name)).unwrap();
    }
    let config = format!("[camera]\ndevice = {:?}", project.path("no-camera"));
    Bench::new(project).config(&config).start()
}

#[test]
fn every_opcode_of_the_daemon_has_a_function_that_succeeds() {
    let panel = panel_with_everything();
    // Too long for 8B and BD, which would otherwise act.
    let is_run = |opcode: &u8| {
        !panel
            .host
            .ask(&format!("{opcode:02X} 7F 7F"))
            .ends_with("02")
    };
    let mut uncalled: BTreeSet<u8> = (0..=255).filter(is_run).collect();
    let known = uncalled.clone();

    let show = |opcode| format!("show(p, R(0x{opcode}, 0)) => {opcode} 00");
    let write = |opcode| format!("text(p, R(0x{opcode}, 0), \"1\") => {opcode} 00 '1'");
    let rows: Vec<String> = (SHOWN.split_whitespace().map(show))
        .chain(WRITTEN.split_whitespace().map(write))
        .chain(CALLS.trim().lines().map(|row| row.trim().into()))
        .collect();
    let rows = rows.iter().map(|row| row.split_once(" => ").unwrap());
    let mut driver = Driver::start(&panel, rows.clone().map(|row| row.0));
    for (call, bodies) in rows {
        let before = (bodies == "8B").then(|| panel.screen());
        driver.begin(call);
        if let Some(before) = before {
            assert!(eventually(|| panel.screen() != before));
            for cross in ["16 12", "143 12", "143 107", "16 107"] {
                panel.ctl(&format!("tap {cross}")).success();
            }
        }
        let answer = driver.finish();
        assert_eq!(hex(&answer.sent), hex(&frames(bodies.split(','))), "{call}");
        for opcode in bodies.split(',').map(|body| bytes(body)[0]) {
            let needs_video = [0xFA, 0xFB, 0xAE, 0xAF].contains(&opcode);
            if cfg!(feature = "video") || !needs_video {
                assert!(known.contains(&opcode), "{call}");
                assert_eq!(answer.status, 0, "{call}: {}", panel.daemon.stderr());
            }
            uncalled.remove(&opcode);
        }
    }
    assert!(uncalled.is_empty(), "no function sends {uncalled:02X?}");
}

#[test]
fn values_arrive_as_pixels() {
    let project = Project::new(
        "bar = [{ id = 2, at = [0, 0], size = [100, 10], direction = 'right', color = '#00ff00', max = 1000 }]
        image = [{ id = 300, file = 'red.png' }]
        point = [{ id = 1, radius = 0, color = '#ffff00' }]",
    );
    let panel = Panel::start(project.solid("red.png", [8, 6], RED));
    let calls = [
        "bar(p, R(0xB0, 2), 500)",
        "image(p, R(0x8F, 300), 20, 30, false)",
        "point(p, R(0xDF, 1), 5, 90)",
        r#"text_box(p, &(paneld_box){.left = 60, .top = 70, .right = 99, .bottom = 89, .size = 12, .background = 0x0000FF}, " ")"#,
    ];
    let mut driver = Driver::start(&panel, calls);
    for call in calls {
        assert_eq!(driver.call(call).status, 0, "{call}");
    }
    let expected = Screen::blank()
        .with([0, 0, 50, 10], GREEN)
        .with([20, 30, 8, 6], RED)
        .with([5, 90, 1, 1], YELLOW)
        .with([60, 70, 40, 20], BLUE);
    panel.screen().assert_is(&expected);
}

#[test]
fn replies_carry_their_values_and_refusals() {
    let project = Project::new("image = [{ id = 0, file = 'media:missing.png' }]");
    let panel = Panel::start(project);
    let date = bytes(&panel.host.ask("BF"));
    let date = format!("{:02X}{}", date[1], hex(&date[2..5]));
    let version = format!("reply BF/0 160x120 at 115200 of {date}");
    let steps = [
        ("set_register(p, 9, 255)", 0, "reply CC/255"),
        ("read_register(p, 9)", 0, "reply CD/0 value 255"),
        ("increment_register(p, 9)", 1, "reply CE/9 status 1"),
        ("show(p, R(0x94, 3))", 1, "reply 94/3 status 1"),
        (
            "send(p, (const uint8_t[]){0x60, 7}, 2)",
            2,
            "reply 60/7 status 2",
        ),
        ("image(p, R(0x8F, 0), 0, 0, true)", 5, "reply 8F/0 status 5"),
        ("read_version(p)", 0, &version),
        (
            "set_clock(p, &(paneld_time){2031, 2, 4, 13, 5, 0, 0})",
            0,
            "reply 8C/0",
        ),
        // The seconds depend on how busy this machine is.
        ("read_clock(p)", 0, "reply 8D/0 2031-2-4 day 2 13:5:"),
    ];
    let mut driver = Driver::start(&panel, steps.map(|step| step.0));
    for (call, status, reply) in steps {
        let answer = driver.call(call);
        assert_eq!(answer.status, status, "{call}");
        assert_mentions(answer.heard.last().unwrap(), &[reply]);
    }
}
