//! A [`Board`] with chip models wired to it, and the tests of the drivers on it.
//!
//! Delays cost no real time: they only move the models' clocks.

mod board;
mod controller_handle;
mod drawing;
mod faults;
#[allow(dead_code, reason = "the proofs and the guests use the rest")]
#[path = "../../tests/models/mod.rs"]
pub mod models;
mod modules;
mod picture;
mod touch;
mod world;

use std::sync::{Arc, MutexGuard};
use std::time::{Duration, Instant};

use self::board::SharedWorld;
use self::world::{Screen, World};
use crate::hardware::Board;

/// Only a hang takes this long.
const TIMEOUT: Duration = Duration::from_secs(120);

/// The test's side of the board. Dropping it unplugs everything, which ends the drivers' waits.
struct Rig(SharedWorld);

impl Rig {
    fn new(world: World) -> Self {
        Self(SharedWorld::new(world))
    }

    /// The drivers' side.
    fn board(&self) -> Arc<dyn Board> {
        Arc::new(self.0.clone())
    }

    fn world(&self) -> MutexGuard<'_, World> {
        self.0.lock()
    }

    /// Does something to the hardware, and wakes a driver that waits for an edge.
    fn change(&self, change: impl FnOnce(&mut World)) {
        change(&mut self.world());
        self.0.wake();
    }

    /// Waits until `condition` holds. It fails if a driver breaks a chip's rule meanwhile.
    #[track_caller]
    fn until(&self, what: &str, mut condition: impl FnMut(&mut World) -> bool) {
        let start = Instant::now();
        while !condition(&mut self.world()) {
            self.assert_clean(what);
            assert!(start.elapsed() < TIMEOUT, "gave up waiting: {what}");
            std::thread::sleep(Duration::from_millis(2));
        }
    }

    #[track_caller]
    fn assert_clean(&self, context: &str) {
        let violations = self.world().violations();
        assert!(violations.is_empty(), "{context}: {violations:#?}");
    }
}

impl Drop for Rig {
    fn drop(&mut self) {
        self.change(|world| world.calls_left = Some(0));
    }
}

/// Runs a future to its end on this thread.
#[track_caller]
fn block_on<T>(future: impl Future<Output = T>) -> T {
    let mut runtime = tokio::runtime::Builder::new_current_thread();
    let runtime = runtime.enable_time().build().unwrap();
    let outcome = runtime.block_on(async { tokio::time::timeout(TIMEOUT, future).await });
    outcome.expect("the driver says nothing")
}

/// Runs the cases side by side, since each spends most of its time asleep.
fn each<T: Send>(cases: impl IntoIterator<Item = T>, test: impl Fn(T) + Sync) {
    std::thread::scope(|scope| {
        for case in cases {
            scope.spawn(|| test(case));
        }
    });
}
