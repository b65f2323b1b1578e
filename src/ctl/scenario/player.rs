//! Plays the steps of one scenario.

use std::collections::VecDeque;
use std::path::Path;
use std::time::Duration;

use anyhow::ensure;
use jiff::{SignedDuration, Timestamp};

use super::clips::Clips;
use super::inbox::{Inbox, Message};
use super::screen::{self, ExpectedPictures};
use super::step::{Action, Line, MessageKind, ScenarioStep, ScreenCheck};
use crate::assets::{Environment, Source};
use crate::ctl::output::print_line;
use crate::engine::{Ending, Engine, Input, Now, Output, Saved, Settings, Touch, TouchSource};
use crate::gfx::{Canvas, Color, Point};
use crate::project::{self, describe_reply};
use crate::protocol::Event;
use crate::protocol::hex::Hex;
use crate::protocol::levetop::{calibration_reply, encode_event, frame};

/// From 1970 to the start of every scenario: Monday 1 January 2024, 00:00 UTC.
const START: SignedDuration = SignedDuration::from_secs(1_704_067_200);

/// How often a dragged finger reports, as a touch controller would.
const TOUCH_PERIOD: Duration = Duration::from_millis(10);

/// The most deadlines and finger movements in one scenario: about 25 minutes of animation.
const MAX_WAKE_UPS: u32 = 100_000;

/// The project and the settings that every scenario starts from.
pub struct PanelSetup {
    pub source: Source,
    pub environment: Environment,
    pub settings: Settings,
}

/// A panel in virtual time.
pub struct Player<'a> {
    setup: &'a PanelSetup,
    traces: bool,
    engine: Engine,
    elapsed: Duration,
    wake_ups: u32,
    inbox: Inbox,
    clips: Clips,
    /// How many commands wait for a late reply.
    unanswered: u32,
    /// What the display shows. Only damage reaches it, so a change without damage fails a check.
    display: Canvas,
    snapshot: Option<Canvas>,
}

impl<'a> Player<'a> {
    /// Plays the file at `path` up to its first failure, and returns that with its line's number.
    pub fn play(
        setup: &'a PanelSetup,
        pictures: &mut ExpectedPictures,
        traces: bool,
        path: &Path,
        lines: &[Line],
    ) -> Result<(), (Option<usize>, anyhow::Error)> {
        let engine = Engine::new(setup.settings.clone(), Saved::default(), Now::default());
        let mut player = Self {
            setup,
            traces,
            display: engine.screenshot(),
            engine,
            elapsed: Duration::ZERO,
            wake_ups: 0,
            inbox: Inbox::default(),
            clips: Clips::default(),
            unanswered: 0,
            snapshot: None,
        };
        let folder = path.parent().unwrap_or(Path::new(""));
        // An unexpected message is reported at the line of the action that caused it.
        let mut cause = None;
        player.restart().map_err(|error| (cause, error))?;
        for Line { number, step } in lines {
            match step {
                ScenarioStep::Act(action) => {
                    player
                        .inbox
                        .drain_unexpected()
                        .map_err(|error| (cause, error))?;
                    cause = Some(*number);
                    player.act(action)
                }
                ScenarioStep::Expect(wanted) => {
                    player.inbox.expect(wanted, player.engine.project())
                }
                ScenarioStep::Check(check) => {
                    player
                        .check_screen(check, pictures, folder)
                        .map_err(|error| {
                            // A refusal is the likeliest reason for a wrong picture.
                            match player.inbox.drain_unexpected() {
                                Ok(()) => error,
                                Err(pending) => anyhow::anyhow!("{error:#}\n  so far {pending}"),
                            }
                        })
                }
            }
            .map_err(|error| (Some(*number), error))?;
        }
        player
            .inbox
            .drain_unexpected()
            .map_err(|error| (cause, error))
    }

    fn now(&self) -> Now {
        let since_1970 = START + SignedDuration::from_millis(self.elapsed.as_millis() as i64);
        let system = Timestamp::UNIX_EPOCH.checked_add(since_1970);
        Now {
            uptime: self.elapsed,
            system: system.unwrap_or(Timestamp::MAX),
        }
    }

    /// A power cut: only what the daemon saves is kept.
    fn restart(&mut self) -> anyhow::Result<()> {
        let loaded = project::load(&self.setup.source, &self.setup.environment)?;
        self.engine = Engine::new(self.setup.settings.clone(), self.engine.saved(), self.now());
        self.engine.load(loaded.project, loaded.library);
        self.unanswered = 0;
        self.clips = Clips::default();
        self.display = Canvas::new(self.engine.size(), Color::BLACK);
        self.handle_outputs();
        Ok(())
    }

    fn act(&mut self, action: &Action) -> anyhow::Result<()> {
        match *action {
            Action::Send(ref body) => self.send(body),
            Action::Touch(touch) => self.touch(touch),
            Action::Tap(at) => {
                self.touch(Touch::Down(at));
                self.touch(Touch::Up);
            }
            Action::Drag { from, to, time } => self.drag(from, to, time)?,
            Action::Wait(time) => self.wait_until(self.elapsed + time)?,
            Action::Restart => self.restart()?,
        }
        Ok(())
    }

    fn send(&mut self, body: &[u8]) {
        self.trace("host ", body, &self.engine.project().describe_command(body));
        let answer = self.engine.execute(body);
        if let Some(reply) = answer.reply {
            let meaning = match &answer.refusal {
                Some(refusal) => format!("refused: {refusal}"),
                None => describe_reply(&reply),
            };
            self.receive(MessageKind::Frame, reply, meaning, answer.refusal.is_none());
        } else {
            self.unanswered += 1;
        }
        self.handle_outputs();
    }

    fn touch(&mut self, touch: Touch) {
        self.engine.handle(Input::Touch(TouchSource::Device, touch));
        self.handle_outputs();
    }

    fn drag(&mut self, from: Point, to: Point, time: Duration) -> anyhow::Result<()> {
        let (start, way) = (self.elapsed, to - from);
        let moves = (time.as_millis() / TOUCH_PERIOD.as_millis()).max(1) as i32;
        self.touch(Touch::Down(from));
        for done in 1..=moves {
            self.wait_until(start + time * done as u32 / moves as u32)?;
            let gone = Point::new(way.x * done / moves, way.y * done / moves);
            self.touch(Touch::Move(from + gone));
        }
        self.touch(Touch::Up);
        Ok(())
    }

    /// Wakes the engine at each of its deadlines, as the daemon does.
    fn wait_until(&mut self, end: Duration) -> anyhow::Result<()> {
        loop {
            self.wake_ups += 1;
            ensure!(
                self.wake_ups <= MAX_WAKE_UPS,
                "the scenario wakes the panel more than {MAX_WAKE_UPS} times; wait less, or stop the animations first"
            );
            let deadlines = [self.engine.deadline(), self.clips.deadline()];
            let deadline = deadlines.into_iter().flatten().min().unwrap_or(end);
            self.elapsed = deadline.min(end).max(self.elapsed);
            self.engine.advance(self.now());
            self.handle_outputs();
            while let Some((ticket, ending)) = self.clips.take_ended(self.elapsed) {
                self.engine.handle(Input::ClipEnded(ticket, ending));
                self.handle_outputs();
            }
            if self.elapsed >= end {
                return Ok(());
            }
        }
    }

    fn handle_outputs(&mut self) {
        let mut outputs = VecDeque::from(self.engine.take_outputs());
        while let Some(output) = outputs.pop_front() {
            let project = self.engine.project();
            match output {
                Output::Event(event) => {
                    let meaning = project.describe_event(&event);
                    self.receive(
                        MessageKind::Frame,
                        encode_event(&event),
                        meaning,
                        event == Event::Started,
                    );
                }
                Output::Calibrated(outcome) => {
                    let (is_done, reply) = (outcome.is_ok(), calibration_reply(outcome));
                    for _ in 0..std::mem::take(&mut self.unanswered) {
                        self.receive(
                            MessageKind::Frame,
                            reply.clone(),
                            describe_reply(&reply),
                            is_done,
                        );
                    }
                }
                Output::UserCommand(body) => {
                    self.receive(
                        MessageKind::UserCommand,
                        body,
                        "passed to D-Bus".into(),
                        false,
                    );
                }
                Output::StepRefused { body, refusal } => {
                    let meaning = format!("{}: {refusal}", project.describe_command(&body));
                    self.receive(MessageKind::FailedStep, body, meaning, false);
                }
                // No virtual time passes while a photo is decoded.
                Output::WantPhoto(request) => {
                    let photo =
                        request.serve(|complaint| print_line(format_args!("note    {complaint}")));
                    self.engine.deliver_photo(photo);
                    outputs.extend(self.engine.take_outputs());
                }
                Output::Media(request) => self.clips.serve(request, self.elapsed),
                Output::ClipEnded {
                    ending: Ending::Failed(cause),
                    ..
                } => print_line(format_args!("note    {cause}")),
                Output::ClockSet(_) | Output::ClipEnded { .. } => {}
            }
        }
    }

    fn receive(&mut self, kind: MessageKind, body: Vec<u8>, meaning: String, is_optional: bool) {
        if kind == MessageKind::Frame {
            self.trace("panel", &body, &meaning);
        }
        self.inbox.push(Message {
            kind,
            body,
            meaning,
            is_optional,
        });
    }

    fn trace(&self, sender: &str, body: &[u8], meaning: &str) {
        if self.traces {
            let mut wire = Vec::new();
            frame::encode(body, &mut wire);
            let time = self.elapsed.as_secs_f64();
            print_line(format_args!(
                "{time:.3}  {sender}  {}  {meaning}",
                Hex(&wire)
            ));
        }
    }

    fn check_screen(
        &mut self,
        check: &ScreenCheck,
        pictures: &mut ExpectedPictures,
        folder: &Path,
    ) -> anyhow::Result<()> {
        for area in self.engine.take_damage().rects() {
            self.engine.compose(*area, &mut self.display);
        }
        match *check {
            ScreenCheck::Screen {
                ref file,
                region,
                tolerance,
            } => {
                let file = screen::locate(folder, file);
                pictures.check(&file, &self.display, region, tolerance)?;
            }
            ScreenCheck::Pixel {
                at,
                color,
                is_wanted,
                tolerance,
            } => screen::check_pixel(&self.display, at, color, is_wanted, tolerance)?,
            ScreenCheck::Snapshot => self.snapshot = Some(self.display.clone()),
            ScreenCheck::SinceSnapshot { region, changed } => {
                let before = self.snapshot.as_ref().unwrap_or(&self.display);
                screen::check_change(before, &self.display, region, changed)?;
            }
            ScreenCheck::Backlight(wanted) => {
                let level = self.engine.backlight();
                ensure!(
                    level == wanted,
                    "expected the backlight at {wanted}\n   but it is at {level}"
                );
            }
        }
        Ok(())
    }
}
