//! The panel's behaviour, with no I/O and no clock.
//!
//! Commands, touches and the time go in. Replies, [`Output`]s, damage and the next
//! deadline come out.

mod animation;
mod calibration;
mod dispatch;
mod history;
mod hotkeys;
mod light;
mod macros;
mod media;
mod notice;
mod outlines;
mod owner;
mod registers;
mod resume;
mod surface;
mod test_pattern;
mod time;
mod touch;
mod update_card;
mod view;
mod widgets;

use std::rc::Rc;
use std::sync::Arc;

use foldhash::HashMap;
use serde::{Deserialize, Serialize};

pub use calibration::Calibration;
pub use light::MAX_BRIGHTNESS;
pub use media::{Clip, Ending, Lacks, Request, Ticket};
pub use owner::{Answer, Output, Saved, Settings};
pub use resume::{Journal, Unfit, snapshot_limit};
pub use time::Now;
pub use touch::{Touch, TouchSource};
pub use update_card::UpdateNews;
pub use widgets::slideshow::{Photo, PhotoRequest};
pub use widgets::video::Feed;

use self::animation::Running;
use self::calibration::Calibrating;
use self::history::History;
use self::light::Light;
use self::media::Media;
use self::registers::Registers;
use self::resume::{Input, TrackedAssets};
use self::surface::Surface;
use self::test_pattern::TestPattern;
use self::touch::Finger;
use self::update_card::UpdateCard;
use self::view::Hold;
use self::widgets::buttons::{Held, PressedLook, Target};
use self::widgets::curve::Channels;
use self::widgets::video::{Raised, Viewers};
use self::widgets::{Footprint, keys, slider, strip};
use crate::gfx::{Figure, Film, Picture, Plot, Size, Typesetter};
use crate::lru::Lru;
use crate::project::{Actions, Album, Assets, Conversion, File, FilmId, PictureId, Project};
use crate::protocol::{Command, Event, MAX_VOLUME, Opcode, RecordKey, Refusal};

/// Room for the runs of a few hundred large shapes.
const FIGURE_BYTES: usize = 1 << 20;

/// Room for a dozen lines across the screen.
const PLOT_BYTES: usize = 256 << 10;

/// What a page change forgets.
#[derive(Default, Serialize, Deserialize)]
struct Page {
    /// Where each live item was drawn last, so that its next update can erase that.
    footprints: HashMap<RecordKey, Footprint>,
    /// What has been drawn of the records that stay above a video.
    raised: HashMap<RecordKey, Raised>,
    /// Earliest first.
    buttons: Vec<Target>,
    areas: Vec<Target>,
    sliders: Vec<slider::Shown>,
    strip: Option<strip::Shown>,
    /// What the strip's page has yet to run.
    arrival: Actions,
    /// The one that is armed.
    swipe: Option<u8>,
    #[serde(skip)]
    keys: Option<keys::Open>,
    curves: Vec<u8>,
    #[serde(skip)]
    running: Vec<Running>,
}

/// Stands in while no project is loaded.
struct NoAssets;

impl Assets for NoAssets {
    fn probe_video(&mut self, _: &File) -> Result<(), Refusal> {
        Err(Refusal::NoProject)
    }

    fn probe_sound(&mut self, _: &File) -> Result<(), Refusal> {
        Err(Refusal::NoProject)
    }

    fn picture(&mut self, _: PictureId) -> Result<Arc<Picture>, Refusal> {
        Err(Refusal::NoProject)
    }

    fn is_media(&self, _: PictureId) -> bool {
        false
    }

    fn probe_folder(&mut self, _: &File) -> Result<(), Refusal> {
        Err(Refusal::NoProject)
    }

    fn film(&mut self, _: FilmId) -> Result<Arc<Film>, Refusal> {
        Err(Refusal::NoProject)
    }

    fn album(&mut self, _: &File, _: Conversion) -> Result<Album, Refusal> {
        Err(Refusal::NoProject)
    }
}

/// A whole panel.
pub struct Engine {
    settings: Settings,
    project: Rc<Project>,
    has_project: bool,
    assets: TrackedAssets,
    typesetter: Typesetter,
    figures: Lru<RecordKey, Rc<Figure>>,
    /// By the curve and the number of its line.
    plots: Lru<(u8, usize), Rc<Plot>>,
    surface: Surface,
    page: Page,
    finger: Option<Finger>,
    /// What physical keys hold.
    hotkeys: Vec<Held>,
    pressed_looks: Vec<PressedLook>,
    hold: Option<Hold>,
    calibrating: Option<Calibrating>,
    test_pattern: Option<TestPattern>,
    update_card: Option<UpdateCard>,
    slider_reports: slider::Reports,
    channels: Channels,
    /// How many photos have been asked for.
    photo_tickets: u64,
    now: Now,
    saved: Saved,
    registers: Registers,
    light: Light,
    volume: u8,
    media: Media,
    viewers: Viewers,
    outputs: Vec<Output>,
    /// `None` unless the owner has asked for one.
    journal: Option<Journal>,
    /// Likewise.
    history: Option<History>,
    on_step: Box<dyn FnMut(usize)>,
}

impl Engine {
    /// A panel with no project and no pixels yet.
    pub fn new(settings: Settings, saved: Saved, now: Now) -> Self {
        let project = Project::default();
        Self {
            typesetter: Typesetter::new(&settings.fallback_faces),
            settings,
            surface: Surface::new(project.screen.size, project.screen.background),
            project: Rc::new(project),
            has_project: false,
            assets: TrackedAssets::new(Box::new(NoAssets)),
            figures: Lru::new(FIGURE_BYTES),
            plots: Lru::new(PLOT_BYTES),
            page: Page::default(),
            finger: None,
            hotkeys: Vec::new(),
            pressed_looks: Vec::new(),
            hold: None,
            calibrating: None,
            test_pattern: None,
            update_card: None,
            slider_reports: slider::Reports::default(),
            channels: Channels::default(),
            photo_tickets: 0,
            now,
            saved,
            registers: Registers::default(),
            light: Light::default(),
            volume: MAX_VOLUME,
            media: Media::default(),
            viewers: Viewers::default(),
            outputs: Vec::new(),
            journal: None,
            history: None,
            on_step: Box::new(drop),
        }
    }

    /// Starts a project cold.
    pub fn load(&mut self, project: impl Into<Rc<Project>>, assets: impl Assets + 'static) {
        self.replace_project(project.into(), Box::new(assets));
        self.has_project = true;
        let step = self.step_of(&[[Opcode::RESET.0, 0]]);
        if let Err(refusal) = self.call_macro(Command::Reset) {
            self.refuse_step(&[Opcode::MACRO.0, 0], refusal);
            self.emit(Event::Started);
        }
        self.remember(step);
        self.run_arrival();
    }

    /// Drops the project, and shows why on a screen of `size`.
    pub fn fail(&mut self, size: Size, title: &str, paragraphs: impl Iterator<Item = String>) {
        self.replace_project(Project::blank(size).into(), Box::new(NoAssets));
        self.has_project = false;
        self.draw_notice(title, paragraphs);
    }

    fn replace_project(&mut self, project: Rc<Project>, assets: Box<dyn Assets>) {
        self.note_gap();
        self.cancel_touch();
        self.hold = None;
        self.surface = Surface::new(project.screen.size, project.screen.background);
        self.project = project;
        self.assets = TrackedAssets::new(assets);
        self.figures = Lru::new(FIGURE_BYTES);
        self.plots = Lru::new(PLOT_BYTES);
        self.reset();
        self.fit_update_card();
    }

    /// Puts everything as it is at power-on, before macro 0.
    fn reset(&mut self) {
        self.cancel_touch();
        self.abandon_calibration("the panel was reset");
        self.set_hold(false);
        self.stop_effect();
        self.stop_track();
        self.channels = Channels::default();
        self.change_page();
        self.forget_screen();
        self.surface.fill_page(self.project.screen.background);
        self.registers = Registers::default();
        self.light = Light::default();
        self.volume = MAX_VOLUME;
    }

    /// Runs the body of one frame.
    pub fn execute(&mut self, body: &[u8]) -> Answer {
        let parsed = Command::parse(body);
        let mark = self.journal_mark();
        // A host that only polls then costs no writes.
        if !matches!(
            parsed,
            Err(_) | Ok(Command::Ping | Command::Version | Command::ReadClock)
        ) {
            self.note(Input::Command(body));
        }
        let step = self.step_of(&[body]);
        let outcome = parsed.and_then(|command| Ok((command, self.run(command)?)));
        self.remember(step.filter(|_| outcome.is_ok()));
        self.run_arrival();
        match outcome {
            Ok((command, reply)) => Answer {
                reply: (command != Command::Calibrate).then(|| reply.encode(body)),
                refusal: None,
            },
            Err(refusal) => {
                self.forget_refused(mark);
                Answer::refused(body, refusal)
            }
        }
    }

    /// What has piled up since the last call. Pass it on after the reply that it follows.
    pub fn take_outputs(&mut self) -> Vec<Output> {
        std::mem::take(&mut self.outputs)
    }

    fn emit(&mut self, event: Event) {
        self.outputs.push(Output::Event(event));
    }

    /// The running project; it is blank while there is none.
    pub fn project(&self) -> &Project {
        &self.project
    }

    pub fn saved(&self) -> Saved {
        self.saved
    }

    pub fn has_project(&self) -> bool {
        self.has_project
    }

    pub fn size(&self) -> Size {
        self.project.screen.size
    }

    /// The level that was set last, even while the screen is off.
    pub fn brightness(&self) -> u8 {
        self.light.level
    }

    /// The level that the lamp should have now.
    pub fn backlight(&self) -> u8 {
        if self.shows_test_pattern() {
            return MAX_BRIGHTNESS;
        }
        match self.light.output() {
            // Whoever brings a card must see the result, even if the host has put the light out.
            0 if self.update_card.is_some() => MAX_BRIGHTNESS,
            level => level,
        }
    }

    pub fn volume(&self) -> u8 {
        self.volume
    }
}
