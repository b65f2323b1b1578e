//! Version 1 of the GPIO character device's interface, through gpio-cdev. It sets no bias.

#![allow(unsafe_code)]

use std::error::Error;
use std::io;
use std::os::fd::{AsFd, AsRawFd, BorrowedFd};
use std::path::Path;

use gpio_cdev::{Chip, EventRequestFlags, LineEventHandle, LineRequestFlags, MultiLineHandle};

use super::request::{CONSUMER, MAX_LINES, Purpose, Request};
use crate::hardware::linux::cures::copy;

enum Handle {
    Levels(MultiLineHandle),
    Edges(LineEventHandle),
}

/// Requests from 1 to 64 `lines`.
pub(super) fn request(
    chip: &Path,
    lines: &[u32],
    purpose: Purpose,
) -> io::Result<Box<dyn Request>> {
    let lines = Chip::new(chip).and_then(|mut chip| chip.get_lines(lines));
    let lines = lines.map_err(to_io)?;
    let plain = |flags, levels| {
        let handle = lines.request(flags, &spread(levels)[..lines.len()], CONSUMER);
        handle.map(Handle::Levels)
    };
    let handle = match purpose {
        Purpose::Outputs(levels) => plain(LineRequestFlags::OUTPUT, levels),
        Purpose::Inputs => plain(LineRequestFlags::INPUT, 0),
        Purpose::Edges(_) => {
            let (input, edges) = (LineRequestFlags::INPUT, EventRequestFlags::BOTH_EDGES);
            lines[0].events(input, edges, CONSUMER).map(Handle::Edges)
        }
    };
    Ok(Box::new(handle.map_err(to_io)?))
}

/// A byte for each bit, lowest first.
fn spread(levels: u64) -> [u8; MAX_LINES] {
    std::array::from_fn(|bit| (levels >> bit) as u8 & 1)
}

/// The library hides the error's number behind its own version of `nix`, but names it.
fn to_io(error: gpio_cdev::Error) -> io::Error {
    match error.source().and_then(|source| source.downcast_ref()) {
        Some(cause) => copy(cause),
        None if error.to_string().contains("EBUSY") => io::Error::from_raw_os_error(libc::EBUSY),
        None => io::Error::other(error.to_string()),
    }
}

impl AsFd for Handle {
    fn as_fd(&self) -> BorrowedFd<'_> {
        let raw = match self {
            Self::Levels(handle) => handle.as_raw_fd(),
            Self::Edges(handle) => handle.as_raw_fd(),
        };
        // SAFETY: the handle keeps its descriptor open for as long as it is borrowed.
        unsafe { BorrowedFd::borrow_raw(raw) }
    }
}

impl Request for Handle {
    fn get(&self) -> io::Result<u64> {
        let values = match self {
            Self::Levels(handle) => handle.get_values(),
            Self::Edges(handle) => handle.get_value().map(|value| vec![value]),
        };
        let highest_first = values.map_err(to_io)?.into_iter().rev();
        Ok(highest_first.fold(0, |levels, value| levels << 1 | u64::from(value != 0)))
    }

    fn set(&self, levels: u64) -> io::Result<()> {
        let Self::Levels(handle) = self else {
            return Err(io::ErrorKind::Unsupported.into());
        };
        let values = &spread(levels)[..handle.num_lines()];
        handle.set_values(values).map_err(to_io)
    }
}
