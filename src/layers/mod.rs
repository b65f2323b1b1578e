//! What any kind of UI is built from: a [`Stack`] of [`Layer`]s, and the [`Context`] that each
//! is given to work with.

mod assets;
mod calibration;
mod clock;
mod context;
mod depth;
mod layer;
mod output;
mod photo;
mod player;
mod registers;
mod request;
mod section;
mod settings;
mod stack;
mod surface;
mod targets;

pub use assets::TrackedAssets;
pub use calibration::{Calibration, TouchSource};
pub use clock::{Clock, Now};
pub use context::{Context, Values};
pub use depth::{Depth, LayerId};
pub use layer::{Change, HeldPictures, Layer, Stroke, Touch};
pub use output::{Effect, Output, Outputs, SliderReports};
pub use photo::{Photo, PhotoRequest};
pub use player::{Player, Playing};
pub use registers::Registers;
pub use request::{Clip, Ending, Feed, Request, Ticket};
pub use section::{Damaged, Section, SectionWriter, Sections};
pub use settings::{HoldMode, MissingMedia, Saved, Screen, Settings};
pub use stack::Stack;
pub use surface::{Footprint, Items, Layout, Raised, Reading, Surface, take_plane};
pub use targets::{Release, Target, Targets};
