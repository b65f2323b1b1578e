//! How scenario files may be written, and what is said of those that are wrong.

use crate::support::play_text;

#[test]
fn every_fault_is_reported_at_once_with_its_line_and_cure() {
    let faults = [
        ("format 2", "upgrade paneld"),
        ("snd 80 00", "did you mean `send`?"),
        ("send 80 0", "two digits a byte"),
        ("send", "1 to 4096 bytes"),
        ("send 80 ??", "only `expect`"),
        ("send C0 00 \"open", "closing quote"),
        ("send C0 00 “curly”", "straight"),
        ("send C0 00 \"\\q\"", "unknown escape"),
        ("send C0 00 \"ก\"", "GBK lacks"),
        ("show lable", "did you mean \"label\"?"),
        ("show needle left", "a whole number"),
        ("tap 200 0", "an X from 0 to 199"),
        ("tap 1", "write: tap X Y"),
        ("tap 1 2 #here", "a space after the #"),
        ("touch up", "not down"),
        ("touch sideways", "down, move, up or cancel"),
        ("touch cancel", "the finger is not down"),
        ("wait 500", "such as 500ms"),
        ("wait 1e300s", "at most 86400 s"),
        ("drag 0 0 9 9 2min", "at most 60 s"),
        ("screen panel.toml", "end it in .png"),
        ("screen a.png region 190 0 11 1", "a width from 1 to 10"),
        ("pixel 0 0 red", "#rrggbb"),
        ("unchanged", "no snapshot"),
        ("backlight 16", "from 0 to 15"),
    ];
    let outcome = play_text(faults.map(|(line, _)| line).join("\n"));
    assert_eq!((outcome.code, &*outcome.stdout), (Some(2), ""));
    let reports: Vec<&str> = outcome.stderr.split("error: ").skip(1).collect();
    assert_eq!(reports.len(), faults.len(), "{}", outcome.stderr);
    for (number, (report, (_, cure))) in (1..).zip(reports.iter().zip(faults)) {
        let place = format!("ui.scenario:{number}:");
        assert!(report.contains(&place) && report.contains(cure), "{report}");
    }
}

#[test]
fn a_file_that_checks_nothing_does_not_pass() {
    play_text("format 1\n# soon\n").fails(2, &["no steps"]);
}

#[test]
fn comments_case_and_the_usual_spellings_make_no_difference() {
    let text = "#title\n\tFORMAT 1\nSend 0x80, 0x01 # a patch\nWait 0.5 S\nPixel 20, 20 #FFFF00\n\
        show label \"# 1\"\nsnapshot\nsend c000 23 20 31\nunchanged";
    play_text(text).passed();
}

#[test]
fn files_saved_on_windows_are_read_or_refused_by_name() {
    let text = "\u{FEFF}show patch\r\npixel 20 20 #ffff00\r\n";
    play_text(text).passed();
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    play_text(utf16).passed();
    play_text(b"wait 1s\nshow label \xCE\xC2").fails(2, &["line 2", "save it as UTF-8"]);
}
