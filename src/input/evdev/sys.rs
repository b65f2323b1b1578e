//! What the evdev crate lacks: reading the slots, and waiting for whole reads.

#![allow(unsafe_code)]

use std::io;
use std::os::fd::{AsRawFd, BorrowedFd};

use evdev::AbsoluteAxisCode;
use evdev::raw_stream::RawDevice;
use tokio::io::Interest;
use tokio::io::unix::AsyncFd;

use super::tracker::{MAX_SLOTS, NO_FINGER};

/// `struct input_mt_request_layout`.
#[repr(C)]
struct Request {
    code: u32,
    values: [i32; MAX_SLOTS],
}

const EVIOCGMTSLOTS: libc::Ioctl = libc::_IOR::<Request>(b'E' as u32, 0x0A);

/// The value of `axis` in every slot. Slots that the device lacks read as [`NO_FINGER`].
pub(super) fn slots(
    device: BorrowedFd<'_>,
    axis: AbsoluteAxisCode,
) -> io::Result<[i32; MAX_SLOTS]> {
    let mut request = Request {
        code: axis.0.into(),
        values: [NO_FINGER; MAX_SLOTS],
    };
    // SAFETY: the request number carries the size of `Request`, and the kernel writes no more.
    match unsafe { libc::ioctl(device.as_raw_fd(), EVIOCGMTSLOTS, &raw mut request) } {
        ..0 => Err(io::Error::last_os_error()),
        _ => Ok(request.values),
    }
}

/// Hands a non-blocking device to the runtime. The caller must not replace it afterwards.
pub fn register(device: RawDevice) -> io::Result<AsyncFd<RawDevice>> {
    // SAFETY: a `RawDevice` owns one descriptor and keeps it open for life, and
    // `Node` never replaces the device inside its `AsyncFd`.
    Ok(unsafe { AsyncFd::register_with_interest(device, Interest::READABLE) }?)
}
