//! A display whose pixels lie in memory: what fbdev and DRM have in common.
//!
//! With two pages, a picture is drawn on the hidden one, shown, and then drawn
//! on the other, so that both are alike between pictures. With one, drawing
//! starts at the vertical blank if the driver can wait for it.

mod layout;
#[cfg(test)]
pub(super) mod mock;
#[cfg(test)]
mod tests;

use std::fs::{self, File};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::{io, mem};

use self::layout::Layout;
pub(super) use self::layout::Screen;
use super::format::Encoder;
use super::rotate::Rotator;
use super::{Display, DisplayConfig, DisplayError, Update, unusable};
use crate::gfx::{Canvas, Rect, Rotation, Size};

/// All that a framebuffer asks of the system, so that tests can stand in for it.
pub(super) trait Device {
    /// The present mode. Fails once the device has gone.
    fn screen(&self) -> io::Result<Screen>;

    /// Whether the kernel has to send the pixels over a bus such as SPI.
    fn is_slow(&self) -> bool {
        false
    }

    /// Whether [`Device::flush`] has the driver send just the areas that it is given.
    fn takes_damage(&self) -> bool {
        false
    }

    fn unblank(&mut self) -> io::Result<()> {
        Ok(())
    }

    /// Makes the first `length` bytes writable.
    fn map(&mut self, _length: usize) -> io::Result<()> {
        Ok(())
    }

    fn write(&mut self, offset: usize, bytes: &[u8]) -> io::Result<()>;

    /// Tells a driver that keeps its own copy which areas of the glass were written.
    fn flush(&mut self, _areas: &[Rect]) -> io::Result<()> {
        Ok(())
    }

    fn wait_for_vsync(&mut self) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }

    /// Shows the page that begins at `row` of the virtual screen, and waits until it is shown.
    fn pan(&mut self, _row: u32) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

/// A [`Device`] as a display.
pub(super) struct Framebuffer<D: Device> {
    device: D,
    node: Option<PathBuf>,
    config: DisplayConfig,
    shown: Layout,
    pacing: Pacing,
    /// The row that was on top at first, which is restored so that the console shows again.
    first_top: u32,
    rotator: Rotator,
    encoder: Encoder,
}

/// How tearing is avoided. A way that fails is not tried again.
#[derive(Clone, Copy)]
enum Pacing {
    Flip { hidden: Layout },
    Vsync,
    None,
}

impl<D: Device> Framebuffer<D> {
    /// Checks the device's mode and maps its memory.
    pub fn new(mut device: D, config: &DisplayConfig) -> Result<Self, DisplayError> {
        // Many drivers cannot blank, and refuse the call.
        if let Err(error) = device.unblank() {
            tracing::debug!("cannot unblank {}: {error}", config.device);
        }
        let screen = device.screen().map_err(failed("read its mode"))?;
        let shown = Layout::new(&screen, config)?;
        let pacing = match Layout::second_page(&screen, config) {
            _ if device.is_slow() => Pacing::None,
            Some(hidden) if device.pan(shown.top).is_ok() => Pacing::Flip { hidden },
            _ => Pacing::without_flipping(&mut device),
        };
        let end = match pacing {
            Pacing::Flip { hidden } => shown.end.max(hidden.end),
            Pacing::Vsync | Pacing::None => shown.end,
        };
        device.map(end).map_err(failed("map its memory"))?;
        Ok(Self {
            device,
            node: None,
            config: config.clone(),
            shown,
            pacing,
            first_top: shown.top,
            rotator: Rotator::default(),
            encoder: Encoder::new(shown.packing),
        })
    }

    /// Notes the path by which the device was opened, so that its removal can be watched for.
    pub fn opened_at(mut self, node: &Path) -> Self {
        self.node = Some(node.to_owned());
        self
    }

    fn draw(&mut self, page: Layout, update: &Update<'_>) -> Result<(), DisplayError> {
        let (size, rotation) = (self.size(), self.config.rotation);
        let write_error = failed("write to it");
        let mut written = Vec::with_capacity(update.areas.len());
        for area in &update.areas {
            let on_glass = rotation.rect(area.translate(update.at), size);
            let mut offset = page.offset(on_glass.origin());
            written.push(on_glass);
            if let Some(block) = self.as_block(page, update.canvas, *area) {
                self.device.write(offset, block).map_err(&write_error)?;
                continue;
            }
            let write_row = |row: &[u16]| {
                self.device.write(offset, self.encoder.encode(row))?;
                offset = offset.saturating_add(page.stride);
                Ok(())
            };
            let rows = self.rotator.rows(update.canvas, *area, rotation, write_row);
            rows.map_err(&write_error)?;
        }
        self.device.flush(&written).map_err(failed("update it"))
    }

    /// The bytes of `area`, if its rows lie end to end in the canvas just as they must in `page`.
    /// A regular file then takes one system call for all of them.
    fn as_block<'a>(&self, page: Layout, canvas: &'a Canvas, area: Rect) -> Option<&'a [u8]> {
        let width = canvas.size().width as usize;
        let is_alike = self.config.rotation == Rotation::Deg0
            && self.encoder.is_native()
            && page.stride == width * size_of::<u16>()
            && area.width() as usize == width;
        let rows = area.top as usize * width..area.bottom as usize * width;
        let pixels = canvas.pixels().get(rows).filter(|_| is_alike)?;
        Some(bytemuck::cast_slice(pixels))
    }
}

impl Pacing {
    fn without_flipping(device: &mut impl Device) -> Self {
        device.wait_for_vsync().map_or(Self::None, |()| Self::Vsync)
    }
}

impl<D: Device> Display for Framebuffer<D> {
    fn size(&self) -> Size {
        self.config.rotation.size(self.shown.size)
    }

    fn describe(&self) -> String {
        let pacing = match self.pacing {
            Pacing::Flip { .. } => ", page flipping",
            Pacing::Vsync => ", vsync",
            Pacing::None if self.device.takes_damage() => ", damage clips",
            Pacing::None => "",
        };
        format!("{}, {}{pacing}", self.size(), self.shown.packing)
    }

    fn is_slow(&self) -> bool {
        self.device.is_slow()
    }

    fn node(&self) -> Option<&Path> {
        self.node.as_deref()
    }

    fn present(&mut self, update: &Update<'_>) -> Result<(), DisplayError> {
        // Writes to a mapping never fail, so only asking reveals an unplugged or changed device.
        let screen = self.device.screen().map_err(failed("read its mode"))?;
        if Layout::new(&screen, &self.config)? != self.shown {
            return Err(unusable(
                "its mode or visible page has changed",
                "if this repeats, stop the console or program that shares it",
            ));
        }
        if update.areas.is_empty() {
            return Ok(());
        }
        let page = self.shown;
        match self.pacing {
            Pacing::Flip { hidden } => {
                self.draw(hidden, update)?;
                self.pacing = match self.device.pan(hidden.top) {
                    Ok(()) => Pacing::Flip {
                        hidden: mem::replace(&mut self.shown, hidden),
                    },
                    Err(error) => {
                        tracing::debug!("cannot flip {}: {error}", self.config.device);
                        Pacing::without_flipping(&mut self.device)
                    }
                };
            }
            Pacing::Vsync => self.pacing = Pacing::without_flipping(&mut self.device),
            Pacing::None => {}
        }
        self.draw(page, update)
    }
}

impl<D: Device> Drop for Framebuffer<D> {
    fn drop(&mut self) {
        if self.shown.top != self.first_top {
            // A device that refuses has gone, or belongs to somebody else by now.
            let _ = self.device.pan(self.first_top);
        }
    }
}

/// The metadata of an open node or file. It fails once that has been removed or replaced, since
/// nobody would see what is written to it.
pub(super) fn metadata_if_linked(node: &File) -> io::Result<fs::Metadata> {
    let metadata = node.metadata()?;
    match metadata.nlink() {
        0 => Err(io::Error::from_raw_os_error(libc::ENOENT)),
        _ => Ok(metadata),
    }
}

/// Whether sysfs puts the device of this node on a bus that is slow for pixels.
pub(super) fn is_on_slow_bus(node: &File) -> bool {
    let bus = node.metadata().and_then(|metadata| {
        let (major, minor) = (libc::major(metadata.rdev()), libc::minor(metadata.rdev()));
        fs::read_link(format!("/sys/dev/char/{major}:{minor}/device/subsystem"))
    });
    bus.is_ok_and(|bus| ["spi", "i2c", "usb"].iter().any(|name| bus.ends_with(name)))
}

/// Adds what was tried and the likely cure to a system error.
pub(super) fn failed(action: &'static str) -> impl Fn(io::Error) -> DisplayError {
    move |cause| DisplayError::Io {
        action,
        cure: match cause.raw_os_error() {
            Some(libc::ENOENT | libc::ENODEV | libc::ENXIO) => {
                "check the path, and that the panel's driver or overlay is loaded"
            }
            Some(libc::EACCES | libc::EPERM) => {
                "give paneld's user write access, usually through the group \"video\""
            }
            Some(libc::ENOTTY | libc::EISDIR) => {
                "name a framebuffer or a card, such as \"fb:/dev/fb0\" or \"drm:/dev/dri/card0\""
            }
            Some(libc::EBUSY) => "stop the other program that uses it",
            Some(libc::ENOSPC) => "free some space on its file system",
            _ => "see the kernel log for the driver's reason",
        },
        cause,
    }
}
