//! Touch screens and keys that have a kernel driver.

mod capabilities;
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
use self::tracker::Tracker;
use super::position::Mapping;
use super::queue::Queue;
use super::worker::DeviceStatus;
use super::{Contact, TouchConfig};
use crate::gfx::Rotation;

/// Feeds `queue` for ever from the device that `open` gives, opening it again whenever it fails.
pub(super) async fn run<D: Device>(
    open: impl FnOnce() -> Result<D, String> + Clone + Send + 'static,
    config: TouchConfig,
    rotation: Rotation,
    queue: Arc<Queue<Contact>>,
) {
    let mut status = DeviceStatus::new("touch", queue.clone());
    loop {
        // Opening powers a controller up and closing waits for the kernel, so a
        // scan could hold up the host's replies.
        let Err(reason) = match tokio::task::spawn_blocking(open.clone()).await {
            Ok(Ok(device)) => serve(device, &config, rotation, &queue, &mut status).await,
            Ok(Err(reason)) => Err(reason),
            Err(_shutting_down) => return,
        };
        tokio::time::sleep(status.failed(&reason)).await;
    }
}

/// Reads `device` until it fails.
async fn serve(
    mut device: impl Device,
    config: &TouchConfig,
    rotation: Rotation,
    queue: &Queue<Contact>,
    status: &mut DeviceStatus<Contact>,
) -> Result<Infallible, String> {
    let unreadable = |error| explain("read it", &error);
    let snapshot = device.snapshot().map_err(unreadable)?;
    let identity = device.identity();
    let mapping = Mapping::new(config, rotation, Some(identity.ranges))?;
    let mut tracker = Tracker::new(identity.protocol, &snapshot);
    status.opened_as(identity.description.clone());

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
            queue.push(contact).await;
        }
        outcome.map_err(unreadable)?;
    }
}
