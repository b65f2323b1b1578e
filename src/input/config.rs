//! The `[touch]` table.

use std::fmt;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::str::FromStr;

use crate::hardware::{BIAS, Bias, PIN, Pin};
use crate::text_file::settings::{
    Checked, FLAG, Plain, Section, Table, U8, U16, Word, pair, parsed, schema,
};

/// The 7-bit addresses that I2C does not reserve.
const I2C_ADDRESSES: RangeInclusive<u8> = 0x08..=0x77;

/// The `[touch]` table.
///
/// It lines the sensor up with the unrotated glass, so it stays true when the
/// display's rotation changes. Ranges apply first, then the swap, then inversion.
#[derive(Clone, Debug, Default)]
pub struct TouchConfig {
    /// Which device to read.
    pub device: TouchSpec,
    /// The chip on an I2C or SPI bus.
    pub controller: Option<Controller>,
    /// Its I2C address, if not the usual one.
    pub address: Option<u8>,
    /// Its INT or PENIRQ. It is polled without one.
    pub interrupt_pin: Option<Pin>,
    /// The pull resistor of that line.
    pub interrupt_bias: Option<Bias>,
    /// Its reset input.
    pub reset_pin: Option<Pin>,
    /// How hard a press on an XPT2046 must be.
    pub min_pressure: Option<u16>,
    /// Whether an event device is kept from other programs. It is by default.
    pub grab: Option<bool>,
    /// The sensor's x runs along the glass's y.
    pub swap_xy: bool,
    /// Mirrors left and right.
    pub invert_x: bool,
    /// Mirrors top and bottom.
    pub invert_y: bool,
    /// The sensor's raw x at the two edges of the picture. Overrules the driver.
    pub x_range: Option<AxisRange>,
    /// The same for its raw y.
    pub y_range: Option<AxisRange>,
}

impl Section for TouchConfig {
    fn read(table: &mut Table<'_>) -> Self {
        Self {
            device: table.or_default("device", parsed()),
            controller: table.optional("controller", CONTROLLER),
            address: table.optional("address", U8),
            interrupt_pin: table.optional("interrupt_pin", PIN),
            interrupt_bias: table.optional("interrupt_bias", BIAS),
            reset_pin: table.optional("reset_pin", PIN),
            min_pressure: table.optional("min_pressure", U16),
            grab: table.optional("grab", FLAG),
            swap_xy: table.or("swap_xy", FLAG, false),
            invert_x: table.or("invert_x", FLAG, false),
            invert_y: table.or("invert_y", FLAG, false),
            x_range: table.optional("x_range", AXIS_RANGE),
            y_range: table.optional("y_range", AXIS_RANGE),
        }
    }
}

/// The raw values at the two ends of an axis, both included. `min` is below `max`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct AxisRange {
    pub(super) min: i32,
    pub(super) max: i32,
}

const AXIS_RANGE: Checked<(i32, i32), AxisRange> = Checked(TWO_NUMBERS, |(min, max)| {
    (min < max).then_some(AxisRange { min, max }).ok_or(format!(
        "a range has the lower value first, unlike [{min}, {max}]; \
         to mirror an axis, set invert_x or invert_y"
    ))
});

const TWO_NUMBERS: Plain<(i32, i32)> = Plain {
    wanted: "a list of 2 numbers in square brackets",
    schema: || schema::pair(i32::MIN..=i32::MAX),
    parse: |value| pair(value, i32::MIN..=i32::MAX),
};

/// A chip that paneld drives itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Controller {
    Gt911,
    Ft5x06,
    Ft6x36,
    Cst816,
    Xpt2046,
}

const CONTROLLER: Word<Controller> = Word(&[
    ("gt911", Controller::Gt911),
    ("ft5x06", Controller::Ft5x06),
    ("ft6x36", Controller::Ft6x36),
    ("cst816", Controller::Cst816),
    ("xpt2046", Controller::Xpt2046),
]);

impl TouchConfig {
    /// The bias of the interrupt line. A GT911 drives its line both ways, and reads it at a reset.
    pub(super) fn bias(&self) -> Bias {
        self.interrupt_bias.unwrap_or(match self.controller {
            Some(Controller::Gt911) => Bias::AsIs,
            _ => Bias::PullUp,
        })
    }

    /// Whether the keys suit the device and each other.
    pub fn check(&self) -> Result<(), String> {
        // A device can be switched off without losing its settings.
        if self.device == TouchSpec::None {
            return Ok(());
        }
        let is_i2c = matches!(self.device, TouchSpec::I2c(_));
        let is_spi = matches!(self.device, TouchSpec::Spi(_));
        let is_evdev = matches!(self.device, TouchSpec::Auto | TouchSpec::Evdev(_));
        let i2c = (is_i2c, "\"i2c:PATH\"");
        let spi = (is_spi, "\"spi:PATH\"");
        let bus = (is_i2c || is_spi, "\"i2c:PATH\" or \"spi:PATH\"");
        let evdev = (is_evdev, "\"auto\" or \"evdev:PATH\"");
        for (key, is_set, (suits, devices)) in [
            ("controller", self.controller.is_some(), bus),
            ("interrupt_pin", self.interrupt_pin.is_some(), bus),
            ("address", self.address.is_some(), i2c),
            ("reset_pin", self.reset_pin.is_some(), i2c),
            ("min_pressure", self.min_pressure.is_some(), spi),
            ("grab", self.grab.is_some(), evdev),
        ] {
            if is_set && !suits {
                return Err(format!(
                    "[touch] has `{key}`, which \"{}\" does not use; remove it, or set `device` to {devices}",
                    self.device
                ));
            }
        }
        let is_xpt2046 = self.controller == Some(Controller::Xpt2046);
        let problem = if is_i2c && (self.controller.is_none() || is_xpt2046) {
            "on I2C needs a `controller` of \"gt911\", \"ft5x06\", \"ft6x36\" or \"cst816\""
        } else if is_spi && !is_xpt2046 {
            "on SPI needs `controller = \"xpt2046\"`; the others are on \"i2c:PATH\""
        } else if self.address.is_some_and(|a| !I2C_ADDRESSES.contains(&a)) {
            "needs a 7-bit `address` from 0x08 to 0x77; halve one that includes the read bit"
        } else if self.reset_pin.is_some() && self.reset_pin == self.interrupt_pin {
            "has one line as both `reset_pin` and `interrupt_pin`; correct one"
        } else if self.interrupt_bias.is_some() && self.interrupt_pin.is_none() {
            "has `interrupt_bias` but no `interrupt_pin`; add that, or remove the bias"
        } else if self.min_pressure.is_some_and(|p| !(1..=4095).contains(&p)) {
            "needs a `min_pressure` from 1 to 4095"
        } else {
            return Ok(());
        };
        Err(format!("[touch] {problem}"))
    }
}

/// A touch device as the config file names it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum TouchSpec {
    /// `auto`: the first event device that looks like a touch screen.
    #[default]
    Auto,
    /// `none`.
    None,
    /// `evdev:PATH`.
    Evdev(PathBuf),
    /// `i2c:PATH`.
    I2c(PathBuf),
    /// `spi:PATH`.
    Spi(PathBuf),
    /// `display`: the RA8875's own.
    Display,
}

impl FromStr for TouchSpec {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.split_once(':') {
            None if text == "auto" => Ok(Self::Auto),
            None if text == "none" => Ok(Self::None),
            None if text == "display" => Ok(Self::Display),
            Some(("evdev", path)) if !path.is_empty() => Ok(Self::Evdev(path.into())),
            Some(("i2c", path)) if !path.is_empty() => Ok(Self::I2c(path.into())),
            Some(("spi", path)) if !path.is_empty() => Ok(Self::Spi(path.into())),
            _ => Err(format!(
                "a touch device is \"auto\", \"none\", \"evdev:PATH\", \"i2c:PATH\", \"spi:PATH\" \
                 or \"display\", not {text:?}"
            )),
        }
    }
}

impl fmt::Display for TouchSpec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Auto => f.write_str("auto"),
            Self::None => f.write_str("none"),
            Self::Display => f.write_str("display"),
            Self::Evdev(path) => write!(f, "evdev:{}", path.display()),
            Self::I2c(path) => write!(f, "i2c:{}", path.display()),
            Self::Spi(path) => write!(f, "spi:{}", path.display()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const GT911: &str = "device = 'i2c:b'\ncontroller = 'gt911'\n";
    const XPT2046: &str = "device = 'spi:b'\ncontroller = 'xpt2046'\n";

    fn check(table: &str) -> Result<(), String> {
        crate::text_file::settings::from_str::<TouchConfig>(table)?.check()
    }

    #[test]
    fn each_device_takes_its_own_keys() {
        for table in [
            &format!("{GT911}address = 0x14\ninterrupt_pin = 17\nreset_pin = 27"),
            &format!("{XPT2046}interrupt_pin = 17\nmin_pressure = 600"),
            "device = 'display'\nswap_xy = true",
            "device = 'none'\ncontroller = 'cst816'",
            "grab = false",
        ] {
            assert_eq!(check(table), Ok(()), "{table}");
        }
    }

    #[test]
    fn a_bad_table_is_refused_with_the_cure() {
        for (table, hint) in [
            ("device = '/dev/input/event0'", "evdev:PATH"),
            ("x_range = [3900, 200]", "invert_x"),
            ("y_range = [5, 5]", "lower value first"),
            ("swap = true", "swap_xy"),
            ("controller = 'gt912'", "gt911"),
            ("controller = 'gt911'", "set `device` to \"i2c:PATH\""),
            ("device = 'i2c:b'", "needs a `controller`"),
            ("device = 'i2c:b'\ncontroller = 'xpt2046'", "on I2C"),
            ("device = 'spi:b'\ncontroller = 'gt911'", "on SPI"),
            ("device = 'display'\ninterrupt_pin = 1", "`interrupt_pin`"),
            (&format!("{GT911}address = 0xBA"), "halve"),
            (&format!("{GT911}reset_pin = 1\ninterrupt_pin = 1"), "both"),
            (&format!("{XPT2046}reset_pin = 1"), "`reset_pin`"),
            (&format!("{GT911}interrupt_bias = 'up'"), "pull-up"),
            (
                &format!("{GT911}interrupt_bias = 'pull-up'"),
                "no `interrupt_pin`",
            ),
            (&format!("{XPT2046}min_pressure = 0"), "1 to 4095"),
        ] {
            let error = check(table).unwrap_err();
            assert!(error.contains(hint), "{error}");
        }
    }
}
