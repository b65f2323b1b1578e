//! The Linux framebuffer, and regular files laid out like one.

mod console;
mod file;
mod kernel;
#[cfg(test)]
mod tests;

use std::path::Path;

pub use self::console::restore_console;
use self::file::PlainFile;
use self::kernel::Driver;
use super::framebuffer::{Device, Framebuffer, failed};
use super::{Display, DisplayConfig, DisplayError};
use crate::hardware::open_node;

/// Opens a framebuffer device or a regular file. It never creates one.
pub(super) fn open(path: &Path, config: &DisplayConfig) -> Result<Box<dyn Display>, DisplayError> {
    let file = open_node(path, true).map_err(failed("open it"))?;
    if file.metadata().map_err(failed("inspect it"))?.is_file() {
        let device = PlainFile::new(file, config)?;
        return Ok(Box::new(Framebuffer::new(device, config)?.opened_at(path)));
    }
    let mut driver = Driver::new(file);
    // Hide the user's console only for a framebuffer that works.
    let screen = driver.screen().map_err(failed("read its mode"))?;
    screen.check(config)?;
    driver.hide_console();
    Ok(Box::new(Framebuffer::new(driver, config)?.opened_at(path)))
}
