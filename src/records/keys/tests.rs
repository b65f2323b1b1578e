//! What needs the keys' places or the damage. The rest is tested through the binaries.

use std::fs;

use proptest::prelude::*;

use super::OpenKeys;
use super::cap::{Cap, Key};
use super::record::Role;
use crate::assets::{Environment, Source};
use crate::engine::{Engine, Input, Now, Output, Touch, TouchSource};
use crate::gfx::{Canvas, Point, Rect};
use crate::project::load;
use crate::protocol::levetop::encode_event;

const ENTER: Key = Key::Role(Role::Enter);
const SHIFT: Key = Key::Role(Role::Shift);
const FULL: &str = "at = [0, 0], size = [320, 240]";

/// GBK lacks the first character, and Big5 the third.
const DICTIONARY: &str = "㐀\tni\t99\n你\tni\t90\n铌\tni\t50\n泥\tni\t20\n好\thao\t9\n你好\tni hao\t7\n\
    吗\tma\t5\n西安\txi an\t1\n先\txian\t2\n\
    一\tyi\t19\n以\tyi\t18\n已\tyi\t17\n亿\tyi\t16\n易\tyi\t15\n亦\tyi\t14\n意\tyi\t13\n依\tyi\t12\n\
    伊\tyi\t11\n衣\tyi\t10\n";

struct Rig(Engine);

impl Rig {
    /// Opens the one record of a 320x240 project.
    fn open(table: &str, keys: &str, encoding: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let screen = format!("width = 320, height = 240, encoding = '{encoding}'");
        let text = format!("format = 1\nscreen = {{ {screen} }}\n{table} = [{{ id = 0, {keys} }}]");
        fs::write(folder.path().join("panel.toml"), text).unwrap();
        fs::write(folder.path().join("words"), DICTIONARY).unwrap();
        let environment = Environment {
            dictionary: Some(folder.path().join("words")),
            ..Environment::default()
        };
        let loaded = load(&Source::Folder(folder.path().into()), &environment).unwrap();
        let mut engine = crate::testing::engine(loaded, Now::default());
        let opcode = if table == "keypad" { 0xA4 } else { 0xA6 };
        assert_eq!(engine.execute(&[opcode, 0]).refusal, None);
        engine.take_outputs();
        Self(engine)
    }

    fn pinyin(encoding: &str, more: &str) -> Self {
        let keys = format!("{FULL}, language = 'pinyin', close_on_enter = false, {more}");
        Self::open("keyboard", &keys, encoding)
    }

    fn caps(&self) -> Vec<Cap> {
        let open = self.0.stack().all::<OpenKeys>();
        open.flat_map(|open| open.overlay.caps()).cloned().collect()
    }

    fn find(&self, wanted: impl Fn(&Key) -> bool) -> Option<Rect> {
        let cap = self.caps().into_iter().find(|cap| wanted(&cap.key));
        cap.map(|cap| cap.cell)
    }

    fn touch(&mut self, touch: Touch) {
        self.0.handle(Input::Touch(TouchSource::Program, touch));
    }

    /// Taps the first such key, and says whether there was one.
    fn tap_any(&mut self, wanted: impl Fn(&Key) -> bool) -> bool {
        let cell = self.find(wanted).inspect(|cell| {
            self.touch(Touch::Down(cell.center()));
            self.touch(Touch::Up);
        });
        cell.is_some()
    }

    #[track_caller]
    fn tap(&mut self, key: &Key) {
        assert!(self.tap_any(|found| found == key), "there is no {key:?}");
    }

    #[track_caller]
    fn write(&mut self, text: &str) {
        for character in text.chars() {
            self.tap(&Key::Text(character.into()));
        }
    }

    fn offered(&self) -> Vec<String> {
        let text = |cap: Cap| match cap.key {
            Key::Pick(candidate) => Some(candidate.text()),
            _ => None,
        };
        self.caps().into_iter().filter_map(text).collect()
    }

    /// Taps Enter, and gives the text of the one event since the last time.
    #[track_caller]
    fn enter(&mut self) -> Vec<u8> {
        self.tap(&ENTER);
        let [Output::Event(event)] = &self.0.take_outputs()[..] else {
            panic!("there should be just one event");
        };
        encode_event(event)
            .strip_prefix(&[0xA6, 0, 0])
            .unwrap()
            .to_vec()
    }

    fn field(&self) -> Rect {
        self.0
            .stack()
            .all::<OpenKeys>()
            .next()
            .unwrap()
            .frame
            .field
            .unwrap()
    }

    fn show(&mut self, display: &mut Canvas) {
        for area in self.0.take_damage().rects() {
            self.0.compose(*area, display);
        }
    }
}

#[test]
fn every_printable_ascii_character_can_be_typed() {
    let mut rig = Rig::open("keyboard", &format!("{FULL}, max_length = 95"), "gbk");
    for character in ' '..='~' {
        let key = Key::Text(character.into());
        if character.is_ascii_uppercase() {
            rig.tap(&SHIFT);
        }
        if !rig.tap_any(|found| *found == key) {
            for key in [Key::Symbols, key, Key::Symbols] {
                rig.tap(&key);
            }
        }
    }
    assert_eq!(rig.enter(), (b' '..=b'~').collect::<Vec<_>>());
}

#[test]
fn shift_lasts_for_one_letter_and_locks_when_tapped_twice() {
    let mut rig = Rig::open("keyboard", FULL, "gbk");
    for (taps, text) in [(1, "Ab"), (2, "CD"), (1, "e")] {
        (0..taps).for_each(|_| rig.tap(&SHIFT));
        rig.write(text);
    }
    assert_eq!(rig.enter(), b"AbCDe");
}

#[test]
fn only_candidates_that_the_encoding_carries_are_offered() {
    for (encoding, offered, entered) in [
        ("utf-8", "㐀你铌泥", &b"\xE3\x90\x80"[..]),
        ("gbk", "你铌泥", b"\xC4\xE3"),
        ("big5", "你泥", b"\xA7\x41"),
    ] {
        let mut rig = Rig::pinyin(encoding, "");
        rig.write("ni");
        assert_eq!(rig.offered().concat(), offered);
        rig.write(" ");
        assert_eq!(rig.enter(), entered);
    }
    let mut latin = Rig::pinyin("windows-1252", "");
    assert_eq!(latin.find(|key| *key == Key::Role(Role::Language)), None);
    latin.write("ni");
    assert_eq!(latin.enter(), b"ni");
}

#[test]
fn a_candidate_leaves_the_letters_that_it_does_not_stand_for() {
    let mut rig = Rig::pinyin("utf-8", "");
    rig.write("nihaoma");
    assert!(rig.tap_any(|key| matches!(key, Key::Pick(found) if found.text() == "泥")));
    assert_eq!(rig.offered(), ["好"]);
    rig.write("。xi'an xian ");
    assert_eq!(rig.enter(), "泥好吗。西安先".as_bytes());
}

#[test]
fn while_composing_backspace_takes_a_letter_and_enter_keeps_the_letters() {
    let mut rig = Rig::pinyin("utf-8", "");
    rig.write("ma nih");
    rig.tap(&Key::Role(Role::Backspace));
    rig.tap(&ENTER);
    rig.write("v 1");
    assert_eq!(rig.enter(), "吗niv1".as_bytes());
}

#[test]
fn paging_shows_each_candidate_once_and_leads_back() {
    let mut rig = Rig::pinyin("utf-8", "");
    rig.write("y");
    let first = rig.offered();
    assert!(!rig.tap_any(|key| *key == Key::Earlier));
    assert!(rig.tap_any(|key| matches!(key, Key::Later(_))));
    assert_eq!(
        [first.clone(), rig.offered()].concat().concat(),
        "一以已亿易亦意依伊衣"
    );
    assert!(!rig.tap_any(|key| matches!(key, Key::Later(_))));
    rig.tap(&Key::Earlier);
    assert_eq!(rig.offered(), first);
}

#[test]
fn an_entry_never_outgrows_its_limit_in_characters_or_bytes() {
    for limit in ["max_length = 2", "max_bytes = 3"] {
        let mut rig = Rig::pinyin("gbk", limit);
        rig.write("1nihao");
        assert_eq!(rig.offered(), ["你", "铌", "泥"]);
        rig.write("。2ni");
        assert_eq!(rig.enter(), b"1\xC4\xE3");
    }
}

#[test]
fn the_end_of_a_long_entry_stays_in_sight() {
    let screen_after = |text: &str| {
        let mut rig = Rig::open("keyboard", FULL, "gbk");
        rig.write(text);
        rig.0.screenshot()
    };
    let long = "m".repeat(30);
    let usual = screen_after(&format!("a{long}a"));
    assert!(usual == screen_after(&format!("w{long}a")));
    assert!(usual != screen_after(&format!("a{long}b")));
}

#[test]
fn a_tap_damages_only_its_key_and_the_field() {
    for table in ["keypad", "keyboard"] {
        let mut rig = Rig::open(table, FULL, "gbk");
        let key = if table == "keypad" { "8" } else { "b" };
        let cell = rig.find(|found| *found == Key::Text(key.into())).unwrap();
        rig.0.take_damage();
        rig.touch(Touch::Down(cell.center()));
        assert!(matches!(rig.0.take_damage().rects(), [area] if cell.covers(*area)));
        rig.touch(Touch::Move(cell.origin()));
        assert!(!rig.0.has_damage());
        rig.touch(Touch::Up);
        let damage = rig.0.take_damage();
        let is_needed = |area: &Rect| cell.covers(*area) || rig.field().covers(*area);
        assert!(damage.rects().iter().all(is_needed), "{damage:?}");
    }
}

proptest! {
    #![proptest_config(crate::testing::seeded(60))]

    #[test]
    fn at_any_size_the_damage_is_enough_to_keep_a_display_right(
        table in prop_oneof![1 => Just("keypad"), 3 => Just("keyboard")],
        [width, height] in [(); 2].map(|()| prop_oneof![1 => 1..30, 6 => 150..320, 1 => Just(8192)]),
        taps in prop::collection::vec((0..320, 0..240, -9..9), 25),
    ) {
        let language = if table == "keyboard" { "language = 'pinyin'" } else { "" };
        let keys = format!("at = [3, 2], size = [{width}, {height}], cancel = true, prompt = 'Name', {language}");
        let mut rig = Rig::open(table, &keys, "utf-8");
        let mut display = Canvas::new(rig.0.size(), crate::testing::RED);
        for (x, y, slip) in taps {
            let at = Point::new(x % (width + 6), y % (height + 4));
            for touch in [Touch::Down(at), Touch::Move(at + Point::new(slip, 0)), Touch::Up] {
                rig.touch(touch);
                rig.show(&mut display);
                prop_assert!(display == rig.0.screenshot(), "after {touch:?}");
            }
        }
    }
}
