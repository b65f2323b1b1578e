//! The main loop's work: it passes inputs to the engine, and the engine's outputs to each part.

use std::sync::Arc;
use std::time::Duration;

use anyhow::Context;
use tokio::sync::{Notify, mpsc};
use tracing::{info, warn};

use super::clock::Clock;
use super::host::Host;
use super::loader::ProjectLoader;
use super::media::{Media, MediaEvent};
use super::peripherals::Peripherals;
use super::photos::Photos;
use super::pins::HostPins;
use super::resume::{Recorder, SnapshotStore};
use super::settings::SettingsStore;
use crate::assets::{Environment, Source};
use crate::config::Config;
use crate::control::{
    Call, Devices, Handle, Listeners, LoadResult, Mirror, Origin, PanelControl, Scene, Signal,
    Start, State, TouchOrigin, TouchOwner, ViewerId,
};
use crate::display::{DisplayEvent, DisplaySpec, Progress};
use crate::engine::{Ending, Engine, Input, Output, Photo, Settings, Touch, UpdateNews};
use crate::gfx::{Canvas, Rect, Size};
use crate::hardware::Board;
use crate::input::{Contact, KeyState, Keystroke};
use crate::link::{LinkEvent, STORED_PORT};
use crate::os::fd_store::Inherited;
use crate::project::{self, Loaded};
use crate::protocol::Refusal;
use crate::protocol::levetop::{Answer, calibration_reply};
use crate::text_file::fault::Report;

/// How long a start waits to learn the display's size before it runs the project regardless.
const DISPLAY_WAIT: Duration = Duration::from_millis(500);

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

/// The engine and the parts around it, all served from the main thread.
pub struct Panel {
    pub(super) engine: Engine,
    clock: Clock,
    settings: SettingsStore,
    /// `None` if a restart will start cold.
    recorder: Option<Recorder>,
    loader: ProjectLoader,
    host: Host,
    pub(super) pins: HostPins,
    peripherals: Peripherals,
    photos: Photos,
    media: Media,
    mirror: Mirror,
    touch_owner: TouchOwner,
    listeners: Listeners,
    /// As [`Panel::describe_devices`] last found them.
    devices: Arc<Devices>,
}

impl Panel {
    /// Opens the devices and starts the project. A missing device or a faulty project is no error.
    pub async fn start(
        config: &Config,
        board: Arc<dyn Board>,
        handle: Handle,
    ) -> anyhow::Result<Self> {
        let mut inherited = Inherited::claim();
        let port = inherited.take(STORED_PORT);
        let recorder = config.resume_dir().and_then(Recorder::open);
        let store = recorder.as_ref().map(|recorder| &recorder.store);
        let may_resume = store.is_some_and(SnapshotStore::has_earlier);
        let pins = HostPins::start(&config.serial, &board, may_resume.then_some(inherited))
            .context("cannot start a pin's thread")?;
        let clock = Clock::start(config.clock.set_system, store);
        let (settings, saved) = SettingsStore::open(config.state_dir());
        // Early, so that the kernel keeps what the host sends while fonts and the project load.
        let host = Host::open(&config.serial, port)?;
        let engine_settings = Settings {
            baud: config.serial.baud,
            fallback_faces: config.fonts.faces(config.environment().cache.as_deref()),
            zone: config.clock.zone(),
            user_commands: config.user_commands,
            missing_media: Media::missing(config),
        };
        let mut panel = Self {
            peripherals: Peripherals::start(config, &board)?,
            media: Media::start(config, Arc::clone(&board)).context("cannot start the mixer")?,
            photos: Photos::start().context("cannot start the photo thread")?,
            engine: Engine::new(engine_settings, saved, clock.now()),
            clock,
            settings,
            recorder,
            loader: ProjectLoader::new(config, handle),
            host,
            pins,
            mirror: Mirror::default(),
            touch_owner: TouchOwner::default(),
            listeners: Listeners::new(),
            devices: Arc::default(),
        };
        info!("serial port: {}", panel.host.link.describe());
        if config.watch {
            panel.engine.keep_history();
        }
        let loaded = project::load(&panel.loader.source, &panel.loader.environment);
        if config.display.device != DisplaySpec::None {
            let _ = tokio::time::timeout(DISPLAY_WAIT, panel.peripherals.display.next()).await;
        }
        panel.advance_time();
        // A failure is logged and shown, and there is nobody else to tell.
        let _ = panel.start_project(loaded, Start::Cold);
        let resume = |recorder: &mut Recorder| recorder.resume(&mut panel.engine, &mut panel.host);
        let has_resumed = panel.recorder.as_mut().is_some_and(resume);
        panel.clock.restore_anchor(has_resumed);
        let ready = panel.pins.finish_start(&config.serial, &board, has_resumed);
        ready.context("cannot start a pin's thread")?;
        panel.advance_time();
        panel.host.link.release_earlier_presses();
        panel.flush();
        Ok(panel)
    }

    /// Waits for one thing to happen, and deals with it. It is cancel-safe.
    pub async fn serve(&mut self, calls: &mut mpsc::Receiver<Call>) {
        let wake = tokio::select! {
            event = self.host.link.next() => Wake::Link(event),
            contact = self.peripherals.touchscreen.next() => Wake::Contact(contact),
            stroke = self.peripherals.keys.next() => Wake::Key(stroke),
            event = self.peripherals.display.next() => Wake::Display(event),
            Some(call) = calls.recv() => Wake::Call(call),
            photo = self.photos.next() => Wake::Photo(photo),
            event = self.media.next() => Wake::Media(event),
            () = self.clock.sleep_until(self.engine.deadline()) => Wake::Deadline,
        };
        if matches!(wake, Wake::Link(LinkEvent::Frame(_))) {
            self.pins.begin_work();
        }
        self.advance_time();
        let engine = &mut self.engine;
        match wake {
            Wake::Link(LinkEvent::Frame(body)) => {
                let answer = self.execute(&body, Origin::Host);
                self.host.answer(answer);
            }
            Wake::Link(LinkEvent::Damaged(start)) => {
                let answer = Answer::new(&start, Err(Refusal::BadCrc));
                let traffic = &self.listeners.traffic;
                traffic.command(engine.project(), Origin::Host, &start, &answer);
                self.host.answer(answer);
            }
            Wake::Link(LinkEvent::StateChanged) => self.describe_devices(),
            Wake::Contact(contact) => {
                let touch = self.peripherals.touch_of(contact, engine.size());
                self.touch_owner.touch(engine, TouchOrigin::Device, touch);
            }
            Wake::Key(Keystroke { control, state }) => match state {
                KeyState::Down => engine.handle(Input::Hotkey(&control, true)),
                KeyState::Up => engine.handle(Input::Hotkey(&control, false)),
                KeyState::Lost => engine.handle(Input::CancelHotkey(&control)),
            },
            Wake::Display(DisplayEvent::Ready) | Wake::Deadline => {}
            Wake::Display(_) => {
                let size = self.peripherals.display.size();
                self.loader.display_changed(engine, size);
                self.describe_devices();
            }
            Wake::Call(call) => call(self),
            Wake::Photo(photo) => engine.deliver_photo(photo),
            Wake::Media(event) => {
                if self.media.deliver(event, engine) {
                    self.describe_devices();
                }
            }
        }
        self.flush();
    }

    /// Saves what must last, and lets go of the devices.
    pub async fn stop(mut self) {
        self.clock.follow_system_steps(&mut self.engine);
        self.settings.save(self.engine.saved());
        // No run may follow, and the host must not be left with a button held.
        self.engine.handle(Input::CancelPresses);
        self.pass_on_outputs();
        self.record_inputs();
        let backlog = self.host.link.hand_over();
        if let Some(recorder) = &mut self.recorder
            && recorder.save_at_stop(&self.engine, &self.host, backlog)
        {
            self.pins.leave_ready();
        }
        // Early, since no command is served from here on.
        drop(self.pins);
        drop(self.media);
        self.settings.close().await;
        self.peripherals.display.stop();
    }

    /// The display thread's progress, for the watchdog.
    pub fn display_progress(&self) -> Progress {
        self.peripherals.display.progress()
    }

    /// Outputs that were due are passed on at once, since they came before the next input.
    fn advance_time(&mut self) {
        self.engine.advance(self.clock.now());
        // If the host has set the clock, that output must move the anchor first.
        self.pass_on_outputs();
        self.clock.follow_system_steps(&mut self.engine);
    }

    /// Brings the devices and all listeners up to date with the engine.
    fn flush(&mut self) {
        self.pass_on_outputs();
        let (engine, link) = (&mut self.engine, &mut self.host.link);
        let is_serving = engine.has_project() && link.is_up();
        self.pins.update(is_serving, link.has_frames());
        if !link.has_frames() {
            // The host waits for its reply, and need not wait for the picture as well.
            link.write_now();
        }
        if let Some(recorder) = &mut self.recorder {
            recorder.save_owed(&self.host, &[]);
        }
        engine.fit_test_pattern(self.peripherals.display.size());
        self.photos.dispatch(engine);
        self.settings.save(engine.saved());
        let state = self.current_state();
        let loads = self.loader.loads;
        self.mirror.update(&mut self.engine, &state, loads);
        self.peripherals.show(&mut self.engine, &mut self.mirror);
        self.listeners.publish(state);
        self.record_inputs();
        if let Some(recorder) = &mut self.recorder {
            recorder.checkpoint_if_due(&self.engine, &mut self.host);
        }
    }

    /// Saves what has run. Call it before anybody hears of that.
    fn record_inputs(&mut self) {
        if let Some(recorder) = &mut self.recorder {
            recorder.record(&mut self.engine, &self.host, || self.clock.uptime());
        }
    }

    /// Hands each of the engine's outputs to the part that it is for.
    fn pass_on_outputs(&mut self) {
        let outputs = self.engine.take_outputs();
        if let Some(recorder) = self.recorder.as_mut().filter(|_| !outputs.is_empty()) {
            recorder.save_owed(&self.host, &outputs);
        }
        self.record_inputs();
        self.media.set_volume(self.engine.volume());
        for output in outputs {
            let (project, listeners) = (self.engine.project(), &self.listeners);
            match output {
                Output::Event(event) => self.host.announce(&event, project, listeners),
                Output::Calibrated(outcome) => {
                    let reply = calibration_reply(outcome);
                    self.host.answer_late(&reply);
                    listeners.late_reply(reply);
                }
                Output::ClockSet(time) => self.clock.set(time, &mut self.engine),
                Output::UserCommand(body) => listeners.signal(Signal::UserCommand(body)),
                Output::WantPhoto(request) => self.photos.add(request),
                Output::Media(request) => self.media.serve(request),
                Output::ClipEnded { key, ending } => {
                    if let Ending::Failed(cause) = &ending {
                        warn!("{key} stopped: {cause}");
                    }
                    listeners.signal(Signal::ClipEnded(key, ending));
                }
                Output::StepRefused { body, refusal } => {
                    listeners.traffic.refused_step(project, &body, &refusal)
                }
            }
        }
    }

    fn describe_devices(&mut self) {
        self.devices = Arc::new(Devices {
            project: self.loader.source.to_string(),
            project_error: self.loader.describe_failure(&self.engine),
            serial: self.host.link.describe(),
            pins: self.pins.describe(),
            display: self.peripherals.display.describe(),
            touch: self.peripherals.touchscreen.describe(),
            keys: self.peripherals.keys.describe(),
            backlight: self.peripherals.backlight.describe(),
            audio: self.media.describe_audio(),
        });
    }

    fn current_state(&self) -> State {
        State {
            size: self.engine.size(),
            brightness: self.engine.brightness(),
            volume: self.engine.volume(),
            counters: self.host.link.counters(),
            devices: self.devices.clone(),
        }
    }
}

impl PanelControl for Panel {
    fn engine(&self) -> &Engine {
        &self.engine
    }

    fn listeners(&self) -> &Listeners {
        &self.listeners
    }

    fn state(&mut self) -> State {
        self.describe_devices();
        self.current_state()
    }

    fn execute(&mut self, body: &[u8], origin: Origin) -> Answer {
        let answer = self.engine.execute(body);
        let traffic = &self.listeners.traffic;
        traffic.command(self.engine.project(), origin, body, &answer);
        answer
    }

    fn touch(&mut self, origin: TouchOrigin, touch: Touch) {
        self.touch_owner.touch(&mut self.engine, origin, touch);
    }

    fn send_to_host(&mut self, body: &[u8]) {
        self.listeners.forwarded(body);
        self.host.link.event(body);
    }

    fn show_test_pattern(&mut self, time: Duration) {
        match time {
            Duration::ZERO => self.engine.end_test_pattern(),
            _ => self.engine.show_test_pattern(self.display_size(), time),
        }
    }

    fn show_update(&mut self, news: UpdateNews) {
        self.engine.show_update(news);
    }

    fn add_viewer(&mut self, changed: Arc<Notify>, limit: usize) -> Option<ViewerId> {
        self.describe_devices();
        self.mirror.add(changed, limit, self.engine.view_size())
    }

    fn remove_viewer(&mut self, id: ViewerId) {
        self.touch(TouchOrigin::Viewer(id), Touch::Cancel);
        self.mirror.remove(id);
    }

    fn catch_up(&mut self, id: ViewerId, send: &mut dyn FnMut(Rect, &Canvas)) -> Scene {
        let (state, loads) = (self.current_state(), self.loader.loads);
        self.mirror.update(&mut self.engine, &state, loads);
        self.mirror.catch_up(id, &self.engine, send)
    }

    fn project_source(&self) -> (Source, Environment) {
        (self.loader.source.clone(), self.loader.environment.clone())
    }

    fn display_size(&self) -> Option<Size> {
        self.peripherals.display.size()
    }

    fn start_project(
        &mut self,
        loaded: Result<Loaded, Report>,
        start: Start,
    ) -> Result<(), Report> {
        let engine = &mut self.engine;
        let outcome = self.loader.switch(loaded, start, engine, &self.peripherals);
        self.describe_devices();
        // Parsing and converting have left much of the heap free.
        crate::os::trim_heap();
        outcome
    }

    fn last_load(&self) -> Option<&LoadResult> {
        self.loader.last_load.as_ref()
    }
}
