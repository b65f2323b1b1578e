//! systemd's store of descriptors, which keeps devices open between two runs.
//!
//! Without systemd nothing is inherited and nothing is sent.

use std::os::fd::{BorrowedFd, FromRawFd, OwnedFd};
use std::sync::Once;

use sd_notify::NotifyState;
use tracing::debug;

use super::notify;

/// The descriptors that the store held as this run began. Those that are not taken are removed
/// from the store when this is dropped.
pub struct Inherited(Vec<(String, OwnedFd)>);

impl Inherited {
    /// Only the first call in a process gets any descriptors.
    #[allow(unsafe_code)]
    pub fn claim() -> Self {
        static CLAIMED: Once = Once::new();
        let mut all = Vec::new();
        CLAIMED.call_once(|| {
            for (number, name) in sd_notify::listen_fds_with_names().into_iter().flatten() {
                // SAFETY: the parent passed this descriptor to this very process, the crate has
                // checked that it is open, and nothing else here claims it.
                all.push((name, unsafe { OwnedFd::from_raw_fd(number) }));
            }
        });
        Self(all)
    }

    #[cfg(test)]
    pub fn of(name: &str, descriptor: OwnedFd) -> Self {
        Self(vec![(name.into(), descriptor)])
    }

    /// The descriptor of this name. It stays in the store until [`forget`].
    pub fn take(&mut self, name: &str) -> Option<OwnedFd> {
        let index = self.0.iter().position(|(other, _)| other == name)?;
        let (_, descriptor) = self.0.remove(index);
        self.0.retain(|(other, _)| other != name);
        Some(descriptor)
    }
}

impl Drop for Inherited {
    fn drop(&mut self) {
        self.0.drain(..).for_each(|(name, _)| forget(&name));
    }
}

/// Puts a copy of `descriptor` in the store.
pub fn keep(name: &str, descriptor: BorrowedFd<'_>) {
    let message = [NotifyState::FdStore, NotifyState::FdName(name)];
    if let Err(error) = notify::send(&message, Some(descriptor)) {
        debug!("cannot store the descriptor {name}: {error}");
    }
}

/// Tells the store to close its copy, which it does a moment later.
pub fn forget(name: &str) {
    let message = [NotifyState::FdStoreRemove, NotifyState::FdName(name)];
    if let Err(error) = notify::send(&message, None) {
        debug!("cannot drop the stored descriptor {name}: {error}");
    }
}
