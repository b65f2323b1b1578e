//! The [`Board`] that Linux's spidev, i2c-dev and GPIO character devices make.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{fs, io, thread};

use embedded_hal::i2c::{I2c as _, Operation};
use embedded_hal::spi::SpiDevice;
use gpio_cdev::{Chip, EventRequestFlags, LineEventHandle, LineRequestFlags, MultiLineHandle};
use i2cdev::linux::LinuxI2CError;
use linux_embedded_hal::{I2cdev, SpidevDevice};
use rustix::event::{PollFd, PollFlags, poll};
use spidev::{SpiModeFlags, SpidevOptions};

use super::{Board, HardwareError, I2c, Inputs, Interrupt, Outputs, Pin, Result, Spi};

/// What `gpioinfo` shows as the user of our lines.
const CONSUMER: &str = "paneld";

const BUFSIZ_PATH: &str = "/sys/module/spidev/parameters/bufsiz";
const DEFAULT_BUFSIZ: usize = 4096;

/// The kernel rounds a transfer up to its DMA alignment, which is at most this.
const DMA_ALIGNMENT: usize = 128;

/// The board that the program runs on.
pub struct Linux;

/// The likely cures for one kind of device.
struct Cures {
    missing: &'static str,
    denied: &'static str,
    busy: &'static str,
    other: &'static str,
}

const SPI: Cures = Cures {
    missing: "enable SPI and its spidev node in the device tree (on a Raspberry Pi: dtparam=spi=on)",
    denied: "add paneld's user to the group that owns it, usually spi",
    busy: "remove the overlay that gives this chip select to a kernel driver",
    other: "check that it is a spidev node, and that its controller supports this mode and speed",
};

const I2C: Cures = Cures {
    missing: "enable I2C in the device tree (on a Raspberry Pi: dtparam=i2c_arm=on) and load i2c-dev",
    denied: "add paneld's user to the group that owns it, usually i2c",
    busy: "a kernel driver has this chip, so use its evdev node instead",
    other: "check the wiring and the pull-up resistors",
};

const GPIO: Cures = Cures {
    missing: "`panelctl probe` lists the GPIO chips",
    denied: "add paneld's user to the group that owns the chip, usually gpio",
    busy: "the line is in use; `gpioinfo` says by whom, so free it or remove that overlay",
    other: "check the line's number, and that the kernel has CONFIG_GPIO_CDEV_V1",
};

impl Cures {
    fn error(&self, device: impl ToString, cause: io::Error) -> HardwareError {
        let cure = match cause.kind() {
            io::ErrorKind::NotFound => self.missing,
            io::ErrorKind::PermissionDenied => self.denied,
            io::ErrorKind::ResourceBusy => self.busy,
            _ => self.other,
        };
        HardwareError {
            device: device.to_string(),
            cause,
            cure,
        }
    }
}

/// The same error again, for a library that only lends its own.
fn copy(error: &io::Error) -> io::Error {
    error.raw_os_error().map_or_else(
        || io::Error::new(error.kind(), error.to_string()),
        io::Error::from_raw_os_error,
    )
}

/// The library hides the error's number behind its own version of `nix`, but names it.
fn gpio_error(device: impl ToString, error: &gpio_cdev::Error) -> HardwareError {
    let cause = match error.source().and_then(|source| source.downcast_ref()) {
        Some(cause) => copy(cause),
        None if error.to_string().contains("EBUSY") => io::Error::from_raw_os_error(libc::EBUSY),
        None => io::Error::other(error.to_string()),
    };
    GPIO.error(device, cause)
}

impl Board for Linux {
    fn spi(&self, path: &Path, mode: u8) -> Result<Box<dyn Spi>> {
        let mut device = SpidevDevice::open(path)
            .map_err(|error| SPI.error(path.display(), copy(error.inner())))?;
        let options = SpidevOptions::new()
            .bits_per_word(8)
            .mode(SpiModeFlags::from_bits_truncate(mode.into()))
            .build();
        device
            .configure(&options)
            .map_err(|error| SPI.error(path.display(), error))?;
        let bufsiz = fs::read_to_string(BUFSIZ_PATH)
            .ok()
            .and_then(|text| text.trim().parse().ok());
        let bufsiz: usize = bufsiz.unwrap_or(DEFAULT_BUFSIZ).max(DMA_ALIGNMENT);
        Ok(Box::new(SpiNode {
            path: path.to_owned(),
            device,
            hz: 0,
            max_message: bufsiz - bufsiz % DMA_ALIGNMENT,
        }))
    }

    fn i2c(&self, path: &Path) -> Result<Box<dyn I2c>> {
        let device = I2cdev::new(path).map_err(|error| I2C.error(path.display(), error.into()))?;
        Ok(Box::new(I2cNode {
            path: path.to_owned(),
            device,
        }))
    }

    fn outputs(&self, pins: &[Pin], levels: u64) -> Result<Box<dyn Outputs>> {
        Ok(Box::new(Lines::request(
            pins,
            LineRequestFlags::OUTPUT,
            levels,
        )?))
    }

    fn inputs(&self, pins: &[Pin]) -> Result<Box<dyn Inputs>> {
        Ok(Box::new(Lines::request(pins, LineRequestFlags::INPUT, 0)?))
    }

    fn interrupt(&self, pin: &Pin) -> Result<Box<dyn Interrupt>> {
        let line = Chip::new(&pin.chip).and_then(|mut chip| chip.get_line(pin.line));
        let handle = line.and_then(|line| {
            line.events(
                LineRequestFlags::INPUT,
                EventRequestFlags::BOTH_EDGES,
                CONSUMER,
            )
        });
        Ok(Box::new(Edges {
            handle: handle.map_err(|error| gpio_error(pin, &error))?,
            pin: pin.clone(),
        }))
    }

    fn delay(&self, time: Duration) {
        thread::sleep(time);
    }
}

struct SpiNode {
    path: PathBuf,
    device: SpidevDevice,
    hz: u32,
    max_message: usize,
}

impl SpiNode {
    fn run(&mut self, hz: u32, operation: embedded_hal::spi::Operation<'_, u8>) -> Result<()> {
        let fail = |cause| SPI.error(self.path.display(), cause);
        if self.hz != hz {
            self.device
                .configure(&SpidevOptions::new().max_speed_hz(hz).build())
                .map_err(fail)?;
            self.hz = hz;
        }
        self.device
            .transaction(&mut [operation])
            .map_err(|error| fail(copy(error.inner())))
    }
}

impl Spi for SpiNode {
    fn max_message(&self) -> usize {
        self.max_message
    }

    fn write(&mut self, hz: u32, bytes: &[u8]) -> Result<()> {
        self.run(hz, embedded_hal::spi::Operation::Write(bytes))
    }

    fn transfer(&mut self, hz: u32, bytes: &mut [u8]) -> Result<()> {
        self.run(hz, embedded_hal::spi::Operation::TransferInPlace(bytes))
    }
}

struct I2cNode {
    path: PathBuf,
    device: I2cdev,
}

impl I2c for I2cNode {
    fn exchange(&mut self, address: u8, write: &[u8], read: &mut [u8]) -> Result<bool> {
        let count = if read.is_empty() { 1 } else { 2 };
        let mut operations = [Operation::Write(write), Operation::Read(read)];
        let Err(error) = self.device.transaction(address, &mut operations[..count]) else {
            return Ok(true);
        };
        let cause = match error.inner() {
            LinuxI2CError::Errno(number) => io::Error::from_raw_os_error(*number),
            LinuxI2CError::Io(cause) => copy(cause),
        };
        match cause.raw_os_error() {
            // Adapters disagree on how to report a missing acknowledgement.
            Some(libc::ENXIO | libc::EREMOTEIO | libc::EIO) => Ok(false),
            _ => Err(I2C.error(
                format_args!("{} address 0x{address:02X}", self.path.display()),
                cause,
            )),
        }
    }
}

struct Lines {
    name: String,
    handle: MultiLineHandle,
}

impl Lines {
    fn request(pins: &[Pin], flags: LineRequestFlags, levels: u64) -> Result<Self> {
        let numbers: Vec<_> = pins.iter().map(|pin| pin.line).collect();
        let Some(first) = pins
            .first()
            .filter(|first| pins.iter().all(|pin| pin.chip == first.chip))
        else {
            return Err(HardwareError {
                device: format!("GPIO lines {numbers:?}"),
                cause: io::Error::other("they are not on one GPIO chip"),
                cure: "lines that change together must share a chip",
            });
        };
        let name = match pins {
            [only] => only.to_string(),
            _ => format!("{} lines {numbers:?}", first.chip.display()),
        };
        let lines = Chip::new(&first.chip).and_then(|mut chip| chip.get_lines(&numbers));
        match lines
            .and_then(|lines| lines.request(flags, &spread(levels)[..pins.len().min(64)], CONSUMER))
        {
            Ok(handle) => Ok(Self { name, handle }),
            Err(error) => Err(gpio_error(name, &error)),
        }
    }
}

/// A byte for each bit, lowest first.
fn spread(levels: u64) -> [u8; 64] {
    std::array::from_fn(|bit| (levels >> bit) as u8 & 1)
}

impl Outputs for Lines {
    fn set(&mut self, levels: u64) -> Result<()> {
        let values = &spread(levels)[..self.handle.num_lines()];
        self.handle
            .set_values(values)
            .map_err(|error| gpio_error(&self.name, &error))
    }

    fn descriptor(&self) -> Option<std::os::fd::BorrowedFd<'_>> {
        Some(raw::descriptor(&self.handle))
    }
}

/// gpio-cdev knows only raw descriptors.
#[allow(unsafe_code)]
mod raw {
    use std::os::fd::{AsRawFd, BorrowedFd};

    pub fn descriptor(handle: &gpio_cdev::MultiLineHandle) -> BorrowedFd<'_> {
        // SAFETY: the handle keeps its descriptor open for as long as it is borrowed.
        unsafe { BorrowedFd::borrow_raw(handle.as_raw_fd()) }
    }
}

impl Inputs for Lines {
    fn get(&mut self) -> Result<u64> {
        let values = self
            .handle
            .get_values()
            .map_err(|error| gpio_error(&self.name, &error))?;
        Ok(values
            .iter()
            .rev()
            .fold(0, |levels, value| levels << 1 | u64::from(*value != 0)))
    }
}

struct Edges {
    pin: Pin,
    handle: LineEventHandle,
}

impl Interrupt for Edges {
    fn is_high(&mut self) -> Result<bool> {
        self.handle
            .get_value()
            .map(|value| value != 0)
            .map_err(|error| gpio_error(&self.pin, &error))
    }

    fn wait(&mut self, limit: Option<Duration>) -> Result<bool> {
        let limit = limit.and_then(|limit| limit.try_into().ok());
        let ready = rustix::io::retry_on_intr(|| {
            poll(
                &mut [PollFd::new(&self.handle, PollFlags::IN)],
                limit.as_ref(),
            )
        });
        let has_edge = ready.map_err(|error| GPIO.error(&self.pin, error.into()))? > 0;
        if has_edge {
            // The kernel queues at most 16 edges of 16 bytes, and one look at the chip serves them all.
            rustix::io::read(&self.handle, &mut [0; 256])
                .map_err(|error| GPIO.error(&self.pin, error.into()))?;
        }
        Ok(has_edge)
    }
}
