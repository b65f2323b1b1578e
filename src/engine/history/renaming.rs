//! Follows records whose opcode or id an edit has changed, by their names.
//!
//! A border, for one, moves a rectangle to another opcode.

use super::Step;
use crate::project::Directory;
use crate::protocol::{Command, Opcode, RecordKey};

/// The records before and after an edit.
pub(super) struct Renaming<'a> {
    pub old: &'a Directory,
    pub new: &'a Directory,
}

impl Renaming<'_> {
    /// Makes a step name the same records as before.
    pub fn apply(&self, step: &mut Step) {
        match step {
            Step::Commands(bodies, _) => bodies.iter_mut().for_each(|body| self.rewrite(body)),
            Step::Slid(key, _) | Step::Turned(key, _) => *key = self.key(*key),
        }
    }

    /// The key that a record has now. One with no name, or whose name has gone, keeps its key.
    pub fn key(&self, old: RecordKey) -> RecordKey {
        (self.old.name(old))
            .and_then(|name| self.new.key(name))
            .unwrap_or(old)
    }

    fn rewrite(&self, body: &mut [u8]) {
        let Some(old) = Command::parse(body)
            .ok()
            .and_then(|command| command.record())
        else {
            return;
        };
        let new = self.key(old);
        let is_same_kind = old.opcode.name() == new.opcode.name();
        match body {
            _ if new == old => {}
            [_, .., high, low] if old.opcode == Opcode::IMAGE && is_same_kind => {
                [*high, *low] = new.id.to_be_bytes();
            }
            // With no parameters, it can show a record of any kind.
            [opcode, id, rest @ ..]
                if *opcode == old.opcode.0 && (is_same_kind || rest.is_empty()) =>
            {
                (*opcode, *id) = (new.opcode.0, new.id as u8);
            }
            // It erases or stops the record, by an opcode of its own.
            [_, id, ..] if new.opcode == old.opcode => *id = new.id as u8,
            _ => {}
        }
    }
}
