//! `install` and `rollback`, with their progress bar.

use std::io::{self, Write};
use std::path::Path;
use std::time::Duration;

use anyhow::Context;
use futures_util::StreamExt;
use indicatif::{ProgressBar, ProgressStyle};
use rustix::fs::{Mode, OFlags};

use super::Remote;

impl Remote {
    /// Hands the daemon a bundle, and returns once its project runs.
    pub async fn install(&self, bundle: &Path) -> anyhow::Result<()> {
        let shown = bundle.display();
        // Opening a pipe must not wait for its writer.
        let flags = OFlags::RDONLY | OFlags::CLOEXEC | OFlags::NONBLOCK;
        let file = rustix::fs::open(bundle, flags, Mode::empty())
            .with_context(|| format!("cannot read {shown}"))?;
        self.with_progress_bar(self.proxy.install(file.into()))
            .await
            .with_context(|| format!("{shown} was not installed"))?;
        Ok(writeln!(io::stdout(), "Installed {shown}")?)
    }

    /// Returns once the previous project runs.
    pub async fn roll_back(&self) -> anyhow::Result<()> {
        let outcome = self.with_progress_bar(self.proxy.rollback()).await;
        outcome.context("nothing was rolled back")?;
        let mut out = io::stdout();
        Ok(writeln!(out, "Rolled back to the previous project")?)
    }

    /// Awaits `call`, with a bar if the standard error is a terminal.
    async fn with_progress_bar(
        &self,
        call: impl Future<Output = zbus::Result<()>>,
    ) -> anyhow::Result<()> {
        let mut signals = self.explain(self.proxy.receive_install_progress().await)?;
        let style = ProgressStyle::with_template("{spinner} {msg:10} [{wide_bar}] {pos:>3}%")?;
        let bar = ProgressBar::new(100).with_style(style.progress_chars("=> "));
        bar.set_message("verifying");
        bar.enable_steady_tick(Duration::from_millis(100));
        let mut call = std::pin::pin!(call);
        let outcome = loop {
            tokio::select! {
                outcome = &mut call => break outcome,
                Some(signal) = signals.next() => if let Ok(progress) = signal.args() {
                    bar.set_message(progress.stage.to_owned());
                    bar.set_position(progress.percent.into());
                },
            }
        };
        bar.finish_and_clear();
        self.explain(outcome)
    }
}
