//! The Hynitron CST816. It sleeps between touches, and does not answer then.

use std::path::Path;
use std::time::Duration;

use super::chip::{Chip, MAX_UNANSWERED, Reading, Sensor, Stop};
use super::ft5x06;
use super::wiring::{Client, Wiring};

const ADDRESS: u8 = 0x15;

const FINGER_NUM: u8 = 0x02;
const IRQ_CTL: u8 = 0xFA;
/// The seconds after which the chip resets itself under a finger that makes no gesture, and under
/// any finger. It would end a long hold, so 0 switches each off.
const AUTO_RESET: u8 = 0xFB;
const LONG_PRESS_TIME: u8 = 0xFC;

const EN_TOUCH: u8 = 0x40;
const EN_CHANGE: u8 = 0x20;

const SETTINGS: [[u8; 2]; 3] = [
    [IRQ_CTL, EN_TOUCH | EN_CHANGE],
    [AUTO_RESET, 0],
    [LONG_PRESS_TIME, 0],
];

struct Cst816 {
    client: Client,
    is_set_up: bool,
    /// How many more polls may go unanswered before a finger that was down counts as lost.
    polls_left: u8,
}

/// Only just after a reset can a missing chip be told from a sleeping one.
pub(super) fn open(wiring: &mut Wiring<'_>, bus: &Path) -> Result<Chip, Stop> {
    let client = wiring.client(bus, ADDRESS)?;
    let was_reset = wiring.enter_reset(Duration::from_millis(50))?;
    wiring.leave_reset(Duration::from_millis(100))?;
    let address = client.address;
    let no_answer = client.no_answer("CST816", &[address]);
    let mut chip = Cst816 {
        client,
        is_set_up: false,
        polls_left: 0,
    };
    chip.set_up()?;
    let detail = match (chip.is_set_up, was_reset) {
        (true, _) => format!("cst816 found at 0x{address:02X}"),
        (false, false) => format!("cst816 at 0x{address:02X}, which answers only when touched"),
        (false, true) => return Err(Stop::Fault(no_answer)),
    };
    Ok(Chip {
        sensor: Box::new(chip),
        detail,
        ranges: None,
        is_active_low: true,
        no_answer,
    })
}

impl Cst816 {
    fn set_up(&mut self) -> Result<(), Stop> {
        self.is_set_up = false;
        for setting in SETTINGS {
            if !self.client.write(&setting)? {
                return Ok(());
            }
        }
        self.is_set_up = true;
        Ok(())
    }
}

impl Sensor for Cst816 {
    fn read(&mut self, _: Option<bool>) -> Result<Reading, Stop> {
        let mut report = [0; 5];
        if !self.client.read(&[FINGER_NUM], &mut report)? {
            // It does not sleep under a finger, so a few missing answers then are noise on the bus.
            let reading = match self.polls_left {
                0 => Reading::Fingers(Vec::new()),
                1 => Reading::Lost,
                _ => Reading::Unchanged,
            };
            self.polls_left = self.polls_left.saturating_sub(1);
            return Ok(reading);
        }
        let fingers = ft5x06::fingers(&report);
        // Nothing shows that the chip has been reset, so each new touch sets it up again.
        let has_landed = self.polls_left == 0 && !fingers.is_empty();
        if has_landed || !self.is_set_up {
            self.set_up()?;
        }
        let is_touched = !fingers.is_empty();
        self.polls_left = if is_touched { MAX_UNANSWERED } else { 0 };
        Ok(Reading::Fingers(fingers))
    }
}
