//! The panel's behaviour, with no I/O and no clock.
//!
//! Commands and touches go in. Replies, [`Output`]s and damage come out.

mod dispatch;
mod light;
mod macros;
mod notice;
mod registers;
mod surface;
mod touch;
mod view;
mod widgets;

use std::rc::Rc;
use std::sync::Arc;

use foldhash::HashMap;

pub use light::MAX_BRIGHTNESS;
pub use touch::Touch;

use self::light::Light;
use self::registers::Registers;
use self::surface::Surface;
use self::touch::Finger;
use self::view::Hold;
use self::widgets::buttons::{PressedLook, Target};
use crate::gfx::{Face, Figure, Picture, Rect, Size, Typesetter};
use crate::lru::Lru;
use crate::project::{Assets, PictureId, Project};
use crate::protocol::{Command, Event, MAX_VOLUME, Opcode, RecordKey, Refusal};

/// Room for the runs of a few hundred large shapes.
const FIGURE_BYTES: usize = 1 << 20;

/// What the engine must know about the board.
#[derive(Clone)]
pub struct Settings {
    pub baud: u32,
    /// The faces to try for a character that the built-in one lacks.
    pub fallback_faces: Vec<Face>,
}

/// Something for the engine's owner to pass on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Output {
    Event(Event),
    /// A step of a macro or an action failed. Nobody is answered, so it can only be logged.
    StepRefused {
        body: Vec<u8>,
        refusal: Refusal,
    },
}

/// How a command ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Answer {
    /// The body for whoever sent it.
    pub reply: Vec<u8>,
    pub refusal: Option<Refusal>,
}

impl Answer {
    pub fn refused(body: &[u8], refusal: Refusal) -> Self {
        Self {
            reply: refusal.reply(body),
            refusal: Some(refusal),
        }
    }
}

/// What a page change forgets.
#[derive(Default)]
struct Page {
    /// Where each live item was drawn last, so that its next update can erase that.
    extents: HashMap<RecordKey, Rect>,
    /// Earliest first.
    buttons: Vec<Target>,
    areas: Vec<Target>,
}

/// Stands in while no project is loaded.
struct NoAssets;

impl Assets for NoAssets {
    fn picture(&mut self, _: PictureId) -> Result<Arc<Picture>, Refusal> {
        Err(Refusal::NoProject)
    }
}

/// A whole panel.
pub struct Engine {
    settings: Settings,
    project: Rc<Project>,
    has_project: bool,
    assets: Box<dyn Assets>,
    typesetter: Typesetter,
    figures: Lru<RecordKey, Rc<Figure>>,
    surface: Surface,
    page: Page,
    finger: Option<Finger>,
    pressed_look: Option<PressedLook>,
    hold: Option<Hold>,
    registers: Registers,
    light: Light,
    volume: u8,
    outputs: Vec<Output>,
}

impl Engine {
    /// A panel with no project and no pixels yet.
    pub fn new(settings: Settings) -> Self {
        let project = Project::default();
        Self {
            typesetter: Typesetter::new(&settings.fallback_faces),
            settings,
            surface: Surface::new(project.screen.size, project.screen.background),
            project: Rc::new(project),
            has_project: false,
            assets: Box::new(NoAssets),
            figures: Lru::new(FIGURE_BYTES),
            page: Page::default(),
            finger: None,
            pressed_look: None,
            hold: None,
            registers: Registers::default(),
            light: Light::default(),
            volume: MAX_VOLUME,
            outputs: Vec::new(),
        }
    }

    /// Starts a project cold.
    pub fn load(&mut self, project: Project, assets: impl Assets + 'static) {
        self.replace_project(project, Box::new(assets));
        self.has_project = true;
        if let Err(refusal) = self.call_macro(Command::Reset) {
            self.refuse_step(&[Opcode::MACRO.0, 0], refusal);
            self.emit(Event::Started);
        }
    }

    /// Drops the project, and shows why on a screen of `size`.
    pub fn fail(&mut self, size: Size, title: &str, paragraphs: impl Iterator<Item = String>) {
        self.replace_project(Project::blank(size), Box::new(NoAssets));
        self.has_project = false;
        self.draw_notice(title, paragraphs);
    }

    fn replace_project(&mut self, project: Project, assets: Box<dyn Assets>) {
        self.cancel_touch();
        self.hold = None;
        self.surface = Surface::new(project.screen.size, project.screen.background);
        self.project = Rc::new(project);
        self.assets = assets;
        self.figures = Lru::new(FIGURE_BYTES);
        self.reset();
    }

    /// Puts everything as it is at power-on, before macro 0.
    fn reset(&mut self) {
        self.cancel_touch();
        self.set_hold(false);
        self.change_page();
        self.surface.fill_page(self.project.screen.background);
        self.registers = Registers::default();
        self.light = Light::default();
        self.volume = MAX_VOLUME;
    }

    /// Runs the body of one frame.
    pub fn execute(&mut self, body: &[u8]) -> Answer {
        match Command::parse(body).and_then(|command| self.run(command)) {
            Ok(reply) => Answer {
                reply: reply.encode(body),
                refusal: None,
            },
            Err(refusal) => Answer::refused(body, refusal),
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
        self.light.output()
    }

    pub fn volume(&self) -> u8 {
        self.volume
    }
}
