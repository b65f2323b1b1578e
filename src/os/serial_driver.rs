//! What paneld and panelctl both ask of a serial port's driver, once the port is open.

use std::ffi::{c_int, c_ulong};
use std::os::fd::AsRawFd;

use tokio_serial::{SerialPort, SerialStream};

/// `PORT_UNKNOWN`: the driver names no UART chip, as that of an FTDI adapter does not.
const NO_UART: c_int = 0;

/// The kernel's flag `ASYNC_LOW_LATENCY`.
const LOW_LATENCY: c_int = 1 << 13;

/// Fails with the cause unless the port runs at `baud`.
///
/// Given a rate that it cannot make, a driver keeps another and still reports success.
pub fn check_baud(port: &SerialStream, baud: u32) -> Result<(), String> {
    match port.baud_rate() {
        // It may report the rate that its divider gives. A UART tolerates about 3%.
        Ok(actual) if actual.abs_diff(baud) <= baud / 32 => Ok(()),
        Ok(actual) => Err(format!(
            "its driver runs at {actual} baud, not the {baud} that was asked for"
        )),
        Err(error) => Err(format!("its baud rate cannot be read back: {error}")),
    }
}

/// `struct serial_struct`, with room to spare for the fields that are only passed back.
#[repr(C)]
#[derive(Default)]
struct Settings {
    kind: c_int,
    line_port_and_irq: [c_int; 3],
    flags: c_int,
    rest: [c_ulong; 16],
}

/// Asks a USB adapter to pass bytes on at once. An FTDI one would hold them for up to 16 ms.
///
/// A board's own UART is left alone: it gains nothing, and old kernels mishandle the flag there.
/// A driver that refuses is merely slower.
#[allow(unsafe_code)]
pub fn ask_for_low_latency(port: &SerialStream) {
    let call = |request, settings: &mut Settings| {
        // SAFETY: both requests read or write one `struct serial_struct`, which is smaller than
        // `Settings`, and the borrowed port keeps its descriptor open.
        unsafe { libc::ioctl(port.as_raw_fd(), request, std::ptr::from_mut(settings)) == 0 }
    };
    let mut settings = Settings::default();
    if call(libc::TIOCGSERIAL, &mut settings) && settings.kind == NO_UART {
        settings.flags |= LOW_LATENCY;
        call(libc::TIOCSSERIAL, &mut settings);
    }
}
