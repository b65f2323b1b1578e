//! The chips on the board, and the lines between them and the host.

use std::time::Duration;

use super::models::hat::SpiHat;
use super::models::panel::{Controller, Panel};
use super::models::parallel::{ParallelPanel, Pins};
use super::models::ra8875::Ra8875;
use super::models::spi::{BUFSIZ, SpiPanel};
use super::models::touch::TouchChip;
use crate::hardware::Bias;

// Lines of gpiochip0. The parallel bus has its data on 0 to 15.
pub const DC: u32 = 16;
pub const RESET: u32 = 17;
pub const WR: u32 = 18;
pub const RD: u32 = 19;
pub const CS: u32 = 20;
pub const TOUCH_IRQ: u32 = 21;
pub const TOUCH_RESET: u32 = 22;

/// A display, and the bus that it is on.
pub enum Screen {
    Spi(SpiPanel<dyn Controller>),
    Hat(SpiHat<dyn Controller>),
    Parallel(ParallelPanel<dyn Controller>),
    Ra8875(Box<Ra8875>),
}

/// How a transfer on I2C is spoilt before it reaches the chip.
#[derive(Clone, Copy, Debug)]
pub enum Glitch {
    Unanswered,
    /// It is acknowledged, and then nothing drives the data line.
    AllOnes,
}

/// All that is outside the host.
#[derive(Default)]
pub struct World {
    pub screen: Option<Screen>,
    pub touch: Option<Box<dyn TouchChip>>,
    pub bufsiz: usize,
    /// After this many more calls, every call fails as if the bus adapter were unplugged.
    pub calls_left: Option<usize>,
    /// The faults of the next transfers on I2C, one each.
    pub glitches: Vec<Glitch>,
    /// What an SPI bus reads with no chip on it: all ones, or zeros where MISO is pulled down.
    pub idle_miso: u8,
    /// The highest clock on the display's SPI bus so far.
    pub fastest_hz: u32,
    /// Bytes on the display's SPI bus so far.
    pub spi_bytes: usize,
    /// Transfers on the touch controller's bus so far.
    pub polls: usize,
    /// A driver is waiting for an edge with no time limit.
    pub is_waiting: bool,
    /// The bias that was last asked for on the touch controller's interrupt line.
    pub irq_bias: Bias,
    /// The lines that have an owner, a bit each.
    pub claimed: u32,
    driven: u32,
    levels: u32,
}

impl World {
    /// A board with nothing on it.
    pub fn empty() -> Self {
        Self {
            bufsiz: BUFSIZ,
            idle_miso: 0xFF,
            ..Self::default()
        }
    }

    /// The display's controller, if there is a display.
    pub fn panel(&mut self) -> Option<&mut dyn Panel> {
        Some(match self.screen.as_mut()? {
            Screen::Spi(bus) => &mut *bus.chip,
            Screen::Hat(bus) => &mut *bus.chip,
            Screen::Parallel(bus) => &mut *bus.chip,
            Screen::Ra8875(chip) => &mut **chip,
        })
    }

    /// The display's controller, which must be an RA8875.
    pub fn ra8875(&mut self) -> &mut Ra8875 {
        match &mut self.screen {
            Some(Screen::Ra8875(chip)) => chip,
            _ => panic!("there is no RA8875"),
        }
    }

    /// Puts these fingers on the touch controller's panel.
    pub fn press(&mut self, fingers: &[[u16; 2]]) {
        self.touch.as_mut().unwrap().touch(fingers);
    }

    /// Resets the touch controller with no help from the host, as a dip in its supply does.
    pub fn reset_touch(&mut self) {
        for is_high in [false, true] {
            self.touch.as_mut().unwrap().set_reset(is_high);
            self.elapse(Duration::from_millis(100));
        }
    }

    /// The display's traffic so far: cycles on the parallel bus, bytes on SPI.
    pub fn traffic(&self) -> usize {
        match &self.screen {
            Some(Screen::Parallel(bus)) => bus.cycles,
            _ => self.spi_bytes,
        }
    }

    /// The rules that any chip has seen broken.
    pub fn violations(&mut self) -> Vec<String> {
        let mut all = Vec::new();
        if let Some(panel) = self.panel() {
            all.extend_from_slice(panel.monitor().violations());
        }
        if let Some(touch) = &mut self.touch {
            all.extend_from_slice(touch.monitor().violations());
        }
        all
    }

    /// Moves every chip's clock.
    pub fn elapse(&mut self, time: Duration) {
        if let Some(panel) = self.panel() {
            panel.monitor().elapse(time);
        }
        if let Some(touch) = &mut self.touch {
            touch.monitor().elapse(time);
        }
    }

    /// The level that the host drives on a line.
    pub fn level(&self, line: u32) -> Option<bool> {
        (self.driven >> line & 1 != 0).then_some(self.levels >> line & 1 != 0)
    }

    /// Drives the `lines` to `levels`, or makes them inputs, at one instant.
    pub fn set(&mut self, lines: u32, levels: Option<u32>) {
        self.driven = self.driven & !lines | levels.map_or(0, |_| lines);
        self.levels = self.levels & !lines | levels.unwrap_or(0);
        // Reset and the strobes have pull-ups. Without a pin of its own, CS is tied low.
        let high = self.levels | !self.driven & !(1 << CS);
        let is_high = |line: u32| high >> line & 1 != 0;
        let has = |line: u32| lines >> line & 1 != 0;
        let (dc, irq) = (self.level(DC), self.level(TOUCH_IRQ));
        match (&mut self.screen, dc) {
            (Some(Screen::Spi(bus)), Some(dc)) => bus.set_dc(dc),
            (Some(Screen::Hat(bus)), Some(dc)) => bus.set_dc(dc),
            (Some(Screen::Parallel(bus)), _) => bus.drive(Pins {
                data: (self.driven as u16 != 0).then_some(self.levels as u16),
                rs: is_high(DC),
                wr: is_high(WR),
                rd: is_high(RD),
                cs: is_high(CS),
            }),
            _ => {}
        }
        if has(RESET)
            && let Some(panel) = self.panel()
        {
            panel.set_reset(is_high(RESET));
        }
        if let Some(touch) = &mut self.touch {
            touch.drive_irq(irq);
            if has(TOUCH_RESET) {
                touch.set_reset(is_high(TOUCH_RESET));
            }
        }
    }

    /// A closed line does whatever is worst: an output stays driven, but a reset line falls.
    pub fn release(&mut self, lines: u32) {
        self.claimed &= !lines;
        let resets = lines & (1 << RESET | 1 << TOUCH_RESET);
        if resets != 0 {
            self.set(resets, Some(0));
        }
    }

    /// What the host reads on the `lines`.
    pub fn get(&mut self, lines: u32) -> u32 {
        let data = match &mut self.screen {
            Some(Screen::Parallel(bus)) if lines as u16 != 0 => bus.sample(),
            _ => 0xFFFF,
        };
        let is_asserted = self.touch.as_ref().is_some_and(|chip| chip.irq().active);
        u32::from(data) | u32::from(!is_asserted) << TOUCH_IRQ
    }

    /// One message on the display's SPI bus.
    pub fn screen_message(&mut self, mode: u8, hz: u32, bytes: &mut [u8]) {
        self.spi_bytes += bytes.len();
        self.fastest_hz = self.fastest_hz.max(hz);
        match &mut self.screen {
            Some(Screen::Spi(bus)) => {
                (bus.port.mode, bus.port.bufsiz) = (mode, self.bufsiz);
                bus.message_at(hz, bytes);
            }
            Some(Screen::Hat(bus)) => {
                (bus.port.mode, bus.port.bufsiz) = (mode, self.bufsiz);
                bus.message_at(hz, bytes);
            }
            Some(Screen::Ra8875(chip)) => {
                (chip.port.mode, chip.port.bufsiz) = (mode, self.bufsiz);
                chip.message(hz, bytes);
            }
            _ => bytes.fill(self.idle_miso),
        }
    }
}
