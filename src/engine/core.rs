//! A running project: from each input to the layer or record that it is for.

use std::rc::Rc;

use super::history::{History, Step};
use super::input::Input;
use super::light::{Light, MAX_BRIGHTNESS};
use super::macros::{self, Plan};
use super::overlays::{calibration, hold, pressed, update_card};
use super::touch::Presses;
use crate::gfx::Point;
use crate::layers::{
    Change, Context, Depth, Effect, Ending, Output, Stack, Surface, Ticket, Touch, TouchSource,
    TrackedAssets, Values,
};
use crate::project::Project;
use crate::protocol::levetop::encode_command;
use crate::protocol::{
    Actions, Command, Direction, Event, Opcode, Playback, Power, RecordKey, Refusal, Reply,
};
use crate::records::{Show, Swipe, Viewer};

/// All of an engine but its journal, so that a journal can be run on it.
pub struct Core {
    pub project: Rc<Project>,
    pub has_project: bool,
    pub stack: Stack,
    pub cx: Context,
    pub presses: Presses,
    pub light: Light,
    /// `None` unless the owner has asked for one.
    pub history: Option<History>,
    /// Is told the number of each step of a macro, before that runs.
    pub on_step: Box<dyn FnMut(usize)>,
}

impl Core {
    pub fn new(cx: Context) -> Self {
        Self {
            project: Rc::default(),
            has_project: false,
            stack: Stack::default(),
            cx,
            presses: Presses::default(),
            light: Light::default(),
            history: None,
            on_step: Box::new(drop),
        }
    }

    /// Switches to another project, and runs nothing of it yet.
    pub fn replace_project(&mut self, project: Rc<Project>, assets: TrackedAssets) {
        self.cancel_presses();
        let cx = &mut self.cx;
        cx.outputs.is_unrepeatable = true;
        (cx.screen, cx.assets) = (project.screen, assets);
        cx.dictionary = project.dictionary.clone();
        let surface = Surface::new(cx.screen.size, cx.screen.background);
        cx.surface.top_damage = std::mem::replace(&mut cx.surface, surface).top_damage;
        cx.surface.stays_above = project.records.stays_above.clone();
        self.project = project;
        self.reset();
        update_card::fit(&mut self.stack, &mut self.cx);
    }

    /// Makes the project's cold start.
    pub fn start(&mut self) {
        self.has_project = true;
        if let Err(refusal) = self.command(Command::Reset) {
            self.refuse_step(&encode_command(Command::Macro(0)), refusal);
            self.cx.outputs.emit(Event::Started);
            // An edit may mend the macro.
            self.remember(self.step_of(|| vec![encode_command(Command::Reset)]));
        }
    }

    /// Puts everything as it is at power-on, before macro 0.
    fn reset(&mut self) {
        self.cancel_presses();
        let (stack, cx) = (&mut self.stack, &mut self.cx);
        calibration::abandon("the panel was reset", stack, cx);
        stack.close(Depth::HOLD, cx);
        cx.player.stop_effect(&mut cx.outputs);
        cx.player.control_track(Playback::Stop, &mut cx.outputs);
        stack.change_page(cx);
        cx.surface.fill_page(cx.screen.background);
        (cx.values, self.light) = (Values::default(), Light::default());
        self.history.iter_mut().for_each(History::forget_screen);
    }

    /// Runs one input to its end. Only a command can be refused, or has a reply but `Done`.
    pub fn handle(&mut self, input: Input<'_>) -> Result<Reply, Refusal> {
        let key = |name| self.project.directory.key(name);
        let is_press = matches!(
            input,
            Input::Touch(..) | Input::Hotkey(..) | Input::CancelHotkey(_)
        );
        match input {
            Input::Command(command) => return self.command(command),
            Input::Time => self.run_due(),
            Input::Touch(source, touch) => self.touch(source, touch),
            Input::Hotkey(name, true) => self.key_down(key(name)),
            Input::Hotkey(name, false) | Input::CancelHotkey(name) => {
                let (key, released) = (key(name), matches!(input, Input::Hotkey(..)));
                self.presses
                    .keys_up(|held| Some(held) == key, released, &mut self.cx);
            }
            Input::CancelPresses => self.cancel_presses(),
            Input::ClipEnded(ticket, ending) => self.end_clip(ticket, ending),
            Input::ClockOffset(offset) => {
                self.cx.clock.offset = offset;
                self.redraw_clocks();
            }
        }
        match is_press {
            true => self.finish_step(),
            false => self.run_effects(),
        }
        self.run_last_actions();
        Ok(Reply::Done)
    }

    fn command(&mut self, command: Command<'_>) -> Result<Reply, Refusal> {
        let step = self.step_of(|| vec![encode_command(command)]);
        let outcome = self.run(command);
        self.remember(step.filter(|_| outcome.is_ok()));
        self.run_last_actions();
        outcome
    }

    /// Runs a command, which may be a step of a macro.
    pub fn run(&mut self, command: Command<'_>) -> Result<Reply, Refusal> {
        let needs_project = matches!(
            command,
            Command::Show(..) | Command::Remove(_) | Command::Macro(_) | Command::RegisterMacro(_)
        );
        if needs_project && !self.has_project {
            return Err(Refusal::NoProject);
        }
        if self.history.as_mut().is_some_and(|it| !it.admits(command)) {
            return Ok(Reply::Done);
        }
        let outcome = self.dispatch(command);
        match outcome {
            Ok(Reply::Done) => self.finish_step(),
            _ => self.run_effects(),
        }
        outcome
    }

    fn dispatch(&mut self, command: Command<'_>) -> Result<Reply, Refusal> {
        let (records, stack, cx) = (&self.project.records, &mut self.stack, &mut self.cx);
        match command {
            Command::Show(key, value) => match records.find(key) {
                Err(_) if command.may_stop_all() => self.stop_all(key.opcode),
                record => record?.show(Show { key, value, stack }, cx)?,
            },
            Command::Remove(key) => records.find(key)?.remove(key, stack, cx)?,
            Command::StopAll(opcode) => self.stop_all(opcode),
            Command::Hold(flag) => hold::switch(flag, stack, cx),
            Command::Samples { channel, samples } => {
                cx.values.add_samples(channel, samples);
                stack.notify(Change::Samples(channel), cx);
            }
            Command::Calibrate => {
                self.cancel_presses();
                calibration::start(&mut self.stack, &mut self.cx);
                return Ok(Reply::Later);
            }
            Command::Reset if !self.has_project => {}
            Command::Macro(_) | Command::RegisterMacro(_) | Command::Reset => {
                let project = self.project.clone();
                let mut plan = Plan::new(&project, cx.values.registers.clone());
                plan.call(command, 0)?;
                self.run_plan(plan);
            }
            Command::Register(command) => return cx.values.registers.run(command),
            Command::SetClock(time) => {
                let time = cx.clock.set(time)?;
                self.redraw_clocks();
                self.cx.outputs.push(Output::ClockSet(time));
            }
            Command::ReadClock => return Ok(cx.clock.read()),
            Command::Brightness(level) => self.light.level = level.min(MAX_BRIGHTNESS),
            Command::Power(power) => {
                self.light.power = power;
                if power != Power::On {
                    self.cancel_presses();
                }
            }
            Command::StopSound => cx.player.stop_effect(&mut cx.outputs),
            Command::Playback(playback) => {
                cx.player.control_track(playback, &mut cx.outputs);
                if playback == Playback::Stop {
                    stack.close(Depth::VIDEO, cx);
                }
            }
            Command::Volume(level) => cx.values.volume = level,
            Command::Ping => return Ok(Reply::Ready(self.has_project)),
            Command::Version => {
                let (baud, size) = (cx.settings.baud, cx.screen.size);
                let [width, height] = [size.width, size.height].map(|side| side as u16);
                return Ok(Reply::Version {
                    baud,
                    width,
                    height,
                });
            }
            Command::User(body) if cx.settings.user_commands => {
                cx.outputs.push(Output::UserCommand(body.into()))
            }
            Command::User(_) => {
                let cause = "opcodes 60 to 7F need `user_commands = true` in the config";
                return Err(Refusal::Unavailable(cause));
            }
        }
        Ok(Reply::Done)
    }

    fn stop_all(&mut self, opcode: Opcode) {
        let is_meant = |key: RecordKey| key.opcode == opcode;
        self.cx.targets.remove_all(opcode);
        self.stack
            .close_where(|id| id.record.is_some_and(is_meant), &mut self.cx);
    }

    fn run_due(&mut self) {
        // The actions of a page that has come to rest go before the frames that lie over it.
        self.stack.advance(..Depth::ITEM, &mut self.cx);
        self.run_effects();
        self.run_last_actions();
        self.stack.advance(Depth::ITEM.., &mut self.cx);
        self.cx.report_slider(false);
    }

    fn redraw_clocks(&mut self) {
        self.stack.notify(Change::Clock, &mut self.cx);
        self.stack.advance(Depth::ITEM..=Depth::ITEM, &mut self.cx);
    }

    fn end_clip(&mut self, ticket: Ticket, ending: Ending) {
        let Some(clip) = self.cx.player.end(ticket) else {
            return;
        };
        if self.stack.all::<Viewer>().any(|it| it.ticket == ticket) {
            self.stack.close(Depth::VIDEO, &mut self.cx);
        }
        let key = clip.key;
        self.cx.outputs.push(Output::ClipEnded { key, ending });
        self.run_actions(clip.on_end);
    }

    fn touch(&mut self, source: TouchSource, touch: Touch) {
        match touch {
            Touch::Down(at) => {
                self.lift(true);
                let (at, stack, cx) = (self.corrected(source, at), &mut self.stack, &mut self.cx);
                if !stack.intercept(Touch::Down(at), cx) && self.light.admits_press() {
                    self.presses.down(source, at, stack, cx);
                }
            }
            Touch::Move(at) => {
                let (at, stack, cx) = (self.corrected(source, at), &mut self.stack, &mut self.cx);
                if !stack.intercept(Touch::Move(at), cx) {
                    self.presses.drag(at, stack, cx);
                }
            }
            Touch::Up | Touch::Cancel => self.lift(touch == Touch::Up),
        }
    }

    fn corrected(&self, source: TouchSource, at: Point) -> Point {
        let calibration = self.cx.calibrations[source as usize]
            .filter(|_| self.stack.get(Depth::CALIBRATION).is_none());
        calibration.map_or(at, |map| map.apply(at, self.cx.surface.bounds().center()))
    }

    fn lift(&mut self, lifted: bool) {
        let swipe = self.presses.up(lifted, &mut self.stack, &mut self.cx);
        self.finish_step();
        if let Some((id, direction)) = self.cx.targets.swipe.zip(swipe) {
            self.swipe(id, direction);
        }
    }

    fn swipe(&mut self, id: u8, direction: Direction) {
        let key = RecordKey::new(Opcode::SWIPE, id);
        let record = self.project.records.get::<Swipe>(key);
        let actions = record.and_then(|record| record.actions[direction as usize]);
        if let Some(actions) = actions {
            // Disarmed first, since the actions may arm it again.
            self.cx.targets.swipe = None;
            self.remember(self.step_of(|| vec![encode_command(Command::StopAll(Opcode::SWIPE))]));
            self.run_actions(actions);
        }
        let has_action = actions.is_some();
        self.cx.outputs.emit(Event::Swiped {
            id,
            direction,
            has_action,
        });
    }

    fn key_down(&mut self, key: Option<RecordKey>) {
        if !self.presses.holds(key)
            && self.stack.get(Depth::TEST_PATTERN).is_none()
            && self.light.admits_press()
            && let Some(key) = key.filter(|_| !self.stack.has_modal())
        {
            self.presses.key_down(key, &mut self.cx);
        }
    }

    /// Calls off the touch and every held key. Their releases will do nothing.
    pub fn cancel_presses(&mut self) {
        self.lift(false);
        self.presses.keys_up(|_| true, false, &mut self.cx);
        self.finish_step();
    }

    /// Brings the pressed looks up to date, and runs the effects that layers have left.
    pub fn finish_step(&mut self) {
        // A look must be gone before an action can hold the display.
        let is_held = self.presses.finger.is_some() || !self.presses.keys.is_empty();
        if is_held || self.stack.down_to(Depth::PRESSED).next().is_some() {
            let held = self.presses.held_buttons();
            pressed::update(held, &self.project.records, &mut self.stack, &mut self.cx);
        }
        self.run_effects();
    }

    fn run_effects(&mut self) {
        for effect in std::mem::take(&mut self.cx.outputs.effects) {
            match effect {
                Effect::Run(actions) => self.run_actions(actions),
                Effect::Emit(event) => self.cx.outputs.emit(event),
                Effect::Close(depth) => self.stack.close(depth, &mut self.cx),
                Effect::Set(key, value) => self.remember(Some(Step::Set(key, value))),
                Effect::CoveredScreen => self.history.iter_mut().for_each(History::forget_screen),
            }
        }
    }

    /// Runs the actions that wait for the end of an input. Any that they leave in turn are dropped.
    fn run_last_actions(&mut self) {
        let actions = std::mem::take(&mut self.cx.outputs.after_input);
        if !self.project.steps(actions).is_empty() {
            self.run_actions(actions);
            self.cx.outputs.after_input = Actions::default();
        }
    }

    /// Runs what a control does. There is nobody to answer, so a refusal is only reported.
    fn run_actions(&mut self, actions: Actions) {
        let project = self.project.clone();
        let bodies = project.steps(actions);
        let mut plan = Plan::new(&project, self.cx.values.registers.clone());
        match plan.add(actions, 0) {
            Ok(()) => {
                let step = self.step_of(|| bodies.into());
                self.run_plan(plan);
                self.remember(step);
            }
            Err(refusal) => self.refuse_step(bodies.first().map_or(&[], Vec::as_slice), refusal),
        }
    }

    fn run_plan(&mut self, plan: Plan<'_>) {
        for (number, step) in plan.steps.into_iter().enumerate() {
            (self.on_step)(number);
            match step {
                macros::Step::Run(body, command) => {
                    if let Err(refusal) = self.run(command) {
                        self.refuse_step(body, refusal);
                    }
                }
                macros::Step::Refuse(body, refusal) => self.refuse_step(body, refusal),
                macros::Step::Reset => self.reset(),
                macros::Step::Announce => self.cx.outputs.emit(Event::Started),
            }
        }
    }

    fn refuse_step(&mut self, body: &[u8], refusal: Refusal) {
        let body = body.into();
        self.cx.outputs.push(Output::StepRefused { body, refusal });
    }

    /// The history's step for commands that are about to run, if one is kept and they may draw.
    fn step_of(&self, bodies: impl FnOnce() -> Vec<Vec<u8>>) -> Option<Step> {
        self.history.as_ref()?;
        Step::of_commands(bodies(), &self.cx.values.registers)
    }

    /// Notes a step once it has run.
    fn remember(&mut self, step: Option<Step>) {
        if let Some((history, step)) = self.history.as_mut().zip(step) {
            history.add(step);
        }
    }
}
