//! The panel's behaviour, with no I/O and no clock.
//!
//! [`Input`]s and the time go in. Replies, [`Output`]s, damage and the next deadline come out.

mod core;
mod history;
mod input;
mod journal;
mod light;
mod macros;
mod notice;
mod overlays;
mod replay;
mod resume;
mod touch;

use std::borrow::Cow;
use std::mem;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

pub use input::Input;
pub use journal::Journal;
pub use light::MAX_BRIGHTNESS;
pub use overlays::update_card::UpdateNews;
pub use resume::{snapshot_limit, upgrade as upgrade_snapshot};

use self::core::Core;
use self::overlays::test_pattern::{self, TestPattern};
use self::overlays::update_card;
use crate::assets::Assets;
use crate::gfx::{Canvas, Color, Damage, Frame, Painter, Rect, Size};
pub use crate::layers::{
    Calibration, Clip, Ending, Feed, MissingMedia, Now, Output, Photo, PhotoRequest, Request,
    Saved, Settings, Ticket, Touch, TouchSource,
};
use crate::layers::{Context, Damaged, Depth, TrackedAssets};
use crate::project::Project;
use crate::protocol::levetop::Answer;
use crate::protocol::levetop::parse_command;
use crate::protocol::{Command, Opcode, RecordKey, Refusal, Reply};
use crate::records::{self, Viewer};

/// A whole panel.
pub struct Engine {
    core: Core,
    /// `None` unless the owner has asked for one.
    journal: Option<Journal>,
}

/// Projects.
impl Engine {
    /// A panel with no project and no pixels yet.
    pub fn new(settings: Settings, saved: Saved, now: Now) -> Self {
        Self {
            core: Core::new(Context::new(settings, saved, now)),
            journal: None,
        }
    }

    /// Starts a project cold.
    pub fn load(&mut self, project: impl Into<Rc<Project>>, assets: impl Assets + 'static) {
        let assets = TrackedAssets::new(assets);
        self.core.replace_project(project.into(), assets);
        self.core.start();
    }

    /// From now on, keeps what [`Engine::load_in_place`] needs.
    pub fn keep_history(&mut self) {
        self.core.history.get_or_insert_default();
    }

    /// Switches to an edited project, and shows the same page with the same values. The host is
    /// told nothing. With no history or no running project, this is a cold start.
    pub fn load_in_place(&mut self, project: Project, assets: impl Assets + 'static) {
        if !self.core.has_project || self.core.history.is_none() {
            return self.load(project, assets);
        }
        replay::switch_project(&mut self.core, project.into(), TrackedAssets::new(assets));
    }

    /// Drops the project, and shows why on a screen of `size`.
    pub fn fail(&mut self, size: Size, title: &str, paragraphs: impl Iterator<Item = String>) {
        self.core
            .replace_project(Project::blank(size).into(), TrackedAssets::default());
        self.core.has_project = false;
        notice::draw(title, paragraphs, &mut self.core.cx);
    }

    /// The running project; it is blank while there is none.
    pub fn project(&self) -> &Project {
        &self.core.project
    }

    pub fn has_project(&self) -> bool {
        self.core.has_project
    }

    /// Whether the project has a control of this name that a key can work.
    pub fn has_control(&self, name: &str) -> bool {
        let key = self.project().directory.key(name);
        key.is_some_and(|key| matches!(key.opcode, Opcode::BUTTON | Opcode::AREA))
    }
}

/// Inputs.
impl Engine {
    /// Tells the time and does all that is due. Call it before each input, and at the
    /// [`Engine::deadline`].
    pub fn advance(&mut self, now: Now) {
        self.core.cx.clock.now = now;
        if self.deadline().is_some_and(|due| due <= now.uptime) {
            self.handle(Input::Time);
        }
    }

    /// Runs a command, from whichever codec.
    pub fn run(&mut self, command: Command<'_>) -> Result<Reply, Refusal> {
        let mark = self.journal.is_some().then(|| self.journal().entries.len());
        let outcome = self.note_and_run(Input::Command(command));
        // A refused command changed nothing. So a host that keeps asking for a missing file need
        // cost no checkpoints.
        if let Some((journal, mark)) = self.journal.as_mut().zip(mark)
            && outcome.is_err()
            && self.core.cx.assets.take_unrepeatable_read()
        {
            journal.entries.truncate(mark);
        }
        outcome
    }

    /// [`Engine::run`] through the chips' codec: takes the body of a frame, and gives the reply's.
    pub fn execute(&mut self, body: &[u8]) -> Answer {
        let outcome = parse_command(body).and_then(|command| self.run(command));
        Answer::new(body, outcome)
    }

    /// Takes an input that nobody waits to have answered.
    pub fn handle(&mut self, input: Input<'_>) {
        // Only a command can be refused.
        let _ = self.note_and_run(input);
    }

    fn note_and_run(&mut self, input: Input<'_>) -> Result<Reply, Refusal> {
        let is_needless = match input {
            // A host that only polls then costs no writes.
            Input::Command(Command::Ping | Command::Version | Command::ReadClock) => true,
            // The pattern takes them, and it is not resumed.
            Input::Touch(..) | Input::Hotkey(..) => self.shows_test_pattern(),
            _ => false,
        };
        if let Some(journal) = self.journal.as_mut().filter(|_| !is_needless) {
            journal.add(self.core.cx.clock.now, &input);
        }
        self.core.handle(input)
    }

    /// Shows a frame of moving pictures, or with none the screen beneath. It ignores a stale ticket.
    pub fn deliver_frame(&mut self, ticket: Ticket, frame: Option<Frame>) {
        let mut viewers = self.core.stack.all_mut::<Viewer>();
        if let Some(viewer) = viewers.find(|viewer| viewer.ticket == ticket) {
            viewer.set_frame(frame, &mut self.core.cx);
        }
    }

    /// Whether the slideshow that made `request` still runs and waits for it.
    pub fn wants_photo(&self, request: &PhotoRequest) -> bool {
        records::wants_photo(request, &self.core.stack)
    }

    /// Hands a photo to its slideshow, or drops it if that has ended.
    pub fn deliver_photo(&mut self, photo: Photo) {
        records::deliver_photo(photo, &mut self.core.stack, &mut self.core.cx);
    }

    /// Puts up the overlay that tells how an update from a card goes, or changes it.
    pub fn show_update(&mut self, news: UpdateNews) {
        update_card::show(news, &mut self.core.stack, &mut self.core.cx);
    }

    /// Shows the test pattern afresh for `time`, at the size of the `display` if one is open.
    pub fn show_test_pattern(&mut self, display: Option<Size>, time: Duration) {
        self.core.cx.outputs.is_unrepeatable = true;
        self.core.cancel_presses();
        let size = display.unwrap_or(self.size());
        let due = self.uptime().saturating_add(time);
        test_pattern::show(size, due, &mut self.core.stack, &mut self.core.cx);
    }

    /// Draws the pattern again if it is up and the display's size has changed.
    pub fn fit_test_pattern(&mut self, display: Option<Size>) {
        if let Some(pattern) = self.test_pattern()
            && pattern.size() != display.unwrap_or(self.size())
        {
            self.show_test_pattern(display, pattern.due.saturating_sub(self.uptime()));
        }
    }

    /// Reveals the screen as it is by now.
    pub fn end_test_pattern(&mut self) {
        let Core { stack, cx, .. } = &mut self.core;
        stack.close(Depth::TEST_PATTERN, cx);
    }

    /// Has `watcher` told the number of each step of a macro, from 0, before that step runs.
    pub fn watch_steps(&mut self, watcher: impl FnMut(usize) + 'static) {
        self.core.on_step = Box::new(watcher);
    }
}

/// Outputs and state.
impl Engine {
    /// What has piled up since the last call. Pass it on after the reply that it follows.
    pub fn take_outputs(&mut self) -> Vec<Output> {
        mem::take(&mut self.core.cx.outputs.queue)
    }

    /// The uptime that it was told last.
    pub fn uptime(&self) -> Duration {
        self.core.cx.clock.uptime()
    }

    /// The uptime at which something next happens by itself.
    pub fn deadline(&self) -> Option<Duration> {
        let report = self.core.cx.outputs.slider_reports.deadline();
        self.core.stack.deadline().into_iter().chain(report).min()
    }

    pub fn saved(&self) -> Saved {
        self.core.cx.saved()
    }

    /// The level that was set last, even while the screen is off.
    pub fn brightness(&self) -> u8 {
        self.core.light.level
    }

    /// The level that the lamp should have now.
    pub fn backlight(&self) -> u8 {
        match self.core.light.output() {
            _ if self.shows_test_pattern() => MAX_BRIGHTNESS,
            // Whoever brings a card must see the result, even if the host has put the light out.
            0 if self.core.stack.get(Depth::UPDATE).is_some() => MAX_BRIGHTNESS,
            level => level,
        }
    }

    pub fn volume(&self) -> u8 {
        self.core.cx.values.volume
    }

    /// Whether a command waits for its [`Output::Calibrated`].
    pub fn is_calibrating(&self) -> bool {
        self.core.stack.get(Depth::CALIBRATION).is_some()
    }

    pub fn shows_test_pattern(&self) -> bool {
        self.test_pattern().is_some()
    }

    fn test_pattern(&self) -> Option<&TestPattern> {
        self.core.stack.get_as(Depth::TEST_PATTERN)
    }

    /// Each control that takes touches now, and the rectangle around it.
    pub fn touch_areas(&self) -> Vec<(RecordKey, Rect)> {
        let (stack, targets) = (&self.core.stack, &self.core.cx.targets);
        let targets = targets.areas.iter().chain(&targets.buttons);
        let reachable = targets.filter(|_| !stack.has_modal());
        let areas = reachable.map(|target| (target.key, target.rect));
        stack.touch_areas().chain(areas).collect()
    }
}

/// What is in sight.
impl Engine {
    /// The project's size.
    pub fn size(&self) -> Size {
        self.core.cx.screen.size
    }

    /// The size of what is in sight: the project's, or the test pattern's.
    pub fn view_size(&self) -> Size {
        self.test_pattern().map_or(self.size(), TestPattern::size)
    }

    /// Whether anything in sight has changed since [`Engine::take_damage`].
    pub fn has_damage(&self) -> bool {
        let surface = &self.core.cx.surface;
        !surface.top_damage.is_empty() || !(surface.damage.is_empty() || self.is_covered())
    }

    pub fn take_damage(&mut self) -> Damage {
        let mut damage = match self.is_covered() {
            true => Damage::default(),
            false => mem::take(&mut self.core.cx.surface.damage),
        };
        for area in mem::take(&mut self.core.cx.surface.top_damage).rects() {
            damage.add(area.intersect(self.view_size().rect()));
        }
        damage
    }

    /// Whether a layer from the held picture up hides all that changes beneath.
    fn is_covered(&self) -> bool {
        let mut layers = self.core.stack.down_to(Depth::HOLD);
        layers.any(|(_, layer)| layer.hides(self.size().rect()))
    }

    /// What is in sight, if that is the screen itself with nothing over it.
    pub fn finished_screen(&self) -> Option<Arc<Canvas>> {
        let is_bare = self.core.stack.down_to(Depth::VIDEO).next().is_none();
        is_bare.then(|| self.core.cx.surface.screen().clone())
    }

    /// Draws `area` of what is in sight on a canvas of [`Engine::view_size`].
    pub fn compose(&self, area: Rect, canvas: &mut Canvas) {
        let Core { stack, cx, .. } = &self.core;
        stack.draw(.., &mut Painter::new(canvas, area), cx);
    }

    pub fn screenshot(&self) -> Canvas {
        let mut canvas = Canvas::new(self.view_size(), Color::BLACK);
        self.compose(canvas.bounds(), &mut canvas);
        canvas
    }
}

/// For the tests of records.
#[cfg(test)]
impl Engine {
    pub fn context(&mut self) -> &mut Context {
        &mut self.core.cx
    }

    pub fn stack(&self) -> &crate::layers::Stack {
        &self.core.stack
    }
}

/// Resuming.
impl Engine {
    /// The journal, which the first call starts. It grows until the caller clears it.
    pub fn journal(&mut self) -> &mut Journal {
        let (journal, cx) = (self.journal.get_or_insert_default(), &mut self.core.cx);
        journal.has_gap |= cx.assets.take_unrepeatable_read();
        journal.has_gap |= mem::take(&mut cx.outputs.is_unrepeatable);
        journal
    }

    /// The state as sections, in parts to be joined end to end. The pixels are lent and not copied.
    pub fn snapshot(&self) -> postcard::Result<Vec<Cow<'_, [u8]>>> {
        resume::save(&self.core)
    }

    /// Goes on from another engine's snapshot and the journal's entries since. This one must have
    /// just loaded the same project. It forgets that start and its outputs, unless it fails.
    ///
    /// A finger or key that was down is called off, since its release may have been missed.
    pub fn resume(&mut self, snapshot: &[u8], entries: &[u8]) -> Result<(), Damaged> {
        resume::resume(&mut self.core, snapshot, entries)?;
        self.core.cancel_presses();
        self.advance(self.core.cx.clock.now);
        self.core.cx.outputs.is_unrepeatable = true;
        Ok(())
    }
}
