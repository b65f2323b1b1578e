//! What a project holds once it is loaded.

use std::sync::Arc;

use crate::assets::Dictionary;
use crate::gfx::Size;
use crate::layers::Screen;
use crate::protocol::{Actions, RecordKey};
use crate::records::{Directory, Records, ShowError, command_body};

/// A user interface, checked and ready to run.
#[derive(Default)]
pub struct Project {
    pub screen: Screen,
    pub records: Records,
    pub directory: Directory,
    /// Only if a keyboard offers pinyin and the board has one.
    pub dictionary: Option<Arc<Dictionary>>,
    /// It differs for a project that may draw or number anything differently.
    pub identity: u64,
    pub(super) actions: Vec<Vec<Vec<u8>>>,
}

impl Project {
    /// A screen with no records.
    pub fn blank(size: Size) -> Self {
        Self {
            screen: Screen {
                size,
                ..Screen::default()
            },
            ..Self::default()
        }
    }

    /// The bodies of a list of actions.
    pub fn steps(&self, Actions(list): Actions) -> &[Vec<u8>] {
        list.and_then(|list| self.actions.get(list))
            .map_or(&[], Vec::as_slice)
    }

    /// The body that shows the record called `name` with `value`, which may be empty.
    pub fn command(&self, name: &str, value: &str) -> Result<Vec<u8>, ShowError> {
        self.directory.command(name, value, self.screen.encoding)
    }

    /// As [`Project::command`], for a record that may have no name. Fails with what it takes.
    pub fn command_for(&self, key: RecordKey, value: &str) -> Result<Vec<u8>, String> {
        command_body(key, value, self.screen.encoding)
    }
}
