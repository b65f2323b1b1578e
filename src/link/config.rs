//! The `[serial]` table of the configuration.

use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use super::console;
use crate::hardware::{LEVEL, Level, PIN, Pin};
use crate::protocol::hex;
use crate::protocol::levetop::frame::check_length;
use crate::text_file::settings::{self, FLAG, PATH, Section, Table, U8, U32, Word, parsed};

/// The kernel cuts a longer RS-485 delay down to this.
const LONGEST_RS485_DELAY_MS: u32 = 100;

/// Where the host is connected. With neither path there is no host.
#[derive(Clone, Debug)]
pub struct SerialConfig {
    /// The serial port, such as `/dev/ttyS1`.
    pub device: Option<PathBuf>,
    /// Where to link a new pseudo-terminal, which is used instead of `device`.
    pub pty: Option<PathBuf>,
    /// The speed of `device`, in bits per second.
    pub baud: u32,
    pub parity: Parity,
    /// 1 or 2.
    pub stop_bits: u8,
    /// Whether the kernel switches a transceiver's direction with RTS.
    pub rs485: bool,
    /// RTS has the opposite level from the kernel's usual one while sending.
    pub rs485_invert: bool,
    /// From turning the transmitter on to the first bit.
    pub rs485_before_ms: u32,
    /// From the last bit to turning it off.
    pub rs485_after_ms: u32,
    /// Whether the line echoes all that is sent.
    pub local_echo: bool,
    pub busy_pin: Option<Pin>,
    /// The level of `busy_pin` while the panel is busy.
    pub busy_active: Level,
    pub ready_pin: Option<Pin>,
    /// The level of `ready_pin` once the panel is ready.
    pub ready_active: Level,
    /// The frames that are sent after the greeting of each cold start.
    pub start_frames: Vec<Body>,
    /// The file that holds the kernel's command line.
    pub kernel_command_line: PathBuf,
}

impl Section for SerialConfig {
    fn read(table: &mut Table<'_>) -> Self {
        Self {
            device: table.optional("device", PATH),
            pty: table.optional("pty", PATH),
            baud: table.or("baud", U32, 115_200),
            parity: table.or("parity", PARITY, Parity::None),
            stop_bits: table.or("stop_bits", U8, 1),
            rs485: table.or("rs485", FLAG, false),
            rs485_invert: table.or("rs485_invert", FLAG, false),
            rs485_before_ms: table.or("rs485_before_ms", U32, 0),
            rs485_after_ms: table.or("rs485_after_ms", U32, 0),
            local_echo: table.or("local_echo", FLAG, false),
            busy_pin: table.optional("busy_pin", PIN),
            busy_active: table.or("busy_active", LEVEL, Level::High),
            ready_pin: table.optional("ready_pin", PIN),
            ready_active: table.or("ready_active", LEVEL, Level::High),
            start_frames: table.list("start_frames", parsed()),
            kernel_command_line: console::COMMAND_LINE.into(),
        }
    }
}

impl Default for SerialConfig {
    fn default() -> Self {
        settings::defaults()
    }
}

impl SerialConfig {
    /// Checks the ranges, and the rules that join several keys.
    pub fn check(&self) -> Result<(), String> {
        let delay = self.rs485_before_ms.max(self.rs485_after_ms);
        let fault = if self.device.is_some() && self.pty.is_some() {
            "both `device` and `pty`; keep one"
        } else if self.baud == 0 {
            "a `baud` of 0; use the host's baud rate, such as 115200"
        } else if !matches!(self.stop_bits, 1 | 2) {
            "`stop_bits` other than 1 or 2; use the host's"
        } else if delay > LONGEST_RS485_DELAY_MS {
            "`rs485_before_ms` or `rs485_after_ms` above 100, the kernel's limit; lower it"
        } else if !self.rs485 && (self.rs485_invert || delay > 0) {
            "RS-485 settings that would do nothing; add `rs485 = true` or remove them"
        } else if self.busy_pin.is_some() && self.busy_pin == self.ready_pin {
            "one line for both `busy_pin` and `ready_pin`; give each its own"
        } else {
            return Ok(());
        };
        Err(format!("[serial] has {fault}"))
    }

    /// How long one byte takes on the line.
    pub(super) fn byte_time(&self) -> Duration {
        let bits = 9 + u64::from(self.parity != Parity::None) + u64::from(self.stop_bits);
        Duration::from_secs(bits) / self.baud.max(1)
    }

    /// The speed, and each other setting that differs from its default.
    pub(super) fn describe_line(&self) -> String {
        let options = [
            (self.parity == Parity::Even, ", even parity"),
            (self.parity == Parity::Odd, ", odd parity"),
            (self.stop_bits == 2, ", 2 stop bits"),
            (self.rs485, ", RS-485"),
            (self.local_echo, ", local echo"),
        ];
        let options = options.into_iter().filter(|(applies, _)| *applies);
        options.fold(format!("{} baud", self.baud), |all, (_, text)| all + text)
    }
}

/// The parity bit of each byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parity {
    None,
    Even,
    Odd,
}

const PARITY: Word<Parity> = Word(&[
    ("none", Parity::None),
    ("even", Parity::Even),
    ("odd", Parity::Odd),
]);

/// The body of a frame, written in hex.
#[derive(Clone, Debug)]
pub struct Body(pub Vec<u8>);

impl FromStr for Body {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let body = hex::parse(text).map_err(|error| error.to_string())?;
        check_length(body.len())
            .map_err(|error| format!("{error}; write one such as \"BE 00 5A\""))?;
        Ok(Self(body))
    }
}
