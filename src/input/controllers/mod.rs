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

use self::chip::{Chip, MAX_SILENCE, Reading};
use self::fingers::{Finger, Follower};
use self::wiring::Wiring;
use super::config::Controller;
use super::position::Mapping;
use super::queue::Queue;
use super::worker::{self, Stop};
use super::{Contact, TouchConfig, TouchSpec};
use crate::display::Extras;
use crate::gfx::{Point, Rotation};
use crate::hardware::{Board, Interrupt};

/// Between looks during a touch. The capacitive chips report every 10 ms.
const BUSY_PERIOD: Duration = Duration::from_millis(8);

/// Between looks at an idle chip that has no interrupt line.
const IDLE_PERIOD: Duration = Duration::from_millis(20);

/// How many looks must find nothing before the chip is idle. A report can trail its edge.
const LINGER: u8 = 8;

/// A chip with no news in this many looks after its set-up has no finger on it.
const FIRST_LOOKS: u8 = 3;

/// Feeds `queue` from the controller that `config` names.
pub(super) fn start(
    config: &TouchConfig,
    rotation: Rotation,
    board: Arc<dyn Board>,
    extras: Extras,
    queue: &Arc<Queue<Contact>>,
) {
    let config = config.clone();
    worker::spawn("touch", queue, move |queue, health| {
        let mut wiring = Wiring::new(&*board, &config);
        let mut chip = open(&mut wiring, &extras)?;
        let mut line = wiring.interrupt()?;
        let mapping = Mapping::new(&config, rotation, chip.ranges).map_err(Stop::Fault)?;
        let resting = resting_fingers(&mut chip, &mut line, queue)?;
        health.opened(&chip.detail);

        let mut follower = Follower::ignoring(&resting);
        let report = |contact: Contact<Point>| {
            Ok(queue.push_blocking(contact.map(|raw| mapping.position(raw)))?)
        };
        let Err(stop) = watch(chip, line, &mut follower, queue, report);
        follower.cancel().into_iter().try_for_each(report)?;
        Err(stop)
    });
}

fn open(wiring: &mut Wiring<'_>, extras: &Extras) -> Result<Chip, Stop> {
    let config = wiring.config;
    match (&config.device, config.controller) {
        (TouchSpec::I2c(bus), Some(Controller::Gt911)) => gt911::open(wiring, bus),
        (TouchSpec::I2c(bus), Some(Controller::Ft5x06)) => ft5x06::open(wiring, bus, 5),
        (TouchSpec::I2c(bus), Some(Controller::Ft6x36)) => ft5x06::open(wiring, bus, 2),
        (TouchSpec::I2c(bus), Some(Controller::Cst816)) => cst816::open(wiring, bus),
        (TouchSpec::Spi(node), Some(Controller::Xpt2046)) => xpt2046::open(wiring, node),
        (TouchSpec::Display, _) => ra8875::open(extras.clone()),
        _ => Err(Stop::Fault(
            "`controller` does not suit `device`; correct one of them in [touch]".into(),
        )),
    }
}

/// The fingers that are on a chip which has just been set up.
fn resting_fingers(
    chip: &mut Chip,
    line: &mut Option<Box<dyn Interrupt>>,
    queue: &Queue<Contact>,
) -> Result<Vec<Finger>, Stop> {
    for look in 1..=LINGER {
        match chip.sensor.read(is_low(line)?)? {
            Reading::Fingers(fingers) => return Ok(fingers),
            Reading::NoNews | Reading::Silent if look >= FIRST_LOOKS => break,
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
/// An edge only starts a spell of polling, which lasts until all fingers are up. So no
/// later edge matters, and a line that chatters cannot take the processor.
fn watch(
    mut chip: Chip,
    mut line: Option<Box<dyn Interrupt>>,
    follower: &mut Follower,
    queue: &Queue<Contact>,
    report: impl Fn(Contact<Point>) -> Result<(), Stop>,
) -> Result<Infallible, Stop> {
    let mut is_touched = follower.has_fingers();
    let (mut quiet_looks, mut silent_looks) = (0_u8, 0);
    loop {
        let is_line_low = is_low(&mut line)?;
        let reading = chip.sensor.read(is_line_low)?;
        silent_looks = match reading {
            Reading::Silent => silent_looks + 1,
            _ => 0,
        };
        if silent_looks == MAX_SILENCE {
            return Err(Stop::Fault(chip.silence));
        }
        match reading {
            Reading::Fingers(fingers) => {
                is_touched = !fingers.is_empty();
                follower.follow(&fingers).try_for_each(&report)?;
            }
            Reading::Lost => {
                is_touched = false;
                follower.cancel().into_iter().try_for_each(&report)?;
            }
            Reading::Unsettled => is_touched = true,
            Reading::NoNews | Reading::Silent => {}
        }
        let is_quiet = !is_touched && silent_looks == 0;
        quiet_looks = if is_quiet {
            quiet_looks.saturating_add(1)
        } else {
            0
        };

        let is_idle = quiet_looks >= LINGER;
        let is_calling = chip.is_active_low && is_line_low == Some(true);
        let limit = if is_idle && line.is_some() && !is_calling {
            None
        } else {
            queue.sleep(if is_idle { IDLE_PERIOD } else { BUSY_PERIOD })?;
            Some(Duration::ZERO)
        };
        if let Some(line) = &mut line
            && line.wait(limit)?
        {
            quiet_looks = 0;
        }
    }
}
