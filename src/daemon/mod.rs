//! `paneld`: the engine and its devices on one tokio thread.

mod clock;
mod endings;
mod host;
mod loader;
mod log;
mod log_limiter;
mod media;
mod panel;
mod peripherals;
mod photos;
mod pins;
mod resume;
mod service;
mod settings;
mod video;
mod watch;

use std::io::{self, Write};
use std::process::ExitCode;
use std::sync::Arc;

use anyhow::Context;
use clap::Parser;
use tokio::signal::unix::{SignalKind, signal};
use tracing::info;

#[cfg(feature = "harness")]
pub use settings::read as read_settings;

use self::panel::Panel;
use self::service::Starting;
use self::watch::Watcher;
use crate::config::{Args, Config};
use crate::control::Handle;
use crate::hardware::Linux;
use crate::update::{Updates, watch_cards};
use crate::{bus, os, web};

/// Runs the daemon with the process's command line.
pub fn main() -> ExitCode {
    crate::panics::abort_unless_guarded();
    let args = Args::parse();
    match run(&args) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            // Standard error may be closed.
            let _ = writeln!(io::stderr(), "paneld: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run(args: &Args) -> anyhow::Result<()> {
    if args.restore_console {
        return crate::display::restore_console()
            .context("cannot restore the console /dev/tty0; run this as root");
    }
    let config = Config::load(args)?;
    if args.check_config {
        config.update.rules()?;
        let verdict = match &config.path {
            Some(path) => format!("{} is valid", path.display()),
            None => "there is no config file, so the defaults apply".into(),
        };
        // If standard output is closed, the exit code still says it.
        let _ = writeln!(io::stdout(), "{verdict}");
        return Ok(());
    }
    log::start(args.verbose);
    if args.demo && args.pty.is_none() && args.serial.is_none() {
        let folder = config.runtime_dir();
        std::fs::create_dir_all(&folder).with_context(|| {
            let folder = folder.display();
            format!("cannot make {folder} for the demo's port; give --pty a path")
        })?;
    }
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .max_blocking_threads(4)
        .build()
        .context("cannot start the runtime")?;
    let outcome = runtime.block_on(serve(&config));
    // A project that is still loading is of no use to anybody now.
    runtime.shutdown_background();
    outcome
}

async fn serve(config: &Config) -> anyhow::Result<()> {
    let starting = Starting::begin().context("cannot start a thread")?;
    let mut terminate = signal(SignalKind::terminate())?;
    let mut interrupt = signal(SignalKind::interrupt())?;
    let mut hang_up = signal(SignalKind::hangup())?;
    let (handle, mut calls) = Handle::new();
    let server = web::Server::bind(&config.web, &os::host_name()).await?;
    let watcher = config.watch_scope().map(Watcher::start).transpose();
    let watcher = watcher.context("cannot watch the project; check the kernel's inotify limits")?;
    let updates = Updates::prepare(
        config.update.clone(),
        config.installed(),
        config.source(),
        config.runtime_dir(),
        handle.clone(),
    );
    let panel = Panel::start(config, Arc::new(Linux), handle.clone()).await;
    let mut panel = panel.inspect_err(|_| updates.stop())?;
    updates.start();
    watch_cards(&updates, config.state_dir());
    tokio::spawn(bus::serve(config.bus, handle.clone(), updates.clone()));
    if let Some(server) = server {
        server.start(handle.clone(), config.watch);
    }
    if let Some(watcher) = watcher {
        tokio::spawn(watcher.run(handle.clone()));
    }
    let watchdog = starting.ready();
    let mut watchdog = watchdog.context("cannot make the watchdog's timer")?;
    panel.engine.watch_steps(service::ping_during_macros());
    loop {
        tokio::select! {
            () = panel.serve(&mut calls) => {}
            () = watchdog.ping_due() => watchdog.ping(panel.display_progress()),
            _ = hang_up.recv() => handle.start_reload(),
            _ = terminate.recv() => break,
            _ = interrupt.recv() => break,
        }
    }
    info!("stopping");
    service::stopping();
    updates.stop();
    panel.stop().await;
    Ok(())
}
