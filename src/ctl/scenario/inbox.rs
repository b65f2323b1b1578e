//! What the panel has said, and the rules for expecting it.
//!
//! A reply of success may be expected or passed over. All else must be expected,
//! in order, before the next action.

use std::collections::VecDeque;

use anyhow::bail;

use super::step::{Expectation, Kind, Pattern};
use crate::project::Project;
use crate::protocol::hex::Hex;

/// One thing that the panel said.
pub struct Message {
    pub kind: Kind,
    pub body: Vec<u8>,
    /// What it means, for people.
    pub words: String,
    /// Whether it may go unexpected.
    pub is_routine: bool,
}

impl Message {
    /// As an `expect` step would spell it.
    fn spelled(&self) -> String {
        format!("{}{}", prefix(self.kind), Hex(&self.body))
    }

    fn described(&self) -> String {
        format!("{} ({})", self.spelled(), self.words)
    }
}

fn prefix(kind: Kind) -> &'static str {
    match kind {
        Kind::Frame => "",
        Kind::UserCommand => "user ",
        Kind::FailedStep => "failed ",
    }
}

/// The messages that no step has taken yet.
#[derive(Default)]
pub struct Inbox(VecDeque<Message>);

impl Inbox {
    pub fn push(&mut self, message: Message) {
        self.0.push_back(message);
    }

    /// Empties it, and fails if that would lose anything but routine.
    pub fn settle(&mut self) -> anyhow::Result<()> {
        match self.0.drain(..).find(|message| !message.is_routine) {
            Some(message) => bail!(
                "nothing expects {}\n  if that is right, add the step: expect {}",
                message.described(),
                message.spelled()
            ),
            None => Ok(()),
        }
    }

    pub fn expect(&mut self, expectation: &Expectation, project: &Project) -> anyhow::Result<()> {
        match expectation {
            Expectation::Nothing => match self.0.iter().find(|message| !message.is_routine) {
                Some(message) => bail!("expected nothing\n   but got {}", message.described()),
                None => Ok(()),
            },
            Expectation::Next(kind, pattern) => self.take(*kind, pattern, project),
            Expectation::Last(pattern) => {
                self.0.retain(|message| !message.is_routine);
                while let (Some(first), Some(second)) = (self.0.front(), self.0.get(1))
                    && (first.kind, first.body.get(..2)) == (second.kind, second.body.get(..2))
                {
                    self.0.pop_front();
                }
                self.take(Kind::Frame, pattern, project)
            }
        }
    }

    fn take(&mut self, kind: Kind, pattern: &Pattern, project: &Project) -> anyhow::Result<()> {
        let mut got = "nothing".to_owned();
        while let Some(message) = self.0.pop_front() {
            if message.kind == kind && pattern.matches(&message.body) {
                return Ok(());
            }
            got = message.described();
            if !message.is_routine {
                break;
            }
        }
        let words = pattern.exact().map(|body| match kind {
            Kind::Frame => format!(" ({})", project.describe_message(&body)),
            _ => format!(" ({})", project.describe_command(&body)),
        });
        let (prefix, words) = (prefix(kind), words.unwrap_or_default());
        bail!("expected {prefix}{pattern}{words}\n   but got {got}")
    }
}
