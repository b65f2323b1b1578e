//! Every event, from the real daemon to the library.

use super::driver::Driver;
use super::*;

const RECORDS: &str = "
button = [{ id = 3, file = 'key.png', at = [0, 0] }]
area = [{ id = 4, at = [0, 0], size = [20, 20] }]
slider = [{ id = 5, at = [20, 50], size = [101, 10], direction = 'right', color = '#ffffff', track = '#000000', value = 9 }]
ring_slider = [{ id = 6, center = [80, 60], radius = 30, width = 10, start = 270, sweep = 180, color = '#ffffff', track = '#000000' }]
swipe = [{ id = 7, left = [] }]
pager = [{ id = 1, pages = [{ file = 'page.png', icons = [{ id = 8, file = 'key.png', at = [0, 0] }] }, { file = 'page.png' }] }]
keypad = [{ id = 1, at = [0, 0], size = [160, 120], keys = KEYS }]
keyboard = [{ id = 2, at = [0, 0], size = [160, 120], pinyin = false, keys = KEYS }]
";

const KEYS: &str = "[{ at = [0, 0], size = [20, 20], text = '7' }, \
    { at = [20, 0], size = [20, 20], role = 'enter' }, \
    { at = [40, 0], size = [20, 20], role = 'cancel' }]";

/// A record to show, then `panelctl`'s touches, then the messages that they cause.
const STEPS: &str = "
    0xA0, 3 | tap 5 5 | pressed A0/3; released A0/3
    0xA2, 4 | tap 5 5 | pressed A2/4; released A2/4
    0x94, 5 | tap 20 55 | slid 94/5
    0x94, 5 | tap 120 55 | slid 94/5 value 100
    0x96, 6 | tap 80 25 | slid 96/6 value 50
    0xC9, 7 | touch down 150 60; touch move 20 60; touch up | swiped C9/7 value 2
    0xC9, 7 | touch down 80 10; touch move 80 110; touch up | swiped C9/7 value 1 armed
    0x9C, 1 | tap 5 5 | pressed 9B/8; released 9B/8
    0x9C, 1 | touch down 150 60; touch move 80 60; touch move 10 60; touch up | paged value 1
    0xA4, 1 | tap 5 5; tap 25 5 | key A4/1 value 55; entered A4/1 1 '7'
    0xA4, 1 | tap 25 5 | entered A4/1 0 ''
    0xA4, 1 | tap 45 5 | cancelled A4/1
    0xA6, 2 | tap 5 5; tap 5 5; tap 25 5 | entered A6/2 2 '77'
    0xA6, 2 | tap 25 5 | entered A6/2 0 ''
    0xA6, 2 | tap 45 5 | cancelled A6/2";

#[test]
fn every_event_arrives_with_its_kind_and_fields() {
    let project = Project::new(&RECORDS.replace("KEYS", KEYS));
    let project = project.solid("key.png", [20, 20], RED);
    let panel = Panel::start(project.solid("page.png", [160, 120], BLUE));
    let step = |line: &'static str| {
        let parts: Vec<_> = line.trim().split(" | ").collect();
        (format!("show(p, R({}))", parts[0]), parts[1], parts[2])
    };
    let steps: Vec<_> = STEPS.trim().lines().map(step).collect();
    let shows = steps.iter().map(|step| step.0.as_str());
    let mut driver = Driver::start(&panel, shows.chain(["reset(p)"]));

    for (show, touches, messages) in &steps {
        assert_eq!(driver.call("reset(p)").heard, ["reply BD/0"]);
        driver.hears(&["started 9A/0"]);
        assert_eq!(driver.call(show).status, 0, "{show}");
        for touch in touches.split("; ") {
            panel.ctl(touch).success();
        }
        // A page takes a while to settle.
        let (expected, mut heard) = (messages.split("; ").collect::<Vec<_>>(), Vec::new());
        eventually(|| {
            heard.extend(driver.call("ping(p)").heard);
            heard.retain(|message| message != "reply BE/0");
            heard.len() >= expected.len()
        });
        assert_eq!(heard, expected, "{show}");
    }

    let body = "array:byte:0x61,0xE4,0x1B,0x11,0xEE,0xAA";
    panel.bus.call("SendToHost", &[body]).success();
    driver.hears(&["other 61 E4 1B 11 EE AA"]);
}
