//! Installs and rollbacks, each on a thread of its own so that the host is served meanwhile.

use std::fs::File;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};
use std::thread;
use std::time::Duration;

use tokio::runtime;
use tokio::sync::{Mutex, OwnedMutexGuard, oneshot};
use tracing::{error, info, warn};

use super::config::UpdateConfig;
use super::crashes::{CrashCount, MAX_CRASHES};
use super::progress::Reporter;
use crate::assets::Source;
use crate::bundle::Bundle;
use crate::bundle::installed::{Current, InstallError, Installed, SlotStatus};
use crate::control::{Handle, PanelControl, Progress, Signal, Start, Stopped};
use crate::engine::UpdateNews;
use crate::gfx::Size;
use crate::project::Loaded;

/// An install runs at a lower priority than the threads that serve the host.
const NICENESS: i32 = 5;

impl From<Stopped> for InstallError {
    fn from(_: Stopped) -> Self {
        Self::Stopped
    }
}

/// All that changes which project is installed.
pub struct Updates {
    pub(super) config: UpdateConfig,
    installed: Installed,
    /// The project that runs in place of the installed one.
    pub(super) overriding: Option<Source>,
    crashes: CrashCount,
    handle: Handle,
    runtime: runtime::Handle,
    /// Held for the whole of an install or a rollback.
    pub(super) busy: Arc<Mutex<()>>,
    /// How many trials have begun. Only the latest can be passed.
    trials: AtomicU32,
}

impl Updates {
    /// Puts the state folder in order. Call it before the project is loaded from `source`.
    pub fn prepare(
        config: UpdateConfig,
        installed: Installed,
        source: Source,
        runtime_dir: PathBuf,
        handle: Handle,
    ) -> Arc<Self> {
        let updates = Self {
            config,
            overriding: (source != installed.source()).then_some(source),
            installed,
            crashes: CrashCount::new(runtime_dir),
            handle,
            runtime: runtime::Handle::current(),
            busy: Arc::default(),
            trials: AtomicU32::new(0),
        };
        if updates.overriding.is_none() {
            if let Err(error) = updates.installed.recover() {
                warn!("cannot clear up after an earlier install: {error}");
            }
            updates.check_crash_count();
        }
        Arc::new(updates)
    }

    /// Starts the project's trial, and rolls back if it fails. Call it once the panel has started.
    pub fn start(self: &Arc<Self>) {
        if let Err(cause) = self.config.rules() {
            error!("{}", InstallError::Key(cause));
        }
        if self.overriding.is_none() {
            self.begin_trial();
            tokio::spawn(Arc::clone(self).fall_back_on_failure());
        }
    }

    /// Notes that the daemon is ending for a reason that is not the project's.
    pub fn stop(&self) {
        if self.overriding.is_none() {
            self.crashes.reset();
        }
    }

    /// Checks a bundle, switches to its project and starts that.
    pub async fn install(self: &Arc<Self>, file: File) -> Result<(), InstallError> {
        let work = move |updates: &Arc<Self>| updates.run_install(file, false);
        self.on_thread(self.lock_now()?, work).await
    }

    /// Switches to the previous project and starts it.
    pub async fn roll_back(self: &Arc<Self>) -> Result<(), InstallError> {
        self.on_thread(self.lock_now()?, |updates| {
            updates.run_rollback()?;
            info!("rolled back to the previous project");
            Ok(())
        })
        .await
    }

    fn lock_now(&self) -> Result<OwnedMutexGuard<()>, InstallError> {
        if let Some(source) = &self.overriding {
            return Err(InstallError::Overridden(source.clone()));
        }
        let guard = Arc::clone(&self.busy).try_lock_owned();
        guard.map_err(|_| InstallError::Busy)
    }

    /// The work goes on to its end even if nobody waits for it any more.
    async fn on_thread(
        self: &Arc<Self>,
        guard: OwnedMutexGuard<()>,
        work: impl FnOnce(&Arc<Self>) -> Result<(), InstallError> + Send + 'static,
    ) -> Result<(), InstallError> {
        let (updates, (sender, outcome)) = (Arc::clone(self), oneshot::channel());
        spawn("install", move || {
            let outcome = work(&updates);
            drop(guard);
            let _ = sender.send(outcome);
        })?;
        outcome.await.map_err(|_| Stopped)?
    }

    /// Blocks. The caller holds `busy`. With `shows_progress`, the screen shows a progress bar.
    pub(super) fn run_install(
        self: &Arc<Self>,
        file: File,
        shows_progress: bool,
    ) -> Result<(), InstallError> {
        let mut reporter = self.reporter(shows_progress);
        let install = || -> Result<String, InstallError> {
            let bundle = Bundle::open(file, self.config.rules().map_err(InstallError::Key)?)?;
            let id = bundle.id().to_owned();
            let report = &mut |step| reporter.step(step);
            self.change(|display| self.installed.install(bundle, display, report))?;
            Ok(id)
        };
        let outcome = install();
        match &outcome {
            Ok(id) => {
                reporter.finish();
                self.crashes.reset();
                self.check_crash_count();
                self.begin_trial();
                info!("installed the bundle {id:.12}");
            }
            Err(error) => warn!("refused a bundle: {}", first_line(error)),
        }
        outcome.map(drop)
    }

    /// Blocks. The caller holds `busy`.
    fn run_rollback(self: &Arc<Self>) -> Result<(), InstallError> {
        let mut reporter = self.reporter(false);
        let report = &mut |step| reporter.step(step);
        self.change(|display| self.installed.roll_back(display, report))?;
        reporter.finish();
        self.begin_trial();
        Ok(())
    }

    fn reporter(&self, shows_progress: bool) -> Reporter<impl Fn(Progress) -> Result<(), Stopped>> {
        Reporter::new(self.config.pause_ms, move |progress| {
            self.call(move |panel| {
                panel.listeners().signal(Signal::InstallProgress(progress));
                if shows_progress {
                    panel.show_update(UpdateNews::Working(progress.percent));
                }
            })
        })
    }

    /// Lets `switch` change the project on disk, and starts the one that it gives.
    fn change(
        &self,
        switch: impl FnOnce(Option<Size>) -> Result<Loaded, InstallError>,
    ) -> Result<(), InstallError> {
        let _loading = self.runtime.block_on(self.handle.loading());
        let slot = || self.installed.current().map(|current| current.number);
        let running = slot();
        let loaded = switch(self.call(|panel| panel.display_size())?)?;
        if let Err(report) = self.call(|panel| panel.start_project(Ok(loaded), Start::Cold))? {
            // A smaller display has come meanwhile.
            let _ = self.installed.abandon();
            if slot() != running {
                // The running project was on trial, so its files have been removed.
                let _runtime = self.runtime.enter();
                self.handle.start_reload();
            }
            return Err(InstallError::Project(report));
        }
        Ok(())
    }

    /// Runs `work` on the panel, from another thread.
    pub(super) fn call<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut dyn PanelControl) -> T + Send + 'static,
    ) -> Result<T, Stopped> {
        self.runtime.block_on(self.handle.call(work))
    }

    /// Counts a start of a new project, or gives it up if the daemon keeps crashing with it.
    fn check_crash_count(&self) {
        let Some(current) = self.installed.current() else {
            return;
        };
        if current.status != SlotStatus::Trial || !current.has_previous {
            return;
        }
        let crashes = self.crashes.count(current.number);
        if crashes < MAX_CRASHES {
            // Before the project loads, since that may be what kills the daemon.
            self.crashes.note_start(current.number);
        } else if let Err(error) = self.installed.abandon() {
            error!("cannot roll back the project that paneld dies under: {error}");
        } else {
            error!(
                "rolled back to the previous project, since paneld died {crashes} times under the new one"
            );
        }
    }

    /// Starts the time for which a new project must run, unless it has passed that trial already.
    fn begin_trial(self: &Arc<Self>) {
        let earlier = self.trials.fetch_add(1, Ordering::Relaxed);
        let is_on_trial =
            |current: &Current| current.status == SlotStatus::Trial || !current.is_proved;
        let Some(current) = self.installed.current().filter(is_on_trial) else {
            return;
        };
        let updates = Arc::clone(self);
        self.runtime.spawn(async move {
            tokio::time::sleep(Duration::from_secs(updates.config.trial_s.into())).await;
            let _guard = updates.busy.lock().await;
            let is_latest = updates.trials.load(Ordering::Relaxed) == earlier.wrapping_add(1);
            let runs = updates.handle.call(|panel| panel.engine().has_project());
            if !is_latest || !runs.await.unwrap_or(false) {
                return;
            }
            let installed = updates.installed.clone();
            let passed = tokio::task::spawn_blocking(move || installed.prove(current.number));
            if let Ok(Err(error)) = passed.await {
                warn!("cannot end the new project's trial: {error}");
            }
        });
    }

    /// Goes back to the previous project whenever the installed one cannot run and that one can.
    async fn fall_back_on_failure(self: Arc<Self>) -> Result<(), Stopped> {
        let (mut state, _) = self.handle.call(|it| it.listeners().subscribe()).await?;
        let mut known = String::new();
        loop {
            // The state changes with every command, and the devices seldom do.
            let changed = state.wait_for(|state| state.devices.project_error != known);
            known.clone_from(&changed.await.map_err(|_| Stopped)?.devices.project_error);
            if known.is_empty() {
                continue;
            }
            let guard = Arc::clone(&self.busy).lock_owned().await;
            if let Err(error) = self.on_thread(guard, |updates| updates.fall_back()).await {
                warn!("cannot roll back either: {}", first_line(&error));
            }
        }
    }

    fn fall_back(self: &Arc<Self>) -> Result<(), InstallError> {
        let current = self.installed.current();
        let can_roll_back = current
            .is_some_and(|current| current.has_previous && current.status != SlotStatus::Restored);
        if can_roll_back && !self.call(|panel| panel.engine().has_project())? {
            self.run_rollback()?;
            error!("rolled back to the previous project, since the installed one cannot run");
        }
        Ok(())
    }
}

/// Runs `work` on a new thread of low priority.
pub(super) fn spawn(name: &str, work: impl FnOnce() + Send + 'static) -> std::io::Result<()> {
    let thread = thread::Builder::new().name(name.into()).spawn(move || {
        crate::os::set_thread_niceness(NICENESS);
        work();
    });
    thread.map(drop)
}

/// A project may have many faults, and the first is enough for a log or a small screen.
pub(super) fn first_line(error: &InstallError) -> String {
    let text = error.to_string();
    text.lines().next().unwrap_or_default().to_owned()
}
