//! Carries the calls of other tasks to the panel's loop.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use tokio::sync::{Mutex, MutexGuard, mpsc, oneshot};

use super::panel::{PanelControl, Start};
use crate::project;
use crate::text_file::fault::Report;

/// How many calls may wait for the panel.
const WAITING_CALLS: usize = 16;

/// Something to do to the panel between two commands.
pub type Call = Box<dyn FnOnce(&mut dyn PanelControl) + Send>;

/// The daemon is stopping.
#[derive(Debug, thiserror::Error)]
#[error("paneld is stopping")]
pub struct Stopped;

/// The way to a panel from any task.
#[derive(Clone)]
pub struct Handle {
    calls: mpsc::Sender<Call>,
    /// Held while a project loads, so that there is only ever one more in memory.
    loading: Arc<Mutex<()>>,
    /// Whether a reload of [`Handle::start_reload`] waits for `loading`.
    is_reload_waiting: Arc<AtomicBool>,
}

impl Handle {
    /// A handle, and the calls that the panel's loop must take from it.
    pub fn new() -> (Self, mpsc::Receiver<Call>) {
        let (calls, receiver) = mpsc::channel(WAITING_CALLS);
        let handle = Self {
            calls,
            loading: Arc::default(),
            is_reload_waiting: Arc::default(),
        };
        (handle, receiver)
    }

    /// Runs `work` on the panel and gives its result.
    pub async fn call<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut dyn PanelControl) -> T + Send + 'static,
    ) -> Result<T, Stopped> {
        let (sender, result) = oneshot::channel();
        let call = move |panel: &mut dyn PanelControl| {
            // The caller may have given up meanwhile.
            let _ = sender.send(work(panel));
        };
        self.calls.send(Box::new(call)).await.map_err(|_| Stopped)?;
        result.await.map_err(|_| Stopped)
    }

    /// Waits until no other project is loading, and keeps it so.
    pub async fn loading(&self) -> MutexGuard<'_, ()> {
        self.loading.lock().await
    }

    /// Reads the project again, on another thread so that the host is served meanwhile.
    pub async fn reload(&self, start: Start) -> Result<Result<(), Report>, Stopped> {
        let _loading = self.loading().await;
        self.is_reload_waiting.store(false, Ordering::Relaxed);
        let (source, environment) = self.call(|panel| panel.project_source()).await?;
        let load = tokio::task::spawn_blocking(move || project::load(&source, &environment));
        let loaded = load.await.map_err(|_| Stopped)?;
        self.call(move |panel| panel.start_project(loaded, start))
            .await
    }

    /// Starts a cold reload, whose result is only logged. A reload that is still waiting serves
    /// later requests too, so signals or a display that comes and goes cannot pile them up.
    pub fn start_reload(&self) {
        if !self.is_reload_waiting.swap(true, Ordering::Relaxed) {
            let handle = self.clone();
            tokio::spawn(async move { handle.reload(Start::Cold).await });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn requests_during_a_load_make_one_more_reload() {
        let (handle, mut calls) = Handle::new();
        for _ in 0..2 {
            let loading = handle.loading().await;
            (0..100).for_each(|_| handle.start_reload());
            tokio::task::yield_now().await;
            drop(loading);
            // With its first call dropped, a reload ends.
            drop(calls.recv().await.unwrap());
            tokio::select! {
                _ = handle.loading() => {}
                _ = calls.recv() => panic!("a second reload"),
            }
        }
    }
}
