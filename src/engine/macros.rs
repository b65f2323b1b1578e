//! Unrolls macros and the actions of controls.
//!
//! That is done first, against a copy of the registers, since they can choose what is called.
//! A macro that would exceed a limit is thus refused before it has changed anything.

use crate::layers::Registers;
use crate::project::Project;
use crate::protocol::levetop::parse_command;
use crate::protocol::{Actions, Command, MAX_DEPTH, MAX_STEPS, Refusal};

/// One step of a [`Plan`]. The bytes are the action as the project stores it.
pub enum Step<'a> {
    Run(&'a [u8], Command<'a>),
    Refuse(&'a [u8], Refusal),
    Reset,
    /// Tells the host that a cold start has finished.
    Announce,
}

/// The steps that macros come to.
pub struct Plan<'a> {
    project: &'a Project,
    registers: Registers,
    pub steps: Vec<Step<'a>>,
    count: usize,
}

impl<'a> Plan<'a> {
    pub fn new(project: &'a Project, registers: Registers) -> Self {
        Self {
            project,
            registers,
            steps: Vec::new(),
            count: 0,
        }
    }

    /// Unrolls a command that calls a macro, from `depth` macros deep. False for any other.
    pub fn call(&mut self, command: Command<'a>, depth: usize) -> Result<bool, Refusal> {
        let id = match command {
            Command::Macro(id) => id,
            Command::RegisterMacro(register) => self.registers.get(register),
            Command::Reset => {
                self.registers = Registers::default();
                self.steps.push(Step::Reset);
                if self.project.records.macro_actions(0).is_ok() {
                    self.call(Command::Macro(0), depth)?;
                }
                self.steps.push(Step::Announce);
                return Ok(true);
            }
            _ => return Ok(false),
        };
        let actions = self.project.records.macro_actions(id)?;
        if depth == MAX_DEPTH {
            return Err(Refusal::OverLimit(format!(
                "macros nest more than {MAX_DEPTH} deep"
            )));
        }
        self.add(actions, depth + 1).map(|()| true)
    }

    /// Unrolls actions that are `depth` macros deep.
    pub fn add(&mut self, actions: Actions, depth: usize) -> Result<(), Refusal> {
        for body in self.project.steps(actions) {
            self.count += 1;
            if self.count > MAX_STEPS {
                return Err(Refusal::OverLimit(format!(
                    "the macros take more than {MAX_STEPS} steps"
                )));
            }
            let command = parse_command(body)?;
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
