//! What has drawn the screen, so that an edited project can draw it again.
//!
//! Macros are kept as calls and not as their steps, so that an edit of a macro shows too.

mod renaming;
mod replay;
#[cfg(test)]
mod tests;

use super::Engine;
use super::registers::Registers;
use crate::protocol::{Command, RecordKey, Window};

/// With more steps than this, or more bytes in their bodies, the least telling are forgotten.
const MAX_STEPS: usize = 1024;
const MAX_BYTES: usize = 256 << 10;

/// The steps since the screen was last covered.
#[derive(Default)]
pub(super) struct History {
    /// Earliest first. The first is the one that covered the screen.
    steps: Vec<(Slot, Step)>,
    /// The video that was started last. Only that one may still be playing.
    video: Option<(u8, Option<Window>)>,
    is_replaying: bool,
}

/// One thing that changed the screen.
#[derive(PartialEq)]
pub(super) enum Step {
    /// A command, or a control's actions. If they call macros, also the registers that CA saw.
    Commands(Vec<Vec<u8>>, Option<Box<Registers>>),
    /// A finger set a slider to this value.
    Slid(RecordKey, u8),
    /// A finger turned a pager or gallery to this page.
    Turned(RecordKey, usize),
}

/// Which earlier step a step makes needless.
#[derive(Clone, Copy, PartialEq)]
enum Slot {
    /// Any that gave this record a value.
    Value(RecordKey),
    /// Any that filled the text box with these corners.
    TextBox([(u16, u16); 2]),
    /// Any that drew this ring from this angle. One with no track may hold several arcs.
    Arc(u8, u16),
    /// Only its like.
    Fixed,
    /// Only its like, and a host can make any number that differ.
    Loose,
}

impl Step {
    fn slot(&self) -> Slot {
        let bodies = match self {
            Self::Slid(key, _) | Self::Turned(key, _) => return Slot::Value(*key),
            Self::Commands(bodies, _) => bodies.as_slice(),
        };
        let [body] = bodies else {
            return Slot::Fixed;
        };
        match Command::parse(body) {
            Ok(
                command @ (Command::Text { .. }
                | Command::GlyphText { .. }
                | Command::Qr { .. }
                | Command::Bar { .. }
                | Command::Needle { .. }),
            ) => command.record().map_or(Slot::Fixed, Slot::Value),
            Ok(Command::Ring { id, start, .. }) => Slot::Arc(id, start),
            Ok(Command::TextBox(text)) => Slot::TextBox([text.top_left, text.bottom_right]),
            Ok(Command::Image { .. } | Command::Point { .. }) => Slot::Loose,
            _ => Slot::Fixed,
        }
    }

    fn bodies(&self) -> &[Vec<u8>] {
        match self {
            Self::Commands(bodies, _) => bodies,
            Self::Slid(..) | Self::Turned(..) => &[],
        }
    }
}

impl History {
    fn add(&mut self, step: Step) {
        let slot = step.slot();
        self.steps.retain(|(old_slot, old)| match slot {
            Slot::Value(_) | Slot::TextBox(_) | Slot::Arc(..) => *old_slot != slot,
            Slot::Fixed | Slot::Loose => *old != step,
        });
        let size = |step: &Step| step.bodies().iter().map(Vec::len).sum::<usize>();
        let mut bytes = self.steps.iter().map(|(_, old)| size(old)).sum::<usize>() + size(&step);
        while self.steps.len() > 1 && (self.steps.len() >= MAX_STEPS || bytes > MAX_BYTES) {
            let is_cheap = |(slot, old): &(Slot, Step)| {
                matches!(slot, Slot::Loose | Slot::TextBox(_) | Slot::Arc(..))
                    || old.bodies() == step.bodies()
            };
            let victim = 1 + self.steps.iter().skip(1).position(is_cheap).unwrap_or(0);
            bytes -= size(&self.steps.remove(victim).1);
        }
        self.steps.push((slot, step));
    }
}

fn calls_macro(command: &Command<'_>) -> bool {
    matches!(
        command,
        Command::Macro(_) | Command::RegisterMacro { .. } | Command::Reset
    )
}

/// Whether a replay runs it. The rest would be heard, or sets what a replay keeps as it is.
/// 8E 00 is run, since with `hold = "buffer"` it erases the screen.
fn is_replayed(command: &Command<'_>) -> bool {
    !matches!(
        command,
        Command::Sound { .. }
            | Command::StopSound
            | Command::Music { .. }
            | Command::Video { .. }
            | Command::Playback(_)
            | Command::Volume { .. }
            | Command::Brightness { .. }
            | Command::Power(_)
            | Command::Hold(true)
            | Command::Samples { .. }
            | Command::Calibrate
            | Command::SetClock(_)
            | Command::ReadClock
            | Command::Ping
            | Command::Version
            | Command::User(_)
    )
}

impl Engine {
    /// From now on, keeps what [`Engine::load_in_place`] needs.
    pub fn keep_history(&mut self) {
        self.history.get_or_insert_default();
    }

    /// The step for commands that are about to run, if a history is kept and they may draw.
    pub(super) fn step_of(&self, bodies: &[impl AsRef<[u8]>]) -> Option<Step> {
        self.history.as_ref()?;
        let bodies = bodies.iter().map(AsRef::as_ref);
        let mut commands = bodies.clone().filter_map(|body| Command::parse(body).ok());
        let draws = |command| is_replayed(&command) && !matches!(command, Command::Register(_));
        commands.clone().any(draws).then(|| {
            let has_macro = commands.any(|command| calls_macro(&command));
            let registers = has_macro.then(|| Box::new(self.registers.clone()));
            Step::Commands(bodies.map(<[u8]>::to_vec).collect(), registers)
        })
    }

    /// Notes a step once it has run.
    pub(super) fn remember(&mut self, step: Option<Step>) {
        if let Some((history, step)) = self.history.as_mut().zip(step)
            && !history.is_replaying
        {
            history.add(step);
        }
    }

    /// The step that is running covers the screen, so nothing before it matters.
    pub(super) fn forget_screen(&mut self) {
        if let Some(history) = &mut self.history {
            history.steps.clear();
        }
    }

    /// Sees each command before it runs, those of macros too. False if it must be left out.
    pub(super) fn history_admits(&mut self, command: &Command<'_>) -> bool {
        match (&mut self.history, command) {
            (Some(history), _) if history.is_replaying => return is_replayed(command),
            (Some(history), &Command::Video { id, window }) => history.video = Some((id, window)),
            _ => {}
        }
        true
    }
}
