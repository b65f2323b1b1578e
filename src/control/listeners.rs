//! The channels on which local programs hear what a panel does.

use tokio::sync::{broadcast, watch};

use super::state::{Signal, State};
use super::traffic::Traffic;

/// How many signals may wait for a slow bus.
const WAITING_SIGNALS: usize = 256;

/// The sending ends. Nothing here waits for a listener, or needs one.
pub struct Listeners {
    pub traffic: Traffic,
    state: watch::Sender<State>,
    signals: broadcast::Sender<Signal>,
    late_replies: broadcast::Sender<Vec<u8>>,
}

impl Listeners {
    pub fn new() -> Self {
        Self {
            traffic: Traffic::default(),
            state: watch::Sender::default(),
            signals: broadcast::Sender::new(WAITING_SIGNALS),
            late_replies: broadcast::Sender::new(1),
        }
    }

    /// The state as it changes, and the signals from now on.
    pub fn subscribe(&self) -> (watch::Receiver<State>, broadcast::Receiver<Signal>) {
        (self.state.subscribe(), self.signals.subscribe())
    }

    /// The replies to commands that are not answered at once, from now on.
    pub fn late_replies(&self) -> broadcast::Receiver<Vec<u8>> {
        self.late_replies.subscribe()
    }

    /// Wakes the listeners only if `state` differs from the last one.
    pub fn publish(&self, state: State) {
        self.state
            .send_if_modified(|last| std::mem::replace(last, state) != *last);
    }

    pub fn signal(&self, signal: Signal) {
        let _ = self.signals.send(signal);
    }

    /// Tells of a body that goes to the host and is not the engine's.
    pub fn forwarded(&self, body: &[u8]) {
        self.traffic.forwarded(body);
        self.signal(Signal::Event(body.to_vec()));
    }

    pub fn late_reply(&self, reply: Vec<u8>) {
        self.traffic.reply(&reply, None);
        let _ = self.late_replies.send(reply);
    }
}
