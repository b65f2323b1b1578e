//! A stand-in for a driver, and what the tests of framebuffers share.

use std::cell::RefCell;
use std::rc::Rc;

use super::*;
use crate::display::format::Channel;
use crate::gfx::{Canvas, Color};
use crate::text_file::settings;

pub const UNTOUCHED: u8 = 0xAA;
pub const RGB565: [(u32, u32); 3] = [(11, 5), (5, 6), (0, 5)];
pub const RGB888: [(u32, u32); 3] = [(16, 8), (8, 8), (0, 8)];
pub const BGR888: [(u32, u32); 3] = [(0, 8), (8, 8), (16, 8)];

/// A driver that starts blanked and panics on any access outside its mapping.
#[derive(Clone)]
pub struct Mock {
    pub screen: Screen,
    pub memory: Vec<u8>,
    mapped: usize,
    pub is_blank: bool,
    pub can_unblank: bool,
    pub is_unplugged: bool,
    pub is_slow: bool,
    pub can_pan: bool,
    pub has_vsync: bool,
    /// What was asked of it, in words. Clones share it.
    pub calls: Rc<RefCell<Vec<String>>>,
}

impl Mock {
    pub fn new(screen: Screen) -> Self {
        Self {
            screen,
            memory: vec![UNTOUCHED; (screen.memory_start + screen.memory_length) as usize],
            mapped: 0,
            is_blank: true,
            can_unblank: true,
            is_unplugged: false,
            is_slow: false,
            can_pan: true,
            has_vsync: false,
            calls: Rc::default(),
        }
    }

    fn call(&self, is_able: bool, words: String) -> io::Result<()> {
        if !is_able {
            return Err(io::Error::from_raw_os_error(libc::EINVAL));
        }
        self.calls.borrow_mut().push(words);
        Ok(())
    }
}

impl Device for Mock {
    fn screen(&self) -> io::Result<Screen> {
        if self.is_unplugged {
            return Err(io::Error::from_raw_os_error(libc::ENODEV));
        }
        Ok(self.screen)
    }

    fn unblank(&mut self) -> io::Result<()> {
        if !self.can_unblank {
            return Err(io::Error::from_raw_os_error(libc::EINVAL));
        }
        self.is_blank = false;
        Ok(())
    }

    fn map(&mut self, length: usize) -> io::Result<()> {
        assert!(length <= self.memory.len());
        self.mapped = length;
        Ok(())
    }

    fn write(&mut self, offset: usize, bytes: &[u8]) -> io::Result<()> {
        self.memory[..self.mapped][offset..][..bytes.len()].copy_from_slice(bytes);
        self.call(true, format!("write {offset}"))
    }

    fn is_slow(&self) -> bool {
        self.is_slow
    }

    fn flush(&mut self, areas: &[Rect]) -> io::Result<()> {
        let name = |area: &Rect| format!(" {}+{}+{}", area.size(), area.left, area.top);
        let areas = String::from_iter(areas.iter().map(name));
        self.call(true, format!("flush{areas}"))
    }

    fn wait_for_vsync(&mut self) -> io::Result<()> {
        self.call(self.has_vsync, "vsync".into())
    }

    fn pan(&mut self, row: u32) -> io::Result<()> {
        assert_eq!(row % self.screen.pan_step, 0);
        assert!(row + self.screen.size[1] <= self.screen.virtual_size[1]);
        self.call(self.can_pan, format!("pan {row}"))?;
        self.screen.pan[1] = row;
        Ok(())
    }
}

pub fn screen(size: [u32; 2], bits: u32, channels: [(u32, u32); 3]) -> Screen {
    Screen {
        virtual_size: size,
        stride: size[0] * bits / 8,
        bits_per_pixel: bits,
        channels: channels.map(|(offset, length)| Channel { offset, length }),
        ..Screen::plain(size, size[0] * size[1] * bits / 8)
    }
}

pub fn config(table: &str) -> DisplayConfig {
    settings::from_str(table).unwrap()
}

pub fn canvas(width: i32, pixels: &[u16]) -> Canvas {
    let mut canvas = Canvas::new(Size::new(width, pixels.len() as i32 / width), Color::BLACK);
    canvas.pixels_mut().copy_from_slice(pixels);
    canvas
}

pub fn bars() -> Canvas {
    canvas(3, &[0xF800, 0x07E0, 0x001F])
}

pub fn show(display: &mut dyn Display, canvas: &Canvas) -> Result<(), DisplayError> {
    let update = Update::centered(canvas, &[canvas.bounds()], display.size());
    display.present(&update)
}

pub fn refusal<T>(result: Result<T, DisplayError>) -> String {
    result.err().expect("it should be refused").to_string()
}
