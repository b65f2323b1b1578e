//! `paneld.toml`, and the flags that override it.

mod args;
mod clock;
mod folders;
mod parse;
use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, anyhow, ensure};

pub use self::args::Args;
use self::clock::ClockConfig;
use self::folders::{CACHE, RUNTIME, STATE};
use crate::assets::{Environment, FontsConfig, Limits, Source, folder_of};
use crate::bundle::installed::Installed;
use crate::bus::Bus;
use crate::display::{
    self, BacklightConfig, BacklightSpec, Controller, DisplayConfig, DisplaySpec,
};
use crate::input::{KeysConfig, KeysSpec, TouchConfig, TouchSpec};
use crate::link::SerialConfig;
use crate::media::sound::{AudioConfig, AudioSpec};
use crate::media::video::find_program;
use crate::media::video::wire::CameraConfig;
use crate::text_file;
use crate::text_file::fault::Report;
use crate::text_file::settings::{FLAG, Nested, PATH, Section, Table, U16, U32, Word};
use crate::update::UpdateConfig;
use crate::web::WebConfig;

const DEFAULT_PATH: &str = "/etc/paneld/paneld.toml";

/// The `[media]` table.
#[derive(Clone, Debug, Default)]
struct MediaConfig {
    folder: Option<PathBuf>,
    video_program: Option<PathBuf>,
}

impl Section for MediaConfig {
    fn read(table: &mut Table<'_>) -> Self {
        Self {
            folder: table.optional("folder", PATH),
            video_program: table.optional("video_program", PATH),
        }
    }
}

impl Section for Limits {
    fn read(table: &mut Table<'_>) -> Self {
        let default = Self::default();
        Self {
            picture_cache_mb: table.or("picture_cache_mb", U16, default.picture_cache_mb),
            decode_mb: table.or("decode_mb", U16, default.decode_mb),
            gif_mb: table.or("gif_mb", U16, default.gif_mb),
        }
    }
}

const BUS: Word<Bus> = Word(&[
    ("system", Bus::System),
    ("session", Bus::Session),
    ("none", Bus::None),
]);

/// The files that `--watch` looks at.
#[derive(Clone)]
pub struct WatchScope {
    /// The project's folder.
    pub folder: PathBuf,
    /// paneld's own folders. They may lie in the project's, and a reload writes to them.
    pub ignored: Vec<PathBuf>,
}

/// Everything that the daemon is told at start.
#[derive(Clone, Debug, Default)]
pub struct Config {
    project: Option<PathBuf>,
    state_dir: Option<PathBuf>,
    runtime_dir: Option<PathBuf>,
    cache_dir: Option<PathBuf>,
    pub bus: Bus,
    pub user_commands: bool,
    pub watch: bool,
    pub web: WebConfig,
    pub clock: ClockConfig,
    pub serial: SerialConfig,
    pub display: DisplayConfig,
    pub touch: TouchConfig,
    pub keys: KeysConfig,
    pub backlight: BacklightConfig,
    pub audio: AudioConfig,
    pub camera: CameraConfig,
    pub fonts: FontsConfig,
    /// The one key of `[keyboard]`.
    dictionary: Option<PathBuf>,
    media: MediaConfig,
    pub update: UpdateConfig,
    limits: Limits,
    demo: bool,
    /// The file that was read, if any.
    pub path: Option<PathBuf>,
}

impl Section for Config {
    fn read(table: &mut Table<'_>) -> Self {
        // `parse` has already refused any other version.
        table.optional("format", U32);
        let keyboard = |table: &mut Table<'_>| table.optional("dictionary", PATH);
        Self {
            project: table.optional("project", PATH),
            state_dir: table.optional("state_dir", PATH),
            runtime_dir: table.optional("runtime_dir", PATH),
            cache_dir: table.optional("cache_dir", PATH),
            bus: table.or_default("bus", BUS),
            user_commands: table.or("user_commands", FLAG, false),
            watch: table.or("watch", FLAG, false),
            web: table.section("web"),
            clock: table.section("clock"),
            serial: table.section("serial"),
            display: table.section("display"),
            touch: table.section("touch"),
            keys: table.section("keys"),
            backlight: table.section("backlight"),
            audio: table.section("audio"),
            camera: table.section("camera"),
            fonts: table.section("fonts"),
            dictionary: table.or_default("keyboard", Nested("[keyboard]", keyboard)),
            media: table.section("media"),
            update: table.section("update"),
            limits: table.section("limits"),
            demo: false,
            path: None,
        }
    }
}

impl Config {
    /// Reads the file that `args` names, or the default one, and applies the flags.
    pub fn load(args: &Args) -> anyhow::Result<Self> {
        let default = Path::new(DEFAULT_PATH);
        let default = default.exists().then_some(default);
        let mut config = match args.config.as_deref().or(default) {
            Some(path) => Self::from_file(path)
                .with_context(|| format!("cannot use the config {}", path.display()))?,
            None => Self::default(),
        };
        config.apply(args);
        ensure!(
            args.web_token.is_none() || config.web.address.is_some(),
            "--web-token is for the simulator, which is off; add --web"
        );
        ensure!(
            !config.watch || config.project.is_some(),
            "there is no folder to watch; name one with --project"
        );
        Ok(config)
    }

    /// Where `paneld-video` is, if it is installed.
    pub fn video_program(&self) -> Option<PathBuf> {
        find_program(self.media.video_program.as_deref())
    }

    fn from_file(path: &Path) -> anyhow::Result<Self> {
        let text = text_file::read(fs::File::open(path)?)?;
        let mut config = parse::parse::<Self>(&text).map_err(|faults| {
            let report = Report::new(path.display().to_string(), &text, faults);
            anyhow!("it has mistakes\n\n{report}")
        })?;
        config.check().map_err(anyhow::Error::msg)?;
        config.path = Some(path.to_owned());
        Ok(config)
    }

    /// Whether the keys suit each other.
    fn check(&self) -> Result<(), String> {
        self.serial.check()?;
        self.touch.check()?;
        self.keys.check()?;
        self.audio.check()?;
        display::check_config(&self.display)?;
        self.backlight.check(&self.display)?;
        let table = match (&self.touch.device, &self.keys.device) {
            _ if self.display.controller == Some(Controller::Ra8875) => return Ok(()),
            (TouchSpec::Display, _) => "touch",
            (_, KeysSpec::Display) => "keys",
            _ => return Ok(()),
        };
        Err(format!(
            "[{table}] has `device = \"display\"`, which needs `controller = \"ra8875\"` in [display]"
        ))
    }

    fn apply(&mut self, args: &Args) {
        for (value, flag) in [
            (&mut self.project, &args.project),
            (&mut self.state_dir, &args.state_dir),
            (&mut self.runtime_dir, &args.runtime_dir),
            (&mut self.cache_dir, &args.cache_dir),
        ] {
            *value = flag.clone().or(value.take());
        }
        self.project = self.project.as_deref().map(folder_of);
        if args.demo {
            self.use_demo();
        }
        if args.serial.is_some() || args.pty.is_some() {
            self.serial.device.clone_from(&args.serial);
            self.serial.pty.clone_from(&args.pty);
        }
        self.serial.baud = args.baud.unwrap_or(self.serial.baud);
        if let Some(path) = &args.kernel_command_line {
            self.serial.kernel_command_line.clone_from(path);
        }
        self.bus = args.bus.unwrap_or(self.bus);
        self.watch = (self.watch || args.watch) && !args.demo;
        self.web.address = args.web.or(self.web.address);
        self.web.token = args.web_token.clone().or(self.web.token.take());
        if let Some(display) = &args.display {
            self.display.device = display.clone();
        }
        if let Some(audio) = &args.audio {
            self.audio.device = audio.clone();
        }
        // With no display this is a PC, so leave its touch screen, backlight and speakers alone.
        if self.display.device == DisplaySpec::None {
            if self.audio.device == AudioSpec::Auto {
                self.audio.device = AudioSpec::None;
            }
            if self.touch.device == TouchSpec::Auto {
                self.touch.device = TouchSpec::None;
            }
            if let BacklightSpec::Auto | BacklightSpec::Display = self.backlight.device {
                self.backlight.device = BacklightSpec::None;
            }
        }
    }

    /// Sets up `--demo`. If there is a config file, its display and bus still apply.
    fn use_demo(&mut self) {
        self.demo = true;
        self.serial.device = None;
        self.serial.pty = Some(self.runtime_dir().join("demo-port"));
        if self.path.is_none() {
            self.display.device = DisplaySpec::None;
            let has_session = env::var_os("DBUS_SESSION_BUS_ADDRESS").is_some();
            self.bus = if has_session { Bus::Session } else { Bus::None };
        }
    }

    /// Where the project to run comes from.
    pub fn source(&self) -> Source {
        match &self.project {
            _ if self.demo => Source::Demo,
            Some(folder) => Source::Folder(folder.clone()),
            None => self.installed().source(),
        }
    }

    /// What `--watch` looks at, if it is on.
    pub fn watch_scope(&self) -> Option<WatchScope> {
        let folder = self.project.clone().filter(|_| self.watch)?;
        let mut ignored = vec![self.state_dir(), self.runtime_dir()];
        ignored.extend(self.environment().cache);
        Some(WatchScope { folder, ignored })
    }

    /// The projects in the state folder, whether or not one of them is to run.
    pub fn installed(&self) -> Installed {
        Installed::new(self.state_dir(), self.environment())
    }

    /// What loading a project needs to know about this board.
    pub fn environment(&self) -> Environment {
        let beside_state = self.state_dir.as_ref().map(|state| state.join("cache"));
        let cache = self.cache_dir.clone().or(beside_state);
        let media = self.media.folder.clone();
        Environment {
            cache: Some(cache.unwrap_or_else(|| CACHE.find())),
            media: media.unwrap_or_else(|| self.state_dir().join("media")),
            dictionary: self.dictionary.clone(),
            limits: self.limits,
        }
    }

    /// The folder for what outlives a power cut.
    pub fn state_dir(&self) -> PathBuf {
        self.state_dir.clone().unwrap_or_else(|| STATE.find())
    }

    /// The folder for what outlives only a restart of the daemon.
    pub fn runtime_dir(&self) -> PathBuf {
        self.runtime_dir.clone().unwrap_or_else(|| RUNTIME.find())
    }

    /// The runtime folder, if somebody has named it. A run by hand should not resume by surprise.
    pub fn resume_dir(&self) -> Option<PathBuf> {
        let is_service = env::var_os(RUNTIME.service).is_some_and(|value| !value.is_empty());
        (is_service || self.runtime_dir.is_some()).then(|| self.runtime_dir())
    }
}
