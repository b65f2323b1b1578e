//! Version 2 of the GPIO character device's interface.

use std::fs::File;
use std::io;
use std::os::fd::{AsFd, BorrowedFd};

use gpiocdev_uapi::v2::{self, LineConfig, LineFlags, LineRequest, LineValues, Name, Offsets};

use super::request::{CONSUMER, Purpose, Request};
use crate::hardware::Bias;

struct Handle {
    file: File,
    /// A bit for each line of the request.
    mask: u64,
}

/// How many lines a chip has. This call is the same in both versions.
pub(super) fn line_count(chip: &File) -> io::Result<u32> {
    Ok(v2::get_chip_info(chip).map_err(to_io)?.num_lines)
}

/// Whether the kernel has this version.
pub(super) fn is_supported(chip: &File) -> io::Result<bool> {
    match v2::get_line_info(chip, 0).map_err(to_io) {
        Ok(_) => Ok(true),
        Err(error) if matches!(error.raw_os_error(), Some(libc::EINVAL | libc::ENOTTY)) => {
            Ok(false)
        }
        Err(error) => Err(error),
    }
}

/// Requests from 1 to 64 `lines`.
pub(super) fn request(
    chip: &File,
    lines: &[u32],
    purpose: Purpose,
) -> io::Result<Box<dyn Request>> {
    let mask = (0..lines.len()).fold(0, |mask, _| mask << 1 | 1);
    let mut config = LineConfig::default();
    config.flags = match purpose {
        Purpose::Outputs(bits) => {
            config.add_values(&LineValues { bits, mask });
            LineFlags::OUTPUT
        }
        Purpose::Inputs => LineFlags::INPUT,
        Purpose::Edges(bias) => {
            LineFlags::INPUT | LineFlags::EDGE_RISING | LineFlags::EDGE_FALLING | flag(bias)
        }
    };
    let request = LineRequest {
        offsets: Offsets::from_slice(lines),
        consumer: Name::from_bytes(CONSUMER.as_bytes()),
        num_lines: lines.len() as u32,
        config,
        ..LineRequest::default()
    };
    let file = v2::get_line(chip, request).map_err(to_io)?;
    Ok(Box::new(Handle { file, mask }))
}

fn flag(bias: Bias) -> LineFlags {
    match bias {
        Bias::AsIs => LineFlags::empty(),
        Bias::PullUp => LineFlags::BIAS_PULL_UP,
        Bias::PullDown => LineFlags::BIAS_PULL_DOWN,
        Bias::Disabled => LineFlags::BIAS_DISABLED,
    }
}

fn to_io(error: gpiocdev_uapi::Error) -> io::Error {
    match error {
        gpiocdev_uapi::Error::Os(errno) => io::Error::from_raw_os_error(errno.0),
        other => io::Error::other(other),
    }
}

impl AsFd for Handle {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.file.as_fd()
    }
}

impl Request for Handle {
    fn get(&self) -> io::Result<u64> {
        let (bits, mask) = (0, self.mask);
        let mut values = LineValues { bits, mask };
        v2::get_line_values(&self.file, &mut values).map_err(to_io)?;
        Ok(values.bits & mask)
    }

    fn set(&self, bits: u64) -> io::Result<()> {
        let mask = self.mask;
        v2::set_line_values(&self.file, &LineValues { bits, mask }).map_err(to_io)
    }
}
