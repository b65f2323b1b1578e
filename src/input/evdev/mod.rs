//! Touch screens and keys that have a kernel driver.

mod abilities;
mod keyboard;
mod node;
mod sys;
#[cfg(test)]
mod tests;
mod tracker;

use std::convert::Infallible;
use std::io;
use std::sync::Arc;

use evdev::InputEvent;

pub(super) use self::keyboard::read_keys;
pub(super) use self::node::Wanted;
use self::tracker::{Protocol, Snapshot, Tracker};
use super::position::Mapping;
use super::queue::Queue;
use super::worker::Health;
use super::{Contact, TouchConfig};
use crate::gfx::Rotation;

/// All that the reader asks of an event device, so that tests can stand in for it.
trait Device: Send + 'static {
    fn identity(&self) -> &Identity;

    /// Waits for some events.
    fn read(&mut self) -> impl Future<Output = io::Result<Vec<InputEvent>>> + Send;

    /// The present state. Unread events are discarded, as they are older than it.
    fn snapshot(&mut self) -> io::Result<Snapshot>;
}

struct Identity {
    description: String,
    protocol: Protocol,
    /// The least and the greatest x, then y.
    ranges: [[i32; 2]; 2],
}

/// Feeds `queue` from the wanted device for ever, opening it anew whenever it fails.
pub(super) async fn run(
    wanted: Wanted,
    config: TouchConfig,
    rotation: Rotation,
    queue: Arc<Queue<Contact>>,
) {
    let grab = config.grab.unwrap_or(true);
    let reader = Reader::new(config, rotation, queue);
    reader.run(move || wanted.open(grab)).await;
}

struct Reader {
    config: TouchConfig,
    rotation: Rotation,
    queue: Arc<Queue<Contact>>,
    health: Health<Contact>,
}

impl Reader {
    fn new(config: TouchConfig, rotation: Rotation, queue: Arc<Queue<Contact>>) -> Self {
        Self {
            config,
            rotation,
            health: Health::new("touch", queue.clone()),
            queue,
        }
    }

    async fn run<D: Device>(
        mut self,
        open: impl FnOnce() -> Result<D, String> + Clone + Send + 'static,
    ) {
        loop {
            // Opening powers a controller up and closing waits for the kernel, so a
            // scan could hold up the host's replies.
            let Err(reason) = match tokio::task::spawn_blocking(open.clone()).await {
                Ok(Ok(device)) => self.serve(device).await,
                Ok(Err(reason)) => Err(reason),
                Err(_shutting_down) => return,
            };
            tokio::time::sleep(self.health.failed(&reason)).await;
        }
    }

    /// Reads `device` until it fails.
    async fn serve(&mut self, mut device: impl Device) -> Result<Infallible, String> {
        let unreadable = |error| explain("read it", &error);
        let snapshot = device.snapshot().map_err(unreadable)?;
        let identity = device.identity();
        let mapping = Mapping::new(&self.config, self.rotation, Some(identity.ranges))?;
        let mut tracker = Tracker::new(identity.protocol, &snapshot);
        self.health.opened_as(identity.description.clone());

        let mut contacts = Vec::new();
        loop {
            let outcome = device.read().await.and_then(|events| {
                let mut events = events.into_iter();
                // The rest of this read is older than the snapshot, and is dropped with it.
                if events.any(|event| tracker.feed(event, &mut contacts).is_err()) {
                    tracker.resync(&device.snapshot()?, &mut contacts);
                }
                Ok(())
            });
            if outcome.is_err() && tracker.is_held() {
                contacts.push(Contact::Cancel);
            }
            for contact in contacts.drain(..) {
                let contact = contact.map(|raw| mapping.position(raw));
                self.queue.push(contact).await;
            }
            outcome.map_err(unreadable)?;
        }
    }
}

fn explain(action: &str, error: &io::Error) -> String {
    let cure = match error.raw_os_error() {
        Some(libc::ENOENT | libc::ENODEV | libc::ENXIO) => {
            "check the path and the cable, and that its driver or overlay is loaded"
        }
        Some(libc::EACCES | libc::EPERM) => {
            "give paneld's user read access, usually through the group \"input\""
        }
        Some(libc::EBUSY) => {
            "stop the program that holds it, or if [touch] and [keys] share it, set `grab = false` in both"
        }
        Some(libc::ENOTTY | libc::EINVAL) => {
            "name an event device, such as \"evdev:/dev/input/event0\""
        }
        _ => "see the kernel log for the driver's reason",
    };
    format!("cannot {action}: {error}; {cure}")
}
