//! The FocalTech FT5x06 and FT6x36, which differ only in how many fingers they follow.

use std::path::Path;
use std::time::Duration;

use super::chip::{Chip, Reading, Sensor, Stop};
use super::fingers::Finger;
use super::wiring::{Client, Wiring};
use crate::gfx::Point;

const ADDRESS: u8 = 0x38;

const DEVICE_MODE: u8 = 0x00;
const TD_STATUS: u8 = 0x02;
const G_MODE: u8 = 0xA4;

const WORKING_MODE: u8 = 0x00;
const INT_LOW_WHILE_TOUCHED: u8 = 0x00;

const EVENT_DOWN: u8 = 0;
const EVENT_HELD: u8 = 2;

const POINT_BYTES: usize = 6;

struct Ft5x06 {
    client: Client,
    /// The count and every point. They are read at once, since they change at any time.
    report: Vec<u8>,
}

/// Sets up a chip that follows `points` fingers. Its ID is not checked, as there are too many.
pub(super) fn open(wiring: &mut Wiring<'_>, bus: &Path, points: usize) -> Result<Chip, Stop> {
    let mut client = wiring.client(bus, ADDRESS)?;
    wiring.enter_reset(Duration::from_millis(5))?;
    wiring.leave_reset(Duration::from_millis(300))?;
    let no_answer = client.no_answer("FT5x06 or FT6x36", &[client.address]);
    for setting in [[DEVICE_MODE, WORKING_MODE], [G_MODE, INT_LOW_WHILE_TOUCHED]] {
        if !client.write(&setting)? {
            return Err(Stop::Fault(no_answer));
        }
    }
    Ok(Chip {
        detail: format!("FocalTech found at 0x{:02X}", client.address),
        sensor: Box::new(Ft5x06 {
            client,
            report: vec![0; 1 + points * POINT_BYTES],
        }),
        ranges: None,
        is_active_low: true,
        no_answer,
    })
}

/// The fingers that are down, from a count and the points after it. The CST816 has this layout too.
pub(super) fn fingers(report: &[u8]) -> Vec<Finger> {
    let Some((count, points)) = report.split_first() else {
        return Vec::new();
    };
    let twelve_bits = |high: u8, low| u16::from_be_bytes([high & 0x0F, low]).into();
    let finger = |point: &[u8]| match *point {
        [x_high, x_low, y_high, y_low, ..] if matches!(x_high >> 6, EVENT_DOWN | EVENT_HELD) => {
            Some(Finger {
                id: y_high >> 4,
                at: Point::new(twelve_bits(x_high, x_low), twelve_bits(y_high, y_low)),
            })
        }
        _ => None,
    };
    let points = points.chunks(POINT_BYTES).take(usize::from(count & 0x0F));
    points.filter_map(finger).collect()
}

impl Sensor for Ft5x06 {
    fn read(&mut self, _: Option<bool>) -> Result<Reading, Stop> {
        Ok(if self.client.read(&[TD_STATUS], &mut self.report)? {
            Reading::Fingers(fingers(&self.report))
        } else {
            Reading::NoAnswer
        })
    }
}
