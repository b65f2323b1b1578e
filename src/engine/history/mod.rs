//! What has drawn the screen, so that an edited project can draw it again.
//!
//! Macros are kept as calls and not as their steps, so that an edit of a macro shows too.

pub mod renaming;
#[cfg(test)]
mod tests;

use crate::layers::Registers;
use crate::protocol::levetop::parse_command;
use crate::protocol::{Command, Kind, RecordKey, Value, Window};

/// With more steps than this, or more bytes in their bodies, the least useful are forgotten.
const MAX_STEPS: usize = 1024;
const MAX_BYTES: usize = 256 << 10;

/// The steps since the screen was last covered.
#[derive(Default)]
pub struct History {
    /// Earliest first. The first is the one that covered the screen.
    pub steps: Vec<(Replaces, Step)>,
    /// The video that was started last. Only that one may still be playing.
    pub video: Option<(RecordKey, Option<Window>)>,
    pub is_replaying: bool,
}

/// One thing that changed the screen.
#[derive(PartialEq)]
pub enum Step {
    /// A command, or a control's actions. If they call macros, also the registers as they were.
    Commands(Vec<Vec<u8>>, Option<Box<Registers>>),
    /// A finger moved a slider to this value, or turned a pager or gallery to this page.
    Set(RecordKey, usize),
}

/// Which earlier steps a step makes needless.
#[derive(Clone, Copy, PartialEq)]
pub enum Replaces {
    /// Any that gave this record a value.
    Value(RecordKey),
    /// Any that filled the text box with these corners.
    TextBox([(u16, u16); 2]),
    /// Any that drew this ring from this angle. One with no track may hold several arcs.
    Arc(RecordKey, u16),
    /// Any that is the same step.
    Equal,
    /// Any that is the same step. It has a place, so a host can make any number that differ.
    EqualPlaced,
}

impl Step {
    /// The step for commands that are about to run, if they may draw.
    pub fn of_commands(bodies: Vec<Vec<u8>>, registers: &Registers) -> Option<Self> {
        let mut commands = bodies.iter().flat_map(|body| parse_command(body));
        let draws = |command| is_replayed(command) && !matches!(command, Command::Register(_));
        commands.clone().any(draws).then_some(())?;
        let calls_macro = |command| {
            matches!(
                command,
                Command::Macro(_) | Command::RegisterMacro(_) | Command::Reset
            )
        };
        let registers = commands
            .any(calls_macro)
            .then(|| Box::new(registers.clone()));
        Some(Self::Commands(bodies, registers))
    }

    pub fn replaces(&self) -> Replaces {
        let (key, value) = match (self, self.bodies()) {
            (Self::Set(key, _), _) => return Replaces::Value(*key),
            (_, [body]) => match parse_command(body) {
                Ok(Command::Show(key, value)) => (key, value),
                _ => return Replaces::Equal,
            },
            _ => return Replaces::Equal,
        };
        match value {
            Value::Text(_) | Value::Data(_) | Value::Number(_) => Replaces::Value(key),
            Value::Arc { start, .. } => Replaces::Arc(key, start),
            Value::TextBox(text) => Replaces::TextBox([text.top_left, text.bottom_right]),
            Value::Place(_) | Value::Image(..) => Replaces::EqualPlaced,
            Value::None | Value::Repeat(_) | Value::Window(_) => Replaces::Equal,
        }
    }

    fn bodies(&self) -> &[Vec<u8>] {
        match self {
            Self::Commands(bodies, _) => bodies,
            Self::Set(..) => &[],
        }
    }
}

impl History {
    /// Notes a step once it has run.
    pub fn add(&mut self, step: Step) {
        if self.is_replaying {
            return;
        }
        let rule = step.replaces();
        self.steps.retain(|(old_rule, old)| match rule {
            Replaces::Value(_) | Replaces::TextBox(_) | Replaces::Arc(..) => *old_rule != rule,
            Replaces::Equal | Replaces::EqualPlaced => *old != step,
        });
        let size = |step: &Step| step.bodies().iter().map(Vec::len).sum::<usize>();
        let mut bytes = self.steps.iter().map(|(_, old)| size(old)).sum::<usize>() + size(&step);
        while self.steps.len() > 1 && (self.steps.len() >= MAX_STEPS || bytes > MAX_BYTES) {
            let is_cheap = |(rule, old): &(Replaces, Step)| {
                matches!(
                    rule,
                    Replaces::EqualPlaced | Replaces::TextBox(_) | Replaces::Arc(..)
                ) || old.bodies() == step.bodies()
            };
            let victim = 1 + self.steps.iter().skip(1).position(is_cheap).unwrap_or(0);
            bytes -= size(&self.steps.remove(victim).1);
        }
        self.steps.push((rule, step));
    }

    /// The step that is running covers the screen, so nothing before it matters.
    pub fn forget_screen(&mut self) {
        self.steps.clear();
    }

    /// Sees each command before it runs, those of macros too. False if it must be left out.
    pub fn admits(&mut self, command: Command<'_>) -> bool {
        match command {
            _ if self.is_replaying => return is_replayed(command),
            Command::Show(key, Value::Window(window)) => self.video = Some((key, Some(window))),
            Command::Show(key, _) if key.opcode.kind() == Some(Kind::Video) => {
                self.video = Some((key, None))
            }
            _ => {}
        }
        true
    }
}

/// Whether a replay runs it. The rest would be heard, or sets what a replay keeps as it is.
fn is_replayed(command: Command<'_>) -> bool {
    use Command::*;
    match command {
        Show(key, _) => key.opcode.kind().is_none_or(|kind| !kind.row().makes_sound),
        // With `hold = "buffer"`, 00 erases the screen.
        Hold(flag) => !flag,
        Remove(_) | StopAll(_) | Macro(_) | Register(_) | RegisterMacro(_) | Reset => true,
        StopSound | Playback(_) | Volume(_) | Brightness(_) | Power(_) | Samples { .. } => false,
        Calibrate | SetClock(_) | ReadClock | Ping | Version | User(_) => false,
    }
}
