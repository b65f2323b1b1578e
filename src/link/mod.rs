//! The serial link to the host.

mod config;
mod connection;
pub mod console;
mod delivery;
mod echo;
mod handover;
mod outbox;
mod port;
mod pty;
mod pty_lock;
mod rs485;
#[cfg(test)]
mod tests;
mod uart;

use std::future::poll_fn;
use std::os::fd::OwnedFd;
use std::path::{Path, PathBuf};
use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::time::Duration;
use std::{io, mem};

use tokio::time::{Instant, Sleep, sleep};
use tracing::{info, warn};

pub use config::{Body, SerialConfig};
use connection::Connection;
pub use delivery::Owed;
use delivery::Role;
use echo::Echo;
pub use handover::{Backlog, STORED_PORT};
use outbox::Outbox;
use port::{Fault, Port};
use pty::Pty;
use uart::Uart;

use crate::backoff::Backoff;
use crate::control::Counters;
use crate::os::fd_store;
use crate::protocol::Event;
use crate::protocol::frame::{self, Received, Receiver};

/// How long a burst of commands may run before its replies and the rest of the daemon get a turn.
const TURN: Duration = Duration::from_millis(2);

/// A port that fails sooner than this after opening has not recovered, so the back-off goes on.
const RECOVERED: Duration = Duration::from_secs(5);

/// What happened on the link.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LinkEvent {
    /// The body of a valid frame. It is never empty.
    Frame(Vec<u8>),
    /// A frame with a wrong CRC, to be answered with `opcode nn 04`.
    BadCrc {
        /// The first byte after the start byte.
        opcode: u8,
        /// The second byte after the start byte.
        nn: u8,
    },
    /// [`Link::describe`] has something new to say.
    StateChanged,
}

enum Source {
    Device(PathBuf),
    Pty(PathBuf),
}

#[derive(Default)]
enum State {
    #[default]
    Unused,
    Open(Connection),
    Waiting {
        cause: String,
        retry: Pin<Box<Sleep>>,
    },
}

/// The host's port, through all its comings and goings.
#[derive(Default)]
pub struct Link {
    config: SerialConfig,
    source: Option<Source>,
    state: State,
    state_changed: bool,
    backoff: Backoff,
    /// The log's last word on the port is a failure.
    warned: bool,
    /// The log has said that the port is the console.
    is_console: bool,
    /// Events have been sent that may still wait in a pseudo-terminal, unread.
    has_sent_events: bool,
    /// The port has stayed open since an earlier run.
    is_inherited: bool,
    receiver: Receiver,
    outbox: Outbox,
    /// Since when the link has had work without yielding to the runtime.
    busy_since: Option<Instant>,
}

impl Link {
    /// Sets up the link. Call it inside the runtime.
    ///
    /// A device that cannot be opened is no error: [`next`](Self::next) keeps trying.
    /// `stored` is the port that an earlier run left in systemd's store.
    pub fn open(config: &SerialConfig, stored: Option<OwnedFd>) -> anyhow::Result<Self> {
        config.check().map_err(anyhow::Error::msg)?;
        let mut greeting = Vec::new();
        frame::encode(&Event::Started.encode(), &mut greeting);
        for Body(body) in &config.start_frames {
            frame::encode(body, &mut greeting);
        }
        let mut link = Self {
            config: config.clone(),
            outbox: Outbox::new(greeting),
            ..Self::default()
        };
        let adopted = stored.and_then(|stored| {
            let port = Uart::adopt(stored, config);
            if port.is_none() {
                fd_store::forget(STORED_PORT);
            }
            port
        });
        if let Some(path) = &config.pty {
            link.state = State::Open(link.connection(Pty::open(path)?));
            link.source = Some(Source::Pty(path.clone()));
        } else if let Some(path) = &config.device {
            link.source = Some(Source::Device(path.clone()));
            link.is_inherited = adopted.is_some();
            match adopted {
                Some(port) => link.state = State::Open(link.connection(port)),
                None => link.connect(),
            }
            link.state_changed = false;
        }
        Ok(link)
    }

    /// Waits for the next event, and writes waiting output meanwhile. It is cancel-safe.
    pub async fn next(&mut self) -> LinkEvent {
        loop {
            if let Some(since) = self.busy_since
                && (!self.receiver.has_findings() || since.elapsed() >= TURN)
            {
                // Cleared first, so that a call cancelled here does not make the next one yield too.
                self.busy_since = None;
                self.write_now();
                tokio::task::yield_now().await;
            }
            if let Some(received) = self.receiver.pop() {
                self.busy_since.get_or_insert_with(Instant::now);
                return match received {
                    Received::Frame(body) => {
                        self.outbox.delivery.host_spoke();
                        LinkEvent::Frame(body)
                    }
                    Received::BadCrc { opcode, nn } => LinkEvent::BadCrc { opcode, nn },
                };
            }
            if mem::take(&mut self.state_changed) {
                return LinkEvent::StateChanged;
            }
            poll_fn(|cx| self.poll_progress(cx)).await;
            if !self.receiver.has_findings() {
                // A flood of noise must yield too.
                self.busy_since = Some(Instant::now());
            }
        }
    }

    /// Queues a reply, which [`next`](Self::next) writes. Past 64 KB the oldest are dropped.
    pub fn reply(&mut self, body: &[u8]) {
        if self.source.is_some() {
            self.outbox.reply(body);
        }
    }

    /// Sends an event, ahead of any replies that the line has no room for yet. With no host to
    /// hear it, it is dropped.
    pub fn event(&mut self, body: &[u8]) {
        self.send_event(body, Role::Plain);
    }

    /// As [`event`](Self::event), for one of the engine's. A greeting, which the start frames
    /// follow, or a release that the host needs is kept until it can be written.
    pub fn announce(&mut self, event: &Event) {
        match event.into() {
            Role::Greeting => self.greet(),
            role => self.send_event(&event.encode(), role),
        }
    }

    fn greet(&mut self) {
        if self.source.is_some() {
            self.outbox.greet();
        }
    }

    fn send_event(&mut self, body: &[u8], role: Role) {
        if self.source.is_none() {
            return;
        }
        // On a free line the order stays natural: a reset's reply, then its greeting.
        self.write_now();
        if self.check_for_host() {
            self.has_sent_events = true;
            self.outbox.event(body, role);
        } else {
            self.outbox.drop_event(role);
        }
        self.write_now();
    }

    /// Whether a host is there. The events that one has left unread are kept from the next.
    fn check_for_host(&mut self) -> bool {
        let State::Open(connection) = &mut self.state else {
            return false;
        };
        let port = connection.port();
        let has_host = port.has_host();
        if !has_host && mem::take(&mut self.has_sent_events) && port.has_unread() {
            port.discard_unread();
            self.outbox.delivery.port_lost();
            self.outbox.clear();
        }
        has_host
    }

    /// Whether a host can be heard. With no port configured there is nothing to wait for.
    pub fn is_up(&self) -> bool {
        !matches!(self.state, State::Waiting { .. })
    }

    /// Whether frames have been read that [`next`](Self::next) has yet to give.
    pub fn has_frames(&self) -> bool {
        self.receiver.has_findings()
    }

    /// The totals so far.
    pub fn counters(&self) -> Counters {
        let received = self.receiver.counters();
        Counters {
            frames: received.frames,
            crc_errors: received.crc_errors,
            discarded_bytes: received.discarded_bytes,
            dropped_replies: self.outbox.dropped(),
        }
    }

    /// The port and its state, for people.
    pub fn describe(&self) -> String {
        match (&self.source, &self.state) {
            (None, _) => "none".to_owned(),
            (Some(Source::Device(path) | Source::Pty(path)), State::Waiting { cause, .. }) => {
                format!("{}: waiting: {cause}", path.display())
            }
            (Some(Source::Device(path)), _) => {
                format!("{} at {}", path.display(), self.config.describe_line())
            }
            (Some(Source::Pty(path)), _) => format!("pseudo-terminal {}", path.display()),
        }
    }

    /// Ready once the receiver or the state may have changed.
    fn poll_progress(&mut self, cx: &mut Context<'_>) -> Poll<()> {
        match &mut self.state {
            State::Unused => return Poll::Pending,
            State::Open(connection) => {
                if connection.port().poll_host_closed(cx).is_ready() {
                    self.has_sent_events &= connection.port().has_unread();
                    if self.has_sent_events {
                        self.check_for_host();
                    }
                } else if let Err(error) =
                    ready!(connection.poll(cx, &mut self.receiver, &mut self.outbox))
                {
                    self.lose(&error);
                }
            }
            State::Waiting { retry, .. } => {
                ready!(retry.as_mut().poll(cx));
                self.connect();
            }
        }
        Poll::Ready(())
    }

    /// Writes as much of what waits as the line takes.
    pub fn write_now(&mut self) {
        if let State::Open(connection) = &mut self.state
            && let Err(error) = connection.write_now(&mut self.outbox)
        {
            self.lose(&error);
        }
    }

    fn connection(&self, port: impl Port + 'static) -> Connection {
        let echo = || Echo::new(self.config.byte_time());
        Connection::new(port, self.config.local_echo.then(echo))
    }

    /// Said even if the port cannot be opened, since a login prompt may be why.
    fn warn_of_console(&mut self) {
        if let Some(Source::Device(path)) = &self.source
            && !self.is_console
            && console::is_console(path, Path::new("/dev"), &self.config.kernel_command_line)
        {
            warn!(
                "serial port {} is the kernel's console, so its messages and a login prompt will corrupt frames; {}",
                path.display(),
                console::CURE
            );
            self.is_console = true;
        }
    }

    fn connect(&mut self) {
        self.warn_of_console();
        let opened =
            match &self.source {
                None => return,
                Some(Source::Device(path)) => Uart::open(path, &self.config).map(|port| {
                    port.store(&self.config);
                    self.connection(port)
                }),
                Some(Source::Pty(path)) => Pty::open(path)
                    .map(|port| self.connection(port))
                    .map_err(|error| Fault {
                        cause: format!("{error:#}"),
                        cure: "paneld keeps trying",
                    }),
            };
        match opened {
            Ok(connection) => {
                // Whatever waits is old, and must not act now that the cable is in.
                self.outbox.clear();
                self.state = State::Open(connection);
                self.state_changed = true;
                if mem::take(&mut self.warned) {
                    info!("serial port {} is ready", self.describe());
                }
            }
            Err(fault) => self.wait(fault),
        }
    }

    /// Closes the port at once: while it is open, a USB adapter comes back under another name.
    fn lose(&mut self, error: &io::Error) {
        if matches!(&self.state, State::Open(connection) if connection.age() >= RECOVERED) {
            self.backoff.reset();
        }
        fd_store::forget(STORED_PORT);
        self.outbox.delivery.port_lost();
        self.outbox.clear();
        self.receiver.hang_up();
        self.wait(Fault {
            cause: error.to_string(),
            cure: "check the cable, and name a USB adapter by its path in /dev/serial/by-id",
        });
    }

    fn wait(&mut self, Fault { cause, cure }: Fault) {
        let retry = self.backoff.failed(&cause);
        self.state_changed |= retry.is_news || matches!(self.state, State::Open(_));
        self.state = State::Waiting {
            cause,
            retry: Box::pin(sleep(retry.delay)),
        };
        if retry.is_news {
            warn!("serial port {}; {cure}", self.describe());
            self.warned = true;
        }
    }
}
