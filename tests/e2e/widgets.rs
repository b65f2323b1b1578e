//! What only the running daemon can show of the widgets. Their pixels are in `tests/scenarios`.

use crate::support::*;

const RECORDS: &str = "
    picture = [{ id = 0, items = [{ file = 'tile.png', at = [10, 10] }] }]
    qr = [{ id = 0, at = [0, 0], module = 3 }, { id = 1, at = [0, 0], module = 3, correction = 'high' }]
    slide_in = [{ id = 0, file = 'tile.png', at = [10, 10], direction = 'left', interval_ms = 5 }]
    scroll = [{ id = 0, files = ['e.png', 'caret.png'], at = [0, 100], direction = 'up', interval_ms = 20 }]
    digital_clock = [{ id = 0, at = [10, 60], size = 20, color = '#ffffff', format = '%H:%M:%S' }]
    slider = [{ id = 0, at = [20, 20], size = [101, 10], direction = 'right', color = '#ff0000', track = '#00ff00' }]
    pager = [{ id = 0, pages = [{ file = 'tile.png' }, { file = 'other.png' }] }]
    glyph_text = [{ id = 0xAA, opcode = 0x9F, at = [14, 14], glyphs = { e = 'e.png', '^' = 'caret.png' } }]";

fn project() -> Project {
    Project::with_screen("width = 600\nheight = 600\nbackground = '#101821'", RECORDS)
        .solid("tile.png", [80, 40], BLUE)
        .solid("other.png", [80, 40], RED)
        .picture("e.png", &glyph(1))
        .picture("caret.png", &glyph(2))
}

fn glyph(seed: u32) -> Screen {
    Screen::pattern([8, 12], seed)
}

fn blank() -> Screen {
    Screen::filled([600, 600], BACKGROUND)
}

/// What ZBar reads in a screenshot.
fn scan(panel: &Panel) -> Vec<u8> {
    panel.screen();
    let output = command("zbarimg")
        .args(["--quiet", "--raw", "--oneshot", "-Sbinary"])
        .arg(panel.path("screen.png"))
        .output();
    output
        .expect("zbarimg is missing; install zbar-tools")
        .stdout
}

#[test]
fn qr_codes_decode_to_the_bytes_that_were_sent() {
    let panel = Panel::start(project());
    let binary: Vec<u8> = (0..=255).collect();
    for data in [
        &b"https://example.com/manual?model=7"[..],
        b"0123456789",
        b"SERIAL 42-A",
        "温度".as_bytes(),
        b"\xCE\xC2\xB6\xC8",
        &binary,
    ] {
        for id in ["00", "01"] {
            panel.host.send(&[&format!("98 {id} {}", hex(data))]);
            assert_eq!(hex(&scan(&panel)), hex(data));
            panel.host.send(&[&format!("98 {id}")]);
        }
    }
}

#[test]
fn the_largest_qr_code_decodes_and_one_byte_more_is_refused() {
    // Version 40 holds 2,953 bytes at the lowest correction, and 1,273 at the highest.
    let panel = Panel::start(project());
    let text = "x".repeat(2953);
    panel.host.send(&[&format!("98 00 '{text}'")]);
    assert_eq!(scan(&panel), text.as_bytes());
    let over = [format!("98 00 '{text}x'"), format!("98 01 '{text:.1274}'")];
    panel.refuses(1, &[&over[0], &over[1]]);
}

#[test]
fn animations_run_side_by_side_with_no_traffic() {
    let panel = Panel::start(project());
    let start = panel.draw(&["D9 00", "92 00", "D8 00"]);
    let tile = Screen::filled([80, 40], BLUE);
    assert!(eventually(|| panel.screen().crop([10, 10, 80, 40]) == tile));
    for area in [[0, 100, 8, 12], [10, 60, 100, 24]] {
        assert!(eventually(|| panel.screen().crop(area) != start.crop(area)));
    }
    panel.host.hears(&[]);
}

#[test]
fn a_pager_settles_by_itself_and_then_reports() {
    let panel = Panel::start(project());
    panel.host.send(&["9C 00"]);
    panel.touch("down 70 20", &[]);
    panel.touch("move 10 20", &[]);
    panel.ctl("touch up").success();
    assert_eq!(panel.host.read(), "9C 01 00");
    panel.screen().assert_is(&blank().with([0, 0, 80, 40], RED));
}

#[test]
fn a_slow_line_gets_fewer_slider_reports_and_always_the_last() {
    // At 50 baud a report takes 2 s, so these moves come faster than the line can tell them.
    let panel = Bench::new(project()).config("serial.baud = 50").start();
    panel.host.send(&["94 00"]);
    panel.ctl("touch down 20 25").success();
    for x in 21..=60 {
        panel.ctl(&format!("touch move {x} 25")).success();
    }
    let mut reports = vec![panel.host.read()];
    while reports.last().unwrap() != "94 00 28" {
        reports.push(panel.host.read());
    }
    assert_eq!(reports[0], "94 00 00");
    assert!(reports.is_sorted() && reports.len() < 41, "{reports:?}");
    panel.ctl("touch move 70 25").success();
    panel.touch("up", &["94 00 32"]);
}

#[test]
fn a_label_in_the_projects_own_glyphs_is_rewritten_on_its_tile() {
    let panel = Panel::start(project());
    let tile = blank().with([10, 10, 80, 40], BLUE);
    let both = (tile.clone().with_picture([14, 14], &glyph(1))).with_picture([22, 14], &glyph(2));
    panel.draw(&["80 00", "9F AA 'e^'"]).assert_is(&both);
    let one = tile.clone().with_picture([14, 14], &glyph(2));
    panel.draw(&["9F AA '^'"]).assert_is(&one);
    panel.draw(&["9F AA"]).assert_is(&tile);
    // A patch of paint erases it too.
    panel.draw(&["9F AA 'e'", "80 00"]).assert_is(&tile);
}

#[test]
fn the_user_range_reaches_dbus_only_if_configured() {
    let panel = Panel::start(project());
    let signals = panel.bus.signals();
    panel.refuses(2, &["60 01", "7F 02"]);
    let panel = panel.stop().config("user_commands = true").start();
    panel.refuses(2, &["5F 01"]);
    panel.host.send(&["60", "7F 01 AA FF"]);
    let heard = signals.wait_for("7f 01 aa ff");
    assert_eq!(heard.matches("member=UserCommand").count(), 2, "{heard}");
    panel.host.hears(&[]);
}
