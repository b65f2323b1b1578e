//! All the records of a project.

use std::any::Any;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::Directory;
use super::record::Record;
use super::text::Font;
use crate::protocol::{Actions, Opcode, RecordKey, Refusal};
use crate::text_file::fault::Faults;

#[derive(Default)]
pub struct Records {
    pub(super) all: HashMap<RecordKey, Arc<dyn Record>>,
    /// They draw nothing themselves: the engine runs their steps.
    pub(super) macros: HashMap<u16, Actions>,
    /// Those that stay above any video, camera or held button.
    pub stays_above: Arc<HashSet<RecordKey>>,
}

impl Records {
    pub fn find(&self, key: RecordKey) -> Result<Arc<dyn Record>, Refusal> {
        match self.all.get(&key) {
            Some(record) => Ok(record.clone()),
            None if key == RecordKey::new(Opcode::TEXT_BOX, 0u8) => Ok(Arc::new(Font::default())),
            None => Err(Refusal::NoRecord(key)),
        }
    }

    /// The record with this key, if it is a `T`.
    pub fn get<T: Any>(&self, key: RecordKey) -> Option<&T> {
        (&**self.all.get(&key)? as &dyn Any).downcast_ref()
    }

    /// Every record that is a `T`, in any order.
    pub fn all<T: Any>(&self) -> impl Iterator<Item = &T> {
        self.all
            .values()
            .filter_map(|record| (&**record as &dyn Any).downcast_ref())
    }

    /// The actions of a macro.
    pub fn macro_actions(&self, id: u8) -> Result<Actions, Refusal> {
        let missing = || Refusal::NoRecord(RecordKey::new(Opcode::MACRO, id));
        self.macros.get(&id.into()).copied().ok_or_else(missing)
    }

    /// Looks up the names in each `above`, now that all are known.
    pub fn resolve_above(&mut self, directory: &Directory, faults: &mut Faults) {
        let lists = self.all.values().flat_map(|record| record.above_lists());
        let keys = lists.flat_map(|above| above.resolve(directory, faults));
        self.stays_above = Arc::new(keys.copied().collect());
    }
}
