//! The 256 byte registers.

use serde::{Deserialize, Serialize};

use crate::protocol::{Refusal, RegisterCommand, Reply};

#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(into = "(Vec<u8>, u8)", try_from = "(Vec<u8>, u8)")]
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

// serde stops at arrays of 32.
impl From<Registers> for (Vec<u8>, u8) {
    fn from(registers: Registers) -> Self {
        (registers.values.into(), registers.selected)
    }
}

impl TryFrom<(Vec<u8>, u8)> for Registers {
    type Error = &'static str;

    fn try_from((values, selected): (Vec<u8>, u8)) -> Result<Self, Self::Error> {
        let values = values.try_into().map_err(|_| "not 256 registers")?;
        Ok(Self { values, selected })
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
