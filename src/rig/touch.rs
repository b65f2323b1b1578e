//! Touch controllers, from a finger on the glass to a place on the picture.

use std::any::Any;

use super::board::{TOUCH_I2C, TOUCH_SPI};
use super::models::focaltech::{Focaltech, Kind};
use super::models::gt911::Gt911;
use super::models::monitor::ms;
use super::models::touch::TouchChip;
use super::models::xpt2046::Xpt2046;
use super::world::{Glitch, TOUCH_IRQ, TOUCH_RESET};
use super::{Rig, World, block_on, each};
use crate::display::ControllerHandle;
use crate::gfx::{Point, Rotation, Size};
use crate::hardware::Bias;
use crate::input::{Contact, TouchConfig, Touchscreen};
use crate::text_file::settings;

const CHIPS: [&str; 5] = ["gt911", "ft5x06", "ft6x36", "cst816", "xpt2046"];

/// Sides that divide 4096, so that a resistive panel can hit a pixel exactly.
const GLASS: Size = Size::new(256, 128);

/// Where the picture has the point 40, 30 of the glass, in each rotation.
const SEEN: [(i64, [i32; 2]); 4] = [
    (0, [40, 30]),
    (90, [30, 215]),
    (180, [215, 97]),
    (270, [97, 40]),
];

/// How a sensor may lie on the glass, and which of its own pixels is then over 40, 30.
const MOUNTINGS: [(&str, [u16; 2]); 4] = [
    ("", [40, 30]),
    ("invert_x = true", [215, 30]),
    ("swap_xy = true", [30, 40]),
    ("swap_xy = true\ninvert_y = true", [97, 40]),
];

/// A touch driver, and the model of its controller.
struct Sensor {
    screen: Touchscreen,
    rig: Rig,
    table: String,
    display: Size,
    /// Raw steps to a pixel.
    scale: [u16; 2],
}

fn model(name: &str, pixels: [u16; 2]) -> Box<dyn TouchChip> {
    match name {
        "gt911" => Box::new(Gt911::new(0x5D, pixels.map(|side| side * 4))),
        "ft5x06" => Box::new(Focaltech::new(Kind::Ft5x06)),
        "ft6x36" => Box::new(Focaltech::new(Kind::Ft6x36)),
        "cst816" => Box::new(Focaltech::new(Kind::Cst816)),
        _ => Box::new(Xpt2046::default()),
    }
}

/// The keys for every pin that the chip has.
fn all_pins(name: &str) -> String {
    match name {
        "xpt2046" => format!("interrupt_pin = {TOUCH_IRQ}"),
        _ => format!("interrupt_pin = {TOUCH_IRQ}\nreset_pin = {TOUCH_RESET}"),
    }
}

impl Sensor {
    fn start(name: &str, keys: &str, degrees: i64, prepare: impl FnOnce(&mut World)) -> Self {
        let is_swapped = keys.contains("swap_xy");
        let pixels = if is_swapped { [128, 256] } else { [256, 128] };
        let (device, scale) = match name {
            "xpt2046" => (format!("spi:{TOUCH_SPI}"), pixels.map(|side| 4096 / side)),
            "gt911" => (format!("i2c:{TOUCH_I2C}"), [4; 2]),
            _ => (format!("i2c:{TOUCH_I2C}"), [1; 2]),
        };
        let table = format!("device = '{device}'\ncontroller = '{name}'\n{keys}");
        let config: TouchConfig = settings::from_str(&table).unwrap();
        assert_eq!(config.check(), Ok(()));
        let mut world = World::empty();
        world.touch = Some(model(name, pixels));
        prepare(&mut world);
        let (rig, rotation) = (Rig::new(world), Rotation::try_from(degrees).unwrap());
        Self {
            screen: Touchscreen::start(&config, rotation, rig.board(), ControllerHandle::default()),
            display: rotation.size(GLASS),
            rig,
            table,
            scale,
        }
    }

    /// Waits until the driver has set the chip up.
    fn until_open(&self) {
        self.rig.until(&self.table, |_| {
            let status = self.screen.describe();
            status.contains('(') && !status.contains("waiting")
        });
    }

    /// Waits until the driver sleeps on its interrupt line or, without one, polls.
    fn until_idle(&self) {
        let has_line = self.table.contains("interrupt_pin");
        self.until_open();
        let polls = self.rig.world().polls;
        self.rig.until(&self.table, |world| match has_line {
            true => world.is_waiting,
            false => world.polls > polls + 5,
        });
    }

    fn put(&self, pixels: &[[u16; 2]]) {
        let raw = |at: &[u16; 2]| [0, 1].map(|n| at[n] * self.scale[n] + self.scale[n] / 2);
        let fingers: Vec<_> = pixels.iter().map(raw).collect();
        self.rig.change(|world| world.press(&fingers));
    }

    fn next(&mut self) -> Contact<[i32; 2]> {
        let contact = block_on(self.screen.next()).map(|at| at.to_pixels(self.display));
        self.rig.assert_clean(&self.table);
        contact.map(|Point { x, y }| [x, y])
    }

    /// Puts a finger `at` a place of the sensor, and checks where on the picture it is `seen`.
    fn press(&mut self, at: [u16; 2], seen: [i32; 2]) {
        self.until_idle();
        self.put(&[at]);
        assert_eq!(self.next(), Contact::Down(seen), "{}", self.table);
    }

    fn tap(&mut self, at: [u16; 2], seen: [i32; 2]) {
        self.press(at, seen);
        self.put(&[]);
        assert_eq!(self.next(), Contact::Up, "{}", self.table);
    }
}

#[test]
fn a_tap_lands_on_its_pixel_in_every_rotation_and_mounting_by_interrupt_and_polled() {
    for name in CHIPS {
        let wirings = [all_pins(name), String::new()];
        each(SEEN, |(degrees, seen)| {
            each(MOUNTINGS, |(mounting, at)| {
                each(&wirings, |pins| {
                    Sensor::start(name, &format!("{pins}\n{mounting}"), degrees, |_| {})
                        .tap(at, seen);
                });
            });
        });
    }
}

#[test]
fn a_drag_is_followed_and_then_the_driver_sleeps_again() {
    each(CHIPS, |name| {
        let mut sensor = Sensor::start(name, &all_pins(name), 0, |_| {});
        sensor.press([40, 30], [40, 30]);
        // A second finger changes nothing.
        sensor.put(&[[90, 35], [200, 100]]);
        assert_eq!(sensor.next(), Contact::Move([90, 35]), "{name}");
        sensor.put(&[]);
        assert_eq!(sensor.next(), Contact::Up, "{name}");
        sensor.tap([1, 2], [1, 2]);
    });
}

#[test]
fn a_gt911_is_found_at_whichever_address_a_reset_gives_it() {
    let wirings = [
        String::new(),
        format!("reset_pin = {TOUCH_RESET}"),
        format!("address = 0x14\n{}", all_pins("gt911")),
    ];
    each(&wirings, |pins| {
        let mut sensor = Sensor::start("gt911", pins, 0, |_| {});
        sensor.tap([40, 30], [40, 30]);
        // A dip in the supply resets it while INT floats, and the model then changes address.
        for _ in 0..2 {
            sensor.until_idle();
            sensor.rig.change(World::reset_touch);
            sensor.tap([40, 30], [40, 30]);
        }
    });
}

#[test]
fn a_light_and_wild_reading_does_not_make_a_slider_jump() {
    each([all_pins("xpt2046"), String::new()], |pins| {
        let mut sensor = Sensor::start("xpt2046", &pins, 0, |_| {});
        sensor.press([40, 30], [40, 30]);
        for (x, ohms) in [(39, 300), (148, 6000), (38, 300)] {
            let mut polls = 0;
            sensor.rig.change(|world| {
                let chip: &mut dyn Any = world.touch.as_deref_mut().unwrap();
                chip.downcast_mut::<Xpt2046>().unwrap().contact = ohms;
                world.press(&[[x * 16 + 8, 30 * 32 + 16]]);
                polls = world.polls;
            });
            sensor
                .rig
                .until("more looks", |world| world.polls > polls + 5);
        }
        sensor.put(&[]);
        let mut last = 40;
        while let Contact::Move([x, _]) = sensor.next() {
            assert!((38..=40).contains(&x), "{x}");
            last = x;
        }
        assert_eq!(last, 38);
    });
}

#[test]
fn noise_on_the_bus_neither_lifts_a_finger_nor_presses_elsewhere() {
    let cases = [
        ("gt911", Glitch::AllOnes),
        ("gt911", Glitch::Unanswered),
        ("ft5x06", Glitch::Unanswered),
        ("cst816", Glitch::Unanswered),
    ];
    each(cases, |(name, glitch)| {
        let mut sensor = Sensor::start(name, &all_pins(name), 0, |_| {});
        sensor.press([40, 30], [40, 30]);
        sensor.rig.change(|world| world.glitches = vec![glitch; 2]);
        sensor.rig.until(name, |world| world.glitches.is_empty());
        sensor.put(&[[90, 35]]);
        assert_eq!(sensor.next(), Contact::Move([90, 35]), "{name}, {glitch:?}");
        // A chip that keeps failing to answer cancels the touch.
        sensor.rig.change(|world| world.glitches = vec![glitch; 99]);
        assert_eq!(sensor.next(), Contact::Cancel, "{name}, {glitch:?}");
    });
}

#[test]
fn a_touch_controller_may_be_late_and_may_be_unplugged_under_a_finger() {
    each(CHIPS, |name| {
        let mut sensor = Sensor::start(name, &all_pins(name), 0, |w| w.calls_left = Some(0));
        let is_missing = |sensor: &Sensor| sensor.screen.describe().contains("see to the rig");
        sensor.rig.until(name, |_| is_missing(&sensor));
        sensor.rig.change(|world| world.calls_left = None);
        sensor.press([40, 30], [40, 30]);

        sensor.rig.change(|world| world.calls_left = Some(0));
        assert_eq!(sensor.next(), Contact::Cancel, "{name}");
        sensor.rig.until(name, |_| is_missing(&sensor));
        sensor.put(&[]);
        sensor.rig.change(|world| world.calls_left = None);
        sensor.tap([7, 9], [7, 9]);
    });
}

#[test]
fn a_finger_that_is_down_as_the_driver_starts_presses_nothing() {
    each(CHIPS, |name| {
        let mut sensor = Sensor::start(name, "", 0, |world| world.calls_left = Some(0));
        sensor.put(&[[40, 30]]);
        sensor.rig.change(|world| world.calls_left = None);
        sensor.until_idle();
        sensor.put(&[]);
        sensor.tap([7, 9], [7, 9]);
    });
}

#[test]
fn a_report_that_a_gt911_kept_from_before_neither_presses_nor_hides_the_next_press() {
    let wirings = [String::new(), format!("interrupt_pin = {TOUCH_IRQ}")];
    each(wirings, |pins| {
        let mut sensor = Sensor::start("gt911", &pins, 0, |world| world.press(&[[160, 120]]));
        // The chip makes no report of that finger's lift, which was long ago.
        sensor.tap([7, 9], [7, 9]);
    });
}

#[test]
fn each_goodix_family_has_its_ranges_read_where_linux_reads_them() {
    each(["9271", "917S", "9286", "1151", "1158", "5688"], |id| {
        let chip = Gt911::with_id(id, 0x5D, [1024, 512]);
        let mut sensor = Sensor::start("gt911", "", 0, |w| w.touch = Some(Box::new(chip)));
        sensor.tap([40, 30], [40, 30]);
        let status = sensor.screen.describe();
        assert!(status.contains(&id.to_lowercase()), "{status}");
    });
}

#[test]
fn a_cst816_follows_a_long_hold_even_after_it_has_lost_its_settings() {
    let mut sensor = Sensor::start("cst816", &all_pins("cst816"), 0, |_| {});
    for _ in 0..2 {
        sensor.press([40, 30], [40, 30]);
        sensor.rig.change(|world| world.elapse(ms(60_000)));
        sensor.put(&[[90, 35]]);
        assert_eq!(sensor.next(), Contact::Move([90, 35]));
        sensor.put(&[]);
        assert_eq!(sensor.next(), Contact::Up);
        sensor.until_idle();
        sensor.rig.change(World::reset_touch);
    }
}

#[test]
fn an_interrupt_line_is_pulled_up_unless_the_chip_or_the_config_says_otherwise() {
    let cases = [
        ("xpt2046", "", Bias::PullUp),
        ("ft6x36", "", Bias::PullUp),
        ("gt911", "", Bias::AsIs),
        ("cst816", "interrupt_bias = 'disabled'", Bias::Disabled),
    ];
    each(cases, |(name, key, bias)| {
        let keys = format!("{}\n{key}", all_pins(name));
        let sensor = Sensor::start(name, &keys, 0, |w| w.irq_bias = Bias::PullDown);
        sensor.until_idle();
        assert_eq!(sensor.rig.world().irq_bias, bias, "{name}");
    });
}

#[test]
fn a_chip_that_does_not_answer_is_named() {
    let pulled_up = CHIPS.map(|name| (name, 0xFF)).into_iter();
    each(pulled_up.chain([("xpt2046", 0)]), |(name, miso)| {
        let remove = |world: &mut World| (world.touch, world.idle_miso) = (None, miso);
        let sensor = Sensor::start(name, &all_pins(name), 0, remove);
        let chip = name.to_uppercase().replace("X0", "x0").replace("X3", "x3");
        sensor.rig.until(name, |_| {
            let status = sensor.screen.describe();
            status.contains("waiting: no") && status.contains(&chip)
        });
    });
}
