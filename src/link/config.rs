//! The `[serial]` table of the configuration.

use std::path::PathBuf;
use std::time::Duration;

use serde::Deserialize;

use super::console;
use crate::hardware::{Level, Pin};
use crate::protocol::frame::check_length;
use crate::protocol::hex;

/// The kernel cuts a longer RS-485 delay down to this.
const LONGEST_RS485_DELAY_MS: u32 = 100;

/// Where the host is connected. With neither path there is no host.
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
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
    /// Whether the kernel turns a transceiver round with RTS.
    pub rs485: bool,
    /// RTS has the opposite level from the kernel's usual one while sending.
    pub rs485_invert: bool,
    /// From turning the transmitter on to the first bit.
    pub rs485_before_ms: u32,
    /// From the last bit to turning it off.
    pub rs485_after_ms: u32,
    /// Whether the line gives back all that is sent.
    pub local_echo: bool,
    pub busy_pin: Option<Pin>,
    /// The level of `busy_pin` while the panel is busy.
    pub busy_active: Level,
    pub ready_pin: Option<Pin>,
    /// The level of `ready_pin` once the panel is ready.
    pub ready_active: Level,
    /// What follows the greeting of each cold start.
    pub start_frames: Vec<Body>,
    /// The file that holds the kernel's command line.
    #[serde(skip)]
    pub kernel_command_line: PathBuf,
}

impl Default for SerialConfig {
    fn default() -> Self {
        Self {
            device: None,
            pty: None,
            baud: 115_200,
            parity: Parity::None,
            stop_bits: 1,
            rs485: false,
            rs485_invert: false,
            rs485_before_ms: 0,
            rs485_after_ms: 0,
            local_echo: false,
            busy_pin: None,
            busy_active: Level::High,
            ready_pin: None,
            ready_active: Level::High,
            start_frames: Vec::new(),
            kernel_command_line: console::COMMAND_LINE.into(),
        }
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

    /// The speed, and whatever else is not as usual.
    pub(super) fn describe_line(&self) -> String {
        let extras = [
            (self.parity == Parity::Even, ", even parity"),
            (self.parity == Parity::Odd, ", odd parity"),
            (self.stop_bits == 2, ", 2 stop bits"),
            (self.rs485, ", RS-485"),
            (self.local_echo, ", local echo"),
        ];
        let extras = extras.into_iter().filter(|(applies, _)| *applies);
        extras.fold(format!("{} baud", self.baud), |all, (_, text)| all + text)
    }
}

/// The bit that may follow the eight of a byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Parity {
    None,
    Even,
    Odd,
}

/// The body of a frame, written in hex.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "String")]
pub struct Body(pub Vec<u8>);

impl TryFrom<String> for Body {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let body = hex::parse(&text).map_err(|error| error.to_string())?;
        check_length(body.len())
            .map_err(|error| format!("{error}; write one such as \"BE 00 5A\""))?;
        Ok(Self(body))
    }
}
