//! What the log says of a host and a project that disagree.

use crate::support::*;

const TEXT: &str = "text = [{ id = 0, at = [0, 0], size = 16, color = '#ffffff' }]";

#[test]
fn utf8_sent_to_a_project_with_no_encoding_is_logged_once() {
    let doubts = |screen: &str, texts: &[&str]| {
        let panel = Panel::start(Project::with_screen(screen, TEXT));
        panel.host.send(texts);
        panel.host.ask("BE");
        panel.daemon.stderr().matches("looks like UTF-8").count()
    };
    // 21.5°C in UTF-8, and 温度 in GBK.
    let (utf8, gbk) = ("C0 00 32 31 2E 35 C2 B0 43", "C0 00 CE C2 B6 C8");
    assert_eq!(doubts(SCREEN, &[utf8, utf8]), 1);
    assert_eq!(doubts(SCREEN, &[gbk, "C0 00 31"]), 0);
    assert_eq!(doubts(&format!("{SCREEN}\nencoding = 'gbk'"), &[utf8]), 0);
}

#[test]
fn a_command_for_a_restyled_shape_is_logged_with_the_cure() {
    let framed = "rectangle = [{ id = 1, from = [0, 0], to = [9, 9], fill = '#ffffff', stroke = '#ff0000' }]";
    let panel = Panel::start(Project::new(framed));
    panel.refuses(0x01, &["E8 01"]);
    let log = panel.daemon.wait_for("`opcode = 0xE8`");
    assert_mentions(&log, &["rectangle 1 (opcode E9)"]);
}
