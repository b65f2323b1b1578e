//! Tells the log and any monitors what passes through the panel.

use std::cell::Cell;
use std::sync::Arc;

use tokio::sync::broadcast;
use tracing::{Level, debug, warn};

use crate::project::{Project, describe_reply};
use crate::protocol::hex::Hex;
use crate::protocol::levetop::{Answer, Status};
use crate::protocol::{Event, RecordKey, Refusal};

/// How many lines a slow monitor may fall behind before it misses some.
const BACKLOG: usize = 1024;

/// The most bytes of a body that a line shows.
const SHOWN: usize = 16;

/// Who sent a command.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Host,
    Local,
    Web,
}

impl Origin {
    fn name(self) -> &'static str {
        match self {
            Self::Host => "host",
            Self::Local => "local",
            Self::Web => "web",
        }
    }
}

/// Turns commands, replies and events into lines of text.
pub struct Traffic {
    lines: broadcast::Sender<Arc<str>>,
    /// The identity of the last project whose missing `encoding` was warned of.
    warned_of_encoding: Cell<Option<u64>>,
}

impl Default for Traffic {
    fn default() -> Self {
        Self {
            lines: broadcast::Sender::new(BACKLOG),
            warned_of_encoding: Cell::new(None),
        }
    }
}

impl Traffic {
    /// Adds a monitor, which gets every line from now on.
    pub fn subscribe(&self) -> broadcast::Receiver<Arc<str>> {
        self.lines.subscribe()
    }

    pub fn monitors(&self) -> usize {
        self.lines.receiver_count()
    }

    pub fn command(&self, project: &Project, origin: Origin, body: &[u8], answer: &Answer) {
        let words = || match answer.refusal {
            Some(Refusal::BadCrc) => "damaged frame".into(),
            _ => project.describe_command(body),
        };
        self.write_line(origin.name(), body, words);
        if let Some(reply) = &answer.reply {
            self.reply(reply, answer.refusal.as_ref());
        }
        if let Some(refusal) = &answer.refusal {
            warn_of_refusal(project, origin.name(), body, refusal);
        }
        if self.warned_of_encoding.get() != Some(project.identity) && project.misreads_utf8(body) {
            self.warned_of_encoding.set(Some(project.identity));
            warn!(
                "the text of {} command {:.2} looks like UTF-8, but is read as GBK since the project has no `encoding`; add `encoding = \"utf-8\"` under [screen], or \"gbk\" if that is right",
                origin.name(),
                Hex(body)
            );
        }
    }

    pub fn reply(&self, reply: &[u8], refusal: Option<&Refusal>) {
        self.write_line("reply", reply, || {
            refusal.map_or_else(|| describe_reply(reply), |why| format!("refused: {why}"))
        });
    }

    pub fn refused_step(&self, project: &Project, body: &[u8], refusal: &Refusal) {
        self.write_line("macro", body, || {
            format!("{}; refused: {refusal}", project.describe_command(body))
        });
        warn_of_refusal(project, "macro", body, refusal);
    }

    /// What is typed may be a PIN, so only monitors see it. The log does not even count the keys.
    pub fn event(&self, project: &Project, event: &Event, body: &[u8]) {
        let words = || project.describe_event(event);
        match *event {
            Event::Typed { .. } | Event::KeyRefused { .. } => {}
            Event::Entered { opcode, id, .. } => {
                let words = project.describe_secret_entry(RecordKey::new(opcode, id));
                debug!("{}", traffic_line("event", &[opcode.0, id], &words));
            }
            _ => return self.write_line("event", body, words),
        }
        if self.monitors() > 0 {
            let line = traffic_line("event", body, &words());
            // Failing only means that the monitor has just gone.
            let _ = self.lines.send(line.into());
        }
    }

    /// A body that a local program sent to the host.
    pub fn forwarded(&self, body: &[u8]) {
        self.write_line("event", body, || "from a local program".into());
    }

    /// Writes a line. `words` is called only if somebody is listening.
    fn write_line(&self, from: &str, body: &[u8], words: impl FnOnce() -> String) {
        if self.monitors() > 0 || tracing::enabled!(Level::DEBUG) {
            let line = traffic_line(from, body, &words());
            debug!("{line}");
            // Failing only means that there is no monitor.
            let _ = self.lines.send(line.into());
        }
    }
}

fn warn_of_refusal(project: &Project, from: &str, body: &[u8], refusal: &Refusal) {
    let (body, status) = (Hex(body), Status::of_refusal(refusal) as u8);
    let mut hint = String::new();
    if let Refusal::NoRecord(key) = refusal
        && let Some(other) = project.directory.namesake(*key)
    {
        hint = format!("; if {other} is meant, give it `opcode = 0x{}`", key.opcode);
    }
    warn!("refused {from} command {body:.SHOWN$} with status {status:02X}: {refusal}{hint}");
}

/// One line of a monitor, in columns.
pub fn traffic_line(from: &str, body: &[u8], words: &str) -> String {
    let bytes = format!("{:.SHOWN$}", Hex(body));
    format!("{from:<5}  {bytes:<23}  {words}")
}
