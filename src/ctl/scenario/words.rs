//! The words of one line, and the values that they spell.

use std::collections::VecDeque;
use std::ops::{Range, RangeInclusive};
use std::time::Duration;

use crate::gfx::{Color, Point, Rect, Size};
use crate::text_file::fault::Fault;

pub struct Word {
    pub text: String,
    pub is_quoted: bool,
    /// Its bytes within the file.
    pub span: Range<usize>,
}

impl Word {
    pub fn fault(&self, message: impl Into<String>, cure: impl Into<String>) -> Fault {
        Fault::error(self.span.clone(), message, cure)
    }
}

/// The words that are still to be read.
pub struct Words {
    words: VecDeque<Word>,
    line: Range<usize>,
    /// How the line's step is written: the cure for most faults.
    pub usage: &'static str,
}

impl Words {
    /// Splits a line that starts `offset` bytes into the file.
    pub fn split(line: &str, offset: usize) -> Result<Self, Fault> {
        let end = offset + line.len();
        let mut words = VecDeque::new();
        let mut rest = line.trim_start();
        while !rest.is_empty() {
            let start = end - rest.len();
            let (bare, after) = rest.split_once(char::is_whitespace).unwrap_or((rest, ""));
            // Within a line `#` must stand alone, since colours start with it too.
            if bare == "#" || words.is_empty() && bare.starts_with('#') {
                break;
            }
            let fault = |(message, cure)| Fault::error(start..end, message, cure);
            if bare.starts_with(['“', '”']) {
                return Err(fault(("curly quotes", "write straight ones: \"")));
            }
            let inside = rest.strip_prefix('"');
            let (text, after, word_end) = match inside.map(unquote).transpose().map_err(fault)? {
                Some((text, after)) => (text, after, end - after.len()),
                None => (bare.to_owned(), after, start + bare.len()),
            };
            words.push_back(Word {
                text,
                is_quoted: inside.is_some(),
                span: start..word_end,
            });
            rest = after.trim_start();
        }
        Ok(Self {
            words,
            line: offset..end,
            usage: "",
        })
    }

    pub fn take(&mut self) -> Option<Word> {
        self.words.pop_front()
    }

    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    /// Takes the next word if it is this one.
    pub fn keyword(&mut self, keyword: &str) -> bool {
        let is_it = |word: &Word| !word.is_quoted && word.text.eq_ignore_ascii_case(keyword);
        self.words.front().is_some_and(is_it) && self.take().is_some()
    }

    /// A fault of the line as a whole.
    pub fn fault(&self, message: impl Into<String>) -> Fault {
        Fault::error(self.line.clone(), message, self.cure())
    }

    fn cure(&self) -> String {
        format!("write: {}", self.usage)
    }

    pub fn word(&mut self, what: &str) -> Result<Word, Fault> {
        self.take()
            .ok_or_else(|| self.fault(format!("the line ends where {what} should follow")))
    }

    fn value<T>(&mut self, what: &str, parse: impl Fn(&str) -> Option<T>) -> Result<T, Fault> {
        let word = self.word(what)?;
        parse(word.text.trim_end_matches(','))
            .ok_or_else(|| word.fault(format!("this is not {what}"), self.cure()))
    }

    pub fn number(&mut self, what: &str, range: RangeInclusive<i32>) -> Result<i32, Fault> {
        let what = format!("{what} from {} to {}", range.start(), range.end());
        self.value(&what, |text| {
            text.parse().ok().filter(|number| range.contains(number))
        })
    }

    pub fn point(&mut self, screen: Size) -> Result<Point, Fault> {
        let x = self.number("an X", 0..=screen.width - 1)?;
        let y = self.number("a Y", 0..=screen.height - 1)?;
        Ok(Point::new(x, y))
    }

    /// `region X Y W H`, or else the whole screen.
    pub fn region(&mut self, screen: Size) -> Result<Rect, Fault> {
        if !self.keyword("region") {
            return Ok(screen.rect());
        }
        let at = self.point(screen)?;
        let width = self.number("a width", 1..=screen.width - at.x)?;
        let height = self.number("a height", 1..=screen.height - at.y)?;
        Ok(Rect::new(at, Size::new(width, height)))
    }

    /// `tolerance N`, or else none. At 255 every picture would match.
    pub fn tolerance(&mut self) -> Result<u8, Fault> {
        if !self.keyword("tolerance") {
            return Ok(0);
        }
        Ok(self.number("a tolerance", 0..=254)? as u8)
    }

    pub fn color(&mut self) -> Result<Color, Fault> {
        self.value("a colour as #rrggbb", |text| {
            let digits = text.strip_prefix('#')?;
            let is_hex = digits.len() == 6 && digits.bytes().all(|byte| byte.is_ascii_hexdigit());
            let rgb = u32::from_str_radix(digits, 16).ok().filter(|_| is_hex);
            rgb.map(Color::from_hex)
        })
    }

    /// A time such as `500ms` or `1.5 s`, up to `max`.
    pub fn time(&mut self, max: Duration) -> Result<Duration, Fault> {
        let mut word = self.word("a time")?;
        if let Some(unit) = self.take() {
            word.text = format!("{} {}", word.text, unit.text);
            word.span.end = unit.span.end;
        }
        let text = word.text.to_ascii_lowercase();
        let number = text.trim_end_matches(|c: char| c.is_ascii_alphabetic());
        let unit = match text.strip_prefix(number) {
            Some("ms") => Some(1.0),
            Some("s") => Some(1e3),
            Some("min") => Some(60e3),
            Some("h") => Some(3600e3),
            _ => None,
        };
        let number = number.trim().parse::<f64>().ok().filter(|n| *n >= 0.0);
        let Some((number, unit)) = number.zip(unit) else {
            let cure = "write a number and its unit, such as 500ms, 1.5s, 2min or 1h";
            return Err(word.fault("this is not a time", cure));
        };
        let time = Duration::from_millis((number * unit).round() as u64);
        if time > max {
            let message = format!("this step may take at most {} s", max.as_secs());
            return Err(word.fault(message, "shorten it; to reach a date, send 8C"));
        }
        Ok(time)
    }

    pub fn finish(mut self) -> Result<(), Fault> {
        let Some(word) = self.take() else {
            return Ok(());
        };
        let cure = if word.text.starts_with('#') {
            "put a space after the # of a comment".into()
        } else {
            self.cure()
        };
        Err(word.fault("the step is complete before this word", cure))
    }
}

/// Reads up to the closing quote and gives what follows it. Fails with a message and a cure.
pub fn unquote(inside: &str) -> Result<(String, &str), (&'static str, &'static str)> {
    let mut text = String::new();
    let mut characters = inside.chars();
    loop {
        text.push(match characters.next() {
            None => return Err(("the text has no closing quote", "end it with \"")),
            Some('"') => return Ok((text, characters.as_str())),
            Some('\\') => match characters.next() {
                Some('n') => '\n',
                Some('r') => '\r',
                Some(same @ ('"' | '\\')) => same,
                _ => return Err(("unknown escape", r#"write \n, \r, \" or \\"#)),
            },
            Some(other) => other,
        });
    }
}
