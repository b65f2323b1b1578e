//! All that another task may ask of a panel.

use std::sync::Arc;
use std::time::Duration;

use tokio::sync::Notify;

use super::{Listeners, Origin, Scene, State, TouchOrigin, ViewerId};
use crate::assets::{Environment, Source};
use crate::engine::{Engine, Touch, UpdateNews};
use crate::gfx::{Canvas, Rect, Size};
use crate::project::Loaded;
use crate::protocol::levetop::Answer;
use crate::text_file::fault::Report;

/// How a project begins.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Start {
    Cold,
    /// On the page that is showing, with its values.
    InPlace,
}

/// The warnings of a project that loaded, or the mistakes of one that did not.
pub type LoadResult = Result<Report, Report>;

/// A running panel, between two commands of its host.
pub trait PanelControl {
    /// The engine, to read from. Every change goes through another method.
    fn engine(&self) -> &Engine;
    /// Where to subscribe to what the panel does.
    fn listeners(&self) -> &Listeners;
    /// The state, with a fresh description of each device.
    fn state(&mut self) -> State;
    /// Runs a command. The caller delivers the reply.
    fn execute(&mut self, body: &[u8], origin: Origin) -> Answer;
    /// Passes a touch to the engine, unless the finger is somebody else's.
    fn touch(&mut self, origin: TouchOrigin, touch: Touch);
    /// Sends a local program's frame to the host, as an event.
    fn send_to_host(&mut self, body: &[u8]);
    /// Shows the test pattern for `time`, or ends it if that is zero.
    fn show_test_pattern(&mut self, time: Duration);
    /// Shows on the screen how an update from a card is going.
    fn show_update(&mut self, news: UpdateNews);
    /// Adds a viewer, unless there are `limit` already. `changed` wakes it for each change.
    fn add_viewer(&mut self, changed: Arc<Notify>, limit: usize) -> Option<ViewerId>;
    /// Forgets a viewer, and cancels its touch.
    fn remove_viewer(&mut self, id: ViewerId);
    /// Brings a viewer up to date. `send` gets each area that it lacks, on a canvas.
    fn catch_up(&mut self, id: ViewerId, send: &mut dyn FnMut(Rect, &Canvas)) -> Scene;
    /// What [`crate::project::load`] needs to read the project again.
    fn project_source(&self) -> (Source, Environment);
    /// The display's size, if one is open.
    fn display_size(&self) -> Option<Size>;
    /// Switches to a project that was just read. One that fails never replaces one that works.
    fn start_project(&mut self, loaded: Result<Loaded, Report>, start: Start)
    -> Result<(), Report>;
    /// How the last load ended.
    fn last_load(&self) -> Option<&LoadResult>;
}
