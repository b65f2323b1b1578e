//! All that a layer may use.

use std::collections::VecDeque;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{
    Calibration, Clock, Now, Outputs, Player, Playing, Registers, Saved, Screen, Settings, Surface,
    Targets, Ticket, TrackedAssets,
};
use crate::assets::Dictionary;
use crate::gfx::Typesetter;
use crate::protocol::{Actions, CHANNELS, MAX_VOLUME, Opcode, Playback, RecordKey};

/// How many samples a channel remembers.
const MAX_SAMPLES: usize = 2048;

/// What the engine lends a layer for one call. Other layers, macros, the finger, the journal and
/// the history are out of its reach; for those it leaves an [`Effect`](super::Effect).
pub struct Context {
    pub settings: Settings,
    pub screen: Screen,
    pub surface: Surface,
    pub typesetter: Typesetter,
    pub assets: TrackedAssets,
    pub dictionary: Option<Arc<Dictionary>>,
    pub clock: Clock,
    pub values: Values,
    /// One for each [`TouchSource`](super::TouchSource).
    pub calibrations: [Option<Calibration>; 2],
    pub targets: Targets,
    pub player: Player,
    pub outputs: Outputs,
}

impl Context {
    /// One with no project and no pixels yet.
    pub fn new(settings: Settings, saved: Saved, now: Now) -> Self {
        let screen = Screen::default();
        Self {
            screen,
            surface: Surface::new(screen.size, screen.background),
            typesetter: Typesetter::new(&settings.fallback_faces),
            assets: TrackedAssets::default(),
            dictionary: None,
            clock: Clock {
                now,
                offset: saved.clock_offset,
                zone: settings.zone.clone(),
            },
            values: Values::default(),
            calibrations: [saved.device_calibration, saved.program_calibration],
            targets: Targets::default(),
            player: Player::default(),
            outputs: Outputs::default(),
            settings,
        }
    }

    pub fn saved(&self) -> Saved {
        let [device_calibration, program_calibration] = self.calibrations;
        Saved {
            clock_offset: self.clock.offset,
            device_calibration,
            program_calibration,
        }
    }

    /// Stops the track or the effect, and puts this clip there. The caller requests that it plays.
    pub fn start_clip(&mut self, key: RecordKey, on_end: Actions, repeat: bool) -> Ticket {
        let (ticket, player) = (self.player.ticket(), &mut self.player);
        let playing = Some(Playing {
            ticket,
            key,
            on_end,
            repeat,
            is_paused: false,
        });
        if key.opcode == Opcode::SOUND {
            player.stop_effect(&mut self.outputs);
            player.effect = playing;
        } else {
            player.control_track(Playback::Stop, &mut self.outputs);
            player.track = playing;
        }
        ticket
    }

    /// Sends a slider's newest value, if the line has had time for the last one or `at_once` is set.
    pub fn report_slider(&mut self, at_once: bool) {
        let now = self.clock.uptime();
        if at_once || self.outputs.slider_reports.quiet_until <= now {
            self.outputs.flush_slider(now, self.settings.baud);
        }
    }

    /// Forgets what a page change ends. It changes no pixel.
    pub(super) fn forget_page(&mut self) {
        self.surface.items = Default::default();
        self.targets = Targets::default();
        self.outputs.after_input = Actions::default();
    }
}

/// What the host and the controls set. It outlives a page change, but not a reset.
#[derive(Clone, Serialize, Deserialize)]
pub struct Values {
    pub registers: Registers,
    pub volume: u8,
    /// The newest samples of each channel.
    pub channels: [VecDeque<u16>; CHANNELS],
}

impl Default for Values {
    fn default() -> Self {
        Self {
            registers: Registers::default(),
            volume: MAX_VOLUME,
            channels: Default::default(),
        }
    }
}

impl Values {
    /// Adds samples, each with its high byte first, in place of the channel's oldest.
    pub fn add_samples(&mut self, channel: u8, samples: &[[u8; 2]]) {
        if let Some(channel) = self.channels.get_mut(usize::from(channel)) {
            let surplus = (channel.len() + samples.len()).saturating_sub(MAX_SAMPLES);
            channel.drain(..surplus.min(channel.len()));
            channel.extend(samples.iter().copied().map(u16::from_be_bytes));
        }
    }
}
