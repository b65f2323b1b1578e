//! Lines of a GPIO character device, through whichever version of its interface the kernel has.
//!
//! Version 2 came with Linux 5.10, and can set a line's bias. Version 1 came with 4.8, and newer
//! kernels may be built without it.

mod request;
mod v1;
mod v2;

use std::fs::File;
use std::os::fd::BorrowedFd;
use std::path::Path;
use std::time::Duration;
use std::{fmt, io, slice};

use rustix::event::{PollFd, PollFlags, poll};

pub use self::request::Purpose;
use self::request::{MAX_LINES, Request};
use super::cures::GPIO;
use crate::hardware::{Bias, HardwareError, Inputs, Interrupt, Outputs, Pin, Result, open_node};

/// Room for all the edges that the kernel queues for one line: 16, of 48 bytes in version 2.
const EDGE_QUEUE_BYTES: usize = 16 * 48;

/// A version of the GPIO character device's interface.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GpioAbi {
    V1,
    V2,
}

impl GpioAbi {
    /// The version that paneld would use for the chip at `path`. No line is touched.
    pub fn of_chip(path: &Path) -> io::Result<Self> {
        Chip::open(path).map(|chip| chip.abi)
    }
}

impl fmt::Display for GpioAbi {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::V1 => "GPIO v1",
            Self::V2 => "GPIO v2",
        })
    }
}

/// An open chip.
struct Chip {
    file: File,
    line_count: u32,
    abi: GpioAbi,
}

impl Chip {
    fn open(path: &Path) -> io::Result<Self> {
        let file = open_node(path, false)?;
        Ok(Self {
            line_count: v2::line_count(&file)?,
            abi: match v2::is_supported(&file)? {
                true => GpioAbi::V2,
                false => GpioAbi::V1,
            },
            file,
        })
    }
}

/// Requested lines, and their name in errors.
pub struct Lines {
    name: String,
    request: Box<dyn Request>,
}

/// An input with edges. Its `bias` is left out where the kernel or the chip cannot set one.
pub fn interrupt(pin: &Pin, bias: Bias) -> Result<Box<dyn Interrupt>> {
    let request = |bias| Lines::request(slice::from_ref(pin), Purpose::Edges(bias));
    let lines = request(bias).or_else(|error| {
        // Most drivers ignore a bias that they cannot set, but some refuse the request.
        let lines = request(Bias::AsIs)?;
        tracing::debug!("{pin} takes no bias: {}", error.cause);
        Ok(lines)
    });
    Ok(Box::new(lines?))
}

impl Lines {
    /// Requests lines of one chip.
    pub fn request(pins: &[Pin], purpose: Purpose) -> Result<Self> {
        let numbers: Vec<_> = pins.iter().map(|pin| pin.line).collect();
        let shares_chip = |first: &&Pin| pins.iter().all(|pin| pin.chip == first.chip);
        let first = pins.first().filter(shares_chip);
        let Some(Pin { chip: path, .. }) = first.filter(|_| pins.len() <= MAX_LINES) else {
            return Err(HardwareError {
                device: format!("GPIO lines {numbers:?}"),
                cause: io::Error::other("they are not up to 64 lines of one GPIO chip"),
                cure: "lines that change together must share a chip",
            });
        };
        let name = match pins {
            [only] => only.to_string(),
            _ => format!("{} lines {numbers:?}", path.display()),
        };
        let chip = Chip::open(path).map_err(|cause| GPIO.error(&name, cause))?;
        if numbers.iter().any(|&line| line >= chip.line_count) {
            return Err(HardwareError {
                device: name,
                cause: io::Error::other(format!("the chip has only {} lines", chip.line_count)),
                cure: "give a line's number on its chip, from 0, as `gpioinfo` shows it",
            });
        }
        let request = match chip.abi {
            GpioAbi::V2 => v2::request(&chip.file, &numbers, purpose),
            GpioAbi::V1 => v1::request(path, &numbers, purpose),
        };
        Ok(Self {
            request: request.map_err(|cause| GPIO.error(&name, cause))?,
            name,
        })
    }

    fn error(&self, cause: impl Into<io::Error>) -> HardwareError {
        GPIO.error(&self.name, cause.into())
    }
}

impl Outputs for Lines {
    fn set(&mut self, levels: u64) -> Result<()> {
        self.request.set(levels).map_err(|cause| self.error(cause))
    }

    fn descriptor(&self) -> Option<BorrowedFd<'_>> {
        Some(self.request.as_fd())
    }
}

impl Inputs for Lines {
    fn get(&mut self) -> Result<u64> {
        self.request.get().map_err(|cause| self.error(cause))
    }
}

impl Interrupt for Lines {
    fn is_high(&mut self) -> Result<bool> {
        Ok(self.get()? != 0)
    }

    fn wait(&mut self, limit: Option<Duration>) -> Result<bool> {
        let (line, limit) = (self.request.as_fd(), limit.and_then(|t| t.try_into().ok()));
        let ready = rustix::io::retry_on_intr(|| {
            poll(&mut [PollFd::new(&line, PollFlags::IN)], limit.as_ref())
        });
        let has_edge = ready.map_err(|cause| self.error(cause))? > 0;
        if has_edge {
            // One read of the chip handles all the edges that have come, so discard them all.
            let mut edges = [0; EDGE_QUEUE_BYTES];
            rustix::io::read(line, &mut edges).map_err(|cause| self.error(cause))?;
        }
        Ok(has_edge)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_chip_that_is_missing_or_is_no_chip_is_named_with_a_cure() {
        let folder = tempfile::tempdir().unwrap();
        let refusal = |chip: &str| {
            let chip = folder.path().join(chip);
            let error = Lines::request(&[Pin { chip, line: 3 }], Purpose::Outputs(0)).err();
            error.unwrap().to_string()
        };
        File::create(folder.path().join("file")).unwrap();
        for (chip, words) in [("gone", "lists the GPIO chips"), ("file", "lists the chip")] {
            let message = refusal(chip);
            assert!(message.contains(&format!("{chip} line 3: ")), "{message}");
            assert!(message.contains(words), "{message}");
        }
    }
}
