//! What the firmware of shipped products relies on.

use crate::support::*;

const TILE: Rect = [10, 10, 80, 40];

const RECORDS: &str = "
    picture = [
        { id = 0, items = [{ file = 'page.png', at = [0, 0] }] },
        { id = 1, items = [{ file = 'tile.png', at = [10, 10] }] },
        { id = 0xAA, items = [{ file = 'dot.png', at = [0, 100] }] },
        { id = 0xE4, items = [{ file = 'dot.png', at = [20, 100] }] },
    ]
    text = [{ id = 0, at = [14, 14], width = 70, size = 20, color = '#ffffff' }]
    area = [{ id = 0, at = [10, 10], size = [80, 40] }]";

fn panel() -> Panel {
    // With no `encoding`, text is GBK as on the chips.
    let project = Project::with_screen(SCREEN, RECORDS)
        .picture("page.png", &page())
        .solid("tile.png", [80, 40], BLUE)
        .solid("dot.png", [4, 4], RED);
    Panel::start(project)
}

fn page() -> Screen {
    Screen::pattern([160, 120], 1)
}

#[test]
fn pages_are_drawn_for_a_host_that_never_reads() {
    let panel = panel();
    let burst = ["80 00"].into_iter().chain(["80 01"; 18]).chain(["80 AA"]);
    for _ in 0..1000 {
        panel.host.write(&frames(burst.clone()));
    }
    panel.host.write(&frame("80 E4"));
    assert!(eventually(|| panel.status()["frames"] == 20_002));
    let expected = page()
        .with(TILE, BLUE)
        .with([0, 100, 4, 4], RED)
        .with([20, 100, 4, 4], RED);
    panel.screen().assert_is(&expected);
}

#[test]
fn any_byte_may_be_a_record_number_or_a_value() {
    let panel = panel();
    let expected = Screen::blank()
        .with([0, 100, 4, 4], RED)
        .with([20, 100, 4, 4], RED);
    panel.draw(&["80 AA", "80 E4"]).assert_is(&expected);
    for byte in 0..=255 {
        panel.host.send(&[&format!("CC {byte:02X}")]);
    }
}

#[test]
fn a_label_on_a_tile_is_erased_to_the_tile() {
    let panel = panel();
    let short = panel.draw(&["80 00", "80 01", "C0 00 '1'"]);
    assert_ne!(panel.draw(&["C0 00 '8888'"]), short);
    panel.draw(&["C0 00 '1'"]).assert_is(&short);
    panel.draw(&["C0 00"]).assert_is(&page().with(TILE, BLUE));
}

#[test]
fn repainting_and_registering_a_held_area_keeps_the_press() {
    let panel = panel();
    panel.host.send(&["80 01", "A2 00"]);
    panel.touch("down 20 20", &["A2 00 31"]);
    panel.host.send(&["80 01", "A2 00"]);
    panel.touch("move 21 20", &[]);
    panel.touch("up", &["A2 00 30"]);
}

#[test]
fn a_full_screen_picture_removes_the_areas() {
    let panel = panel();
    panel.host.send(&["A2 00", "80 01"]);
    panel.tap([20, 20], &["A2 00 31", "A2 00 30"]);
    panel.host.send(&["80 00"]);
    panel.tap([20, 20], &[]);
}

#[test]
fn an_area_wakes_a_host_that_sleeps_at_brightness_0() {
    let panel = panel();
    panel.host.send(&["BA 00", "A2 00"]);
    panel.tap([20, 20], &["A2 00 31", "A2 00 30"]);
}

#[test]
fn be_with_a_surplus_byte_is_answered_once_and_never_sent_unasked() {
    let panel = panel();
    assert_eq!(panel.greeting, ["9A 00 00"]);
    assert_eq!(panel.host.ask("BE 00"), "BE 00 5A");
    panel.host.send(&["BD"]);
    assert_eq!(panel.host.read(), "9A 00 00");
    panel.host.send(&["80 00"]);
}

#[test]
fn replies_can_be_found_by_their_length() {
    let panel = panel();
    panel
        .host
        .write(&frames(["C0 00 'a long text'", "BF", "80 09", "BE"]));
    assert_eq!(panel.host.read_bytes(10), frame("C0 00 00"));
    let version = panel.host.read_bytes(56);
    assert_eq!(version, frame(&hex(&version[1..50])));
    assert_eq!(panel.host.read_bytes(20), frames(["80 09 01", "BE 00 5A"]));
}

#[test]
fn a_patch_picture_erases_text_of_ascii_and_gb2312() {
    let panel = panel();
    let tile = panel.draw(&["80 01"]);
    assert_ne!(panel.draw(&["C0 00 'A' CE C2 '1'"]), tile);
    panel.draw(&["80 01"]).assert_is(&tile);
}

#[test]
fn a_frame_with_half_its_tail_does_not_stop_the_next() {
    let panel = panel();
    panel
        .host
        .write(&[&frame("80 AA")[..7], &frame("80 E4")].concat());
    panel.host.hears(&["80 E4 00"]);
    panel
        .screen()
        .assert_is(&Screen::blank().with([20, 100, 4, 4], RED));
}
