//! The messages from the panel, and the rules for expecting them.
//!
//! A reply of success may be expected or ignored. All else must be expected,
//! in order, before the next action.

use std::collections::VecDeque;

use anyhow::bail;

use super::step::{Expectation, MessageKind, Pattern};
use crate::project::Project;
use crate::protocol::hex::Hex;

/// One message from the panel.
pub struct Message {
    pub kind: MessageKind,
    pub body: Vec<u8>,
    /// What it means, for people.
    pub meaning: String,
    /// Whether a scenario may leave out the `expect` step for it.
    pub is_optional: bool,
}

impl Message {
    /// The message as it is written after `expect`.
    fn as_expect_step(&self) -> String {
        format!("{}{}", prefix(self.kind), Hex(&self.body))
    }

    fn described(&self) -> String {
        format!("{} ({})", self.as_expect_step(), self.meaning)
    }
}

fn prefix(kind: MessageKind) -> &'static str {
    match kind {
        MessageKind::Frame => "",
        MessageKind::UserCommand => "user ",
        MessageKind::FailedStep => "failed ",
    }
}

/// The messages that no step has taken yet.
#[derive(Default)]
pub struct Inbox(VecDeque<Message>);

impl Inbox {
    pub fn push(&mut self, message: Message) {
        self.0.push_back(message);
    }

    /// Empties it, and fails if it holds a message that is not optional.
    pub fn drain_unexpected(&mut self) -> anyhow::Result<()> {
        match self.0.drain(..).find(|message| !message.is_optional) {
            Some(message) => bail!(
                "nothing expects {}\n  if that is right, add the step: expect {}",
                message.described(),
                message.as_expect_step()
            ),
            None => Ok(()),
        }
    }

    pub fn expect(&mut self, expectation: &Expectation, project: &Project) -> anyhow::Result<()> {
        match expectation {
            Expectation::Nothing => match self.0.iter().find(|message| !message.is_optional) {
                Some(message) => bail!("expected nothing\n   but got {}", message.described()),
                None => Ok(()),
            },
            Expectation::Next(kind, pattern) => self.take(*kind, pattern, project),
            Expectation::Last(pattern) => {
                self.0.retain(|message| !message.is_optional);
                while let (Some(first), Some(second)) = (self.0.front(), self.0.get(1))
                    && (first.kind, first.body.get(..2)) == (second.kind, second.body.get(..2))
                {
                    self.0.pop_front();
                }
                self.take(MessageKind::Frame, pattern, project)
            }
        }
    }

    fn take(
        &mut self,
        kind: MessageKind,
        pattern: &Pattern,
        project: &Project,
    ) -> anyhow::Result<()> {
        let mut got = "nothing".to_owned();
        while let Some(message) = self.0.pop_front() {
            if message.kind == kind && pattern.matches(&message.body) {
                return Ok(());
            }
            got = message.described();
            if !message.is_optional {
                break;
            }
        }
        let meaning = pattern.exact().map(|body| match kind {
            MessageKind::Frame => format!(" ({})", project.describe_message(&body)),
            _ => format!(" ({})", project.describe_command(&body)),
        });
        let (prefix, meaning) = (prefix(kind), meaning.unwrap_or_default());
        bail!("expected {prefix}{pattern}{meaning}\n   but got {got}")
    }
}
