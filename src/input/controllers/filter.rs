//! Filters the noise out of a resistive panel's readings.

use super::chip::Reading;
use super::fingers::Finger;
use crate::gfx::Point;
use crate::input::pressure::AveragePressure;

/// This many polls in a row without contact are a lift. Fewer are a bounce.
const LIFT_AFTER: u8 = 3;

/// A move of no more than the full scale divided by this is noise.
const NOISE_FRACTION: i32 = 512;

/// One reading of a panel that is touched.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub at: Point,
    /// Higher is harder.
    pub pressure: i32,
}

/// Readings are false while the panel's two layers meet and part. So light ones are dropped, as are
/// the first and the last of a contact, and the place is the median of three.
pub(super) struct Filter {
    noise: i32,
    min_pressure: i32,
    press: Option<Press>,
}

/// One contact, from its first firm reading.
struct Press {
    average_pressure: AveragePressure,
    /// The latest places, oldest first. They are used only once another reading has followed.
    recent: Vec<Point>,
    reported: Option<Point>,
    misses: u8,
}

/// The median of three values.
pub(super) fn median([a, b, c]: [i32; 3]) -> i32 {
    a.min(b).max(a.max(b).min(c))
}

impl Filter {
    /// For places from 0 to `full_scale`.
    pub fn new(full_scale: i32, min_pressure: i32) -> Self {
        Self {
            noise: full_scale / NOISE_FRACTION,
            min_pressure,
            press: None,
        }
    }

    /// Whether the layers touch at all. It takes less to hold a press than to start one.
    pub fn is_contact(&self, pressure: i32) -> bool {
        2 * pressure >= self.min_pressure
    }

    /// Takes a reading, or `None` if nothing touches.
    pub fn feed(&mut self, sample: Option<Sample>) -> Reading {
        let is_hard = |sample: Sample| sample.pressure >= self.min_pressure;
        match (&mut self.press, sample) {
            (None, Some(sample)) if is_hard(sample) => {
                self.press = Some(Press {
                    average_pressure: AveragePressure(sample.pressure.into()),
                    recent: Vec::new(),
                    reported: None,
                    misses: 0,
                });
                Reading::Unsettled
            }
            (None, _) => Reading::Fingers(Vec::new()),
            (Some(press), Some(sample)) => {
                press.misses = 0;
                if is_hard(sample) && press.average_pressure.is_firm(sample.pressure.into()) {
                    press.add(sample.at, self.noise);
                }
                press.reading()
            }
            (Some(press), None) => {
                press.misses += 1;
                if press.misses < LIFT_AFTER {
                    return press.reading();
                }
                self.press = None;
                Reading::Fingers(Vec::new())
            }
        }
    }
}

impl Press {
    fn add(&mut self, at: Point, noise: i32) {
        if let [a, b, c] = self.recent[..] {
            let place = Point::new(median([a.x, b.x, c.x]), median([a.y, b.y, c.y]));
            let is_noise = |by: Point| by.x.abs().max(by.y.abs()) <= noise;
            if !self.reported.is_some_and(|last| is_noise(place - last)) {
                self.reported = Some(place);
            }
            self.recent.remove(0);
        }
        self.recent.push(at);
    }

    fn reading(&self) -> Reading {
        let finger = |at| Reading::Fingers(vec![Finger { id: 0, at }]);
        self.reported.map_or(Reading::Unsettled, finger)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::input::Contact;
    use crate::input::controllers::FirstFinger;

    /// Each word is `x`, `x@pressure`, or `-` for no contact.
    fn play(script: &str) -> String {
        let (mut filter, mut first_finger) = (Filter::new(1023, 400), FirstFinger::default());
        let mut words = Vec::new();
        for word in script.split_whitespace() {
            let (x, pressure) = word.split_once('@').unwrap_or((word, "2000"));
            let sample = x.parse().ok().map(|x| Sample {
                at: Point::new(x, 0),
                pressure: pressure.parse().unwrap(),
            });
            if let Reading::Fingers(fingers) = filter.feed(sample) {
                words.extend(first_finger.follow(&fingers).map(|contact| match contact {
                    Contact::Down(at) => format!("down {}", at.x),
                    Contact::Move(at) => format!("move {}", at.x),
                    Contact::Up => "up".into(),
                    Contact::Cancel => "cancel".into(),
                }));
            }
        }
        words.join(", ")
    }

    #[test]
    fn false_readings_at_the_start_and_end_of_a_press_are_dropped() {
        assert_eq!(play("900 700 50 50 50 50 600 900 - - -"), "down 50, up");
    }

    #[test]
    fn readings_at_low_pressure_do_not_move_the_finger() {
        for light in ["591@100 591@100 591@100", "591@900 591@900", "591"] {
            let script = format!("159 159 159 159 158 {light} 153 153 153 153 153");
            let seen = play(&script);
            assert!(seen.starts_with("down 159, ") && seen.ends_with("move 153"));
            assert!(!seen.contains("591") && !seen.contains("up"), "{seen}");
        }
    }

    #[test]
    fn a_light_or_very_short_touch_presses_nothing() {
        assert_eq!(play(&"50@399 ".repeat(20)), "");
        assert_eq!(play(&"50 50 - - - ".repeat(5)), "");
    }

    #[test]
    fn a_bounce_is_one_press_and_a_lift_forgets_the_place() {
        let script = "50 50 50 50 50 - - 50 - - - 80 80 80 80 80 - - -";
        assert_eq!(play(script), "down 50, up, down 80, up");
    }

    #[test]
    fn a_resting_finger_is_still_and_a_drag_is_followed() {
        assert_eq!(play("50 50 50 50 51 51 49 49 50 50"), "down 50");
        let drag = play("0 10 20 30 40 50 50 50");
        assert_eq!(drag, "down 20, move 30, move 40, move 50");
    }
}
