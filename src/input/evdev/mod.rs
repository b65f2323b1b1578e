//! Touch screens and keys that have a kernel driver.

mod abilities;
mod device;
pub(super) mod node;
pub(super) mod sys;
#[cfg(test)]
pub(super) mod tests;
mod tracker;

use std::convert::Infallible;
use std::sync::Arc;

use self::device::Device;
pub(super) use self::device::explain;
pub(super) use self::node::Wanted;
use self::tracker::Tracker;
use super::position::Mapping;
use super::queue::Queue;
use super::worker::Health;
use super::{Contact, TouchConfig};
use crate::gfx::Rotation;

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
