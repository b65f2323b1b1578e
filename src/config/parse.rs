//! From the config's text to its settings, or to all that is wrong with its keys and values.

use toml::de::DeTable;

use crate::text_file::fault::Fault;
use crate::text_file::fields::{integer, syntax_faults};
use crate::text_file::settings::{self, Section};

/// The version of the file that this release reads.
const FORMAT: i64 = 1;

/// Reads the keys one by one. Whether they suit each other is for the caller to check.
pub fn parse<T: Section>(text: &str) -> Result<T, Vec<Fault>> {
    let (root, errors) = DeTable::parse_recoverable(text);
    if !errors.is_empty() {
        return Err(syntax_faults(text, &errors));
    }
    // First, since the keys of another format would all seem to be mistakes.
    if let Some(format) = root.get_ref().get("format")
        && let Some(other) = integer(format).filter(|found| *found != FORMAT)
    {
        let message = format!("it has format {other}, and this paneld reads format {FORMAT}");
        let cure = format!("upgrade paneld, or write the config in format {FORMAT}");
        return Err(vec![Fault::error(format.span(), message, cure)]);
    }
    settings::read(root.get_ref())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::config::Config;
    use crate::text_file::fault::Report;

    fn complaints(text: &str) -> Vec<String> {
        let report = Report::new("c".into(), text, parse::<Config>(text).unwrap_err());
        report.lines().collect()
    }

    #[test]
    fn each_mistake_is_told_in_plain_words_with_its_cure() {
        for (text, ending) in [
            ("[seriel]", "top of the file; did you mean `serial`?"),
            ("serial.baudrate = 1", "in [serial]; did you mean `baud`?"),
            ("serial.BAUD = 1", "did you mean `baud`?"),
            ("media.zzz = 1", "the keys here are: folder, video_program"),
            ("baud = 1", "it belongs in [serial]"),
            ("[serial]\nbus = 'none'", "belongs at the top of the file"),
            ("serial.baud = '9600'", "a whole number, without quotes"),
            ("serial.baud = 9600.5", "`baud`; write a whole number"),
            ("limits.decode_mb = 70000", "a whole number from 0 to 65535"),
            ("display.busy_mask = 0", "a whole number from 1 to 255"),
            ("display.dc_pin = 1.5", "such as \"gpiochip1:7\""),
            ("watch = 'true'", "write true or false, without quotes"),
            ("project = 3", "write text in quotes"),
            ("serial.parity = 'Even'", "did you mean \"even\"?"),
            ("serial.parity = 1", "one of \"none\", \"even\", \"odd\""),
            ("touch.x_range = [1, 2, 3]", "2 numbers in square brackets"),
            (
                "fonts.fallback = 'a.ttf'",
                "brackets, each item text in quotes",
            ),
            (
                "serial = ['/dev/ttyS1']",
                "[serial] on a line, with its keys below",
            ),
            ("[[serial]]", "[serial] on a line, with its keys below"),
            ("project = \"C:\\oven\"", "in a path write / instead"),
            ("new = 1\nformat = 2", "write the config in format 1"),
        ] {
            let said = complaints(text);
            assert!(said.len() == 1 && said[0].ends_with(ending), "{said:?}");
        }
    }

    #[test]
    fn mistakes_are_reported_together_up_to_a_limit() {
        let said = complaints("wach = true\n[serial]\nbaud = 9600\nbits = 2\n[touch]\nswap = 1");
        let places = said.iter().map(|line| line.split(' ').next().unwrap());
        assert_eq!(Vec::from_iter(places), ["c:1:1:", "c:4:1:", "c:6:1:"]);
        let many: String = (0..100).map(|n| format!("key{n} = 0\n")).collect();
        assert_eq!(complaints(&many).len(), 20);
    }

    /// The file says, for each key, which field it sets and to what.
    #[test]
    fn every_documented_key_sets_its_own_field_and_no_other() {
        // This is the one default that differs on a 32-bit board.
        let fields = |text: &str| {
            let fields = format!("{:#?}", parse::<Config>(text).unwrap());
            fields.replace("picture_cache_mb: 4,", "picture_cache_mb: 8,")
        };
        let (mut table, mut found, defaults) = ("", Vec::new(), fields(""));
        for line in include_str!("../../config/paneld.toml").lines() {
            let line = line.trim_start_matches(['#', ' ']);
            if line.starts_with('[') && line.parse::<toml::Table>().is_ok() {
                table = line;
            } else if let text = format!("{table}\n{line}")
                && line.contains('=')
                && text.parse::<toml::Table>().is_ok()
            {
                let change = changed_lines(&defaults, &fields(&text));
                found.push(format!("{table} {line} -> {change}").trim().to_owned());
            }
        }
        let expected = include_str!("../../tests/e2e/documented-keys.txt");
        assert_eq!(found, Vec::from_iter(expected.lines()));
        assert!(found.len() > 60);
    }

    /// The part of `new` that differs from `old`, on one line.
    fn changed_lines(old: &str, new: &str) -> String {
        let same = |(old, new): &(&str, &str)| old == new;
        let head = old.lines().zip(new.lines()).take_while(same).count();
        let tail = old.lines().rev().zip(new.lines().rev()).take_while(same);
        let changed = new.lines().take(new.lines().count() - tail.count());
        changed.skip(head).map(str::trim).collect()
    }
}
