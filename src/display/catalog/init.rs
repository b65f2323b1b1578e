//! Start-up commands as the config and paneld's own tables write them: `"C5 3E 28"`, `"wait 120"`.

use std::str::FromStr;
use std::time::Duration;

use super::dcs;
use super::kind::Glass;
use crate::protocol::hex;

/// All the waits of a list together. The watchdog takes a longer set-up for a hang.
const LONGEST_WAIT: Duration = Duration::from_secs(5);

/// After a reset or a change of sleep mode, a chip takes no other such change for this long.
const SLEEP_MODE_DELAY: Duration = Duration::from_millis(120);

/// One step of a start-up sequence.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum InitStep {
    /// A code and its parameters.
    Command(u8, Vec<u8>),
    Wait(Duration),
}

impl FromStr for InitStep {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let step = match text.trim().to_ascii_lowercase().strip_prefix("wait") {
            Some(time) => (time.trim_end_matches("ms").trim().parse::<u16>().ok())
                .map(|ms| Self::Wait(Duration::from_millis(ms.into()))),
            None => hex::parse(text).ok().and_then(|bytes| {
                let (code, parameters) = bytes.split_first()?;
                Some(Self::Command(*code, parameters.to_vec()))
            }),
        };
        step.ok_or_else(|| {
            let start: String = text.chars().take(24).collect();
            format!(
                "the step that starts {start:?} is wrong; write a command and its parameters in \
                 hex, such as \"C5 3E 28\", or milliseconds to wait, such as \"wait 120\""
            )
        })
    }
}

/// A list of steps, corrected so that it is safe to send.
///
/// A maker's list can be pasted whole: it may wake the chip with no wait, and switch the glass on.
#[derive(Clone, Default)]
pub struct InitList(Vec<InitStep>);

impl InitList {
    /// Fails with the key at fault and its cure.
    pub fn new(steps: &[InitStep]) -> Result<Self, String> {
        let mut list = Vec::new();
        for step in steps {
            // With parameters these codes are registers on one of a maker's own pages.
            let plain_code = match step {
                InitStep::Command(code, parameters) if parameters.is_empty() => Some(*code),
                _ => None,
            };
            match plain_code {
                // paneld sends these itself, so that the glass first shows a whole picture.
                Some(dcs::SET_DISPLAY_ON | dcs::WRITE_MEMORY_START) => {}
                Some(dcs::SOFT_RESET | dcs::ENTER_SLEEP_MODE | dcs::EXIT_SLEEP_MODE) => {
                    list.extend([step.clone(), InitStep::Wait(SLEEP_MODE_DELAY)]);
                }
                _ => list.push(step.clone()),
            }
        }
        let waits = list.iter().map(|step| match step {
            InitStep::Wait(time) => *time,
            InitStep::Command(..) => Duration::ZERO,
        });
        match waits.sum::<Duration>() {
            total if total > LONGEST_WAIT => Err(format!(
                "`init` waits {} ms in all; shorten it to {} ms",
                total.as_millis(),
                LONGEST_WAIT.as_millis()
            )),
            _ => Ok(Self(list)),
        }
    }

    /// The steps to send.
    pub fn steps(&self) -> &[InitStep] {
        &self.0
    }

    /// `glass`, with the inversion, colour order and mirroring that the list sets.
    pub fn applied_to(&self, mut glass: Glass) -> Glass {
        for (code, parameters) in self.commands() {
            match (code, parameters) {
                (dcs::EXIT_INVERT_MODE, []) => glass.is_inverted = false,
                (dcs::ENTER_INVERT_MODE, []) => glass.is_inverted = true,
                (dcs::SET_ADDRESS_MODE, &[mode]) => {
                    let has = |bit| mode & bit != 0;
                    glass.is_bgr = has(dcs::BGR);
                    // Swapping the axes is a mirroring too. This keeps the picture readable, and
                    // leaves its quarter turn to `rotation`.
                    glass.mirror_x = has(dcs::MIRROR_X) != has(dcs::SWAP_AXES);
                    glass.mirror_y = has(dcs::MIRROR_Y);
                }
                _ => {}
            }
        }
        glass
    }

    /// Whether the last pixel format that the list sets has 18 bits.
    pub fn asks_for_rgb666(&self) -> bool {
        let format = self.commands().rev().find_map(|command| match command {
            (dcs::SET_PIXEL_FORMAT, &[format]) => Some(format),
            _ => None,
        });
        format.is_some_and(|format| format & 0x07 == dcs::RGB666 & 0x07)
    }

    fn commands(&self) -> impl DoubleEndedIterator<Item = (u8, &[u8])> {
        self.0.iter().filter_map(|step| match step {
            InitStep::Command(code, parameters) => Some((*code, parameters.as_slice())),
            InitStep::Wait(_) => None,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_step_is_read_as_makers_and_people_write_it() {
        let vcom = InitStep::Command(0xC5, vec![0x3E, 0x28]);
        for text in ["C5 3E 28", "0xC5, 0x3e, 0x28", " c53E28 "] {
            assert_eq!(text.parse(), Ok(vcom.clone()), "{text}");
        }
        for text in ["wait 120", "Wait 120 ms", "wait 120ms"] {
            let wait = InitStep::Wait(Duration::from_millis(120));
            assert_eq!(text.parse(), Ok(wait), "{text}");
        }
    }

    #[test]
    fn anything_else_is_refused_with_an_example() {
        for text in ["", "C", "delay 5", "wait", "wait -1", "wait 0.5", "é"] {
            let error = text.parse::<InitStep>().unwrap_err();
            assert!(error.contains(&format!("starts {text:?} is")), "{error}");
            assert!(error.contains("\"wait 120\""), "{error}");
        }
    }
}
