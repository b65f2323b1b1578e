//! Follows records whose opcode or id an edit has changed, by their names.
//!
//! A border, for one, moves a rectangle to another opcode.

use super::Step;
use crate::protocol::levetop::{encode_command, parse_command};
use crate::protocol::{Command, RecordKey};
use crate::records::Directory;

/// The records before and after an edit.
pub struct Renaming<'a> {
    pub old: &'a Directory,
    pub new: &'a Directory,
}

impl Renaming<'_> {
    /// Makes a step name the same records as before.
    pub fn apply(&self, step: &mut Step) {
        match step {
            Step::Commands(bodies, _) => bodies.iter_mut().for_each(|body| self.rewrite(body)),
            Step::Set(key, _) => *key = self.key(*key),
        }
    }

    /// The key that a record has now. One with no name, or whose name has gone, keeps its key.
    pub fn key(&self, old: RecordKey) -> RecordKey {
        self.old
            .name(old)
            .and_then(|name| self.new.key(name))
            .unwrap_or(old)
    }

    fn rewrite(&self, body: &mut Vec<u8>) {
        let Ok(command) = parse_command(body) else {
            return;
        };
        let Some(old) = command.record() else { return };
        let new = self.key(old);
        *body = match command {
            _ if new == old => return,
            Command::Show(_, value) if new.opcode.kind() == old.opcode.kind() => {
                encode_command(Command::Show(new, value))
            }
            Command::Remove(_) if new.opcode == old.opcode => encode_command(Command::Remove(new)),
            // With no value, it can show a record of any kind.
            Command::Show(..) | Command::Macro(_) if body.len() == 2 => {
                vec![new.opcode.0, new.id as u8]
            }
            _ => return,
        };
    }
}
