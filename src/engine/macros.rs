//! Macros and the actions of controls.
//!
//! A macro is first unrolled against a copy of the registers, since they choose
//! what CA calls. One that would exceed a limit is thus refused before it has
//! changed anything.

use super::registers::Registers;
use super::{Engine, Output};
use crate::project::{Actions, MAX_DEPTH, MAX_STEPS, Project};
use crate::protocol::{Command, Event, Refusal};

enum Step<'a> {
    Run(&'a [u8], Command<'a>),
    Refuse(&'a [u8], Refusal),
    Reset,
    Announce,
}

struct Plan<'a> {
    project: &'a Project,
    registers: Registers,
    steps: Vec<Step<'a>>,
    count: usize,
}

impl<'a> Plan<'a> {
    /// Unrolls a command that calls a macro, from `depth` macros deep. False for any other.
    fn call(&mut self, command: Command<'a>, depth: usize) -> Result<bool, Refusal> {
        let id = match command {
            Command::Macro(id) => id,
            Command::RegisterMacro { register } => self.registers.get(register),
            Command::Reset => {
                self.registers = Registers::default();
                self.steps.push(Step::Reset);
                if self.project.records.macros.get(0u8).is_ok() {
                    self.call(Command::Macro(0), depth)?;
                }
                self.steps.push(Step::Announce);
                return Ok(true);
            }
            _ => return Ok(false),
        };
        let actions = *self.project.records.macros.get(id)?;
        if depth == MAX_DEPTH {
            return Err(Refusal::OverLimit(format!(
                "macros nest more than {MAX_DEPTH} deep"
            )));
        }
        self.add(actions, depth + 1).map(|()| true)
    }

    fn add(&mut self, actions: Actions, depth: usize) -> Result<(), Refusal> {
        for body in self.project.steps(actions) {
            self.count += 1;
            if self.count > MAX_STEPS {
                return Err(Refusal::OverLimit(format!(
                    "the macros take more than {MAX_STEPS} steps"
                )));
            }
            let command = Command::parse(body)?;
            if let Command::Register(command) = command {
                // A refusal here is reported when the step really runs.
                let _ = self.registers.run(command);
            }
            match self.call(command, depth) {
                Ok(true) => {}
                Ok(false) => self.steps.push(Step::Run(body, command)),
                Err(refusal @ Refusal::OverLimit(_)) => return Err(refusal),
                Err(refusal) => self.steps.push(Step::Refuse(body, refusal)),
            }
        }
        Ok(())
    }
}

impl Engine {
    /// Has `watcher` told the number of each step of a macro, from 0, before that step runs.
    pub fn watch_steps(&mut self, watcher: impl FnMut(usize) + 'static) {
        self.on_step = Box::new(watcher);
    }

    /// Runs 9A, CA or BD.
    pub(super) fn call_macro(&mut self, command: Command<'_>) -> Result<(), Refusal> {
        let project = self.project.clone();
        let mut plan = self.plan(&project);
        plan.call(command, 0)?;
        self.carry_out(plan);
        Ok(())
    }

    /// Runs what a control does. There is nobody to answer, so a refusal is only reported.
    pub(super) fn run_actions(&mut self, actions: Actions) {
        let project = self.project.clone();
        let mut plan = self.plan(&project);
        match plan.add(actions, 0) {
            Ok(()) => {
                let step = self.step_of(project.steps(actions));
                self.carry_out(plan);
                self.remember(step);
            }
            Err(refusal) => self.refuse_step(
                project.steps(actions).first().map_or(&[], Vec::as_slice),
                refusal,
            ),
        }
    }

    fn plan<'a>(&self, project: &'a Project) -> Plan<'a> {
        Plan {
            project,
            registers: self.registers.clone(),
            steps: Vec::new(),
            count: 0,
        }
    }

    fn carry_out(&mut self, plan: Plan<'_>) {
        for (number, step) in plan.steps.into_iter().enumerate() {
            (self.on_step)(number);
            match step {
                Step::Run(body, command) => {
                    if let Err(refusal) = self.run(command) {
                        self.refuse_step(body, refusal);
                    }
                }
                Step::Refuse(body, refusal) => self.refuse_step(body, refusal),
                Step::Reset => self.reset(),
                Step::Announce => self.emit(Event::Started),
            }
        }
    }

    pub(super) fn refuse_step(&mut self, body: &[u8], refusal: Refusal) {
        self.outputs.push(Output::StepRefused {
            body: body.to_vec(),
            refusal,
        });
    }
}
