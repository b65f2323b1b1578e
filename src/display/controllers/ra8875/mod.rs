//! The RA8875 on SPI, with its backlight, resistive touch and key scan.
//!
//! It has no D/C line: the first byte of each message says what follows.

mod mode;

pub(super) use self::mode::Mode;
use super::chip::{AddressWindow, Chip, InputDevices, LastWritten, MatrixKey, Recolor, Result};
use crate::display::brightness::duty_byte;
use crate::display::buses::ResetControl;
use crate::display::setup::{Setup, misconfigured};
use crate::display::unusable;
use crate::gfx::{Point, Rect};
use crate::hardware::Spi;

const WRITE_DATA: u8 = 0x00;
const READ_DATA: u8 = 0x40;
const SELECT: u8 = 0x80;

const ID: u8 = 0x00;
const POWER: u8 = 0x01;
const MEMORY: u8 = 0x02;
const PIXEL_CLOCK: u8 = 0x04;
const SYSTEM: u8 = 0x10;
const HORIZONTAL_TIMINGS: u8 = 0x14;
const VERTICAL_TIMINGS: u8 = 0x19;
const SCAN_DIRECTION: u8 = 0x20;
/// Left, top, right and bottom, each with its low byte first.
const WINDOW: u8 = 0x30;
const WRITE_MODE: u8 = 0x40;
const CURSOR: u8 = 0x46;
const TOUCH_CONTROL: u8 = 0x70;
const TOUCH_MODE: u8 = 0x71;
const TOUCH_X: u8 = 0x72;
const TOUCH_Y: u8 = 0x73;
const TOUCH_LOW_BITS: u8 = 0x74;
const PLL: u8 = 0x88;
const PWM_CONTROL: u8 = 0x8A;
const PWM_DUTY: u8 = 0x8B;
const KEY_CONTROL: u8 = 0xC0;
const KEY_STATUS: u8 = 0xC1;
const KEY_CODES: u8 = 0xC2;
const PANEL_ENABLE: u8 = 0xC7;
const INTERRUPT_ENABLE: u8 = 0xF0;
const INTERRUPT_STATUS: u8 = 0xF1;

const RA8875: u8 = 0x75;
const SOFT_RESET: u8 = 0x01;
const DISPLAY_ON: u8 = 0x80;
const RGB565: u8 = 0x0C;
/// On, at about 220 Hz, which LED drivers can follow.
const PWM_ON: u8 = 0x8A;
const TOUCH_DEBOUNCED: u8 = 0x04;
const TOUCH_FLAG: u8 = 0x04;
/// On, with the longest debounce and no codes for long presses.
const KEY_SCAN_ON: u8 = 0xB4;

/// Until the PLL runs, the chip has only its crystal's clock.
const START_HZ: u32 = 1_000_000;
/// Under a sixth of the slowest system clock, which is the limit for reading.
const REGISTER_HZ: u32 = 4_000_000;
/// A waiting touch reader gets its turn only between messages.
const LONGEST_MESSAGE: usize = 8 * 1024;
/// An idle chip is polled every 20 ms, so a lost one is found within a second.
const READS_PER_CHECK: u8 = 50;

struct Ra8875 {
    spi: Box<dyn Spi>,
    control: ResetControl,
    register_hz: u32,
    pixel_hz: u32,
    window: [LastWritten<u8>; 8],
    /// The next message of pixels, with its first byte.
    message: Vec<u8>,
    pixels_per_message: usize,
    recolor: Recolor,
    /// Counts up to [`READS_PER_CHECK`].
    status_reads: u8,
}

/// Sets up an RA8875. Pixels go at `hz`.
pub(super) fn open(
    spi: Box<dyn Spi>,
    hz: u32,
    control: ResetControl,
    setup: &Setup,
) -> Result<Box<dyn Chip>> {
    let mode = Mode::new(setup, hz).map_err(misconfigured)?;
    let mut chip = Ra8875 {
        pixels_per_message: (spi.max_message().clamp(3, LONGEST_MESSAGE) - 1) / 2,
        spi,
        control,
        register_hz: hz.min(START_HZ),
        pixel_hz: hz,
        window: Default::default(),
        message: vec![WRITE_DATA],
        status_reads: 0,
        recolor: Recolor {
            swap_red_and_blue: setup.glass.is_bgr,
            invert: setup.glass.is_inverted,
        },
    };
    chip.identify()?;
    if !chip.control.was_reset() {
        chip.write_slowly(POWER, SOFT_RESET)?;
        chip.write_slowly(POWER, 0)?;
    }
    for (register, value) in (PLL..).zip(mode.pll) {
        chip.write_slowly(register, value)?;
    }
    chip.register_hz = hz.min(REGISTER_HZ);
    chip.write(SYSTEM, RGB565)?;
    chip.write_slowly(PIXEL_CLOCK, mode.pixel_clock)?;
    chip.write_from(HORIZONTAL_TIMINGS, &mode.horizontal)?;
    chip.write_from(VERTICAL_TIMINGS, &mode.vertical)?;
    // A larger sensor needs a slower converter.
    let is_large = setup.glass.size.width > 480;
    let touch_on = if is_large { 0xBC } else { 0xBA };
    for (register, value) in [
        (SCAN_DIRECTION, 0),
        (WRITE_MODE, 0),
        (PWM_DUTY, 0),
        (PWM_CONTROL, PWM_ON),
        (TOUCH_CONTROL, touch_on),
        (TOUCH_MODE, TOUCH_DEBOUNCED),
        (KEY_CONTROL, KEY_SCAN_ON),
        (INTERRUPT_ENABLE, TOUCH_FLAG),
        (INTERRUPT_STATUS, TOUCH_FLAG),
    ] {
        chip.write(register, value)?;
    }
    Ok(Box::new(chip))
}

impl Ra8875 {
    fn identify(&mut self) -> Result {
        match self.read(ID)? {
            RA8875 => Ok(()),
            other => Err(unusable(
                format!("no RA8875 answers: its ID reads {other:02X}, not {RA8875:02X}"),
                "check its power, MISO and `reset_pin`, or try `spi_mode = 3`",
            )),
        }
    }

    fn select(&mut self, register: u8) -> Result {
        Ok(self.spi.write(self.register_hz, &[SELECT, register])?)
    }

    fn read(&mut self, register: u8) -> Result<u8> {
        self.select(register)?;
        let mut bytes = [READ_DATA, 0];
        self.spi.transfer(self.register_hz, &mut bytes)?;
        Ok(bytes[1])
    }

    /// Reads a status register, none of which ever has all its bits set. But with no chip, a
    /// MISO line that floats high reads all ones, which would look like a touch. One that is pulled
    /// down reads zero, as an idle chip does. So all ones, and some zeros, cause a check of the ID.
    fn read_status(&mut self, register: u8) -> Result<u8> {
        self.status_reads = (self.status_reads + 1) % READS_PER_CHECK;
        match self.read(register)? {
            0xFF => self.identify().map(|()| 0),
            0 if self.status_reads == 0 => self.identify().map(|()| 0),
            status => Ok(status),
        }
    }

    fn write(&mut self, register: u8, value: u8) -> Result {
        self.select(register)?;
        Ok(self.spi.write(self.register_hz, &[WRITE_DATA, value])?)
    }

    /// Writes a register that changes a clock, and waits until that is stable.
    fn write_slowly(&mut self, register: u8, value: u8) -> Result {
        self.write(register, value)?;
        self.control.wait_ms(10);
        Ok(())
    }

    fn write_from(&mut self, first: u8, values: &[u8]) -> Result {
        let mut writes = (first..).zip(values);
        writes.try_for_each(|(register, &value)| self.write(register, value))
    }
}

impl Chip for Ra8875 {
    fn start(&mut self, area: Rect) -> Result {
        let AddressWindow { columns, rows } = area.into();
        let edges = [columns[0], rows[0], columns[1], rows[1]].map(u16::to_le_bytes);
        for (index, &byte) in edges.as_flattened().iter().enumerate() {
            if self.window[index].change(byte) {
                self.write(WINDOW + index as u8, byte)?;
            }
        }
        self.write_from(CURSOR, edges[..2].as_flattened())?;
        self.select(MEMORY)
    }

    fn row(&mut self, mut pixels: &[u16]) -> Result {
        while !pixels.is_empty() {
            let room = self.pixels_per_message - self.message.len() / 2;
            let (now, later) = pixels.split_at(room.min(pixels.len()));
            self.message
                .extend(now.iter().flat_map(|pixel| pixel.to_be_bytes()));
            if now.len() == room {
                self.finish()?;
            }
            pixels = later;
        }
        Ok(())
    }

    fn finish(&mut self) -> Result {
        if self.message.len() == 1 {
            return Ok(());
        }
        let sent = self.spi.write(self.pixel_hz, &self.message);
        self.message.truncate(1);
        Ok(sent?)
    }

    fn switch_on(&mut self) -> Result {
        self.write(POWER, DISPLAY_ON)?;
        self.write(PANEL_ENABLE, 1)
    }

    fn recolor(&self) -> Recolor {
        self.recolor
    }

    fn set_backlight(&mut self, level: u8) -> Result {
        self.write(PWM_DUTY, duty_byte(level))
    }

    fn input_devices(&mut self) -> Option<&mut dyn InputDevices> {
        Some(self)
    }
}

impl InputDevices for Ra8875 {
    fn read_touch(&mut self) -> Result<Option<Point>> {
        if self.read_status(INTERRUPT_STATUS)? & TOUCH_FLAG == 0 {
            return Ok(None);
        }
        let (x, y) = (self.read(TOUCH_X)?, self.read(TOUCH_Y)?);
        let low = self.read(TOUCH_LOW_BITS)?;
        self.write(INTERRUPT_STATUS, TOUCH_FLAG)?;
        let join = |high, low: u8| i32::from(high) << 2 | i32::from(low & 3);
        Ok(Some(Point::new(join(x, low), join(y, low >> 2))))
    }

    fn read_keys(&mut self) -> Result<Vec<MatrixKey>> {
        let count = self.read_status(KEY_STATUS)? & 3;
        let mut keys = Vec::new();
        for register in KEY_CODES..KEY_CODES + count {
            let code = self.read(register)?;
            let (row, column) = (code >> 4 & 3, code & 7);
            // A key that is let go between the two reads leaves no valid code.
            if column < 5 {
                keys.push(MatrixKey { row, column });
            }
        }
        Ok(keys)
    }
}
