//! The number pad and the full keyboard.

use crate::support::*;

const BENEATH: &str = "
picture = [{ id = 0, items = [{ file = 'page.png', at = [0, 0] }] }]
text = [{ id = 0, at = [20, 40], size = 24, color = '#ffff00' }]
bar = [{ id = 0, at = [10, 90], size = [140, 10], direction = 'right', color = '#00ff00' }]
area = [{ id = 0, at = [0, 0], size = [160, 120] }]
";

/// Keypad 0 and keyboard 0 take the left 150 px and have the keys in `more`.
fn project(more: &str) -> Project {
    let record = format!("[{{ id = 0, at = [0, 0], size = [150, 120], {more} }}]");
    let records = format!("{BENEATH}keypad = {record}\nkeyboard = {record}");
    Project::new(&records).picture("page.png", &Screen::pattern([160, 120], 1))
}

/// Where a key of the keypad is: `<` is backspace, and `E` Enter.
fn pad(key: char) -> [u32; 2] {
    let at = "    123<456 789E-0. ".find(key).unwrap() as u32;
    [at % 4 * 37 + 19, at / 4 * 23 + 14]
}

/// Where a key of the keyboard is: `^` is the language key, and `E` Enter.
fn board(key: char) -> [u32; 2] {
    let rows = [
        "1234567890",
        "qwertyuiop",
        "asdfghjkl",
        "_zxcvbnm",
        "..^.. ...E",
    ];
    let row = rows.iter().position(|row| row.contains(key)).unwrap();
    let column = rows[row].find(key).unwrap() as u32;
    [
        column * 29 / 2 + if matches!(row, 2 | 3) { 17 } else { 10 },
        row as u32 * 19 + 31,
    ]
}

/// Taps keys that send nothing.
#[track_caller]
fn write(panel: &Panel, text: &str) {
    text.chars().for_each(|key| panel.tap(board(key), &[]));
}

#[track_caller]
fn dial(panel: &Panel, text: &str) {
    for key in text.chars() {
        panel.tap(pad(key), &[&format!("A4 00 {:02X} 00", key as u8)]);
    }
}

#[test]
fn the_keypad_reports_each_key_then_the_entry_and_closes() {
    let panel = Panel::start(project("actions = ['A2 00']"));
    assert!(panel.draw(&["A4 00"]) != Screen::blank());
    dial(&panel, "-1234567890.");
    panel.tap(pad('<'), &["A4 00 08 00"]);
    panel.tap(pad('E'), &[&hex(&bytes("A4 00 0D 00 '-1234567890'"))]);
    panel.screen().assert_is(&Screen::blank());
    panel.host.send(&["A5 00"]);
    panel.tap(pad('1'), &["A2 00 31", "A2 00 30"]);
}

#[test]
fn a_keypad_opened_over_a_running_screen_and_closed_again_reveals_the_values_that_arrived_meanwhile()
 {
    let panel = Panel::start(project(""));
    let (earlier, later) = (
        ["80 00", "C0 00 '19.5'", "B0 00 00 80"],
        ["C0 00 '7'", "B0 00 00 20"],
    );
    panel.host.send(&earlier);
    let expected = panel.draw(&later);
    for (open, close) in [
        ("A4 00", "A5 00"),
        ("A6 00", "A7 00"),
        ("A4 00", "9E A4"),
        ("A6 00", "9E A6"),
    ] {
        assert!(panel.draw(&earlier) != expected);
        let covered = panel.draw(&[open]);
        panel.draw(&later).assert_is(&covered);
        panel.draw(&[close]).assert_is(&expected);
    }
}

#[test]
fn it_takes_every_touch_until_a_page_change_closes_it() {
    let panel = Panel::start(project(""));
    for open in ["A4 00", "A6 00"] {
        panel.host.send(&["A2 00", open]);
        panel.tap([155, 60], &[]);
        panel
            .draw(&["80 00", "A2 00"])
            .assert_is(&Screen::pattern([160, 120], 1));
        panel.tap(pad('5'), &["A2 00 31", "A2 00 30"]);
    }
}

#[test]
fn the_touch_that_opens_it_keeps_its_release_and_types_nothing() {
    let panel = Panel::start(project(""));
    panel.host.send(&["A2 00"]);
    panel.touch("down 19 37", &["A2 00 31"]);
    panel.host.send(&["A4 00"]);
    panel.touch("up", &["A2 00 30"]);
}

#[test]
fn a_held_key_lights_up_and_counts_only_if_the_finger_lifts_on_it() {
    let panel = Panel::start(project("accent = '#ff0000'"));
    let idle = panel.draw(&["A4 00"]);
    panel.touch("down 19 37", &[]);
    assert!(idle.at(8, 37) != RED && panel.screen().at(8, 37) == RED);
    panel.touch("move 56 37", &[]);
    panel.screen().assert_is(&idle);
    panel.touch("up", &[]);
    for ending in [["A5 00", "A4 00"], ["BC 00", "BC 01"]] {
        panel.touch("down 19 37", &[]);
        panel.host.send(&ending);
        panel.touch("up", &[]);
        panel.screen().assert_is(&idle);
    }
}

#[test]
fn a_password_is_masked_and_a_full_entry_takes_no_more() {
    let panel = Panel::start(project(
        "password = true, max_length = 2, close_on_enter = false, prompt = 'PIN'",
    ));
    let empty = panel.draw(&["A4 00"]);
    let mut masked = Vec::new();
    for (pin, event) in [("12", "A4 00 0D 00 31 32"), ("80", "A4 00 0D 00 38 30")] {
        dial(&panel, pin);
        panel.tap(pad('3'), &[]);
        masked.push(panel.screen());
        panel.tap(pad('E'), &[event]);
        panel.screen().assert_is(&empty);
    }
    assert!(masked[0] == masked[1] && masked[0] != empty);
}

#[test]
fn cancelling_closes_it_and_runs_its_own_actions() {
    let panel = Panel::start(project(
        "cancel = true, actions = ['BD'], cancel_actions = ['80 00']",
    ));
    for (open, event) in [("A4 00", "A5 00 00"), ("A6 00", "A7 00 00")] {
        panel.host.send(&[open]);
        panel.tap([138, 12], &[event]);
        panel.screen().assert_is(&Screen::pattern([160, 120], 1));
    }
}

#[test]
fn a_refused_command_leaves_the_open_one_as_it_was() {
    let records = "keypad = [{ id = 0, at = [0, 0], size = [150, 120] },
        { id = 1, at = [0, 0], size = [9, 9], file = 'media:gone.png' }]";
    let panel = Panel::start(Project::new(records));
    panel.host.send(&["A4 00"]);
    dial(&panel, "7");
    panel.refuses(0x01, &["A4 02", "A5 02", "A6 00", "A7 00", "A4 00 00"]);
    panel.refuses(0x05, &["A4 01"]);
    panel.host.send(&["A5 01", "9E A6"]);
    panel.tap(pad('E'), &["A4 00 0D 00 37"]);
}

#[test]
fn the_projects_own_pictures_and_keys_replace_the_built_in_ones() {
    let records = "[[keypad]]
        id = 0
        at = [20, 10]
        file = 'up.png'
        pressed = 'down.png'
        color = '#ff0000'
        field = { at = [0, 0], size = [90, 30] }
        keys = [
            { at = [0, 30], size = [30, 30], text = '00' },
            { at = [30, 30], size = [30, 30], role = 'clear' },
            { at = [60, 30], size = [30, 30], role = 'enter' },
        ]";
    let [up, down] = [1, 2].map(|seed| Screen::pattern([90, 60], seed));
    let panel = Panel::start(
        Project::new(records)
            .picture("up.png", &up)
            .picture("down.png", &down),
    );
    let (field, keys) = ([20, 10, 90, 30], [20, 40, 90, 30]);
    let empty = panel.draw(&["A4 00"]);
    let row = up.crop([0, 30, 90, 30]);
    empty.crop(keys).assert_is(&row);
    panel.touch("down 25 45", &[]);
    let held = row.with_picture([0, 0], &down.crop([0, 30, 30, 30]));
    panel.screen().crop(keys).assert_is(&held);
    panel.touch("up", &["A4 00 30 00"; 2]);
    assert!(panel.screen().crop(field).count(RED) > empty.crop(field).count(RED));
    panel.tap([55, 45], &["A4 00 08 00"; 2]);
    panel.screen().assert_is(&empty);
    panel.tap([85, 45], &["A4 00 0D 00"]);
}

#[test]
fn mistakes_in_the_records_are_named() {
    let records = "keypad = [
        { id = 0, at = [0, 0] },
        { id = 1, at = [0, 0], size = [50, 50], field = { at = [0, 0], size = [9, 9] } },
        { id = 2, at = [0, 0], size = [50, 50], cancel = true, keys = [
            { at = [45, 0], size = [9, 9], text = '中' },
            { at = [0, 0], size = [9, 9], role = 'shift' },
            { at = [0, 0], size = [9, 9] },
        ] },
    ]
    keyboard = [{ id = 0, at = [0, 0], size = [50, 50], password = true, language = 'pinyin' }]";
    Project::new(records).check().failure(&[
        "lacks `size`",
        "`field` needs `keys`",
        "`cancel` applies only to the built-in keys",
        "outside the record's 50x50",
        "printable ASCII",
        "not a value for `role`",
        "either `text` or `role`",
        "has no pinyin",
    ]);
}

#[test]
fn pinyin_comes_from_the_system_dictionary_which_is_converted_once() {
    let enter_a_word = |bench: Bench| {
        let panel = bench.start();
        panel.host.send(&["A6 00"]);
        write(&panel, "a^wendu ");
        panel.tap(board('E'), &[&hex(&bytes("A6 00 00 'a温度'"))]);
        let stamps = panel.cache_stamps();
        let lengths = stamps.iter().map(|file| file.0.metadata().unwrap().len());
        assert!((500_000..1 << 20).contains(&lengths.max().unwrap()));
        (panel.stop(), stamps)
    };
    let (bench, first) = enter_a_word(Bench::new(project("")));
    assert_eq!(enter_a_word(bench).1, first);
}

#[test]
fn without_a_dictionary_the_keyboard_is_latin_and_the_log_says_so_once() {
    let start = |more| {
        Bench::new(project(more))
            .config("keyboard.dictionary = 'no-such-words'")
            .start()
    };
    let panel = start("");
    for _ in 0..2 {
        panel.host.send(&["A6 00"]);
        write(&panel, "wendu");
        panel.tap(board('E'), &[&hex(&bytes("A6 00 00 'wendu'"))]);
    }
    let log = panel.daemon.stderr();
    assert_eq!(log.matches("Latin only").count(), 1, "{log}");
    assert_mentions(&log, &["no-such-words", "rime-data-pinyin-simp"]);
    assert!(
        !start("password = true")
            .daemon
            .stderr()
            .contains("Latin only")
    );
}

#[test]
fn monitors_see_what_is_typed_and_the_verbose_log_does_not() {
    let bench = Bench::new(project(""));
    let mut daemon = Process::spawn(bench.paneld_on("--pty").arg("-v"));
    bench.wait_for(&mut daemon);
    let monitor = Process::spawn(bench.panelctl().arg("monitor"));
    monitor.wait_for("monitoring");
    for (open, places) in [
        ("A4", ['-', '-', '7', 'E'].map(pad)),
        ("A6", ['q', 'j', 'q', 'E'].map(board)),
    ] {
        bench.ctl(&format!("send {open} 00")).success();
        for [x, y] in places {
            bench.ctl(&format!("tap {x} {y}")).success();
        }
    }
    assert_mentions(&monitor.wait_for("qjq"), &["key '7'", "entered \"--7\""]);
    let log = daemon.terminate().stderr;
    assert_eq!(log.matches("the text is not logged").count(), 2, "{log}");
    for secret in ["--7", "2D 00", "2D 37", "'7'", "qjq", "71 6A"] {
        assert!(!log.contains(secret), "{secret} is in:\n{log}");
    }
}
