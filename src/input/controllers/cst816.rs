//! The Hynitron CST816. It dozes between touches, and does not answer then.

use std::path::Path;
use std::time::Duration;

use super::wiring::{Client, Wiring};
use super::{Chip, MAX_SILENCE, Reading, Sensor, Stop, ft5x06};

const ADDRESS: u8 = 0x15;

const FINGER_NUM: u8 = 0x02;
const IRQ_CTL: u8 = 0xFA;

const EN_TOUCH: u8 = 0x40;
const EN_CHANGE: u8 = 0x20;

struct Cst816 {
    client: Client,
    is_set_up: bool,
    /// Looks that may still go unanswered before a finger that was down counts as lost.
    patience: u8,
}

/// Only just after a reset can a missing chip be told from a dozing one.
pub(super) fn open(wiring: &mut Wiring<'_>, bus: &Path) -> Result<Chip, Stop> {
    let client = wiring.client(bus, ADDRESS)?;
    let was_reset = wiring.enter_reset(Duration::from_millis(50))?;
    wiring.leave_reset(Duration::from_millis(100))?;
    let (address, silence) = (client.address, client.silence("CST816", &[client.address]));
    let mut chip = Cst816 {
        client,
        is_set_up: false,
        patience: 0,
    };
    chip.set_up()?;
    let detail = match (chip.is_set_up, was_reset) {
        (true, _) => format!("cst816 found at 0x{address:02X}"),
        (false, false) => format!("cst816 at 0x{address:02X}, which answers only when touched"),
        (false, true) => return Err(Stop::Fault(silence)),
    };
    Ok(Chip {
        sensor: Box::new(chip),
        detail,
        ranges: None,
        is_active_low: true,
        silence,
    })
}

impl Cst816 {
    fn set_up(&mut self) -> Result<(), Stop> {
        self.is_set_up = self.is_set_up || self.client.write(&[IRQ_CTL, EN_TOUCH | EN_CHANGE])?;
        Ok(())
    }
}

impl Sensor for Cst816 {
    fn read(&mut self, _: Option<bool>) -> Result<Reading, Stop> {
        let mut report = [0; 5];
        if !self.client.read(&[FINGER_NUM], &mut report)? {
            // It does not doze under a finger, so a short silence then is noise on the bus.
            let reading = match self.patience {
                0 => Reading::Fingers(Vec::new()),
                1 => Reading::Lost,
                _ => Reading::NoNews,
            };
            self.patience = self.patience.saturating_sub(1);
            return Ok(reading);
        }
        self.set_up()?;
        let fingers = ft5x06::fingers(&report);
        self.patience = if fingers.is_empty() { 0 } else { MAX_SILENCE };
        Ok(Reading::Fingers(fingers))
    }
}
