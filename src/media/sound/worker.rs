//! The mixer's thread.

use std::collections::VecDeque;
use std::os::fd::AsFd;
use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio::sync::mpsc::UnboundedSender;

use super::amplifier::Amplifier;
use super::frame::{BLOCK, Frame};
use super::output::Output;
use super::shared::{Command, Shared, SoundEvent};
use super::voice::{Decoders, Voice};
use super::{AudioConfig, gain};
use crate::engine::Ending;
use crate::hardware::{Board, lock};

/// Mixes while anything plays, and sleeps otherwise. It retries a missing device in both states.
pub struct Worker {
    shared: Arc<Shared>,
    events: UnboundedSender<SoundEvent>,
    output: Output,
    amplifier: Amplifier,
    amplifier_delay: Duration,
    is_amplified: bool,
    decoders: Decoders,
    rate: u32,
    track: Option<Voice>,
    effect: Option<Voice>,
    /// Stopped, and fading out in the next block.
    fading_out: Vec<Voice>,
    is_paused: bool,
    gain: i32,
    sum: Vec<[i32; 2]>,
    block: Vec<Frame>,
    /// The ends of clips, each with the time at which it is heard.
    endings: VecDeque<(Instant, SoundEvent)>,
    /// When the last sound will have left the output. `None` while the output is stopped.
    quiet_at: Option<Instant>,
}

impl Worker {
    /// Opens the output and the amplifier's pin.
    pub fn new(
        config: &AudioConfig,
        board: Arc<dyn Board>,
        decoders: Decoders,
        shared: Arc<Shared>,
        events: UnboundedSender<SoundEvent>,
    ) -> Self {
        let frames = (BLOCK * config.rate).as_secs() as usize;
        Self {
            shared,
            events,
            amplifier: Amplifier::new(config, board),
            amplifier_delay: Duration::from_millis(config.amplifier_delay_ms.into()),
            is_amplified: false,
            output: Output::new(config),
            decoders,
            rate: config.rate,
            track: None,
            effect: None,
            fading_out: Vec::new(),
            is_paused: false,
            gain: 0,
            sum: vec![[0; 2]; frames],
            block: vec![[0; 2]; frames],
            endings: VecDeque::new(),
            quiet_at: None,
        }
    }

    /// Returns when the mixer is dropped and the sound has faded out.
    pub fn run(mut self) {
        loop {
            self.publish_fault();
            let is_stopping = self.take_commands();
            self.retry_devices();
            let now = Instant::now();
            while let Some((at, _)) = self.endings.front()
                && (*at <= now || self.quiet_at.is_none())
                && let Some((_, event)) = self.endings.pop_front()
            {
                // Failing only means that the daemon is stopping.
                let _ = self.events.send(event);
            }
            if self.has_sound() {
                self.play_block();
            } else if self.quiet_at.is_some_and(|at| now < at) {
                self.write_silence();
            } else if self.quiet_at.take().is_some() {
                self.amplify(false);
                self.output.stop();
            } else if is_stopping {
                return;
            } else if self.output.needs_silence() {
                self.write_silence();
            } else {
                self.sleep();
            }
        }
    }

    fn retry_devices(&mut self) {
        if self.output.retry.is_due() {
            self.output.open();
        }
        if self.amplifier.retry.is_due() {
            self.amplifier.set(self.is_amplified);
        }
    }

    /// Returns when there may be a command, a retry or a change of state.
    fn sleep(&mut self) {
        self.publish_fault();
        let retries = [&self.output.retry, &self.amplifier.retry];
        let limit = retries.iter().filter_map(|retry| retry.remaining()).min();
        self.output.sleep(self.shared.changed.as_fd(), limit);
        // It fails if there was no command.
        let _ = rustix::io::read(&self.shared.changed, &mut [0_u8; 8]);
    }

    /// Gives whether the mixer is stopping.
    fn take_commands(&mut self) -> bool {
        let mut requests = lock(&self.shared.requests);
        let (track, effect) = (requests.track.take(), requests.effect.take());
        let (volume, is_paused, is_stopping) =
            (requests.volume, requests.is_paused, requests.is_stopping);
        drop(requests);
        self.gain = gain::of_volume(volume);
        let mut is_new = std::mem::replace(&mut self.is_paused, is_paused) && !is_paused;
        if let Some(command) = track {
            let old = self.track.take();
            self.fading_out.extend(old.filter(Voice::is_sounding));
            self.track = self.start(command);
            is_new |= self.track.is_some();
        }
        if let Some(command) = effect {
            let old = self.effect.take();
            self.fading_out.extend(old.filter(Voice::is_sounding));
            self.effect = self.start(command);
            is_new |= self.effect.is_some();
        }
        if is_new {
            self.output.open();
        }
        is_stopping
    }

    fn start(&mut self, command: Command) -> Option<Voice> {
        match command {
            Command::Stop => None,
            Command::Pipe(pipe, stream) => Some(Voice::new(pipe, stream, self.block.len())),
            Command::File(clip) => {
                let (ticket, file) = (clip.ticket, clip.file.clone());
                let started = self.decoders.start(clip, self.block.len());
                if let Err(error) = &started {
                    let ending = Ending::Failed(format!("cannot play {file}: {error}"));
                    // A block passes first, so that an `on_end` that plays it again cannot spin.
                    std::thread::sleep(BLOCK);
                    let event = SoundEvent::Ended(ticket, ending);
                    self.endings.push_back((Instant::now(), event));
                }
                started.ok()
            }
        }
    }

    fn track_runs(&self) -> bool {
        matches!(&self.track, Some(track) if !self.is_paused || track.is_sounding())
    }

    fn has_sound(&self) -> bool {
        self.track_runs() || self.effect.is_some() || !self.fading_out.is_empty()
    }

    fn play_block(&mut self) {
        self.amplify(self.output.fault.is_none());
        let (slack, track_runs) = (self.output.slack(), self.track_runs());
        self.sum.fill([0; 2]);
        for mut voice in self.fading_out.drain(..) {
            voice.mix(&mut self.sum, 0, Duration::ZERO);
        }
        if let Some(track) = self.track.as_mut().filter(|_| track_runs) {
            let gain = if self.is_paused { 0 } else { self.gain };
            track.mix(&mut self.sum, gain, slack);
        }
        if let Some(effect) = &mut self.effect {
            effect.mix(&mut self.sum, self.gain, slack);
        }
        for (frame, sum) in self.block.iter_mut().zip(&self.sum) {
            *frame = sum.map(gain::saturate);
        }
        let heard_at = self.output.write(&self.block);
        self.quiet_at = Some(heard_at);
        for slot in [&mut self.track, &mut self.effect] {
            if let Some(voice) = slot {
                voice.written(heard_at, self.rate);
            }
            let ended = slot.take_if(|voice| voice.is_over);
            if let Some((ticket, ending)) = ended.and_then(|voice| voice.ending()) {
                let event = SoundEvent::Ended(ticket, ending);
                self.endings.push_back((heard_at, event));
            }
        }
    }

    fn write_silence(&mut self) {
        self.block.fill([0; 2]);
        self.output.write(&self.block);
    }

    fn amplify(&mut self, is_on: bool) {
        if std::mem::replace(&mut self.is_amplified, is_on) == is_on {
            return;
        }
        self.amplifier.set(is_on);
        if is_on {
            for _ in 0..self.amplifier_delay.as_millis().div_ceil(BLOCK.as_millis()) {
                self.write_silence();
            }
        }
    }

    fn publish_fault(&self) {
        let fault = self.output.fault.as_ref().or(self.amplifier.fault.as_ref());
        let mut published = lock(&self.shared.fault);
        if published.as_ref() != fault {
            *published = fault.cloned();
            // Failing only means that the daemon is stopping.
            let _ = self.events.send(SoundEvent::StateChanged);
        }
    }
}
