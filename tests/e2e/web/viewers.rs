//! Viewers that are slow, many or gone.

use serde_json::{Value, json};
use tokio_tungstenite::tungstenite::Message;

use super::{Simulator, project};
use crate::support::*;

#[test]
fn a_viewer_that_does_not_read_stops_no_reply_and_is_told_what_it_missed() {
    let simulator = Simulator::start(&[]);
    let mut viewer = simulator.viewer();
    viewer.read();
    for value in 0..2000 {
        let body = format!("B0 00 00 {:02X}", value % 100);
        simulator.host.send(&[&body]);
    }
    viewer.send(json!({ "type": "ready" }));
    let pixels = viewer.0.read().unwrap().into_data();
    assert_eq!(pixels.len(), 8 + 2 * 100 * 10, "the bar, once");
    let update = viewer.read();
    let lines = update["lines"].as_array().unwrap();
    let dropped = lines[0].as_u64().expect("a count of dropped lines");
    assert!(lines.iter().skip(1).all(Value::is_string));
    assert_eq!(dropped as usize + lines.len() - 1, 4000);
}

#[test]
fn a_viewer_that_goes_calls_off_its_own_touch_and_no_other() {
    let simulator = Simulator::start(&[]);
    let (mut pressing, mut other) = (simulator.viewer(), simulator.viewer());
    pressing.send(json!({ "type": "down", "x": 120, "y": 90 }));
    assert_eq!(simulator.host.read(), "A0 03 31");
    other.send(json!({ "type": "up" }));
    assert_eq!(other.run("BA 05")["hex"], "BA 05 00");
    simulator.host.hears(&[]);
    drop(pressing);
    assert!(eventually(|| simulator.bench.screen().at(120, 90) == RED));
    simulator.host.hears(&[]);
}

#[test]
fn a_viewer_and_a_program_never_confirm_each_others_press() {
    let simulator = Simulator::start(&[]);
    let mut viewer = simulator.viewer();
    viewer.send(json!({ "type": "down", "x": 120, "y": 90 }));
    assert_eq!(simulator.host.read(), "A0 03 31");
    simulator.bench.ctl("touch up").success();
    simulator.host.hears(&[]);
    simulator.bench.ctl("touch down 120 90").success();
    viewer.send(json!({ "type": "up" }));
    assert_eq!(viewer.run("BA 05")["hex"], "BA 05 00");
    simulator.host.hears(&["A0 03 31"]);
    simulator.bench.ctl("touch up").success();
    simulator.host.hears(&["A0 03 30"]);
}

#[test]
fn a_fifth_viewer_waits_until_one_is_dropped_for_a_malformed_message() {
    let simulator = Simulator::start(&[]);
    let mut viewers = [(); 4].map(|()| simulator.viewer());
    viewers.iter_mut().for_each(|viewer| _ = viewer.read());
    let is_admitted = || !simulator.viewer().0.read().unwrap().is_close();
    assert!(!is_admitted());
    let too_long = format!("{{\"type\":\"up\"{}}}", " ".repeat(40_000));
    for (viewer, text) in viewers.iter_mut().zip(["{", &too_long]) {
        viewer.0.send(Message::text(text)).unwrap();
        viewer.assert_is_dropped();
    }
    assert!(eventually(is_admitted));
}

#[test]
fn a_viewer_and_a_display_both_get_every_change_with_its_overlays() {
    let bench = Bench::new(project()).with_display([160, 120], "");
    let simulator = Simulator::on(bench, &[]);
    let mut viewer = simulator.viewer();
    viewer.send(json!({ "type": "down", "x": 120, "y": 90 }));
    assert_eq!(simulator.host.read(), "A0 03 31");
    let burst = (1..=50).map(|value| format!("B0 00 00 {value:02X}"));
    simulator.host.write(&frames(burst));
    assert_eq!(simulator.host.unread().len(), 50);

    let expected = simulator.bench.screen();
    assert_ne!(expected.at(120, 90), RED, "the button looks pressed");
    simulator.bench.assert_displays(&expected);
    let expected = expected.rgb565();
    let mut seen = vec![0; expected.len()];
    assert!(eventually(|| {
        match viewer.0.read().unwrap() {
            Message::Binary(areas) => draw(&mut seen, &areas),
            _ => viewer.send(json!({ "type": "ready" })),
        }
        seen == expected
    }));
}

fn draw(screen: &mut [u8], mut areas: &[u8]) {
    while !areas.is_empty() {
        let word = |index: usize| usize::from(u16::from_le_bytes([areas[index], areas[index + 1]]));
        let [left, top, width, height] = [0, 2, 4, 6].map(word);
        let pixels;
        (pixels, areas) = areas[8..].split_at(2 * width * height);
        for (row, y) in pixels.chunks(2 * width).zip(top..) {
            screen[2 * (160 * y + left)..][..row.len()].copy_from_slice(row);
        }
    }
}
