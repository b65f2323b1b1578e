//! The engine, joined to its devices.

mod adoption;
mod mirror;
mod outputs;
mod resumption;
mod status;
mod time;
mod touch;

use std::sync::Arc;
use std::time::Duration;

use anyhow::Context;
use tokio::sync::{broadcast, mpsc, watch};
use tracing::info;

pub use adoption::Start;
pub use mirror::{Scene, ViewerId};
pub use touch::TouchOrigin;

use super::clock::{Anchor, Clock};
use super::handle::{Call, Handle};
use super::media::{Media, MediaEvent};
use super::photos::Photos;
use super::pins::HostPins;
use super::resume::Keeper;
use super::saved::Store;
use super::state::{Devices, Signal, State};
use super::traffic::{Origin, Traffic};
use crate::bundle::installed::Installed;
use crate::config::Config;
use crate::display::{Backlight, DisplayEvent, DisplaySpec, Presenter, Pulse};
use crate::engine::{Answer, Engine, Photo, Settings};
use crate::hardware::Board;
use crate::input::{Contact, Keys, Keystroke, Touchscreen};
use crate::link::{Body, Link, LinkEvent, Owed, STORED_PORT};
use crate::os::fd_store::Inherited;
use crate::project::{self, Environment, Report, Source};
use crate::protocol::Refusal;

/// How long a start waits to learn the display's size before it runs the project regardless.
const DISPLAY_WAIT: Duration = Duration::from_millis(500);

/// How many signals may wait for a slow bus.
const WAITING_SIGNALS: usize = 256;

/// Why the panel woke up.
enum Wake {
    Link(LinkEvent),
    Contact(Contact),
    Key(Keystroke),
    Display(DisplayEvent),
    Call(Call),
    Photo(Photo),
    Media(MediaEvent),
    Deadline,
}

/// The engine and every device, all served from the main thread.
pub struct Panel {
    pub engine: Engine,
    pub traffic: Traffic,
    clock: Clock,
    /// Whether 8C still tries to set the system's clock.
    sets_system_clock: bool,
    /// `None` until an 8C has set an offset.
    anchor: Option<Anchor>,
    store: Store,
    /// `None` if a restart will start cold.
    keeper: Option<Keeper>,
    link: Link,
    /// What the runtime folder says that the host is owed.
    saved_owed: Owed,
    pub pins: HostPins,
    start_frames: Vec<Body>,
    /// How many commands of the host wait for a late reply.
    unanswered: u16,
    late_replies: broadcast::Sender<Vec<u8>>,
    presenter: Presenter,
    mirror: mirror::Mirror,
    touchscreen: Touchscreen,
    /// Whose finger is down.
    touch_owner: Option<TouchOrigin>,
    keys: Keys,
    backlight: Backlight,
    photos: Photos,
    media: Media,
    /// The level that the backlight was given last.
    lamp: Option<u8>,
    source: Source,
    environment: Environment,
    installed: Installed,
    /// Why no project is running.
    failure: Option<Report>,
    devices: Arc<Devices>,
    handle: Handle,
    state: watch::Sender<State>,
    signals: broadcast::Sender<Signal>,
}

impl Panel {
    /// Opens the devices and starts the project. Neither failing is an error.
    pub async fn start(
        config: &Config,
        board: Arc<dyn Board>,
        handle: Handle,
    ) -> anyhow::Result<Self> {
        let mut inherited = Inherited::claim();
        let port = inherited.take(STORED_PORT);
        let keeper = config.resume_dir().and_then(Keeper::open);
        let may_resume = keeper.as_ref().is_some_and(Keeper::has_earlier);
        let pins = HostPins::start(&config.serial, &board, may_resume.then_some(inherited))
            .context("cannot start a pin's thread")?;
        let (clock, (store, saved)) = (Clock::start(), Store::open(config.state_dir()));
        // Early, so that the kernel keeps what the host sends while fonts and the project load.
        let link = Link::open(&config.serial, port)?;
        let settings = Settings {
            baud: config.serial.baud,
            fallback_faces: config.fonts.faces(config.environment().cache.as_deref()),
            zone: config.clock.zone(),
            user_commands: config.user_commands,
            lacks: Media::lacks(config),
        };
        let presenter = Presenter::start(&config.display, Arc::clone(&board))
            .context("cannot start the display thread")?;
        let extras = presenter.extras();
        let mut panel = Self {
            link,
            pins,
            start_frames: config.serial.start_frames.clone(),
            presenter,
            mirror: mirror::Mirror::default(),
            touchscreen: Touchscreen::start(
                &config.touch,
                config.display.rotation,
                Arc::clone(&board),
                extras.clone(),
            ),
            touch_owner: None,
            keys: Keys::start(&config.keys, extras.clone()),
            media: Media::start(config, Arc::clone(&board)).context("cannot start the mixer")?,
            backlight: Backlight::start(&config.backlight, Arc::clone(&board), extras),
            photos: Photos::start().context("cannot start the photo thread")?,
            engine: Engine::new(settings, saved, clock.now()),
            clock,
            sets_system_clock: config.clock.set_system,
            anchor: None,
            saved_owed: Owed::default(),
            store,
            keeper,
            unanswered: 0,
            late_replies: broadcast::Sender::new(1),
            traffic: Traffic::default(),
            lamp: None,
            source: config.source(),
            environment: config.environment(),
            installed: config.installed(),
            failure: None,
            devices: Arc::default(),
            handle,
            state: watch::Sender::default(),
            signals: broadcast::Sender::new(WAITING_SIGNALS),
        };
        info!("serial port: {}", panel.link.describe());
        if config.watch {
            panel.engine.keep_history();
        }
        let loaded = project::load(&panel.source, &panel.environment);
        if config.display.device != DisplaySpec::None {
            let _ = tokio::time::timeout(DISPLAY_WAIT, panel.presenter.next()).await;
        }
        panel.tick();
        // A failure is logged and shown, and there is nobody else to tell.
        let _ = panel.adopt(loaded);
        let has_resumed = panel.resume();
        (panel.pins.settle(&config.serial, &board, has_resumed))
            .context("cannot start a pin's thread")?;
        panel.tick();
        panel.link.release_earlier_presses();
        panel.flush();
        Ok(panel)
    }

    /// Waits for one thing to happen, and deals with it. It is cancel-safe.
    pub async fn serve(&mut self, calls: &mut mpsc::Receiver<Call>) {
        let wake = tokio::select! {
            event = self.link.next() => Wake::Link(event),
            contact = self.touchscreen.next() => Wake::Contact(contact),
            stroke = self.keys.next() => Wake::Key(stroke),
            event = self.presenter.next() => Wake::Display(event),
            Some(call) = calls.recv() => Wake::Call(call),
            photo = self.photos.next() => Wake::Photo(photo),
            event = self.media.next() => Wake::Media(event),
            () = self.clock.reach(self.engine.deadline()) => Wake::Deadline,
        };
        if matches!(wake, Wake::Link(LinkEvent::Frame(_))) {
            self.pins.begin_work();
        }
        self.tick();
        match wake {
            Wake::Link(event) => self.on_link(event),
            Wake::Contact(contact) => self.on_contact(contact),
            Wake::Key(stroke) => self.on_key(stroke),
            Wake::Display(event) => self.on_display(event),
            Wake::Call(call) => call(self),
            Wake::Photo(photo) => self.engine.deliver_photo(photo),
            Wake::Media(event) => {
                if self.media.deliver(event, &mut self.engine) {
                    self.survey();
                }
            }
            Wake::Deadline => {}
        }
        self.flush();
    }

    /// What was due is passed on at once, since it came before whatever is served next.
    fn tick(&mut self) {
        self.engine.advance(self.clock.now());
        // An 8C among the outputs has moved the offset, and must move the anchor first.
        self.pass_on_outputs();
        self.follow_clock_steps();
    }

    /// Saves what must last, and lets go of the devices.
    pub async fn stop(mut self) {
        self.follow_clock_steps();
        self.store.keep(self.engine.saved());
        // No run may follow, and the host must not be left with a button held.
        self.engine.cancel_presses();
        self.pass_on_outputs();
        if self.hand_over() {
            self.pins.leave_ready();
        }
        // Early, since no command is served from here on.
        drop(self.pins);
        drop(self.media);
        self.store.close().await;
        self.presenter.stop();
    }

    fn on_link(&mut self, event: LinkEvent) {
        let answer = match event {
            LinkEvent::Frame(body) => self.execute(&body, Origin::Host),
            LinkEvent::BadCrc { opcode, nn } => {
                let answer = Answer::refused(&[opcode, nn], Refusal::BadCrc);
                self.traffic
                    .command(self.engine.project(), Origin::Host, &[opcode, nn], &answer);
                answer
            }
            LinkEvent::StateChanged => return self.survey(),
        };
        match answer.reply {
            Some(reply) => self.link.reply(&reply),
            None => self.unanswered = self.unanswered.saturating_add(1),
        }
    }

    /// Runs a command. The reply is the caller's to deliver.
    pub fn execute(&mut self, body: &[u8], origin: Origin) -> Answer {
        let answer = self.engine.execute(body);
        self.traffic
            .command(self.engine.project(), origin, body, &answer);
        answer
    }

    /// Brings the devices and everybody who listens up to date with the engine.
    fn flush(&mut self) {
        self.pass_on_outputs();
        let serves = self.engine.has_project() && self.link.is_up();
        self.pins.update(serves, self.link.has_frames());
        if !self.link.has_frames() {
            // The host waits for its reply, and need not wait for the picture as well.
            self.link.write_now();
        }
        self.save_owed(&[]);
        self.engine.fit_test_pattern(self.presenter.size());
        self.photos.dispatch(&self.engine);
        self.store.keep(self.engine.saved());
        let level = self.engine.backlight();
        if self.lamp.replace(level) != Some(level) {
            self.backlight.set(level);
        }
        self.present();
        let state = self.state();
        self.state.send_if_modified(|published| {
            let changed = *published != state;
            *published = state;
            changed
        });
        self.tidy();
    }

    /// Shows the test pattern for `time`, or ends it if that is zero.
    pub fn show_test_pattern(&mut self, time: Duration) {
        match time {
            Duration::ZERO => self.engine.end_test_pattern(),
            _ => self.engine.show_test_pattern(self.presenter.size(), time),
        }
    }

    /// What the display thread is doing.
    pub fn display_pulse(&self) -> Pulse {
        self.presenter.pulse()
    }
}
