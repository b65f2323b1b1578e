//! A display on the rig: its config, its model, and the picture that the two must agree on.

use super::board::SCREEN_SPI;
use super::models::dcs::{self, Dcs};
use super::models::fx::Fx;
use super::models::glass::Glass;
use super::models::hat::SpiHat;
use super::models::indexed::{ILI9225, ILI9320, ILI9325, Indexed};
use super::models::panel::{Bus, Controller};
use super::models::parallel::ParallelPanel;
use super::models::ra8875::Ra8875;
use super::models::spi::SpiPanel;
use super::models::ssd1963::Ssd1963;
use super::world::{CS, DC, RD, RESET, WR};
use super::{Rig, Screen, World, block_on};
use crate::display::{DisplayConfig, DisplayEvent, Presenter, check_config};
use crate::gfx::{Canvas, Color, Damage, Rect, Size};
use crate::text_file::settings;

pub const FX: &str = "fx-t4827c256d";
pub const ROTATIONS: [u16; 4] = [0, 90, 180, 270];

/// A display module, and how it is connected and mounted.
#[derive(Clone, Copy, Debug)]
pub struct Module {
    pub controller: &'static str,
    pub bus: Bus,
    pub glass: Glass,
    pub rotation: u16,
    /// Whether reset, CS and RD are wired where the controller can do without.
    pub has_optional_pins: bool,
    /// Whether a converter turns its SPI into a 16-bit parallel bus.
    pub is_hat: bool,
}

impl Module {
    /// A glass that is wired straight and mounted upright.
    pub fn new(controller: &'static str, bus: Bus, [width, height]: [usize; 2]) -> Self {
        Self {
            controller,
            bus,
            glass: Glass::plain(width, height),
            rotation: 0,
            has_optional_pins: true,
            is_hat: false,
        }
    }

    /// The `[display]` table that its user would write.
    pub fn table(&self) -> String {
        let Glass { size, offset, .. } = self.glass;
        let order = if self.glass.bgr { "bgr" } else { "rgb" };
        let mut keys = vec![
            format!("controller = '{}'", self.controller),
            format!("size = {size:?}\noffset = {offset:?}"),
            format!("rotation = {}\ncolor_order = '{order}'", self.rotation),
            format!("invert = {}", self.glass.inverted),
            format!("mirror_x = {}", self.glass.mirror_x),
            format!("mirror_y = {}", self.glass.mirror_y),
        ];
        if self.controller != "ra8875" {
            keys.push(format!("dc_pin = {DC}"));
        }
        if self.has_optional_pins && self.controller != FX {
            keys.push(format!("reset_pin = {RESET}"));
        }
        if self.is_hat {
            keys.push("spi_bits = 16".into());
        }
        if self.bus == Bus::Spi {
            keys.push(format!("device = 'spi:{SCREEN_SPI}'"));
            return keys.join("\n");
        }
        let data: Vec<_> = (0..if self.bus == Bus::Parallel8 { 8 } else { 16 }).collect();
        keys.push(format!("device = 'parallel'\ndata_pins = {data:?}"));
        keys.push(format!("wr_pin = {WR}"));
        if self.has_optional_pins || self.controller == FX {
            keys.push(format!("rd_pin = {RD}"));
        }
        if self.has_optional_pins {
            keys.push(format!("cs_pin = {CS}"));
        }
        keys.join("\n")
    }

    /// The module, just given power.
    pub fn model(&self) -> Screen {
        let glass = self.glass;
        let bus = if self.is_hat {
            Bus::Parallel16
        } else {
            self.bus
        };
        let chip: Box<dyn Controller> = match self.controller {
            "ra8875" => return Screen::Ra8875(Box::new(Ra8875::new(glass))),
            "ili9225" => Box::new(Indexed::new(ILI9225, bus, glass)),
            "ili9320" => Box::new(Indexed::new(ILI9320, bus, glass)),
            "ili9325" => Box::new(Indexed::new(ILI9325, bus, glass)),
            "ssd1963" => Box::new(Ssd1963::new(bus, glass)),
            FX => Box::new(Fx::new(glass)),
            name => Box::new(Dcs::new(dcs::Chip::named(name).unwrap(), bus, glass)),
        };
        match bus {
            _ if self.is_hat => Screen::Hat(SpiHat::new(chip)),
            Bus::Spi => Screen::Spi(SpiPanel::new(chip)),
            _ => Screen::Parallel(ParallelPanel::new(chip)),
        }
    }

    /// The size that the user sees.
    pub fn size(&self) -> Size {
        let [width, height] = self.glass.size.map(|side| side as i32);
        match self.rotation {
            0 | 180 => Size::new(width, height),
            _ => Size::new(height, width),
        }
    }
}

/// A presenter that drives the model of a module.
pub struct TestDisplay {
    pub presenter: Presenter,
    pub module: Module,
    pub rig: Rig,
    pub canvas: Canvas,
    damage: Damage,
}

impl TestDisplay {
    /// Starts the driver with the config that suits the module.
    pub fn start(module: Module) -> Self {
        Self::start_with(module, &module.table(), |_| {})
    }

    /// Starts the driver with any config, after a change to the board.
    pub fn start_with(module: Module, table: &str, prepare: impl FnOnce(&mut World)) -> Self {
        let config: DisplayConfig = settings::from_str(table).unwrap();
        assert_eq!(check_config(&config), Ok(()), "{table}");
        let mut world = World::empty();
        world.screen = Some(module.model());
        prepare(&mut world);
        let rig = Rig::new(world);
        Self {
            presenter: Presenter::start(&config, rig.board()).unwrap(),
            canvas: Canvas::new(module.size(), Color::BLACK),
            damage: Damage::default(),
            module,
            rig,
        }
    }

    /// Colours an area by place.
    pub fn paint(&mut self, area: Rect, mut color: impl FnMut(i32, i32) -> u16) {
        for (y, row) in area.rows().zip(self.canvas.rows_mut(area)) {
            for (x, pixel) in (area.left..).zip(row) {
                *pixel = color(x, y);
            }
        }
        self.damage.add(area);
    }

    /// Waits until the display is closed for a reason that mentions `words`.
    pub fn until_closed(&mut self, words: &str) {
        while self.presenter.size().is_some() || !self.presenter.describe().contains(words) {
            block_on(self.presenter.next());
        }
    }

    /// Plugs the display back in, with all its settings and its picture lost.
    pub fn power_cycle(&mut self) {
        self.rig.until("its lines are let go", |w| w.claimed == 0);
        self.rig.change(|world| {
            world.set(u32::MAX, None);
            (world.screen, world.calls_left) = (Some(self.module.model()), None);
        });
    }

    /// Waits out the back-off, and checks that the whole picture comes back.
    pub fn recovers(&mut self) {
        while !self.presenter.is_ready() {
            block_on(self.presenter.next());
        }
        assert!(self.presenter.wants_repaint());
        self.present();
    }

    /// Hands over what was painted, once the display is open. False if it fails meanwhile.
    pub fn try_present(&mut self) -> bool {
        while !self.presenter.is_ready() {
            block_on(self.presenter.next());
            let (status, module) = (self.presenter.describe(), self.module);
            self.rig.assert_clean(&format!("{module:?}"));
            assert!(self.presenter.is_ready(), "{module:?}: {status}");
        }
        assert_eq!(self.presenter.size(), Some(self.canvas.size()));
        let damage = std::mem::take(&mut self.damage);
        let compose = |area, to: &mut Canvas| to.copy_from(&self.canvas, area);
        self.presenter
            .present(self.canvas.size(), damage, None, compose);
        block_on(self.presenter.next()) == DisplayEvent::Ready
    }

    /// Shows what was painted, checks the glass, and returns the traffic that it took.
    pub fn present(&mut self) -> usize {
        let before = self.rig.world().traffic();
        let is_shown = self.try_present();
        self.rig.assert_clean(&format!("{:?}", self.module));
        assert!(is_shown, "{}", self.presenter.describe());
        assert_eq!(self.compare(), Ok(()), "{:?}", self.module);
        self.rig.world().traffic() - before
    }

    /// Says where the glass differs from the canvas turned clockwise.
    pub fn compare(&self) -> Result<(), String> {
        let picture = self.rig.world().panel().unwrap().picture()?;
        let (width, height) = (picture.width, picture.height);
        let (drawn, stride) = (self.canvas.pixels(), self.canvas.size().width as usize);
        // RGB332 keeps the top three, three and two bits, and the two drive red on a BGR glass.
        let mask = match (self.module.controller, self.module.glass.bgr) {
            (FX, false) => 0xE718,
            (FX, true) => 0xC71C,
            _ => 0xFFFF,
        };
        for (n, seen) in picture.rgb565().into_iter().enumerate() {
            let (x, y) = (n % width, n / width);
            let (column, row) = match self.module.rotation {
                0 => (x, y),
                90 => (y, width - 1 - x),
                180 => (width - 1 - x, height - 1 - y),
                _ => (height - 1 - y, x),
            };
            let wanted = drawn[row * stride + column];
            if (seen ^ wanted) & mask != 0 {
                return Err(format!(
                    "{seen:04X} for {wanted:04X} at {x}, {y} of the glass"
                ));
            }
        }
        Ok(())
    }
}
