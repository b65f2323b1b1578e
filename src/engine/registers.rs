//! The 256 byte registers.

use crate::protocol::{Refusal, RegisterCommand, Reply};

#[derive(Clone)]
pub struct Registers {
    values: [u8; 256],
    selected: u8,
}

impl Default for Registers {
    fn default() -> Self {
        Self {
            values: [0; 256],
            selected: 0,
        }
    }
}

impl Registers {
    pub fn get(&self, register: u8) -> u8 {
        self.values[usize::from(register)]
    }

    pub fn set(&mut self, register: u8, value: u8) {
        self.values[usize::from(register)] = value;
    }

    pub fn run(&mut self, command: RegisterCommand) -> Result<Reply, Refusal> {
        match command {
            RegisterCommand::Select(register) => self.selected = register,
            RegisterCommand::Write(value) => self.set(self.selected, value),
            RegisterCommand::Read => return Ok(Reply::Register(self.get(self.selected))),
            RegisterCommand::Increment(register) => self.add(register, 1)?,
            RegisterCommand::Decrement(register) => self.add(register, -1)?,
        }
        Ok(Reply::Done)
    }

    fn add(&mut self, register: u8, step: i8) -> Result<(), Refusal> {
        let value = &mut self.values[usize::from(register)];
        *value = value.checked_add_signed(step).ok_or_else(|| {
            Refusal::Invalid(format!("register {register:02X} stays at {value:02X}"))
        })?;
        Ok(())
    }
}
