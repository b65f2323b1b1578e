//! What local programs may know of the panel.

use std::sync::Arc;

use tokio::sync::{broadcast, watch};

use super::Panel;
use crate::daemon::state::{Devices, Signal, State};
use crate::project::Report;

impl Panel {
    /// Describes the project and the devices anew.
    pub fn survey(&mut self) {
        self.devices = Arc::new(Devices {
            project: self.source.to_string(),
            project_error: self
                .failure
                .iter()
                .flat_map(Report::lines)
                .collect::<Vec<_>>()
                .join("\n"),
            serial: self.link.describe(),
            pins: self.pins.describe(),
            display: self.presenter.describe(),
            touch: self.touchscreen.describe(),
            keys: self.keys.describe(),
            backlight: self.backlight.describe(),
            audio: self.media.describe_audio(),
        });
    }

    /// The state as it is now.
    pub fn state(&self) -> State {
        State {
            size: self.engine.size(),
            brightness: self.engine.brightness(),
            volume: self.engine.volume(),
            counters: self.link.counters(),
            devices: self.devices.clone(),
        }
    }

    /// The state as it changes, and the signals from now on.
    pub fn subscribe(&self) -> (watch::Receiver<State>, broadcast::Receiver<Signal>) {
        (self.state.subscribe(), self.signals.subscribe())
    }
}
