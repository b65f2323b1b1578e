//! The Goodix GT911, and its relatives that report touches in the same registers.

use std::path::Path;
use std::slice;
use std::time::Duration;

use super::chip::{Chip, Reading, Sensor, Stop};
use super::fingers::Finger;
use super::wiring::{Client, Wiring};
use crate::gfx::Point;
use crate::hardware;

/// The level of INT as reset ends chooses the address.
const ADDRESS_INT_LOW: u8 = 0x5D;
const ADDRESS_INT_HIGH: u8 = 0x14;

const RANGES: [u8; 2] = [0x80, 0x48];
const GT1X_RANGES: [u8; 2] = [0x80, 0x51];
const PRODUCT_ID: [u8; 2] = [0x81, 0x40];
const STATUS: [u8; 2] = [0x81, 0x4E];
const POINTS: [u8; 2] = [0x81, 0x4F];

const STATUS_READY: u8 = 0x80;
const STATUS_COUNT: u8 = 0x0F;

/// The product IDs of the GT1x family, whose config starts at another address.
const GT1X: [&str; 6] = ["1151", "1158", "5663", "5688", "917S", "9286"];

const MAX_POINTS: usize = 5;
const POINT_BYTES: usize = 8;

struct Gt911 {
    client: Client,
    /// Where to look, in order.
    addresses: Vec<u8>,
}

/// Finds the chip and reads its ranges. Its config belongs to the glass and is never written.
pub(super) fn open(wiring: &mut Wiring<'_>, bus: &Path) -> Result<Chip, Stop> {
    let client = wiring.client(bus, ADDRESS_INT_LOW)?;
    reset(wiring, client.address)?;
    let addresses = match client.address {
        ADDRESS_INT_LOW => vec![ADDRESS_INT_LOW, ADDRESS_INT_HIGH],
        ADDRESS_INT_HIGH => vec![ADDRESS_INT_HIGH, ADDRESS_INT_LOW],
        translated => vec![translated],
    };
    let no_answer = client.no_answer("GT911", &addresses);
    let mut chip = Gt911 { client, addresses };
    let Some(id) = chip.find()? else {
        return Err(Stop::Fault(no_answer));
    };
    let is_gt1x = GT1X.contains(&id.as_str());
    let register = if is_gt1x { GT1X_RANGES } else { RANGES };
    let mut ranges = [0; 4];
    // The chip keeps its last report until that is cleared, so it may be of a touch long past.
    if !(chip.client.read(&register, &mut ranges)? && chip.clear_status()?) {
        return Err(Stop::Fault(no_answer));
    }
    let (Point { x, y }, address) = (point(ranges), chip.client.address);
    Ok(Chip {
        detail: format!("gt{} found at 0x{address:02X}", id.to_lowercase()),
        sensor: Box::new(chip),
        // A chip whose config is blank gives zeros.
        ranges: (x > 1 && y > 1).then_some([[0, x - 1], [0, y - 1]]),
        // The config chooses the polarity.
        is_active_low: false,
        no_answer,
    })
}

fn reset(wiring: &mut Wiring<'_>, address: u8) -> hardware::Result<()> {
    if !wiring.enter_reset(Duration::from_millis(20))? {
        return Ok(());
    }
    let Some(pin) = &wiring.config.interrupt_pin else {
        return wiring.leave_reset(Duration::from_millis(100));
    };
    let level = u64::from(address == ADDRESS_INT_HIGH);
    let mut int = wiring.board.outputs(slice::from_ref(pin), level)?;
    wiring.board.delay(Duration::from_millis(1));
    wiring.leave_reset(Duration::from_millis(6))?;
    int.set(0)?;
    wiring.board.delay(Duration::from_millis(50));
    // A line that is only closed may stay an output and fight the chip, so make it an input.
    drop(int);
    wiring.board.inputs(slice::from_ref(pin)).map(drop)
}

fn point([x_low, x_high, y_low, y_high]: [u8; 4]) -> Point {
    let [x, y] = [[x_low, x_high], [y_low, y_high]].map(u16::from_le_bytes);
    Point::new(x.into(), y.into())
}

impl Gt911 {
    /// Moves to the address at which the chip is now, and gives its product ID.
    fn find(&mut self) -> hardware::Result<Option<String>> {
        let last = self.client.address;
        for &address in &self.addresses {
            self.client.address = address;
            let mut id = [0; 4];
            if self.client.read(&PRODUCT_ID, &mut id)? && id[0].is_ascii_digit() {
                let id = id.into_iter().take_while(u8::is_ascii_alphanumeric);
                return Ok(Some(id.map(char::from).collect()));
            }
        }
        self.client.address = last;
        Ok(None)
    }

    /// Lets the chip make its next report. False if it does not answer.
    fn clear_status(&mut self) -> hardware::Result<bool> {
        self.client.write(&[STATUS[0], STATUS[1], 0])
    }

    /// Reads part of a report. A chip that lets go of the bus after acknowledging reads as all
    /// ones, which would look like fingers in a corner. That counts as no answer.
    fn read_report(&mut self, register: [u8; 2], values: &mut [u8]) -> hardware::Result<bool> {
        Ok(self.client.read(&register, values)? && values.iter().any(|&byte| byte != 0xFF))
    }

    /// A chip that resets itself while INT floats may come back at its other address.
    fn recover(&mut self) -> hardware::Result<Reading> {
        let last = self.client.address;
        Ok(if self.find()?.is_some() && self.client.address != last {
            Reading::Lost
        } else {
            Reading::NoAnswer
        })
    }
}

impl Sensor for Gt911 {
    fn read(&mut self, _: Option<bool>) -> Result<Reading, Stop> {
        let mut status = 0;
        if !self.read_report(STATUS, slice::from_mut(&mut status))? {
            return Ok(self.recover()?);
        }
        if status & STATUS_READY == 0 {
            return Ok(Reading::Unchanged);
        }
        let count = usize::from(status & STATUS_COUNT).min(MAX_POINTS);
        let mut points = [[0; POINT_BYTES]; MAX_POINTS];
        let points = &mut points[..count];
        let has_points = count == 0 || self.read_report(POINTS, points.as_flattened_mut())?;
        if !(has_points && self.clear_status()?) {
            return Ok(Reading::NoAnswer);
        }
        let finger = |&[id, x_low, x_high, y_low, y_high, ..]: &[u8; POINT_BYTES]| Finger {
            id,
            at: point([x_low, x_high, y_low, y_high]),
        };
        Ok(Reading::Fingers(points.iter().map(finger).collect()))
    }
}
