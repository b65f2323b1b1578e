//! A private D-Bus, and the reference implementation's tools as its clients.

use std::fs;
use std::process::Command;

use tempfile::TempDir;

use super::{Outcome, Process, command, run};

/// The name of the service and of its interface.
pub const SERVICE: &str = "org.paneld.Panel1";

/// A bus address of the test's own, with or without a daemon behind it.
pub struct Bus {
    daemon: Option<Process>,
    folder: TempDir,
}

impl Bus {
    /// An address that nobody serves yet.
    pub fn stopped() -> Self {
        Self {
            daemon: None,
            folder: TempDir::new().unwrap(),
        }
    }

    /// Starts the daemon, ending any earlier one first.
    pub fn start(&mut self) {
        self.daemon = None;
        let config = self.folder.path().join("bus.conf");
        let rules = r#"<allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/>"#;
        let text = format!(
            r#"<busconfig><listen>{}</listen><policy context="default">{rules}</policy></busconfig>"#,
            self.address()
        );
        fs::write(&config, text).unwrap();
        let daemon = Process::spawn(
            command("dbus-daemon")
                .args(["--nofork", "--print-address", "--config-file"])
                .arg(config),
        );
        daemon.wait_for("guid=");
        self.daemon = Some(daemon);
    }

    /// What to put in `DBUS_SESSION_BUS_ADDRESS`.
    pub fn address(&self) -> String {
        format!("unix:path={}/socket", self.folder.path().display())
    }

    /// Makes this the session bus of `command`.
    pub fn serve(&self, mut command: Command) -> Command {
        command.env("DBUS_SESSION_BUS_ADDRESS", self.address());
        command
    }

    /// Calls a method of the panel's object. A name with no dot is of the panel's interface.
    /// Arguments are written as `dbus-send` takes them.
    pub fn call(&self, method: &str, arguments: &[&str]) -> Outcome {
        let method = match method.contains('.') {
            true => method.to_owned(),
            false => format!("{SERVICE}.{method}"),
        };
        run(self
            .serve(command("dbus-send"))
            .args([
                "--session",
                "--print-reply=literal",
                &format!("--dest={SERVICE}"),
            ])
            .args(["/org/paneld/Panel1", &method])
            .args(arguments))
    }

    /// The value of a property that is one word.
    #[track_caller]
    pub fn get(&self, property: &str) -> String {
        let arguments: [&str; 2] = [&format!("string:{SERVICE}"), &format!("string:{property}")];
        let reply = self
            .call("org.freedesktop.DBus.Properties.Get", &arguments)
            .success();
        reply.split_whitespace().last().unwrap().to_owned()
    }

    /// Writes a property; `value` is such as `byte:3`.
    pub fn set(&self, property: &str, value: &str) -> Outcome {
        let arguments: [&str; 3] = [
            &format!("string:{SERVICE}"),
            &format!("string:{property}"),
            &format!("variant:{value}"),
        ];
        self.call("org.freedesktop.DBus.Properties.Set", &arguments)
    }

    /// A `dbus-monitor` that prints the panel's signals from now on.
    pub fn signals(&self) -> Process {
        let rule = "type=signal,path=/org/paneld/Panel1";
        let monitor = Process::spawn(
            self.serve(command("dbus-monitor"))
                .args(["--session", rule]),
        );
        // A client gives up its name as it becomes a monitor.
        monitor.wait_for("NameLost");
        monitor
    }
}
