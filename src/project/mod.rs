//! `panel.toml` and its files: reading, checking and converting.

mod actions;
mod assets;
mod cures;
mod describe;
mod dictionary;
mod directory;
mod encoding;
mod fault;
mod finder;
mod fonts;
mod identity;
mod load;
mod reader;
pub mod records;
mod room;
mod source;
mod spelling;
mod warnings;

pub use actions::{Actions, MAX_DEPTH, MAX_STEPS};
pub use assets::{
    Album, AssetError, Assets, Bookmark, Conversion, Environment, FilmId, Library, Limits,
    MAX_SIDE, PictureId, SoundReader, decode_picture, forget_converted, system_face,
};
pub use cures::syntax_faults;
pub use describe::describe_reply;
pub use dictionary::{Candidate, Dictionary};
pub use directory::{Directory, ShowError};
pub use encoding::WireEncoding;
pub use fault::{Fault, Report};
pub use finder::Finder;
pub use fonts::FontsConfig;
pub use load::{Loaded, check_fit, json_schema, load};
pub use reader::{integer, wrong_value};
pub use source::{File, MANIFEST, Source, folder_of};
pub use spelling::nearest;

use self::records::Records;
use crate::gfx::{Color, Size};
use crate::protocol::RecordKey;

/// The `[screen]` table.
#[derive(Clone, Copy, Debug, Default)]
pub struct Screen {
    pub size: Size,
    pub background: Color,
    pub encoding: WireEncoding,
    pub hold: HoldMode,
}

/// What 8E does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum HoldMode {
    #[default]
    Off,
    /// 01 freezes the display, and 00 shows what was drawn since.
    Freeze,
    /// 00 freezes it and starts drawing afresh from the backdrop, and 01 shows the result.
    Buffer,
}

/// A user interface, checked and ready to run.
#[derive(Default)]
pub struct Project {
    pub screen: Screen,
    pub records: Records,
    pub directory: Directory,
    /// Only if a keyboard offers pinyin and the board has one.
    pub dictionary: Option<Dictionary>,
    /// It differs for a project that may draw or number anything differently.
    pub identity: u64,
    actions: Vec<Vec<Vec<u8>>>,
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
        directory::body(key, value, self.screen.encoding)
    }
}
