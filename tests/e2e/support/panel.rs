//! The daemon, with everything around it.

use std::ffi::OsString;
use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::PathBuf;
use std::process::Command;
use std::time::SystemTime;

use tempfile::TempDir;

use super::*;

/// A place for a daemon to run: a project, a bus, a config and folders of its own.
pub struct Bench {
    pub project: Project,
    pub bus: Bus,
    folder: TempDir,
    is_capped: bool,
    environment: Vec<(&'static str, OsString)>,
}

impl Bench {
    pub fn new(project: Project) -> Self {
        let mut bench = Self {
            project,
            bus: Bus::stopped(),
            folder: TempDir::new().unwrap(),
            is_capped: false,
            environment: Vec::new(),
        };
        bench.bus.start();
        bench.config("")
    }

    /// Sets the config. Any device that `text` does not name is "none", never this machine's.
    pub fn config(self, text: &str) -> Self {
        let mut config: toml::Table = text.parse().unwrap();
        for device in ["display", "touch", "backlight", "audio"] {
            let table = config.entry(device).or_insert(toml::Table::new().into());
            table
                .as_table_mut()
                .unwrap()
                .entry("device")
                .or_insert("none".into());
        }
        fs::write(self.path("paneld.toml"), config.to_string()).unwrap();
        self
    }

    /// Sets a config of `more` and an RGB565 display of `size`, which is the file `fb`.
    pub fn with_display(self, size: [u32; 2], more: &str) -> Self {
        let path = self.path("fb");
        fs::write(&path, Screen::filled(size, BLACK).rgb565()).unwrap();
        let device = format!("fb:{}", path.display());
        self.config(&format!(
            "display = {{ device = {device:?}, size = {size:?} }}\n{more}"
        ))
    }

    /// Waits until that display shows `expected`.
    #[track_caller]
    pub fn assert_displays(&self, expected: &Screen) {
        let bytes = expected.rgb565();
        let is_shown = eventually(|| fs::read(self.path("fb")).unwrap() == bytes);
        assert!(is_shown, "the display never showed {expected:?}");
    }

    /// Has the daemon run under the memory limits of [`capped`].
    pub fn capped(mut self) -> Self {
        self.is_capped = true;
        self
    }

    /// Sets a variable for the daemon.
    pub fn env(mut self, name: &'static str, value: impl Into<OsString>) -> Self {
        self.environment.push((name, value.into()));
        self
    }

    /// Builds `tests/e2e/stand_ins/NAME.c` as a shared library in the bench's folder.
    #[track_caller]
    pub fn stand_in(&self, name: &str, flags: &[&str]) -> PathBuf {
        let source = format!(
            "{}/tests/e2e/stand_ins/{name}.c",
            env!("CARGO_MANIFEST_DIR")
        );
        let library = self.path(&format!("{name}.so"));
        let mut compiler = command("cc");
        compiler.args(["-shared", "-fPIC", "-Wall", "-Werror", &source, "-o"]);
        run(compiler.arg(&library).args(flags)).success();
        library
    }

    /// Has the daemon and its children load that library before all others.
    #[track_caller]
    pub fn preload(self, name: &str, flags: &[&str]) -> Self {
        let library = self.stand_in(name, flags);
        self.env("LD_PRELOAD", library)
    }

    /// A path in the bench's folder. The daemon uses `port`, `state` and `cache`.
    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// `paneld` with all but a project and a port.
    pub fn paneld(&self) -> Command {
        let mut command = self.bus.serve(paneld());
        command.args(["--bus", "session"]);
        // Not the flag, so that each start is cold unless the config names a runtime folder.
        command.env("XDG_RUNTIME_DIR", self.path("run"));
        command.envs(self.environment.iter().cloned());
        for (flag, name) in [
            ("--config", "paneld.toml"),
            ("--state-dir", "state"),
            ("--cache-dir", "cache"),
        ] {
            command.arg(flag).arg(self.path(name));
        }
        if self.is_capped {
            capped(command)
        } else {
            command
        }
    }

    /// `paneld` with the project and `port`. `port_flag` is `--pty` or `--serial`.
    pub fn paneld_on(&self, port_flag: &str) -> Command {
        let mut command = self.paneld();
        command.arg("--project").arg(self.project.folder());
        command.arg(port_flag).arg(self.path("port"));
        command
    }

    /// Starts that, and does not wait.
    pub fn spawn(&self, port_flag: &str) -> Process {
        Process::spawn(&mut self.paneld_on(port_flag))
    }

    /// The files of the cache, but for the copies of the board's fonts.
    pub fn converted_files(&self) -> Vec<PathBuf> {
        let mut files = files_in(&self.path("cache"));
        files.retain(|file| !file.starts_with(self.path("cache/fonts")));
        files
    }

    /// Each of those with its inode and date, which tell whether it is written again.
    #[track_caller]
    pub fn cache_stamps(&self) -> Vec<(PathBuf, u64, SystemTime)> {
        let files = self.converted_files();
        assert!(!files.is_empty(), "the cache is empty");
        let stamp = |path: PathBuf| {
            let file = path.metadata().unwrap();
            (path, file.ino(), file.modified().unwrap())
        };
        files.into_iter().map(stamp).collect()
    }

    /// `panelctl` on this bus.
    pub fn panelctl(&self) -> Command {
        let mut command = self.bus.serve(panelctl());
        command.args(["--bus", "session"]).current_dir(&self.folder);
        command
    }

    /// Runs `panelctl` in the bench's folder, with the words of `line`.
    #[track_caller]
    pub fn ctl(&self, line: &str) -> Outcome {
        run(self.panelctl().args(line.split_whitespace()))
    }

    /// Waits until the daemon answers on the bus.
    #[track_caller]
    pub fn wait_for(&self, daemon: &mut Process) {
        let answers = || self.bus.call("org.freedesktop.DBus.Peer.Ping", &[]).code == Some(0);
        let is_up = eventually(|| !daemon.is_running() || answers()) && daemon.is_running();
        assert!(is_up, "paneld did not come up:\n{}", daemon.stderr());
    }

    /// Takes a screenshot.
    #[track_caller]
    pub fn screen(&self) -> Screen {
        self.ctl("screenshot screen.png").success();
        Screen::open(&self.path("screen.png"))
    }

    /// What `panelctl status --json` says.
    #[track_caller]
    pub fn status(&self) -> serde_json::Value {
        serde_json::from_str(&self.ctl("status --json").success()).unwrap()
    }

    /// Starts the project on a pseudo-terminal, and connects a host.
    #[track_caller]
    pub fn start(self) -> Panel {
        let mut daemon = self.spawn("--pty");
        self.wait_for(&mut daemon);
        let host = Host::open(&self.path("port"));
        Panel {
            greeting: host.unread(),
            host,
            daemon,
            bench: self,
        }
    }
}

/// A running daemon and its host. It has the methods of its [`Bench`] too.
pub struct Panel {
    pub host: Host,
    pub daemon: Process,
    /// What it sent unprompted as it started.
    pub greeting: Vec<String>,
    bench: Bench,
}

impl Panel {
    /// Starts a project with no devices.
    #[track_caller]
    pub fn start(project: Project) -> Self {
        Bench::new(project).start()
    }

    /// Stops the daemon and keeps its folders.
    #[track_caller]
    pub fn stop(mut self) -> Bench {
        self.daemon.terminate().success();
        self.bench
    }

    /// Kills the daemon and keeps its folders.
    #[track_caller]
    pub fn kill(mut self) -> Bench {
        self.daemon.stop_with(rustix::process::Signal::KILL);
        self.bench
    }

    /// Sends commands that must succeed, then takes a screenshot.
    #[track_caller]
    pub fn draw(&self, bodies: &[&str]) -> Screen {
        self.host.send(bodies);
        self.screen()
    }

    /// Expects a command to get this status and to leave the screen as it was.
    #[track_caller]
    pub fn refuses(&self, status: u8, bodies: &[&str]) {
        let before = self.screen();
        for body in bodies {
            self.host.expect(body, status);
        }
        self.screen().assert_is(&before);
    }

    /// Moves the finger (`down X Y`, `move X Y` or `up`), and expects exactly these events.
    #[track_caller]
    pub fn touch(&self, step: &str, events: &[&str]) {
        self.ctl(&format!("touch {step}")).success();
        self.host.hears(events);
    }

    /// Taps, and expects exactly these events.
    #[track_caller]
    pub fn tap(&self, [x, y]: [u32; 2], events: &[&str]) {
        self.ctl(&format!("tap {x} {y}")).success();
        self.host.hears(events);
    }

    /// Goes back to the screen of a cold start.
    #[track_caller]
    pub fn reset(&self) {
        self.host.send(&["BD"]);
        self.host.hears(&["9A 00 00"]);
    }
}

impl std::ops::Deref for Panel {
    type Target = Bench;

    fn deref(&self) -> &Bench {
        &self.bench
    }
}
