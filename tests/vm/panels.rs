//! The ways in which a panel's model hangs on the guest's SPI bus.

use crate::models::dcs::{Chip, Dcs};
use crate::models::glass::Glass;
use crate::models::hat::SpiHat;
use crate::models::panel::{Bus, Controller, Panel};
use crate::models::ra8875::Ra8875;
use crate::models::spi::{Port, SpiPanel};

/// A panel, with whatever lies between it and the bus.
pub trait SpiDisplay: Send {
    /// The controller and its glass.
    fn chip(&mut self) -> &mut dyn Panel;

    /// Sets the level of D/C, if there is such a pin.
    fn set_dc(&mut self, _high: bool) {}

    /// One chip select: each byte sent is replaced by the one that comes back.
    fn exchange(&mut self, mode: u8, hz: u32, bytes: &mut [u8]);
}

/// The guest's own spidev enforces `bufsiz`, which does not bind the other drivers.
fn port(mode: u8) -> Port {
    let bufsiz = usize::MAX;
    Port { mode, bufsiz }
}

impl<C: Controller> SpiDisplay for SpiPanel<C> {
    fn chip(&mut self) -> &mut dyn Panel {
        &mut *self.chip
    }

    fn set_dc(&mut self, high: bool) {
        SpiPanel::set_dc(self, high);
    }

    fn exchange(&mut self, mode: u8, hz: u32, bytes: &mut [u8]) {
        self.port = port(mode);
        self.message_at(hz, bytes);
        // MISO is not connected.
        bytes.fill(0);
    }
}

impl<C: Controller> SpiDisplay for SpiHat<C> {
    fn chip(&mut self) -> &mut dyn Panel {
        &mut *self.chip
    }

    fn set_dc(&mut self, high: bool) {
        SpiHat::set_dc(self, high);
    }

    fn exchange(&mut self, mode: u8, hz: u32, bytes: &mut [u8]) {
        self.port = port(mode);
        self.message_at(hz, bytes);
        bytes.fill(0);
    }
}

impl SpiDisplay for Ra8875 {
    fn chip(&mut self) -> &mut dyn Panel {
        self
    }

    fn exchange(&mut self, mode: u8, hz: u32, bytes: &mut [u8]) {
        self.port = port(mode);
        self.message(hz, bytes);
    }
}

/// A controller that gets each byte of the bus as one write.
pub fn bytewise(chip: impl Controller + 'static) -> Box<dyn SpiDisplay> {
    Box::new(SpiPanel::new(Box::new(chip)))
}

/// The MIPI controller with this name.
pub fn mipi(name: &str, bus: Bus, glass: Glass) -> Dcs {
    Dcs::new(Chip::named(name).unwrap(), bus, glass)
}

/// A glass with red and blue exchanged.
pub fn bgr(width: usize, height: usize) -> Glass {
    Glass {
        bgr: true,
        ..Glass::plain(width, height)
    }
}

/// The same with its first column on the right, as Ilitek's modules have it.
pub fn bgr_mirrored(width: usize, height: usize) -> Glass {
    Glass {
        mirror_x: true,
        ..bgr(width, height)
    }
}

/// The usual 240x320 module.
pub fn ili9341() -> Box<dyn SpiDisplay> {
    bytewise(mipi("ili9341", Bus::Spi, bgr_mirrored(240, 320)))
}

/// A 240x320 IPS module, which shows a negative unless the chip inverts.
pub fn st7789() -> Box<dyn SpiDisplay> {
    let mut ips = Glass::plain(240, 320);
    ips.inverted = true;
    bytewise(mipi("st7789", Bus::Spi, ips))
}

/// The 3.5" Waveshare HAT: 320x480 behind a 16-bit converter.
pub fn waveshare_hat() -> Box<dyn SpiDisplay> {
    let chip = mipi("ili9486", Bus::Parallel16, bgr_mirrored(320, 480));
    Box::new(SpiHat::new(Box::new(chip)))
}
