//! Installs and rollbacks, each on a thread of its own so that the host is served meanwhile.

mod cards;
mod config;
mod ledger;
mod mounts;
mod progress;
mod trial;

use std::fs::File;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};
use std::thread;
use std::time::Duration;

use tokio::runtime;
use tokio::sync::{Mutex, OwnedMutexGuard, oneshot};
use tracing::{error, info, warn};

pub use config::UpdateConfig;
#[cfg(feature = "harness")]
pub use ledger::Ledger;
pub use progress::Progress;
pub use trial::Deaths;

use self::progress::Reporter;
use crate::bundle::Bundle;
use crate::bundle::installed::{Current, InstallError, Installed, Standing};
use crate::config::Config;
use crate::daemon::handle::{Handle, Stopped};
use crate::daemon::panel::Panel;
use crate::gfx::Size;
use crate::project::{Loaded, Source};

/// How far an install stands back for the threads that serve the host.
const NICENESS: i32 = 5;

impl From<Stopped> for InstallError {
    fn from(_: Stopped) -> Self {
        Self::Stopped
    }
}

/// Who asked for an install. Whoever brings a card has only the screen to go by.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Asker {
    Program,
    Card,
}

/// All that changes which project is installed.
pub struct Updates {
    config: UpdateConfig,
    installed: Installed,
    /// The project that runs in place of the installed one.
    overriding: Option<Source>,
    deaths: Deaths,
    handle: Handle,
    runtime: runtime::Handle,
    /// Held for the whole of an install or a rollback.
    turn: Arc<Mutex<()>>,
    /// How many trials have begun. Only the latest can end in a proof.
    trials: AtomicU32,
}

impl Updates {
    /// Puts the state folder in order. Call it before the project is loaded.
    pub fn prepare(config: &Config, handle: Handle) -> Arc<Self> {
        let installed = config.installed();
        let updates = Self {
            config: config.update.clone(),
            overriding: Some(config.source()).filter(|source| *source != installed.source()),
            installed,
            deaths: Deaths::new(config.runtime_dir()),
            handle,
            runtime: runtime::Handle::current(),
            turn: Arc::default(),
            trials: AtomicU32::new(0),
        };
        if updates.overriding.is_none() {
            if let Err(error) = updates.installed.recover() {
                warn!("cannot clear up after an earlier install: {error}");
            }
            updates.judge_deaths();
        }
        Arc::new(updates)
    }

    /// Watches over the project and for cards. Call it once the panel has started.
    pub fn start(self: &Arc<Self>, config: &Config) {
        if let Err(cause) = self.config.rules() {
            error!("{}", InstallError::Key(cause));
        }
        if let Some(source) = &self.overriding {
            if !self.config.folders.is_empty() {
                warn!("cards are ignored, since {source} runs in place of the installed project");
            }
            return;
        }
        self.begin_trial();
        tokio::spawn(Arc::clone(self).fall_back_on_failure());
        if !self.config.folders.is_empty() {
            let (updates, state) = (Arc::clone(self), config.state_dir());
            if let Err(error) = spawn("cards", move || cards::serve(&updates, state)) {
                error!("cannot watch for cards: {error}");
            }
        }
    }

    /// Notes that the daemon is ending for a reason that is not the project's.
    pub fn stop(&self) {
        if self.overriding.is_none() {
            self.deaths.forget();
        }
    }

    /// Checks a bundle, switches to its project and starts that.
    pub async fn install(self: &Arc<Self>, file: File) -> Result<(), InstallError> {
        self.on_thread(self.take_turn()?, move |updates| {
            updates.run_install(file, Asker::Program)
        })
        .await
    }

    /// Switches to the previous project and starts it.
    pub async fn roll_back(self: &Arc<Self>) -> Result<(), InstallError> {
        self.on_thread(self.take_turn()?, |updates| {
            updates.run_rollback()?;
            info!("rolled back to the previous project");
            Ok(())
        })
        .await
    }

    fn take_turn(&self) -> Result<OwnedMutexGuard<()>, InstallError> {
        if let Some(source) = &self.overriding {
            return Err(InstallError::Overridden(source.clone()));
        }
        (Arc::clone(&self.turn).try_lock_owned()).map_err(|_| InstallError::Busy)
    }

    /// The work goes on to its end even if nobody waits for it any more.
    async fn on_thread(
        self: &Arc<Self>,
        turn: OwnedMutexGuard<()>,
        work: impl FnOnce(&Arc<Self>) -> Result<(), InstallError> + Send + 'static,
    ) -> Result<(), InstallError> {
        let (updates, (sender, outcome)) = (Arc::clone(self), oneshot::channel());
        spawn("install", move || {
            let outcome = work(&updates);
            drop(turn);
            let _ = sender.send(outcome);
        })?;
        outcome.await.map_err(|_| Stopped)?
    }

    /// Blocks. The caller holds the turn.
    fn run_install(self: &Arc<Self>, file: File, asker: Asker) -> Result<(), InstallError> {
        let mut reporter = Reporter::new(self, asker);
        let install = || {
            let bundle = Bundle::open(file, self.config.rules().map_err(InstallError::Key)?)?;
            let id = bundle.id().to_owned();
            self.change(|display| {
                (self.installed).install(bundle, display, &mut |step| reporter.step(step))
            })?;
            Ok(id)
        };
        let outcome: Result<String, InstallError> = install();
        match &outcome {
            Ok(id) => {
                reporter.finish();
                self.deaths.forget();
                self.judge_deaths();
                self.begin_trial();
                info!("installed the bundle {id:.12}");
            }
            Err(error) => warn!("refused a bundle: {}", first_line(error)),
        }
        outcome.map(drop)
    }

    /// Blocks. The caller holds the turn.
    fn run_rollback(self: &Arc<Self>) -> Result<(), InstallError> {
        let mut reporter = Reporter::new(self, Asker::Program);
        self.change(|display| {
            (self.installed).roll_back(display, &mut |step| reporter.step(step))
        })?;
        reporter.finish();
        self.begin_trial();
        Ok(())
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
        if let Err(report) = self.call(|panel| panel.adopt(Ok(loaded)))? {
            // A smaller display has come meanwhile.
            let _ = self.installed.abandon();
            if slot() != running {
                // The running project was on trial, so its files have made way.
                let _runtime = self.runtime.enter();
                self.handle.start_reload();
            }
            return Err(InstallError::Project(report));
        }
        Ok(())
    }

    /// Runs `work` on the panel, from another thread.
    fn call<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut Panel) -> T + Send + 'static,
    ) -> Result<T, Stopped> {
        self.runtime.block_on(self.handle.call(work))
    }

    /// Counts a start of a new project, or gives it up if the daemon keeps dying under it.
    fn judge_deaths(&self) {
        let Some(current) = self.installed.current() else {
            return;
        };
        if current.standing != Standing::Trial || !current.has_previous {
            return;
        }
        let deaths = self.deaths.count(current.number);
        if deaths < trial::MAX_DEATHS {
            // Before the project loads, since that may be what kills the daemon.
            self.deaths.note_start(current.number);
        } else {
            match self.installed.abandon() {
                Ok(()) => error!(
                    "rolled back to the previous project, since paneld died {deaths} times under the new one"
                ),
                Err(error) => {
                    error!("cannot roll back the project that paneld dies under: {error}")
                }
            }
        }
    }

    /// Starts the time after which the project has proved itself, if it has yet to.
    fn begin_trial(self: &Arc<Self>) {
        let earlier = self.trials.fetch_add(1, Ordering::Relaxed);
        let is_on_trial =
            |current: &Current| current.standing == Standing::Trial || !current.is_proved;
        let Some(current) = self.installed.current().filter(is_on_trial) else {
            return;
        };
        let updates = Arc::clone(self);
        self.runtime.spawn(async move {
            tokio::time::sleep(Duration::from_secs(updates.config.trial_s.into())).await;
            let _turn = updates.turn.lock().await;
            let is_latest = updates.trials.load(Ordering::Relaxed) == earlier.wrapping_add(1);
            let runs = updates.handle.call(|panel| panel.engine.has_project());
            if !is_latest || !runs.await.unwrap_or(false) {
                return;
            }
            let installed = updates.installed.clone();
            let proof = tokio::task::spawn_blocking(move || installed.prove(current.number));
            if let Ok(Err(error)) = proof.await {
                warn!("cannot end the new project's trial: {error}");
            }
        });
    }

    /// Goes back to the previous project whenever the installed one cannot run and that one can.
    async fn fall_back_on_failure(self: Arc<Self>) -> Result<(), Stopped> {
        let (mut state, _) = self.handle.call(|panel| panel.subscribe()).await?;
        let mut known = String::new();
        loop {
            // The state changes with every command, and the devices seldom do.
            let news = state.wait_for(|state| state.devices.project_error != known);
            known.clone_from(&news.await.map_err(|_| Stopped)?.devices.project_error);
            if known.is_empty() {
                continue;
            }
            let turn = Arc::clone(&self.turn).lock_owned().await;
            if let Err(error) = self.on_thread(turn, |updates| updates.fall_back()).await {
                warn!("cannot roll back either: {}", first_line(&error));
            }
        }
    }

    fn fall_back(self: &Arc<Self>) -> Result<(), InstallError> {
        let has_way_back = (self.installed.current())
            .is_some_and(|current| current.has_previous && current.standing != Standing::Restored);
        if has_way_back && !self.call(|panel| panel.engine.has_project())? {
            self.run_rollback()?;
            error!("rolled back to the previous project, since the installed one cannot run");
        }
        Ok(())
    }
}

fn spawn(name: &str, work: impl FnOnce() + Send + 'static) -> std::io::Result<()> {
    let humbly = move || {
        // On Linux this concerns only the calling thread. Failing costs the host some speed.
        let _ = rustix::process::setpriority_process(None, NICENESS);
        work();
    };
    (thread::Builder::new().name(name.into()).spawn(humbly)).map(drop)
}

/// A project may have many faults, and the first is enough for a log or a small screen.
fn first_line(error: &InstallError) -> String {
    let text = error.to_string();
    text.lines().next().unwrap_or_default().to_owned()
}
