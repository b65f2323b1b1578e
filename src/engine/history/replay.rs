//! Draws the remembered steps with another project's records.

use super::renaming::Renaming;
use super::{History, Step};
use crate::engine::widgets::keys;
use crate::engine::{Engine, Output};
use crate::project::{Actions, Assets, Project};
use crate::protocol::{CHANNELS, Command, Opcode, RecordKey, Refusal};

impl Engine {
    /// Switches to an edited project, and shows the same page with the same values. The host is
    /// told nothing. With no history or no running project, this is a cold start.
    pub fn load_in_place(&mut self, project: Project, assets: impl Assets + 'static) {
        if !self.has_project || self.history.is_none() {
            return self.load(project, assets);
        }
        self.cancel_touch();
        let History {
            mut steps, video, ..
        } = self.history.take().unwrap_or_default();
        let renaming = Renaming {
            old: &self.project.directory,
            new: &project.directory,
        };
        for (slot, step) in &mut steps {
            renaming.apply(step);
            *slot = step.slot();
        }
        let video = video.filter(|_| self.shows_video());
        let video = video.map(|(id, window)| {
            (
                renaming.key(RecordKey::new(Opcode::VIDEO, id)).id as u8,
                window,
            )
        });
        let mut keys = self.page.keys.as_ref().map(keys::Open::memo);
        if let Some(memo) = &mut keys {
            memo.key = renaming.key(memo.key);
        }
        let kept = (self.registers.clone(), self.light, self.volume);
        let channels = std::mem::take(&mut self.channels);
        self.replace_project(project.into(), Box::new(assets));

        // What came of ending the old project is true, and is passed on.
        let mut outputs = self.take_outputs();
        self.history = Some(History {
            is_replaying: true,
            ..History::default()
        });
        // A slider that is shown reads these.
        (self.registers, self.light, self.volume) = kept.clone();
        for (_, step) in &steps {
            self.replay(step, &mut outputs);
            self.registers = kept.0.clone();
        }
        self.set_hold(false);
        (self.registers, self.light, self.volume) = kept;
        self.history = Some(History {
            steps,
            ..History::default()
        });

        self.channels = channels;
        for channel in 0..CHANNELS {
            self.add_samples(channel as u8, &[]);
        }
        self.close_keys(|_| true);
        if let Some(memo) = keys {
            self.recall_keys(memo);
        }
        if let Some((id, window)) = video {
            // Its record may be gone.
            let _ = self.run(Command::Video { id, window });
        }
        let is_wish = |output: &Output| matches!(output, Output::WantPhoto(_) | Output::Media(_));
        outputs.extend(self.take_outputs().into_iter().filter(is_wish));
        self.outputs = outputs;
    }

    /// Adds to `outputs` a refusal for each record that the edit has removed, for the log.
    fn replay(&mut self, step: &Step, outputs: &mut Vec<Output>) {
        match step {
            Step::Commands(bodies, registers) => {
                if let Some(registers) = registers {
                    self.registers.clone_from(registers);
                }
                for body in bodies {
                    let outcome = Command::parse(body).and_then(|command| self.run(command));
                    if let Err(refusal @ Refusal::NoRecord(_)) = outcome {
                        let body = body.clone();
                        outputs.push(Output::StepRefused { body, refusal });
                    }
                }
            }
            Step::Slid(key, value) => self.place_slider(*key, *value),
            Step::Turned(key, page) => self.turn_strip(*key, *page),
        }
        // A page's actions are a step of their own.
        self.page.arrival = Actions::default();
    }
}
