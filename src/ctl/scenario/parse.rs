//! From a scenario's text to its steps, or to all of its faults.

use std::time::Duration;

use super::step::{Action, Expectation, Line, MessageKind, Pattern, ScenarioStep, ScreenCheck};
use super::words::Words;
use crate::engine::{MAX_BRIGHTNESS, Touch};
use crate::gfx::Size;
use crate::project::Project;
use crate::protocol::hex;
use crate::protocol::levetop::frame::check_length;
use crate::records::ShowError;
use crate::text_file::fault::Fault;
use crate::text_file::spelling::nearest;

/// The version of the format that this release reads.
const FORMAT: i32 = 1;

const MAX_WAIT: Duration = Duration::from_secs(24 * 3600);
const MAX_DRAG: Duration = Duration::from_secs(60);
const USUAL_DRAG: Duration = Duration::from_millis(300);

/// Reading stops after this many faults, since the file is then probably not a scenario.
const MAX_FAULTS: usize = 100;

/// How each step is written. The first word is its name.
const USAGES: [&str; 15] = [
    "format 1",
    "send HEX... [\"TEXT\"]",
    "show NAME [VALUE]",
    "expect [last|user|failed] HEX... [\"TEXT\"], or: expect nothing",
    "tap X Y",
    "touch down X Y, touch move X Y, touch up, or: touch cancel",
    "drag X Y X Y [TIME]",
    "wait TIME",
    "restart",
    "screen FILE.png [region X Y W H] [tolerance N]",
    "pixel X Y [not] #rrggbb [tolerance N]",
    "snapshot",
    "changed [region X Y W H]",
    "unchanged [region X Y W H]",
    "backlight LEVEL",
];

struct Parser<'a> {
    project: &'a Project,
    screen: Size,
    is_touching: bool,
    has_snapshot: bool,
}

/// Reads a scenario for `project`, whose names, size and encoding it must fit.
pub fn scenario(text: &str, project: &Project) -> Result<Vec<Line>, Vec<Fault>> {
    let mut parser = Parser {
        project,
        screen: project.screen.size,
        is_touching: false,
        has_snapshot: false,
    };
    let (mut lines, mut faults, mut offset) = (Vec::new(), Vec::new(), 0);
    for (number, line) in (1..).zip(text.split('\n')) {
        match Words::split(line, offset).and_then(|words| parser.line(words)) {
            Ok(step) => lines.extend(step.map(|step| Line { number, step })),
            Err(fault) if faults.len() < MAX_FAULTS => faults.push(fault),
            Err(_) => break,
        }
        offset += line.len() + 1;
    }
    if lines.is_empty() && faults.is_empty() {
        let cure = "write one step a line, such as: send 80 00";
        faults.push(Fault::error(None, "the scenario has no steps", cure));
    }
    faults.is_empty().then_some(lines).ok_or(faults)
}

impl Parser<'_> {
    fn line(&mut self, mut words: Words) -> Result<Option<ScenarioStep>, Fault> {
        let Some(first) = words.take() else {
            return Ok(None);
        };
        let names = USAGES.map(|usage| usage.split(' ').next().unwrap_or(usage));
        let mut known = names.into_iter().zip(USAGES);
        let Some((name, usage)) = known.find(|(name, _)| first.text.eq_ignore_ascii_case(name))
        else {
            let cure = match nearest(&first.text, names) {
                Some(name) => format!("did you mean `{name}`?"),
                None => format!("start the line with # or one of: {}", names.join(", ")),
            };
            return Err(first.fault("there is no such step", cure));
        };
        words.usage = usage;
        let step = self.step(name, &mut words)?;
        words.finish().map(|()| step)
    }

    fn step(&mut self, name: &str, words: &mut Words) -> Result<Option<ScenarioStep>, Fault> {
        use ScenarioStep::{Act, Expect};
        Ok(Some(match name {
            "format" => return format(words).map(|()| None),
            "send" => Act(self.send(words)?),
            "show" => Act(self.show(words)?),
            "expect" => Expect(self.expectation(words)?),
            "touch" => Act(Action::Touch(self.touch(words)?)),
            "tap" => {
                self.move_finger(words, false, false)?;
                Act(Action::Tap(words.point(self.screen)?))
            }
            "drag" => Act(self.drag(words)?),
            "wait" => Act(Action::Wait(words.time(MAX_WAIT)?)),
            "restart" => {
                self.is_touching = false;
                Act(Action::Restart)
            }
            _ => ScenarioStep::Check(self.screen_check(name, words)?),
        }))
    }

    fn screen_check(&mut self, name: &str, words: &mut Words) -> Result<ScreenCheck, Fault> {
        Ok(match name {
            "screen" => {
                let file = words.word("a file's name")?;
                // This also keeps `--update` from writing over a file of another kind.
                if !file.text.to_ascii_lowercase().ends_with(".png") {
                    let cure = "end it in .png, and put it in quotes if it has spaces";
                    return Err(file.fault("this is not a PNG file's name", cure));
                }
                ScreenCheck::Screen {
                    file: file.text.replace('\\', "/").into(),
                    region: words.region(self.screen)?,
                    tolerance: words.tolerance()?,
                }
            }
            "pixel" => ScreenCheck::Pixel {
                at: words.point(self.screen)?,
                is_wanted: !words.keyword("not"),
                color: words.color()?,
                tolerance: words.tolerance()?,
            },
            "snapshot" => {
                self.has_snapshot = true;
                ScreenCheck::Snapshot
            }
            "backlight" => {
                ScreenCheck::Backlight(words.number("a level", 0..=MAX_BRIGHTNESS.into())? as u8)
            }
            _ if !self.has_snapshot => {
                words.usage = "snapshot, on an earlier line";
                return Err(words.fault("there is no snapshot to compare with"));
            }
            _ => ScreenCheck::SinceSnapshot {
                region: words.region(self.screen)?,
                changed: name == "changed",
            },
        })
    }

    fn send(&self, words: &mut Words) -> Result<Action, Fault> {
        let body = self.pattern(words)?.exact();
        body.map(Action::Send)
            .ok_or_else(|| words.fault("only `expect` may leave bytes open"))
    }

    fn show(&self, words: &mut Words) -> Result<Action, Fault> {
        let name = words.word("a record's name")?;
        let value: Vec<String> = std::iter::from_fn(|| Some(words.take()?.text)).collect();
        match self.project.command(&name.text, &value.join(" ")) {
            Ok(body) => check_fits_frame(body.len(), words).map(|()| Action::Send(body)),
            Err(error @ ShowError::UnknownName { .. }) => {
                Err(name.fault(error.to_string(), "use a `name` from panel.toml"))
            }
            Err(error) => Err(words.fault(error.to_string())),
        }
    }

    fn expectation(&self, words: &mut Words) -> Result<Expectation, Fault> {
        Ok(if words.keyword("nothing") {
            Expectation::Nothing
        } else if words.keyword("last") {
            Expectation::Last(self.pattern(words)?)
        } else if words.keyword("user") {
            Expectation::Next(MessageKind::UserCommand, self.pattern(words)?)
        } else if words.keyword("failed") {
            Expectation::Next(MessageKind::FailedStep, self.pattern(words)?)
        } else {
            Expectation::Next(MessageKind::Frame, self.pattern(words)?)
        })
    }

    fn pattern(&self, words: &mut Words) -> Result<Pattern, Fault> {
        let encoding = self.project.screen.encoding;
        let mut pattern = Pattern::default();
        while !pattern.open_end
            && let Some(word) = words.take()
        {
            let bytes = match word.text.as_str() {
                text if word.is_quoted => encoding.encode(text).ok_or_else(|| {
                    let cure = "change the text, or `encoding` under [screen]";
                    word.fault(format!("{encoding} lacks one of these characters"), cure)
                })?,
                "??" => {
                    pattern.bytes.push(None);
                    continue;
                }
                "..." => {
                    pattern.open_end = true;
                    continue;
                }
                text => hex::parse(text).map_err(|_| {
                    let cure =
                        "write two digits a byte, text in \"quotes\", a comment after \"# \"";
                    word.fault("this is not hex", cure)
                })?,
            };
            pattern.bytes.extend(bytes.into_iter().map(Some));
        }
        check_fits_frame(pattern.bytes.len(), words).map(|()| pattern)
    }

    fn touch(&mut self, words: &mut Words) -> Result<Touch, Fault> {
        if words.keyword("down") {
            self.move_finger(words, false, true)?;
            Ok(Touch::Down(words.point(self.screen)?))
        } else if words.keyword("move") {
            self.move_finger(words, true, true)?;
            Ok(Touch::Move(words.point(self.screen)?))
        } else if words.keyword("up") {
            self.move_finger(words, true, false).map(|()| Touch::Up)
        } else if words.keyword("cancel") {
            self.move_finger(words, true, false).map(|()| Touch::Cancel)
        } else {
            Err(words.fault("`touch` needs down, move, up or cancel"))
        }
    }

    fn drag(&mut self, words: &mut Words) -> Result<Action, Fault> {
        self.move_finger(words, false, false)?;
        Ok(Action::Drag {
            from: words.point(self.screen)?,
            to: words.point(self.screen)?,
            time: match words.is_empty() {
                true => USUAL_DRAG,
                false => words.time(MAX_DRAG)?,
            },
        })
    }

    /// Checks that the finger is down, or not, `before` a step, and notes how it is `after`.
    fn move_finger(&mut self, words: &mut Words, before: bool, after: bool) -> Result<(), Fault> {
        let message;
        (message, words.usage) = match (std::mem::replace(&mut self.is_touching, after), before) {
            (true, false) => ("the finger is still down", "touch up, before this line"),
            (false, true) => ("the finger is not down", "touch down X Y, before this line"),
            _ => return Ok(()),
        };
        Err(words.fault(message))
    }
}

fn format(words: &mut Words) -> Result<(), Fault> {
    let word = words.word("a version")?;
    if word.text == FORMAT.to_string() {
        return Ok(());
    }
    let message = format!("this panelctl reads only format {FORMAT}");
    Err(word.fault(message, "upgrade paneld, or correct the number"))
}

fn check_fits_frame(length: usize, words: &Words) -> Result<(), Fault> {
    check_length(length).map_err(|error| words.fault(error.to_string()))
}
