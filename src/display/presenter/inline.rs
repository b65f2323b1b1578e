//! The work of the presenter and its thread on one thread with no pacing, for benchmarks.

use std::cell::Cell;
use std::io;
use std::rc::Rc;
use std::sync::Arc;

use super::picture::Picture;
use crate::display::framebuffer::{Device, Framebuffer, Screen};
use crate::display::{ControllerHandle, Display, DisplayConfig, bus_panel};
use crate::gfx::{Canvas, Damage, Rect, Size};
use crate::hardware::Board;

/// A display, and the canvas of its last picture.
pub struct Inline {
    display: Box<dyn Display>,
    canvas: Option<Canvas>,
    memory: Rc<Cell<Vec<u8>>>,
}

/// An RGB565 framebuffer in ordinary memory.
struct Memory {
    screen: Screen,
    bytes: Vec<u8>,
    /// Gets the bytes at the end. Sharing them all along would slow each row of a benchmark.
    result: Rc<Cell<Vec<u8>>>,
}

impl Device for Memory {
    fn screen(&self) -> io::Result<Screen> {
        Ok(self.screen)
    }

    fn write(&mut self, offset: usize, bytes: &[u8]) -> io::Result<()> {
        self.bytes[offset..][..bytes.len()].copy_from_slice(bytes);
        Ok(())
    }
}

impl Drop for Memory {
    fn drop(&mut self) {
        self.result.set(std::mem::take(&mut self.bytes));
    }
}

impl Inline {
    /// A framebuffer of this size.
    pub fn framebuffer(size: Size) -> anyhow::Result<Self> {
        let (length, memory) = (size.area() * 2, Rc::default());
        let device = Memory {
            screen: Screen::plain([size.width as u32, size.height as u32], length as u32),
            bytes: vec![0; length],
            result: Rc::clone(&memory),
        };
        Ok(Self {
            display: Box::new(Framebuffer::new(device, &DisplayConfig::default())?),
            canvas: None,
            memory,
        })
    }

    /// A panel on one of the board's buses.
    pub fn on_bus(config: &DisplayConfig, board: Arc<dyn Board>) -> anyhow::Result<Self> {
        Ok(Self {
            display: bus_panel::open(config, &board, &ControllerHandle::new(false))?,
            canvas: None,
            memory: Rc::default(),
        })
    }

    /// As [`super::Presenter::present`], and returns once the picture is shown.
    pub fn present(
        &mut self,
        size: Size,
        damage: Damage,
        finished: Option<Arc<Canvas>>,
        compose: impl FnMut(Rect, &mut Canvas),
    ) -> anyhow::Result<()> {
        let shown = self.canvas.as_ref().map(Canvas::size);
        let (earlier, is_slow) = (self.canvas.take(), self.display.is_slow());
        let picture = Picture::draw(earlier, size, damage, is_slow, finished, compose);
        self.canvas = Some(picture.show(&mut *self.display, shown)?);
        Ok(())
    }

    /// What the framebuffer holds.
    pub fn into_memory(self) -> Vec<u8> {
        drop(self.display);
        self.memory.take()
    }
}
