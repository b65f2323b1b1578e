//! The FX-T4827C256D board: 256 colours, a cursor instead of a window, and modes
//! that paint many pixels with one write.

mod strokes;

use std::mem;
use std::time::Duration;

use self::strokes::{Stroke, strokes};
use super::chip::{Chip, LastWritten, Recolor, Result};
use crate::display::brightness::MAX_LEVEL;
use crate::display::buses::{Bus, ParallelBus, ResetControl};
use crate::display::setup::{BusyFlag, Setup};
use crate::display::unusable;
use crate::gfx::Rect;

/// The commands `X` and `Y` carry the coordinate's high bits in their own upper four bits.
const X: u8 = 0x00;
const Y: u8 = 0x01;
const WRITE_PIXEL: u8 = 0x02;
const WRITE_EIGHT: u8 = 0x12;
const WRITE_RUN: u8 = 0x22;
const CLEAR: u8 = 0x32;
const BACKLIGHT: u8 = 0x05;
const FOREGROUND: u8 = 0x06;
const BACKGROUND: u8 = 0x07;

/// What reading `X` gives.
const ID: u8 = 0xB3;
const BRIGHTEST: u8 = 7;

/// The slowest job, clearing, takes 2.4 ms.
const BUSY_POLL: Duration = Duration::from_micros(500);
const BUSY_POLLS: u32 = 200;

/// The board's registers.
struct Port {
    bus: ParallelBus,
    control: ResetControl,
    busy: BusyFlag,
    width: usize,
    /// The last command, which says what the data port does.
    selected: LastWritten<u8>,
    x: LastWritten<usize>,
    y: LastWritten<usize>,
    foreground: LastWritten<u8>,
    background: LastWritten<u8>,
}

struct Fx {
    port: Port,
    /// The whole picture in RGB332.
    wanted: Vec<u8>,
    /// What the board holds, or nothing before the first clear. A bus word costs
    /// microseconds, so comparing with this is faster even if it saves one pixel in a hundred.
    shown: Vec<u8>,
    /// The rows that have come since `start`.
    pending: Rect,
    recolor: Recolor,
}

/// Checks that the board is there, and darkens it.
pub(super) fn open(
    bus: ParallelBus,
    control: ResetControl,
    setup: &Setup,
) -> Result<Box<dyn Chip>> {
    let size = setup.controller.ram();
    let mut port = Port {
        bus,
        control,
        busy: setup.busy,
        width: size.width as usize,
        selected: LastWritten::default(),
        x: LastWritten::default(),
        y: LastWritten::default(),
        foreground: LastWritten::default(),
        background: LastWritten::default(),
    };
    // An earlier run may have left it clearing.
    port.control.wait_ms(5);
    port.bus.command(X, &[])?;
    let id = port.read()?;
    if id != ID {
        return Err(unusable(
            format!("no FX-T4827C256D answers: its ID reads {id:02X}, not {ID:02X}"),
            "check its power, `rd_pin`, `cs_pin` and the order of `data_pins`",
        ));
    }
    port.write(BACKLIGHT, 0)?;
    Ok(Box::new(Fx {
        port,
        wanted: vec![0; size.area()],
        shown: Vec::new(),
        pending: Rect::EMPTY,
        recolor: Recolor {
            swap_red_and_blue: setup.glass.is_bgr,
            invert: setup.glass.is_inverted,
        },
    }))
}

impl Port {
    fn write(&mut self, register: u8, value: u8) -> Result {
        let is_data_port = register & 0x0F == WRITE_PIXEL;
        if self.selected.change(register) || !is_data_port {
            self.bus.command(register, &[])?;
        }
        Ok(self.bus.bytes(&[value])?)
    }

    fn read(&mut self) -> Result<u8> {
        let no_pin = || unusable("the board must be read", "set `rd_pin`");
        Ok(self.bus.read()?.ok_or_else(no_pin)? as u8)
    }

    fn wait_while_busy(&mut self) -> Result {
        let mut status = 0;
        for _ in 0..BUSY_POLLS {
            status = self.read()?;
            if (status & self.busy.mask == 0) != self.busy.is_low {
                return Ok(());
            }
            self.control.wait(BUSY_POLL);
        }
        Err(unusable(
            format!("the board stays BUSY, and reads {status:02X}"),
            "check its power and wiring, then `busy_mask` and `busy_low`",
        ))
    }

    fn set_foreground(&mut self, color: u8) -> Result {
        if self.foreground.change(color) {
            self.write(FOREGROUND, color)?;
        }
        Ok(())
    }

    fn set_background(&mut self, color: u8) -> Result {
        if self.background.change(color) {
            self.write(BACKGROUND, color)?;
        }
        Ok(())
    }

    fn clear(&mut self, color: u8) -> Result {
        self.set_background(color)?;
        self.write(CLEAR, 0)?;
        (self.x, self.y) = Default::default();
        self.wait_while_busy()
    }

    fn paint(&mut self, x: usize, y: usize, stroke: Stroke) -> Result {
        for (is_new, register, place) in [(self.x.change(x), X, x), (self.y.change(y), Y, y)] {
            if is_new {
                self.write(((place >> 8) as u8) << 4 | register, place as u8)?;
            }
        }
        match stroke {
            Stroke::Pixel(color) => self.write(WRITE_PIXEL, color)?,
            Stroke::Eight { bits, colors } => self.paint_eight(bits, colors)?,
            Stroke::Run { color, length } => {
                self.set_foreground(color)?;
                self.write(WRITE_RUN, length)?;
                self.wait_while_busy()?;
            }
        }
        // The cursor moves on, and from the end of a row to the start of the next.
        self.x = LastWritten(Some(x + stroke.length()));
        if self.x.0 == Some(self.width) {
            (self.x, self.y) = (LastWritten(Some(0)), LastWritten(Some(y + 1)));
        }
        Ok(())
    }

    /// The board finishes this before the next GPIO call does, so BUSY is not read.
    fn paint_eight(&mut self, mut bits: u8, [mut set, mut unset]: [u8; 2]) -> Result {
        if self.background.0 == Some(set) || (self.foreground.0 == Some(unset) && set != unset) {
            mem::swap(&mut set, &mut unset);
            bits = !bits;
        }
        if bits != 0 {
            self.set_foreground(set)?;
        }
        if bits != 0xFF {
            self.set_background(unset)?;
        }
        self.write(WRITE_EIGHT, bits)
    }
}

impl Fx {
    /// The colour to clear to, if that leaves much less to paint.
    fn color_to_clear_to(&self) -> Option<u8> {
        let is_first = self.shown.is_empty();
        if !is_first && self.pending.area() < self.wanted.len() {
            return None;
        }
        let mut counts = [0; 256];
        for &pixel in &self.wanted {
            counts[usize::from(pixel)] += 1;
        }
        let (color, count) = (0..=255).zip(counts).max_by_key(|&(_, count)| count)?;
        let changed = self.wanted.iter().zip(&self.shown).filter(|(a, b)| a != b);
        (is_first || (self.wanted.len() - count) * 2 < changed.count()).then_some(color)
    }
}

impl Chip for Fx {
    fn start(&mut self, area: Rect) -> Result {
        self.pending = Rect::from_edges(area.left, area.top, area.right, area.top);
        Ok(())
    }

    fn row(&mut self, pixels: &[u16]) -> Result {
        let first = self.pending.bottom as usize * self.port.width + self.pending.left as usize;
        for (to, pixel) in self.wanted.iter_mut().skip(first).zip(pixels) {
            *to = (pixel >> 8 & 0xE0 | pixel >> 6 & 0x1C | pixel >> 3 & 0x03) as u8;
        }
        self.pending.bottom += 1;
        Ok(())
    }

    fn finish(&mut self) -> Result {
        if let Some(color) = self.color_to_clear_to() {
            self.port.clear(color)?;
            self.shown.clear();
            self.shown.resize(self.wanted.len(), color);
        }
        let (area, width) = (self.pending, self.port.width);
        let columns = area.left as usize..area.right as usize;
        let rows = self.wanted.chunks(width).zip(self.shown.chunks_mut(width));
        let rows = rows.enumerate().skip(area.top as usize);
        for (y, (wanted, shown)) in rows.take(area.height() as usize) {
            let (wanted, shown) = (&wanted[columns.clone()], &mut shown[columns.clone()]);
            for (x, stroke) in strokes(wanted, shown) {
                self.port.paint(columns.start + x, y, stroke)?;
            }
            shown.copy_from_slice(wanted);
        }
        Ok(())
    }

    /// The glass is always on. Only the backlight hides it.
    fn switch_on(&mut self) -> Result {
        Ok(())
    }

    fn recolor(&self) -> Recolor {
        self.recolor
    }

    fn set_backlight(&mut self, level: u8) -> Result {
        let step = (level * BRIGHTEST).div_ceil(MAX_LEVEL);
        self.port.write(BACKLIGHT, step)
    }
}
