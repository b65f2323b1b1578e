//! The makers' own commands of MIPI controllers: power, VCOM and gamma, and the keys to them.
//!
//! Where drivers in wide use leave out a command's last parameters, both counts are right.

use std::ops::RangeInclusive;

use Group::{Gamma, Other, Power, Vcom};

/// The makers' commands start here.
const FIRST_EXTENDED: u8 = 0xB0;

/// What a command sets.
#[derive(Clone, Copy, PartialEq)]
enum Group {
    Power,
    Vcom,
    /// One of the tables that together make the gamma curve.
    Gamma,
    /// A side setting, which does not stand in for any of the above.
    Other,
}

/// Commands that have one purpose and one number of parameters.
pub struct Commands(Group, &'static [u8], RangeInclusive<usize>);

/// The ILI9341's commands.
pub const ILI9341: &[Commands] = &[
    Commands(Power, &[0xC0, 0xC1], 1..=1),
    Commands(Vcom, &[0xC5], 2..=2),
    Commands(Vcom, &[0xC7], 1..=1),
    Commands(Gamma, &[0xE0, 0xE1], 15..=15),
    Commands(Other, &[0x26, 0xF2, 0xF7], 1..=1),
    Commands(Other, &[0xCF], 3..=3),
    Commands(Other, &[0xED], 4..=4),
    Commands(Other, &[0xCB], 5..=5),
];
/// The ILI9342's commands.
pub const ILI9342: &[Commands] = &[
    Commands(Power, &[0xC0], 2..=2),
    Commands(Power, &[0xC1], 1..=1),
    Commands(Vcom, &[0xC5], 1..=1),
    Commands(Gamma, &[0xE0, 0xE1], 15..=15),
];
/// The ILI9481's commands.
pub const ILI9481: &[Commands] = &[
    Commands(Power, &[0xD0], 3..=3),
    Commands(Power, &[0xD2], 2..=2),
    Commands(Vcom, &[0xD1], 3..=3),
    Commands(Gamma, &[0xC8], 12..=12),
];
/// The ILI9486's commands.
pub const ILI9486: &[Commands] = &[
    Commands(Power, &[0xC0], 2..=2),
    Commands(Power, &[0xC1], 1..=2),
    Commands(Power, &[0xC2, 0xC3, 0xC4], 1..=1),
    Commands(Vcom, &[0xC5], 2..=4),
    Commands(Gamma, &[0xE0, 0xE1], 15..=15),
    Commands(Other, &[0xE2], 15..=16),
];
/// The ILI9488's commands.
pub const ILI9488: &[Commands] = &[
    Commands(Power, &[0xC0], 2..=2),
    Commands(Power, &[0xC1, 0xC2, 0xC3, 0xC4], 1..=1),
    Commands(Vcom, &[0xC5], 3..=4),
    Commands(Gamma, &[0xE0, 0xE1], 15..=15),
];
/// The ILI9163's commands.
pub const ILI9163: &[Commands] = &[
    Commands(Power, &[0xC0], 2..=2),
    Commands(Power, &[0xC1], 1..=1),
    Commands(Vcom, &[0xC5], 2..=2),
    Commands(Vcom, &[0xC7], 1..=1),
    Commands(Gamma, &[0xE0, 0xE1], 15..=15),
    Commands(Other, &[0x26, 0xF2], 1..=1),
];
/// The commands of the ST7735 and its B, R and S versions.
pub const ST7735: &[Commands] = &[
    Commands(Power, &[0xC0], 2..=3),
    Commands(Power, &[0xC1], 1..=1),
    Commands(Power, &[0xC2, 0xC3, 0xC4, 0xFC], 2..=2),
    Commands(Vcom, &[0xC5], 1..=2),
    Commands(Gamma, &[0xE0, 0xE1], 16..=16),
];
/// The ST7789's commands.
pub const ST7789: &[Commands] = &[
    Commands(Power, &[0xB7, 0xC3, 0xC4], 1..=1),
    Commands(Power, &[0xD0], 2..=2),
    Commands(Vcom, &[0xBB, 0xC5], 1..=1),
    Commands(Gamma, &[0xE0, 0xE1], 14..=14),
    Commands(Other, &[0xC2], 1..=2),
];
/// The ST7796's commands.
pub const ST7796: &[Commands] = &[
    Commands(Power, &[0xC0], 2..=2),
    Commands(Power, &[0xC1, 0xC2], 1..=1),
    Commands(Vcom, &[0xC5], 1..=1),
    Commands(Gamma, &[0xE0, 0xE1], 14..=14),
    Commands(Other, &[0xF0], 1..=1),
];
/// The HX8357D's commands.
pub const HX8357D: &[Commands] = &[
    Commands(Power, &[0xB1, 0xC0], 6..=6),
    Commands(Vcom, &[0xB6], 1..=1),
    Commands(Gamma, &[0xE0], 34..=34),
    Commands(Other, &[0xB9], 3..=3),
];

/// The chip ignores its maker's commands unless the last bytes given to `command` are `key`.
#[derive(Clone, Copy)]
pub struct Lock {
    /// The command that takes the key, whole or a byte at a time.
    pub command: u8,
    /// The bytes that unlock.
    pub key: &'static [u8],
    /// Whether a command that is ignored is also a violation.
    pub strict: bool,
}

/// What one chip has been given since its last reset.
#[derive(Default)]
pub struct Settings {
    table: &'static [Commands],
    lock: Option<Lock>,
    /// The last bytes given to the lock's command.
    key: Vec<u8>,
    given: Vec<u8>,
}

impl Settings {
    /// A chip's settings after a reset.
    pub fn new(table: &'static [Commands], lock: Option<Lock>) -> Self {
        Self {
            table,
            lock,
            ..Self::default()
        }
    }

    /// The lock that keeps `command` from working now, if any.
    pub fn lock_on(&self, command: u8) -> Option<Lock> {
        let covers = |lock: &Lock| command >= FIRST_EXTENDED && command != lock.command;
        (self.lock).filter(|lock| covers(lock) && self.key != lock.key)
    }

    /// How many parameters `command` takes, if it is in the table.
    pub fn parameter_count(&self, command: u8) -> Option<RangeInclusive<usize>> {
        let row = (self.table.iter()).find(|Commands(_, codes, _)| codes.contains(&command));
        row.map(|Commands(_, _, count)| count.clone())
    }

    /// Takes `byte`, which brings the parameters of `command` to `count`.
    pub fn parameter(&mut self, command: u8, count: usize, byte: u8) {
        if let Some(lock) = self.lock.filter(|lock| lock.command == command) {
            self.key.push(byte);
            if self.key.len() > lock.key.len() {
                self.key.remove(0);
            }
        }
        let is_whole = (self.parameter_count(command)).is_some_and(|right| right.contains(&count));
        if is_whole && !self.given.contains(&command) {
            self.given.push(command);
        }
    }

    /// Which of "power", "VCOM" and "gamma" are as the reset left them.
    pub fn unset(&self) -> Vec<&'static str> {
        let is_set = |group| {
            let rows = self.table.iter().filter(|row| row.0 == group);
            let mut given = rows.flat_map(|row| row.1).map(|c| self.given.contains(c));
            match group {
                Gamma => given.all(|given| given),
                _ => given.any(|given| given),
            }
        };
        [(Power, "power"), (Vcom, "VCOM"), (Gamma, "gamma")]
            .into_iter()
            .filter(|&(group, _)| !self.table.is_empty() && !is_set(group))
            .map(|(_, name)| name)
            .collect()
    }
}
