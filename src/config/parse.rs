//! From the config's text to a [`Config`], or to all that is wrong with its keys and values.

use serde::Deserialize;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::Config;
use super::values::{Entry, Mistake, Reader};
use crate::project::{Fault, integer, nearest, syntax_faults};

/// The version of the file that this release reads.
const FORMAT: i64 = 1;

/// Each fault costs another pass over the file.
const MAX_FAULTS: usize = 20;

/// Reads the keys one by one. Whether they suit each other is for the caller to check.
pub fn parse(text: &str) -> Result<Config, Vec<Fault>> {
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
    let (root, mut faults, mut skipped) = (as_value(root), Vec::new(), Vec::new());
    // serde stops at its first error, so each pass leaves out the keys that have failed.
    while faults.len() < MAX_FAULTS {
        match read(&root, &skipped) {
            Ok(config) if faults.is_empty() => return Ok(config),
            Ok(_) => break,
            Err(Mistake::In(entry)) => {
                skipped.push(entry.key.span().start);
                faults.push(explain(*entry));
            }
            Err(other) => return Err(vec![Fault::error(None, "not a config", other.to_string())]),
        }
    }
    Err(faults)
}

fn as_value(table: Spanned<DeTable<'_>>) -> Spanned<DeValue<'_>> {
    Spanned::new(table.span(), DeValue::Table(table.into_inner()))
}

fn read(value: &Spanned<DeValue<'_>>, skipped: &[usize]) -> Result<Config, Mistake> {
    Config::deserialize(Reader {
        value,
        name: "",
        skipped,
    })
}

fn explain(entry: Entry) -> Fault {
    let Mistake::UnknownKey(known) = entry.mistake else {
        return entry.fault;
    };
    let key = entry.key.get_ref().as_str();
    let homes = [""].iter().chain(keys_of(""));
    let homes = homes.filter(|table| keys_of(table).contains(&key));
    let homes: Vec<_> = homes.map(|table| place(table)).collect();
    let cure = if !homes.is_empty() {
        format!("it belongs {}", homes.join(" or "))
    } else if let Some(similar) = nearest(key, known.iter().copied())
        .or_else(|| known.iter().copied().find(|known| key.starts_with(known)))
    {
        format!("did you mean `{similar}`?")
    } else {
        format!("the keys here are: {}", known.join(", "))
    };
    let message = format!("unknown key `{key}` {}", place(&entry.table));
    Fault::error(entry.key.span(), message, cure)
}

fn place(table: &str) -> String {
    match table {
        "" => "at the top of the file".into(),
        _ => format!("in [{table}]"),
    }
}

/// The keys of a table, if it is one. serde tells them only when it meets a key that is none.
fn keys_of(table: &str) -> &'static [&'static str] {
    let probe = format!("{table}.'?' = 0");
    let (root, _) = DeTable::parse_recoverable(probe.trim_start_matches('.'));
    match read(&as_value(root), &[]) {
        Err(Mistake::In(entry)) => match entry.mistake {
            Mistake::UnknownKey(known) => known,
            _ => &[],
        },
        _ => &[],
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::project::Report;

    fn complaints(text: &str) -> Vec<String> {
        let report = Report::new("c".into(), text, parse(text).unwrap_err());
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
            ("fonts.fallback = 'a.ttf'", "a list in square brackets"),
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

    #[test]
    fn every_documented_key_is_read_as_the_toml_crate_reads_it() {
        let (mut table, mut count) = ("", 0);
        for line in include_str!("../../config/paneld.toml").lines() {
            let line = line.trim_start_matches(['#', ' ']);
            if line.starts_with('[') && line.parse::<toml::Table>().is_ok() {
                table = line;
            } else if let text = format!("{table}\n{line}")
                && line.contains('=')
                && text.parse::<toml::Table>().is_ok()
            {
                let expected: Config = toml::from_str(&text).unwrap();
                assert_eq!(
                    format!("{:?}", parse(&text).unwrap()),
                    format!("{expected:?}")
                );
                count += 1;
            }
        }
        assert!(count > 60, "{count}");
    }
}
