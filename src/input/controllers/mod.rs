//! Touch controllers that paneld drives itself, and the pace at which they are read.

mod chip;
mod cst816;
mod filter;
mod fingers;
mod ft5x06;
mod gt911;
mod ra8875;
mod wiring;
mod xpt2046;

use std::convert::Infallible;
use std::sync::Arc;
use std::time::Duration;

use self::chip::{Chip, MAX_UNANSWERED, Reading};
use self::fingers::{Finger, FirstFinger};
use self::wiring::Wiring;
use super::config::Controller;
use super::position::Mapping;
use super::queue::Queue;
use super::worker::{self, Stop};
use super::{Contact, TouchConfig, TouchSpec};
use crate::display::ControllerHandle;
use crate::gfx::{Point, Rotation};
use crate::hardware::{Board, Interrupt};

/// The time between polls during a touch. The capacitive chips report every 10 ms.
const BUSY_PERIOD: Duration = Duration::from_millis(8);

/// The time between polls of an idle chip that has no interrupt line.
const IDLE_PERIOD: Duration = Duration::from_millis(20);

/// How many polls must find nothing before the chip is idle. A report can come after its edge.
const QUIET_POLLS: u8 = 8;

/// A chip that reports nothing in this many polls after its set-up has no finger on it.
const FIRST_POLLS: u8 = 3;

/// Feeds `queue` from the controller that `config` names.
pub(super) fn start(
    config: &TouchConfig,
    rotation: Rotation,
    board: Arc<dyn Board>,
    controller: ControllerHandle,
    queue: &Arc<Queue<Contact>>,
) {
    let config = config.clone();
    worker::spawn("touch", queue, move |queue, status| {
        let mut wiring = Wiring {
            board: &*board,
            config: &config,
            reset: None,
        };
        let mut chip = open(&mut wiring, &controller)?;
        let mut line = wiring.interrupt()?;
        let mapping = Mapping::new(&config, rotation, chip.ranges).map_err(Stop::Fault)?;
        let initial = initial_fingers(&mut chip, &mut line, queue)?;
        status.opened(&chip.detail);

        let mut first_finger = FirstFinger::ignoring(&initial);
        let report = |contact: Contact<Point>| {
            Ok(queue.push_blocking(contact.map(|raw| mapping.position(raw)))?)
        };
        let Err(stop) = poll_until_failure(chip, line, &mut first_finger, queue, report);
        first_finger.cancel().into_iter().try_for_each(report)?;
        Err(stop)
    });
}

fn open(wiring: &mut Wiring<'_>, controller: &ControllerHandle) -> Result<Chip, Stop> {
    let config = wiring.config;
    match (&config.device, config.controller) {
        (TouchSpec::I2c(bus), Some(Controller::Gt911)) => gt911::open(wiring, bus),
        (TouchSpec::I2c(bus), Some(Controller::Ft5x06)) => ft5x06::open(wiring, bus, 5),
        (TouchSpec::I2c(bus), Some(Controller::Ft6x36)) => ft5x06::open(wiring, bus, 2),
        (TouchSpec::I2c(bus), Some(Controller::Cst816)) => cst816::open(wiring, bus),
        (TouchSpec::Spi(node), Some(Controller::Xpt2046)) => xpt2046::open(wiring, node),
        (TouchSpec::Display, _) => ra8875::open(controller.clone()),
        _ => Err(Stop::Fault(
            "`controller` does not suit `device`; correct one of them in [touch]".into(),
        )),
    }
}

/// The fingers that are on a chip which has just been set up.
fn initial_fingers(
    chip: &mut Chip,
    line: &mut Option<Box<dyn Interrupt>>,
    queue: &Queue<Contact>,
) -> Result<Vec<Finger>, Stop> {
    for poll in 1..=QUIET_POLLS {
        match chip.sensor.read(is_low(line)?)? {
            Reading::Fingers(fingers) => return Ok(fingers),
            Reading::Unchanged | Reading::NoAnswer if poll >= FIRST_POLLS => break,
            _ => queue.sleep(BUSY_PERIOD)?,
        }
    }
    Ok(Vec::new())
}

/// Whether the interrupt line is low, if one is wired.
fn is_low(line: &mut Option<Box<dyn Interrupt>>) -> Result<Option<bool>, Stop> {
    let is_high = line.as_mut().map(|line| line.is_high()).transpose()?;
    Ok(is_high.map(|is_high| !is_high))
}

/// Reads the chip until it fails.
///
/// An edge only starts a period of polling, which lasts until all fingers are up. So no
/// later edge matters, and a noisy line cannot keep the processor busy.
fn poll_until_failure(
    mut chip: Chip,
    mut line: Option<Box<dyn Interrupt>>,
    first_finger: &mut FirstFinger,
    queue: &Queue<Contact>,
    report: impl Fn(Contact<Point>) -> Result<(), Stop>,
) -> Result<Infallible, Stop> {
    let mut is_touched = first_finger.has_fingers();
    let (mut quiet_polls, mut unanswered_polls) = (0_u8, 0);
    loop {
        let is_line_low = is_low(&mut line)?;
        let reading = chip.sensor.read(is_line_low)?;
        unanswered_polls = match reading {
            Reading::NoAnswer => unanswered_polls + 1,
            _ => 0,
        };
        if unanswered_polls == MAX_UNANSWERED {
            return Err(Stop::Fault(chip.no_answer));
        }
        match reading {
            Reading::Fingers(fingers) => {
                is_touched = !fingers.is_empty();
                first_finger.follow(&fingers).try_for_each(&report)?;
            }
            Reading::Lost => {
                is_touched = false;
                first_finger.cancel().into_iter().try_for_each(&report)?;
            }
            Reading::Unsettled => is_touched = true,
            Reading::Unchanged | Reading::NoAnswer => {}
        }
        quiet_polls = match (is_touched, unanswered_polls) {
            (false, 0) => quiet_polls.saturating_add(1),
            _ => 0,
        };

        let is_idle = quiet_polls >= QUIET_POLLS;
        let is_asserted = chip.is_active_low && is_line_low == Some(true);
        let limit = if is_idle && line.is_some() && !is_asserted {
            None
        } else {
            queue.sleep(if is_idle { IDLE_PERIOD } else { BUSY_PERIOD })?;
            Some(Duration::ZERO)
        };
        if let Some(line) = &mut line
            && line.wait(limit)?
        {
            quiet_polls = 0;
        }
    }
}
