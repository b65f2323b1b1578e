//! A real serial port.

use std::io;
use std::path::Path;
use std::pin::Pin;
use std::task::{Context, Poll};

use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio_serial::{ErrorKind, SerialPort, SerialStream, StopBits};

use super::config::{Parity, SerialConfig};
use super::port::{Fault, Port};
use super::rs485;

/// A serial port with 8 data bits and no flow control.
///
/// It is never flushed or shut down: both wait for the line and would stall the runtime.
pub struct Uart {
    stream: SerialStream,
    /// How many bytes of replies the kernel's transmit queue may hold.
    backlog: u32,
}

impl Uart {
    /// Opens `path` for this process alone.
    pub fn open(path: &Path, config: &SerialConfig) -> Result<Self, Fault> {
        let parity = match config.parity {
            Parity::None => tokio_serial::Parity::None,
            Parity::Even => tokio_serial::Parity::Even,
            Parity::Odd => tokio_serial::Parity::Odd,
        };
        let stop_bits = match config.stop_bits {
            2 => StopBits::Two,
            _ => StopBits::One,
        };
        let builder = tokio_serial::new(path.to_string_lossy(), config.baud)
            .parity(parity)
            .stop_bits(stop_bits);
        let stream = SerialStream::open(&builder).map_err(|error| Fault {
            cure: cure(error.kind),
            cause: error.description,
        })?;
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
        // 20 ms of line time. Left to fill, the kernel's 4 KB would delay a
        // touch event by 350 ms at 115200 baud.
        let backlog = (config.baud / 500).max(32);
        Ok(Self { stream, backlog })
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
        Pin::new(&mut self.stream)
            .poll_read(cx, &mut buffer)
            .map_ok(|()| buffer.filled().len())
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
