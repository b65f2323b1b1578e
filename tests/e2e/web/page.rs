//! The page in Chromium. The browser is slow to start, so each test checks several things.

use serde_json::json;

use super::browser::Browser;
use super::{RECORDS, Simulator};
use crate::support::*;

const BUTTON: [u32; 2] = [120, 90];

#[test]
fn the_page_and_a_host_on_a_serial_port_work_one_panel() {
    let simulator = Simulator::start(&[]);
    let (host, mut page) = (&simulator.host, Browser::open(&simulator.url));
    let hear_a_tap = || assert_eq!([host.read(), host.read()], ["A0 03 31", "A0 03 30"]);

    page.wait_for_pixel(BUTTON, RED);
    page.click_at("#screen", [120.5 / 160.0, 90.5 / 120.0]);
    hear_a_tap();
    page.wait_for_text("#pointer", "120, 90");
    page.wait_for_text("#lines", "button 3 (start) released");
    page.press("ArrowLeft");
    page.press(" ");
    hear_a_tap();
    page.wait_for_text("#pointer", "110, 90  #ff0000  start");
    // A press that the browser takes away is no tap.
    page.call(
        "Input.dispatchKeyEvent",
        json!({ "type": "keyDown", "key": " " }),
    );
    assert_eq!(host.read(), "A0 03 31");
    page.eval("$('#screen').blur()");
    page.wait_for_pixel(BUTTON, RED);
    assert!(eventually(|| simulator.bench.screen().at(120, 90) == RED));
    host.hears(&[]);
    page.click("#outlines");
    page.wait_for_text("#areas", "start");

    page.wait_for_pixel([40, 5], BACKGROUND);
    host.send(&["B0 00 00 32", "BA 04"]);
    page.wait_for_pixel([40, 5], GREEN);
    page.wait_for("$('#level').textContent", "4");
    host.expect("80 07", 1);
    page.wait_for_text("#lines .refused", "picture 7");

    // The page's own commands draw, and their replies stay off the wire.
    page.enter("#hex", "b0 00 00 0a");
    page.wait_for_text("#answer", "B0 00 00");
    page.wait_for_pixel([40, 5], BACKGROUND);
    page.enter("#hex", "zz");
    page.wait_for_text("#answer", "is not hex");
    page.press("ArrowUp");
    page.press("ArrowUp");
    page.wait_for("$('#hex').value", "b0 00 00 0a");
    page.enter("#record-filter", "pow");
    page.wait_for("$('#record-list').childElementCount", 1);
    page.enter("#record-list [type=number]", "90");
    page.wait_for_pixel([80, 5], GREEN);
    host.hears(&[]);

    // Markup from the wire and from the project.
    host.send(&[&format!("C0 00 {}", hex(b"<img src=y>"))]);
    page.enter("#record-filter", "text");
    page.wait_for_text("#record-list", "<img src=x>");
    page.wait_for_text("#lines", "(<img src=x>) \"<img src=y>\"");
    page.wait_for("document.querySelectorAll('main img').length", 0);

    // A host that outruns the page at every update does not push the refusals out.
    page.click("#refusals");
    page.eval(
        "import(`./traffic.js${location.search}`).then(({ updateTraffic }) => {
            for (let n = 0; n < 1500; n++) updateTraffic({ lines: [2], link: {} });
        })",
    );
    for _ in 0..2 {
        page.wait_for("$('#lines .gap')?.textContent", "3000 lines were dropped");
        page.wait_for_text("#lines .refused", "picture 7");
        page.click("#refusals");
    }

    let phone = json!({ "width": 360, "height": 740, "deviceScaleFactor": 2, "mobile": true });
    page.call("Emulation.setDeviceMetricsOverride", phone);
    page.wait_for("document.documentElement.scrollWidth", 360);
    assert_eq!(page.errors, [""; 0]);
}

#[test]
fn a_saved_edit_a_saved_mistake_and_a_restart_all_show_in_the_open_page() {
    let mut simulator = Simulator::start(&["--watch", "--web-token", "a&b"]);
    let mut page = Browser::open(&simulator.url);
    simulator.host.send(&["B0 00 00 32"]);
    page.wait_for_pixel([40, 5], GREEN);

    simulator.save(&RECORDS.replace("#00ff00", "#0000ff"));
    page.wait_for_pixel([40, 5], BLUE);

    simulator.save(&RECORDS.replace("#00ff00", "<img src=z>"));
    page.wait_for_text("#faults", "panel.toml:3:");
    page.wait_for_text("#faults", "<img src=z>");
    simulator.daemon.wait_for("panel.toml:3:");
    simulator.host.send(&["B0 00 00 50"]);
    page.wait_for_pixel([70, 5], BLUE);

    simulator.save(RECORDS);
    page.wait_for_pixel([70, 5], GREEN);
    page.wait_for("$('#report').hidden", true);
    simulator.host.hears(&[]);

    simulator.daemon.terminate().success();
    page.wait_for_text("#state", "Offline");
    let flags = ["--web", simulator.address(), "--web-token", "a&b"];
    let _again = Simulator::spawn(&simulator.bench, &flags);
    page.wait_for_text("#state", "Live");
    page.wait_for_pixel([70, 5], BACKGROUND);
    assert_eq!(page.errors, [""; 0]);
}
