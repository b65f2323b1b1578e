//! The Linux framebuffer, and regular files laid out like one.

mod file;
mod kernel;
mod layout;
#[cfg(test)]
mod tests;

use std::fs::File;
use std::io;
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;

use self::file::PlainFile;
use self::kernel::Driver;
use self::layout::{Layout, Screen};
use super::format::Encoder;
use super::turn::Turner;
use super::{Display, DisplayConfig, DisplayError, Update};
use crate::gfx::Size;

/// All that a framebuffer asks of the system, so that tests can stand in for it.
trait Device {
    /// The present mode. Fails once the device has gone.
    fn screen(&self) -> io::Result<Screen>;

    fn unblank(&mut self) -> io::Result<()>;

    /// Makes the first `length` bytes writable.
    fn map(&mut self, length: usize) -> io::Result<()>;

    fn write(&mut self, offset: usize, bytes: &[u8]) -> io::Result<()>;
}

/// Opens a framebuffer device or a regular file. It never creates one.
pub(super) fn open(path: &Path, config: &DisplayConfig) -> Result<Box<dyn Display>, DisplayError> {
    // The flags make a mistaken path to a serial port fail instead of hang.
    let file = File::options()
        .read(true)
        .write(true)
        .custom_flags(libc::O_NONBLOCK | libc::O_NOCTTY)
        .open(path)
        .map_err(failed("open it"))?;
    if file.metadata().map_err(failed("inspect it"))?.is_file() {
        let device = PlainFile::new(file, config)?;
        Ok(Box::new(Framebuffer::new(device, config)?))
    } else {
        Ok(Box::new(Framebuffer::new(Driver::new(file), config)?))
    }
}

struct Framebuffer<D> {
    device: D,
    config: DisplayConfig,
    layout: Layout,
    turner: Turner,
    encoder: Encoder,
}

impl<D: Device> Framebuffer<D> {
    fn new(mut device: D, config: &DisplayConfig) -> Result<Self, DisplayError> {
        // Many drivers cannot blank, and refuse the call.
        if let Err(error) = device.unblank() {
            tracing::debug!("cannot unblank {}: {error}", config.device);
        }
        let layout = read_layout(&device, config)?;
        device.map(layout.end).map_err(failed("map its memory"))?;
        Ok(Self {
            device,
            config: config.clone(),
            layout,
            turner: Turner::new(config.rotation),
            encoder: Encoder::new(layout.packing),
        })
    }
}

impl<D: Device> Display for Framebuffer<D> {
    fn size(&self) -> Size {
        self.config.rotation.size(self.layout.size)
    }

    fn describe(&self) -> String {
        format!("{}, {}", self.size(), self.layout.packing)
    }

    fn present(&mut self, update: &Update<'_>) -> Result<(), DisplayError> {
        // Writes to a mapping never fail, so only asking reveals an unplugged or changed device.
        if read_layout(&self.device, &self.config)? != self.layout {
            return Err(DisplayError::Unusable {
                problem: "its mode or visible page has changed".into(),
                cure: "if this repeats, stop the console or program that shares it",
            });
        }
        let size = self.size();
        for area in &update.areas {
            let on_glass = self.config.rotation.rect(area.translate(update.at), size);
            let mut offset = self.layout.offset(on_glass.origin());
            let write_row = |row: &[u16]| {
                self.device.write(offset, self.encoder.encode(row))?;
                offset = offset.saturating_add(self.layout.stride);
                Ok(())
            };
            self.turner
                .rows(update.canvas, *area, write_row)
                .map_err(failed("write to it"))?;
        }
        Ok(())
    }
}

fn read_layout(device: &impl Device, config: &DisplayConfig) -> Result<Layout, DisplayError> {
    Layout::new(&device.screen().map_err(failed("read its mode"))?, config)
}

fn failed(action: &'static str) -> impl Fn(io::Error) -> DisplayError {
    move |cause| DisplayError::Io {
        action,
        cure: match cause.raw_os_error() {
            Some(libc::ENOENT | libc::ENODEV | libc::ENXIO) => {
                "check the path, and that the panel's driver or overlay is loaded"
            }
            Some(libc::EACCES | libc::EPERM) => {
                "give paneld's user write access, usually through the group \"video\""
            }
            Some(libc::ENOTTY | libc::EISDIR) => "name a framebuffer, such as \"fb:/dev/fb0\"",
            Some(libc::EBUSY) => "stop the other program that uses it",
            Some(libc::ENOSPC) => "free some space on its file system",
            _ => "see the kernel log for the driver's reason",
        },
        cause,
    }
}
