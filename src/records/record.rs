//! What every kind of record does.

use std::any::Any;
use std::sync::Arc;

use super::above::Above;
use crate::assets::PictureId;
use crate::gfx::Picture;
use crate::layers::{Context, Damaged, HeldPictures, Layer, Section, Stack};
use crate::protocol::{RecordKey, Refusal, Value};

/// A record as it was read. It never changes; any state is in the layer that it adds.
pub trait Record: Any + Send + Sync {
    /// Draws, starts or plays it.
    fn show(self: Arc<Self>, show: Show<'_>, cx: &mut Context) -> Result<(), Refusal>;

    /// Takes it off the screen, if its kind has a command for that.
    fn remove(&self, key: RecordKey, stack: &mut Stack, cx: &mut Context) -> Result<(), Refusal> {
        stack.erase(key, cx);
        Ok(())
    }

    /// Makes its layer again from what that saved, and draws nothing. It must check each number.
    fn restore(self: Arc<Self>, _: SavedLayer<'_>, _: &mut Context) -> Restored {
        Err(Damaged)
    }

    /// The value that fills it, if it is a gauge.
    fn full_value(&self) -> Value<'static> {
        Value::None
    }

    /// Each `above` list in it.
    fn above_lists(&self) -> Vec<&Above> {
        Vec::new()
    }
}

/// A record that is on the page, with the state of its layer.
pub struct Shown<R, S> {
    pub key: RecordKey,
    pub record: Arc<R>,
    pub state: S,
}

impl<R, S> Shown<R, S> {
    pub fn new(key: RecordKey, record: Arc<R>, state: S) -> Box<Self> {
        Box::new(Self { key, record, state })
    }
}

/// A command to show a record.
pub struct Show<'a> {
    pub key: RecordKey,
    pub value: Value<'a>,
    /// For a record that adds a layer or changes the page.
    pub stack: &'a mut Stack,
}

/// What a snapshot has of a record's layer.
#[derive(Clone, Copy)]
pub struct SavedLayer<'a> {
    pub key: RecordKey,
    pub section: Section<'a>,
    /// The `media:` pictures that were in use, as they were then.
    pictures: &'a [HeldPicture],
}

/// A picture, and the record whose layer holds it. With none it is the backdrop.
pub type HeldPicture = (Option<RecordKey>, PictureId, Arc<Picture>);

impl<'a> SavedLayer<'a> {
    pub fn new(key: RecordKey, section: Section<'a>, pictures: &'a [HeldPicture]) -> Self {
        Self {
            key,
            section,
            pictures,
        }
    }

    /// Those that this layer held.
    pub fn pictures(&self) -> HeldPictures {
        let held = self.pictures.iter().filter(|it| it.0 == Some(self.key));
        HeldPictures::from_iter(held.map(|(_, id, picture)| (*id, picture.clone())))
    }
}

/// `None` if the layer's files have gone.
pub type Restored = Result<Option<Box<dyn Layer>>, Damaged>;
