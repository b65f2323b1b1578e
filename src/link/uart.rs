//! A real serial port.

use std::io;
use std::ops::RangeInclusive;
use std::os::fd::{AsRawFd, BorrowedFd, FromRawFd, IntoRawFd, OwnedFd};
use std::path::Path;
use std::pin::Pin;
use std::task::{Context, Poll};

use rustix::fs::{FlockOperation, Stat, flock, fstat, major, stat};
use rustix::termios::ioctl_tiocnxcl;
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio_serial::{ErrorKind, SerialPort, SerialStream, StopBits};

use super::config::{Parity, SerialConfig};
use super::port::{Fault, Port};
use super::rs485;
use crate::os::fd_store;
use crate::os::serial_driver;

/// The port's name in systemd's store.
pub const STORED_PORT: &str = "serial";

/// The major numbers of the nodes in `/dev/pts`.
const PSEUDO_TERMINALS: RangeInclusive<u32> = 136..=143;

/// A serial port with 8 data bits and no flow control.
///
/// It is never flushed or shut down: both wait for the line and would stall the runtime.
pub struct Uart {
    stream: SerialStream,
    /// How many bytes of replies the kernel's transmit queue may hold.
    backlog: u32,
}

impl Uart {
    /// Opens `path` for this process alone, and has systemd keep it open after this run.
    ///
    /// Its lock is a `flock`, which other serial programs look for and which lasts in the store.
    pub fn open(path: &Path, config: &SerialConfig) -> Result<Self, Fault> {
        let (parity, stop_bits) = framing(config);
        let builder = tokio_serial::new(path.to_string_lossy(), config.baud)
            .parity(parity)
            .stop_bits(stop_bits);
        let stream = SerialStream::open(&builder);
        let stream = stream.map_err(|error| Fault::new(error.description, cure(error.kind)))?;
        let port = Self::checked(stream, config)?;
        // On a line that echoes, the next run would take this one's last replies for commands.
        if !config.local_echo {
            fd_store::keep(STORED_PORT, descriptor(&port.stream));
        }
        Ok(port)
    }

    /// Takes an earlier run's port as it is, with all that has arrived since. It must still
    /// work, and have the device and settings that the config names. If not, it leaves the store.
    pub fn adopt(stored: OwnedFd, config: &SerialConfig) -> Option<Self> {
        let node = |stat: Stat| (stat.st_dev, stat.st_ino);
        let is_named = |path| fstat(&stored).is_ok_and(|own| stat(path).map(node) == Ok(node(own)));
        let is_wanted = config.pty.is_none() && !config.local_echo;
        let copy = stored.try_clone().ok();
        let port = copy
            .filter(|_| is_wanted && config.device.as_ref().is_some_and(is_named))
            .and_then(|copy| SerialStream::try_from(terminal(copy)).ok())
            .and_then(|stream| Self::checked(stream, config).ok());
        if port.is_none() {
            // The store's copy lives a moment longer, and must not lock the next opening out.
            let _ = ioctl_tiocnxcl(&stored);
            let _ = flock(&stored, FlockOperation::Unlock);
            fd_store::forget(STORED_PORT);
        }
        port
    }

    fn checked(stream: SerialStream, config: &SerialConfig) -> Result<Self, Fault> {
        let cure = "use a `baud` that this port can make, here and on the host, or give its UART a faster clock";
        serial_driver::check_baud(&stream, config.baud).map_err(|cause| Fault { cause, cure })?;
        let (parity, stop_bits) = framing(config);
        // A driver drops what it cannot do, and still reports success.
        if stream.parity().ok() != Some(parity) || stream.stop_bits().ok() != Some(stop_bits) {
            return Err(Fault {
                cause: "its driver does not keep this parity or these stop bits".into(),
                cure: "use another port, or change `parity` and `stop_bits` here and on the host",
            });
        }
        if config.rs485 {
            rs485::enable(&stream, config)?;
        }
        serial_driver::ask_for_low_latency(&stream);
        // A pseudo-terminal would stay exclusive after a crash, for as long as its other end is open.
        // The lock on the file still keeps a second paneld out.
        let port = descriptor(&stream);
        if fstat(port).is_ok_and(|node| PSEUDO_TERMINALS.contains(&major(node.st_rdev))) {
            let _ = ioctl_tiocnxcl(port);
        }
        // 20 ms of line time. Left to fill, the kernel's 4 KB would delay a
        // touch event by 350 ms at 115200 baud.
        let backlog = (config.baud / 500).max(32);
        Ok(Self { stream, backlog })
    }
}

fn framing(config: &SerialConfig) -> (tokio_serial::Parity, StopBits) {
    let parity = match config.parity {
        Parity::None => tokio_serial::Parity::None,
        Parity::Even => tokio_serial::Parity::Even,
        Parity::Odd => tokio_serial::Parity::Odd,
    };
    match config.stop_bits {
        2 => (parity, StopBits::Two),
        _ => (parity, StopBits::One),
    }
}

fn cure(kind: ErrorKind) -> &'static str {
    match kind {
        ErrorKind::Io(io::ErrorKind::NotFound) => {
            "check the name, plug in the adapter or enable the UART in the device tree"
        }
        ErrorKind::Io(io::ErrorKind::PermissionDenied) => {
            "add paneld's user to the group that owns the port, usually dialout"
        }
        ErrorKind::NoDevice => {
            "stop the program that holds the port, such as a getty or ModemManager"
        }
        _ => "check that it is a serial port and supports this baud rate",
    }
}

impl Port for Uart {
    fn try_read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.stream.try_read(buffer)
    }

    fn poll_read(&mut self, cx: &mut Context<'_>, buffer: &mut [u8]) -> Poll<io::Result<usize>> {
        let mut buffer = ReadBuf::new(buffer);
        let read = Pin::new(&mut self.stream).poll_read(cx, &mut buffer);
        read.map_ok(|()| buffer.filled().len())
    }

    fn try_write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.stream.try_write(bytes)
    }

    fn poll_write(&mut self, cx: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        Pin::new(&mut self.stream).poll_write(cx, bytes)
    }

    fn reply_room(&self) -> usize {
        // If the port is gone, the write will say so.
        let queued = self.stream.bytes_to_write().unwrap_or(0);
        self.backlog.saturating_sub(queued) as usize
    }
}

/// The serial crates know only raw descriptors.
#[allow(unsafe_code)]
fn terminal(descriptor: OwnedFd) -> serialport::TTYPort {
    // SAFETY: the descriptor is open, and its ownership passes to the port.
    unsafe { serialport::TTYPort::from_raw_fd(descriptor.into_raw_fd()) }
}

#[allow(unsafe_code)]
fn descriptor(stream: &SerialStream) -> BorrowedFd<'_> {
    // SAFETY: the stream keeps its descriptor open for as long as it is borrowed.
    unsafe { BorrowedFd::borrow_raw(stream.as_raw_fd()) }
}
