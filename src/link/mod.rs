//! The serial link to the host. It moves bytes, and leaves their meaning to a [`Codec`].

mod codec;
mod config;
mod connection;
pub mod console;
mod delivery;
mod echo;
mod levetop;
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
use std::path::Path;
use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::time::Duration;
use std::{io, mem};

use serde::{Deserialize, Serialize};
use tokio::time::{Instant, Sleep, sleep};
use tracing::{info, warn};

pub use codec::{Codec, LinkEvent};
pub use config::{Body, SerialConfig};
use connection::Connection;
pub use delivery::Owed;
use delivery::Role;
use echo::Echo;
pub use levetop::Levetop;
use outbox::Outbox;
use port::{Fault, Port};
use pty::Pty;
pub use uart::STORED_PORT;
use uart::Uart;

use crate::backoff::Backoff;
use crate::control::Counters;
use crate::os::fd_store;

/// How long a burst of commands may run before its replies and the rest of the daemon get a turn.
const MAX_BURST: Duration = Duration::from_millis(2);

/// A port that fails sooner than this after opening has not recovered, so the back-off goes on.
const RECOVERY_TIME: Duration = Duration::from_secs(5);

/// The bytes that were inside the daemon as it stopped.
#[derive(Default, Serialize, Deserialize)]
pub struct Backlog {
    /// Read and not run, down to half a frame.
    received: Vec<u8>,
    /// Due and not written, perhaps from the middle of a frame on.
    unsent: Vec<u8>,
}

#[derive(Default)]
enum State<C> {
    /// The config names no port.
    #[default]
    Unused,
    Open(Connection<C>),
    Waiting {
        cause: String,
        retry: Pin<Box<Sleep>>,
    },
}

/// The host's port, which is opened again whenever it fails.
#[derive(Default)]
pub struct Link<C> {
    config: SerialConfig,
    state: State<C>,
    state_changed: bool,
    backoff: Backoff,
    /// The last line that was logged about the port told of a failure.
    warned: bool,
    /// The log has said that the port is the console.
    is_console: bool,
    /// Events have been sent that may still wait in a pseudo-terminal, unread.
    has_sent_events: bool,
    /// The port has stayed open since an earlier run.
    is_inherited: bool,
    receiver: C,
    outbox: Outbox<C>,
    /// Since when the link has had work without yielding to the runtime.
    busy_since: Option<Instant>,
}

impl<C: Codec> Link<C> {
    /// Sets up the link. Call it inside the runtime.
    ///
    /// A device that cannot be opened is no error: [`next`](Self::next) keeps trying.
    /// `stored` is the port that an earlier run left in systemd's store.
    pub fn open(config: &SerialConfig, stored: Option<OwnedFd>) -> anyhow::Result<Self> {
        config.check().map_err(anyhow::Error::msg)?;
        let mut link = Self {
            config: config.clone(),
            outbox: Outbox::new(C::greeting(config)),
            ..Self::default()
        };
        let adopted = stored.and_then(|stored| Uart::adopt(stored, config));
        link.is_inherited = adopted.is_some();
        match (&config.pty, adopted) {
            (Some(path), _) => link.state = link.open_state(Pty::open(path)?),
            (None, Some(port)) => link.state = link.open_state(port),
            (None, None) => link.connect(),
        }
        link.state_changed = false;
        Ok(link)
    }

    /// Waits for the next event, and writes waiting output meanwhile. It is cancel-safe.
    pub async fn next(&mut self) -> LinkEvent {
        loop {
            if let Some(since) = self.busy_since
                && (!self.receiver.has_frames() || since.elapsed() >= MAX_BURST)
            {
                // Cleared first, so that a call cancelled here does not make the next one yield too.
                self.busy_since = None;
                self.write_now();
                tokio::task::yield_now().await;
            }
            if let Some(received) = self.receiver.pop() {
                self.busy_since.get_or_insert_with(Instant::now);
                if matches!(received, LinkEvent::Frame(_)) {
                    self.outbox.delivery.host_spoke();
                }
                return received;
            }
            if mem::take(&mut self.state_changed) {
                return LinkEvent::StateChanged;
            }
            poll_fn(|cx| self.poll_progress(cx)).await;
            if !self.receiver.has_frames() {
                // A flood of noise must yield too.
                self.busy_since = Some(Instant::now());
            }
        }
    }

    /// Queues a reply, which [`next`](Self::next) writes. Past 64 KB the oldest are dropped.
    pub fn reply(&mut self, body: &[u8]) {
        if self.has_port() {
            self.outbox.reply(body);
        }
    }

    /// Sends an event, ahead of any replies that the line has no room for yet. With no host to
    /// hear it, it is dropped.
    pub fn event(&mut self, body: &[u8]) {
        self.send_event(body, Role::Plain);
    }

    /// As [`event`](Self::event), for an event of the protocol. A greeting, or a release that the
    /// host needs, is kept until it can be written.
    pub fn announce(&mut self, event: &C::Event) {
        match C::encode_event(event) {
            (_, Role::Greeting) if self.has_port() => self.outbox.greet(),
            (body, role) => self.send_event(&body, role),
        }
    }

    fn has_port(&self) -> bool {
        !matches!(self.state, State::Unused)
    }

    fn send_event(&mut self, body: &[u8], role: Role) {
        if !self.has_port() {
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

    /// Whether a host is there. Events that a host left unread are dropped, so that the next does
    /// not get them.
    fn check_for_host(&mut self) -> bool {
        let State::Open(connection) = &mut self.state else {
            return false;
        };
        let port = &mut connection.port;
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
        self.receiver.has_frames()
    }

    /// The totals so far.
    pub fn counters(&self) -> Counters {
        let mut counters = self.receiver.counters();
        counters.dropped_replies = self.outbox.dropped;
        counters
    }

    /// The port and its state, for people.
    pub fn describe(&self) -> String {
        let config = &self.config;
        match (&config.device, &config.pty, &self.state) {
            (Some(path), _, State::Waiting { cause, .. })
            | (_, Some(path), State::Waiting { cause, .. }) => {
                format!("{}: waiting: {cause}", path.display())
            }
            (Some(path), ..) => format!("{} at {}", path.display(), config.describe_line()),
            (_, Some(path), _) => format!("pseudo-terminal {}", path.display()),
            (None, None, _) => "none".to_owned(),
        }
    }

    /// Writes what the line takes, and returns the rest and all that has yet to run.
    pub fn hand_over(&mut self) -> Backlog {
        self.write_now();
        if !matches!(self.state, State::Open(_)) {
            return Backlog::default();
        }
        Backlog {
            received: mem::take(&mut self.receiver).into_unread(),
            unsent: self.outbox.take_unsent(),
        }
    }

    /// Goes on from an earlier run, before anything is read or queued. If the port was closed in
    /// between, the backlog is dropped: it may be old, and the rest of its frames is lost.
    /// What was `owed` is sent either way.
    pub fn take_over(&mut self, backlog: Backlog, owed: &Owed) {
        if self.is_inherited {
            self.receiver.push(&backlog.received);
            if !backlog.unsent.is_empty() {
                return self.outbox.begin_with(backlog.unsent, owed);
            }
        }
        for &control in &owed.releases {
            self.outbox.delivery.assume_pressed(control);
        }
        if owed.greeting && self.has_port() {
            self.outbox.greet();
        }
    }

    /// Ends [`Link::take_over`], once the events of this start are queued. No press outlasts a
    /// restart, so every release that they did not bring is due.
    pub fn release_earlier_presses(&mut self) {
        self.outbox.delivery.release_all();
    }

    /// What the next run would have to send, if this one ended now.
    pub fn owed(&self) -> Owed {
        self.outbox.delivery.owed()
    }

    /// A number that changes whenever [`Link::owed`] may have.
    pub fn owed_version(&self) -> u32 {
        self.outbox.delivery.version
    }

    /// Ready once the receiver or the state may have changed.
    fn poll_progress(&mut self, cx: &mut Context<'_>) -> Poll<()> {
        match &mut self.state {
            State::Unused => return Poll::Pending,
            State::Open(connection) => {
                if connection.port.poll_host_closed(cx).is_ready() {
                    self.has_sent_events &= connection.port.has_unread();
                    if self.has_sent_events {
                        self.check_for_host();
                    }
                } else if let Err(error) =
                    ready!(connection.poll(cx, &mut self.receiver, &mut self.outbox))
                {
                    self.close_after(&error);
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
            self.close_after(&error);
        }
    }

    fn open_state(&self, port: impl Port + 'static) -> State<C> {
        let echo = || Echo::new(self.config.byte_time());
        State::Open(Connection::new(port, self.config.local_echo.then(echo)))
    }

    /// Warns even if the port cannot be opened, since a login prompt may be the cause.
    fn warn_of_console(&mut self) {
        if let Some(path) = &self.config.device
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
        let opened = match (&self.config.device, &self.config.pty) {
            (Some(path), _) => Uart::open(path, &self.config).map(|port| self.open_state(port)),
            (_, Some(path)) => match Pty::open(path) {
                Ok(port) => Ok(self.open_state(port)),
                Err(error) => Err(Fault::new(format!("{error:#}"), "paneld keeps trying")),
            },
            (None, None) => return,
        };
        match opened {
            Ok(state) => {
                // Whatever waits is old, and must not act now that the cable is in.
                self.outbox.clear();
                self.state = state;
                self.state_changed = true;
                if mem::take(&mut self.warned) {
                    info!("serial port {} is ready", self.describe());
                }
            }
            Err(fault) => self.retry_later(fault),
        }
    }

    /// Closes the port at once: while it is open, a USB adapter comes back under another name.
    fn close_after(&mut self, error: &io::Error) {
        if matches!(&self.state, State::Open(connection) if connection.opened.elapsed() >= RECOVERY_TIME)
        {
            self.backoff.reset();
        }
        fd_store::forget(STORED_PORT);
        self.outbox.delivery.port_lost();
        self.outbox.clear();
        self.receiver.hang_up();
        let cure = "check the cable, and name a USB adapter by its path in /dev/serial/by-id";
        self.retry_later(Fault::new(error.to_string(), cure));
    }

    fn retry_later(&mut self, Fault { cause, cure }: Fault) {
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
