//! The BUSY and READY outputs to the host.

mod output;
#[cfg(test)]
mod tests;

use std::io;
use std::os::fd::OwnedFd;
use std::sync::Arc;

use xxhash_rust::xxh32::xxh32;

use self::output::OutputPin;
use crate::hardware::{Board, Level, Pin};
use crate::link::SerialConfig;
use crate::os::fd_store::Inherited;

/// The two pins, either of which the config may leave out.
pub struct HostPins {
    busy: Option<OutputPin>,
    ready: Option<OutputPin>,
    /// Until [`HostPins::finish_start`], for a start that may resume.
    inherited: Option<Inherited>,
    /// READY's line, in place of `ready`, if it has been active since an earlier run.
    held: Option<(Pin, OwnedFd)>,
}

/// READY's name in systemd's store. It differs for another line or polarity.
fn stored_name(pin: &Pin, active: Level) -> String {
    let wiring = format!("{pin} {}", active == Level::High);
    format!("ready-{:08x}", xxh32(wiring.as_bytes(), 0))
}

impl HostPins {
    /// Starts out busy and not ready, and ends so when dropped. A missing chip is no error.
    ///
    /// A start that may resume gives what it `inherited`, and READY is left alone for now.
    pub fn start(
        config: &SerialConfig,
        board: &Arc<dyn Board>,
        inherited: Option<Inherited>,
    ) -> io::Result<Self> {
        if config.busy_pin.is_some() && board.keeps_released_outputs() {
            tracing::warn!(
                "BUSY pin: this kernel leaves an output as it is when paneld dies, so no resistor \
                 can then show busy; add dtparam=strict_gpiod to config.txt"
            );
        }
        let ready = match inherited {
            Some(_) => None,
            None => start_ready(config, board, false)?,
        };
        let busy =
            |pin| OutputPin::start("BUSY", board.clone(), pin, config.busy_active, true, None);
        Ok(Self {
            busy: config.busy_pin.clone().map(busy).transpose()?,
            ready,
            inherited,
            held: None,
        })
    }

    /// Starts to drive READY, if [`HostPins::start`] left it alone. After a resume it is never inactive.
    pub fn finish_start(
        &mut self,
        config: &SerialConfig,
        board: &Arc<dyn Board>,
        has_resumed: bool,
    ) -> io::Result<()> {
        let Some(mut inherited) = self.inherited.take() else {
            return Ok(());
        };
        if let Some(pin) = config.ready_pin.as_ref().filter(|_| has_resumed) {
            let line = inherited.take(&stored_name(pin, config.ready_active));
            self.held = line.map(|line| (pin.clone(), line));
        }
        drop(inherited);
        if self.held.is_none() {
            self.ready = start_ready(config, board, has_resumed)?;
        }
        Ok(())
    }

    /// Leaves READY as it is when the daemon stops, for a next run that will resume.
    pub fn leave_ready(&mut self) {
        if let Some(ready) = &mut self.ready {
            ready.ends_active = ready.is_active;
        }
    }

    /// A command of the host is about to run.
    pub fn begin_work(&mut self) {
        if let Some(busy) = &mut self.busy {
            busy.set(true);
        }
    }

    /// `is_serving`: a project runs and the port is open. `has_work`: more commands wait.
    pub fn update(&mut self, is_serving: bool, has_work: bool) {
        if let Some(busy) = &mut self.busy {
            busy.set(has_work || !is_serving);
        }
        // READY stays active: a loose cable must not reset a machine at work.
        if is_serving && let Some(ready) = &mut self.ready {
            ready.set(true);
        }
    }

    /// Each pin and why it is not driven, if it is not.
    pub fn describe(&self) -> String {
        let pins = [&self.busy, &self.ready].into_iter().flatten();
        let held = self.held.iter().map(|(pin, _)| format!("READY on {pin}"));
        let all: Vec<_> = pins.map(OutputPin::describe).chain(held).collect();
        if all.is_empty() {
            return "none".into();
        }
        all.join(", ")
    }
}

fn start_ready(
    config: &SerialConfig,
    board: &Arc<dyn Board>,
    is_active: bool,
) -> io::Result<Option<OutputPin>> {
    let Some(pin) = config.ready_pin.clone() else {
        return Ok(None);
    };
    let (active, board) = (config.ready_active, board.clone());
    let name = Some(stored_name(&pin, active));
    let mut ready = OutputPin::start("READY", board, pin, active, is_active, name)?;
    ready.ends_active = false;
    Ok(Some(ready))
}
