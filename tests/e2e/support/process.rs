//! Child processes that cannot outlive their test.

use std::ffi::OsStr;
use std::fs;
use std::process::{Child, Command, Stdio};

use rustix::process::{Pid, Signal, kill_process};
use tempfile::NamedTempFile;

use super::{assert_mentions, eventually};

/// A command that cannot find this machine's buses or its systemd.
pub fn command(program: impl AsRef<OsStr>) -> Command {
    let nowhere = concat!("unix:path=", env!("CARGO_TARGET_TMPDIR"), "/no-bus");
    let mut command = Command::new(program);
    command
        .env("DBUS_SESSION_BUS_ADDRESS", nowhere)
        .env("DBUS_SYSTEM_BUS_ADDRESS", nowhere)
        .env_remove("NOTIFY_SOCKET")
        .env_remove("RUNTIME_DIRECTORY");
    command
}

/// `paneld` with no arguments yet.
pub fn paneld() -> Command {
    command(env!("CARGO_BIN_EXE_paneld"))
}

/// `panelctl` with no arguments yet.
pub fn panelctl() -> Command {
    command(env!("CARGO_BIN_EXE_panelctl"))
}

/// The same command with 64 MB for its heap and stacks, and the 3 GB of addresses of a 32-bit board.
pub fn capped(plain: Command) -> Command {
    let data = format!("--data={}", 64 << 20);
    let addresses = format!("--as={}", 3u64 << 30);
    wrapped("prlimit", &[&data, &addresses], &plain)
}

/// The same command and environment, run by a `program` that takes it after its own `arguments`.
pub fn wrapped(program: &str, arguments: &[&str], plain: &Command) -> Command {
    let mut command = Command::new(program);
    command.args(arguments);
    command.arg(plain.get_program()).args(plain.get_args());
    for (name, value) in plain.get_envs() {
        match value {
            Some(value) => command.env(name, value),
            None => command.env_remove(name),
        };
    }
    command
}

/// ImageMagick, the independent decoder and renderer.
pub fn magick() -> Command {
    let is_installed = |name: &&str| Command::new(name).arg("-version").output().is_ok();
    let name = ["magick", "convert-im6", "convert"]
        .into_iter()
        .find(is_installed);
    command(name.expect("ImageMagick is missing; install imagemagick"))
}

/// Runs a command to its end.
#[track_caller]
pub fn run(command: &mut Command) -> Outcome {
    Process::spawn(command).finish()
}

/// How a process ended.
#[derive(Debug)]
pub struct Outcome {
    /// `None` if a signal ended it.
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    /// Expects exit code 0, and gives the standard output.
    #[track_caller]
    pub fn success(self) -> String {
        assert_eq!(self.code, Some(0), "{}{}", self.stdout, self.stderr);
        self.stdout
    }

    /// Expects exit code 1 and a message that mentions each of `parts`, and gives the message.
    #[track_caller]
    pub fn failure(self, parts: &[&str]) -> String {
        assert_eq!(self.code, Some(1), "{}{}", self.stdout, self.stderr);
        assert_mentions(&self.stderr, parts);
        self.stderr
    }
}

/// A running child. Its output goes to files, so it never blocks on a pipe.
pub struct Process {
    child: Child,
    stdout: NamedTempFile,
    stderr: NamedTempFile,
}

impl Process {
    #[track_caller]
    pub fn spawn(command: &mut Command) -> Self {
        Self::spawn_with(command, Stdio::null())
    }

    /// As [`Process::spawn`], with this standard input.
    #[track_caller]
    pub fn spawn_with(command: &mut Command, stdin: Stdio) -> Self {
        let [stdout, stderr] = [(); 2].map(|()| NamedTempFile::new().unwrap());
        let child = command
            .stdin(stdin)
            .stdout(stdout.reopen().unwrap())
            .stderr(stderr.reopen().unwrap())
            .spawn()
            .unwrap_or_else(|error| panic!("cannot start {:?}: {error}", command.get_program()));
        Self {
            child,
            stdout,
            stderr,
        }
    }

    /// What it has printed so far.
    pub fn stdout(&self) -> String {
        contents(&self.stdout)
    }

    /// What it has logged so far.
    pub fn stderr(&self) -> String {
        contents(&self.stderr)
    }

    /// Waits until either output holds `text`, and gives both.
    #[track_caller]
    pub fn wait_for(&self, text: &str) -> String {
        let output = || self.stdout() + &self.stderr();
        let is_there = eventually(|| output().contains(text));
        assert!(is_there, "{text:?} never came in:\n{}", output());
        output()
    }

    /// Its process id.
    pub fn id(&self) -> u32 {
        self.child.id()
    }

    /// Whether it has yet to exit.
    pub fn is_running(&mut self) -> bool {
        self.child.try_wait().unwrap().is_none()
    }

    /// A figure of the kernel's status page, such as `VmRSS`, in kB.
    pub fn memory_kb(&self, name: &str) -> u64 {
        let status = fs::read_to_string(format!("/proc/{}/status", self.child.id())).unwrap();
        let line = status.lines().find(|line| line.starts_with(name)).unwrap();
        line.split_whitespace().nth(1).unwrap().parse().unwrap()
    }

    /// The state and the counts of context switches of each of its threads called `name`.
    pub fn threads(&self, name: &str) -> Vec<String> {
        let tasks = fs::read_dir(format!("/proc/{}/task", self.child.id())).unwrap();
        let is_wanted = |line: &&str| line.starts_with("State") || line.contains("ctxt_switches");
        tasks
            .filter_map(|task| fs::read_to_string(task.ok()?.path().join("status")).ok())
            .filter(|status| status.starts_with(&format!("Name:\t{name}\n")))
            .map(|status| status.lines().filter(is_wanted).collect())
            .collect()
    }

    /// Sends SIGTERM and waits for the end.
    #[track_caller]
    pub fn terminate(&mut self) -> Outcome {
        self.stop_with(Signal::TERM)
    }

    /// Sends a signal and waits for the end.
    #[track_caller]
    pub fn stop_with(&mut self, signal: Signal) -> Outcome {
        if self.is_running() {
            kill_process(Pid::from_child(&self.child), signal).unwrap();
        }
        self.finish()
    }

    /// Waits for the end.
    #[track_caller]
    pub fn finish(&mut self) -> Outcome {
        assert!(
            eventually(|| !self.is_running()),
            "it hangs:\n{}",
            self.stderr()
        );
        Outcome {
            code: self.child.wait().unwrap().code(),
            stdout: self.stdout(),
            stderr: self.stderr(),
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // Failing only means that it has ended already.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

fn contents(file: &NamedTempFile) -> String {
    String::from_utf8_lossy(&fs::read(file).unwrap()).into_owned()
}
