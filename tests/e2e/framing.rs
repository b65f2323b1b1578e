//! The receiver's rules, and replies in order.

use std::thread::sleep;
use std::time::Duration;

use crate::support::*;

/// Longer than the 20 ms after which the line counts as idle.
const GAP: Duration = Duration::from_millis(40);

fn panel() -> Panel {
    let records = "
        picture = [
            { id = 0, items = [{ file = 'red.png', at = [0, 0] }] },
            { id = 1, items = [{ file = 'red.png', at = [20, 0] }] },
        ]
        text = [{ id = 1, at = [0, 20], size = 16, color = '#ffffff' }]
        bar = [{ id = 0, at = [0, 50], size = [100, 5], direction = 'right', color = '#00ff00' }]
        button = [{ id = 0, file = 'red.png', at = [100, 100] }]";
    Panel::start(Project::new(records).solid("red.png", [10, 10], RED))
}

fn damaged(body: &str) -> Vec<u8> {
    let mut wire = frame(body);
    let crc = wire.len() - 5;
    wire[crc] ^= 1;
    wire
}

#[test]
fn the_published_frames_run() {
    let panel = panel();
    for (wire, reply) in [
        ("AA 80 00 1B 98 E4 1B 11 EE", "80 00 00"),
        ("AA 80 01 0B B9 E4 1B 11 EE", "80 01 00"),
        ("AA C0 01 31 33 B4 E4 1B 11 EE", "C0 01 00"),
        ("AA B0 00 00 32 E7 C0 E4 1B 11 EE", "B0 00 00"),
    ] {
        panel.host.write(&bytes(wire));
        assert_eq!(panel.host.read(), reply);
    }
    let (screen, text) = (panel.screen(), [0, 20, 12, 20]);
    assert!(screen.crop(text).ink()[3] >= 11, "the digit is drawn");
    let expected = Screen::blank()
        .with([0, 0, 10, 10], RED)
        .with([20, 0, 10, 10], RED);
    screen
        .with(text, BACKGROUND)
        .assert_is(&expected.with([0, 50, 50, 5], GREEN));

    panel.host.send(&["A0 00"]);
    panel.touch("down 105 105", &["A0 00 31"]);
    panel.ctl("touch up").success();
    assert_eq!(
        hex(&panel.host.read_bytes(10)),
        "AA A0 00 30 8B CF E4 1B 11 EE"
    );
}

#[test]
fn five_thousand_commands_at_once_get_their_replies_in_order() {
    let panel = panel();
    let exchange = |n: usize| match n % 4 {
        0 => (
            format!("CC {:02X}", n / 4 % 256),
            format!("CC {:02X} 00", n / 4 % 256),
        ),
        1 => ("CD 00".into(), format!("CD {:02X} 00", n / 4 % 256)),
        2 => (format!("C0 01 '{n}'"), "C0 01 00".into()),
        _ => ("80 07".into(), "80 07 01".into()),
    };
    let (commands, replies): (Vec<String>, Vec<String>) = (0..5000).map(exchange).unzip();
    panel.host.write(&frames(commands));
    for (n, reply) in replies.iter().enumerate() {
        assert_eq!(&panel.host.read(), reply, "reply {n}");
    }
    panel.host.hears(&[]);
}

#[test]
fn a_burst_behind_a_picture_that_is_slow_to_load_is_answered_in_order() {
    // A picture of the media folder is not converted ahead, so its command must decode it.
    let project = Project::new("image = [{ id = 0, file = 'media:large.png' }]")
        .picture("large.png", &Screen::pattern([1000, 1000], 1));
    let config = format!("media.folder = {:?}", project.folder());
    let panel = Bench::new(project).config(&config).start();
    let numbered = (0..2000).map(|n| format!("CC {:02X}", n % 256));
    let picture = frame("8F 00 00 00 00 00 00 00 00");
    panel
        .host
        .write(&[picture, frames(numbered.clone())].concat());
    assert_eq!(panel.host.read(), "8F 00 00");
    for command in numbered {
        assert_eq!(panel.host.read(), format!("{command} 00"));
    }
    panel.host.hears(&[]);
}

#[test]
fn a_burst_of_8_mb_is_answered_in_order_and_not_held_in_memory() {
    let panel = panel();
    let filler = " 00".repeat(4094);
    let round = frames((0..16).map(|n| format!("13 {n:02X}{filler}")));
    let peak_after = |rounds: usize| {
        panel.host.write(&round.repeat(rounds));
        for n in 0..16 * rounds {
            assert_eq!(panel.host.read(), format!("13 {:02X} 02", n % 16));
        }
        panel.daemon.memory_kb("VmHWM")
    };
    let before = peak_after(2);
    let growth = peak_after(128).saturating_sub(before);
    assert!(growth < 4000, "the burst took {growth} kB");
}

#[test]
fn a_frame_split_at_any_offset_runs() {
    let panel = panel();
    let wire = frame("C0 01 AA E4 1B 'ok'");
    for offset in 1..wire.len() {
        panel.host.write(&wire[..offset]);
        sleep(GAP);
        panel.host.write(&wire[offset..]);
        assert_eq!(panel.host.read(), "C0 01 00", "split at {offset}");
    }
    panel.host.hears(&[]);
}

#[test]
fn a_frame_sent_byte_by_byte_with_gaps_runs() {
    let panel = panel();
    for byte in frame("80 01") {
        panel.host.write(&[byte]);
        sleep(GAP);
    }
    panel.host.hears(&["80 01 00"]);
}

#[test]
fn boot_noise_that_ends_in_a_start_byte_is_counted_and_not_answered() {
    let panel = panel();
    let wire = frame("80 01");
    for offset in 0..wire.len() {
        let boot: Vec<u8> = noise(offset as u32).take(299).chain([0xAA]).collect();
        for part in [&boot, &wire[..offset], &wire[offset..]] {
            sleep(GAP);
            panel.host.write(part);
        }
        panel.host.hears(&["80 01 00"]);
    }
    assert_eq!(panel.status()["discarded_bytes"], 300 * wire.len());
}

#[test]
fn a_frame_runs_after_one_that_was_cut_off_anywhere() {
    let panel = panel();
    let cut = frame("80 00");
    for length in 1..cut.len() {
        panel
            .host
            .write(&[&cut[..length], &frame("80 01")].concat());
        panel.host.hears(&["80 01 00"]);
    }
    panel
        .screen()
        .assert_is(&Screen::blank().with([20, 0, 10, 10], RED));
}

#[test]
fn a_host_that_restarts_in_mid_frame_has_its_first_command_run() {
    let panel = panel();
    panel.host.write(&frame("C0 01 'half of it'")[..8]);
    sleep(Duration::from_secs(1));
    panel.host.write(&frames(["80 00", "80 01"]));
    panel.host.hears(&["80 00 00", "80 01 00"]);
}

#[test]
fn the_tail_inside_a_body_is_data() {
    let panel = panel();
    panel
        .host
        .send(&["C0 01 'a' E4 1B 11 EE 'b'", "C0 01 E4 1B 11 EE E4 1B 11 EE"]);
    panel.host.hears(&[]);
    assert_eq!(panel.status()["crc_errors"], 0);
}

#[test]
fn of_two_valid_starts_the_earliest_wins() {
    let panel = panel();
    // After bytes whose CRC is 0, the outer frame and the inner one have the same CRC.
    let outer_start = (0..=u16::MAX)
        .map(|pad| format!("C0 01 {} AA", hex(&pad.to_be_bytes())))
        .find(|start| frame(start)[6..8] == [0, 0])
        .unwrap();
    let wire = frame(&format!("{outer_start} 80 00"));
    assert!(wire.ends_with(&frame("80 00")));
    panel.host.write(&wire);
    panel.host.hears(&["C0 01 00"]);
}

#[test]
fn a_bad_crc_is_answered_once_the_line_is_idle_and_changes_nothing() {
    let panel = panel();
    panel.host.write(&damaged("80 01"));
    assert_eq!(panel.host.read(), "80 01 04");
    panel.host.hears(&[]);
    panel.screen().assert_is(&Screen::blank());
    panel.daemon.wait_for("CRC");
    assert_eq!(panel.status()["crc_errors"], 1);
}

#[test]
fn a_bad_crc_is_answered_before_the_next_good_frame() {
    let panel = panel();
    panel
        .host
        .write(&[damaged("80 01"), frame("80 00")].concat());
    panel.host.hears(&["80 01 04", "80 00 00"]);
}

#[test]
fn an_unknown_command_and_a_good_one_get_both_replies() {
    let panel = panel();
    panel
        .host
        .write(&frames(["13 37", "80 00", "01", "60 05 06"]));
    panel
        .host
        .hears(&["13 37 02", "80 00 00", "01 00 02", "60 05 02"]);
}

#[test]
fn a_body_may_have_4096_bytes_and_no_more() {
    let panel = panel();
    let text = |length: usize| format!("C0 01 '{}'", "x".repeat(length - 2));
    panel.host.write(&frames([&text(4097), "80 00"]));
    assert_eq!(
        panel
            .host
            .unread()
            .iter()
            .filter(|reply| reply.ends_with("00"))
            .collect::<Vec<_>>(),
        ["80 00 00"]
    );
    panel
        .screen()
        .assert_is(&Screen::blank().with([0, 0, 10, 10], RED));
    assert_ne!(
        panel
            .draw(&[&text(4096)])
            .crop([0, 20, 160, 20])
            .count(BACKGROUND),
        160 * 20
    );
}

#[test]
fn a_megabyte_of_start_bytes_leaves_the_link_working() {
    let panel = panel();
    panel.host.write(&vec![0xAA; 1 << 20]);
    panel.host.send(&["80 00"]);
}

#[test]
fn past_64_kb_of_unread_replies_the_oldest_are_dropped_and_counted() {
    let panel = panel();
    let count = 20_000;
    panel
        .host
        .write(&frames((0..count).map(|_| "CC 01").chain(["CC 02"])));
    // One more frame was the greeting's end mark.
    assert!(eventually(|| panel.status()["frames"] == count + 2));
    let replies = panel.host.unread();
    assert_eq!(replies.last().unwrap(), "CC 02 00");
    assert!(
        (6_500..count).contains(&replies.len()),
        "{} replies",
        replies.len()
    );
    assert_eq!(panel.status()["dropped_replies"], count + 1 - replies.len());
}

#[test]
fn an_event_overtakes_waiting_replies() {
    let panel = panel();
    panel.host.send(&["A0 00"]);
    panel.host.write(&frames((0..6000).map(|_| "CC 01")));
    assert!(eventually(|| panel.status()["frames"] == 6002));
    panel.ctl("touch down 105 105").success();
    let heard = panel.host.unread();
    assert_eq!(heard.len(), 6001);
    assert!(heard.iter().position(|body| body == "A0 00 31").unwrap() < 6000);
}

#[test]
fn a_refusal_is_logged_with_its_reason_but_cannot_flood_the_log() {
    let panel = panel();
    panel.host.expect("80 07", 0x01);
    panel.host.expect("B0 00 01", 0x01);
    panel.host.expect("13 37", 0x02);
    let log = panel.daemon.wait_for("13 37");
    for (command, reason) in [
        ("80 07", "picture"),
        ("B0 00 01", "3 byte"),
        ("13 37", "opcode"),
    ] {
        assert_mentions(
            log.lines().find(|line| line.contains(command)).unwrap(),
            &[reason],
        );
    }
    panel.host.write(&frames((0..5000).map(|_| "80 07")));
    assert_eq!(panel.host.unread().len(), 5000);
    assert!(panel.daemon.stderr().lines().count() < 200);
}

#[test]
fn every_opcode_with_random_parameters_gets_one_reply() {
    let panel = panel();
    let mut noise = noise(7);
    // 8B answers out of turn, and BD sends a greeting after its reply.
    for opcode in (0..=255).filter(|opcode| ![0x8B, 0xBD].contains(opcode)) {
        for length in [0, 1, 2, 3, 5, 8, 11, 19, 24] {
            let mut body: Vec<u8> = [opcode]
                .into_iter()
                .chain(noise.by_ref().take(length))
                .collect();
            if let Some(nn) = body.get_mut(1) {
                *nn %= 2;
            }
            assert_eq!(
                bytes(&panel.host.ask(&hex(&body)))[0],
                opcode,
                "{}",
                hex(&body)
            );
        }
    }
    panel.host.hears(&[]);
}

#[test]
fn a_frame_within_a_body_runs_in_place_of_the_outer_command() {
    let panel = Panel::start(Project::new(""));
    let outer = format!("98 00 {} 'rest'", hex(&frame("CC 2A")));
    panel.host.write(&frame(&outer));
    panel.host.hears(&["CC 2A 00"]);
}
