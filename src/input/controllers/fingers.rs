//! Picks the one finger that counts from a controller's reports.

use crate::gfx::Point;
use crate::input::Contact;

/// A finger that is down, in the sensor's units.
#[derive(Clone, Copy)]
pub(super) struct Finger {
    /// It stays the same while the finger is down, unlike the finger's index in a report.
    pub id: u8,
    pub at: Point,
}

/// Follows the first finger down until it lifts. A finger that landed meanwhile
/// never takes over, since that would press something the user did not aim at.
#[derive(Default)]
pub(super) struct FirstFinger {
    followed: Option<Finger>,
    /// The IDs in the last report.
    known: Vec<u8>,
}

impl FirstFinger {
    /// Starts with `fingers` down already. They press nothing, as they may be in mid-drag.
    pub fn ignoring(fingers: &[Finger]) -> Self {
        Self {
            followed: None,
            known: fingers.iter().map(|finger| finger.id).collect(),
        }
    }

    /// Whether any finger is down, followed or not.
    pub fn has_fingers(&self) -> bool {
        !self.known.is_empty()
    }

    /// Forgets all fingers, and gives the `Cancel` of the one that it followed.
    pub fn cancel(&mut self) -> Option<Contact<Point>> {
        std::mem::take(self).followed.map(|_| Contact::Cancel)
    }

    /// Takes all the fingers that are down, and gives what has changed.
    pub fn follow(&mut self, fingers: &[Finger]) -> impl Iterator<Item = Contact<Point>> + use<> {
        let before = self.followed;
        let same = before.and_then(|before| fingers.iter().find(|now| now.id == before.id));
        let new = fingers.iter().find(|now| !self.known.contains(&now.id));
        self.followed = same.or(new).copied();
        self.known.clear();
        self.known.extend(fingers.iter().map(|finger| finger.id));
        let contacts = match (before, same) {
            (Some(before), Some(now)) => {
                [(now.at != before.at).then_some(Contact::Move(now.at)), None]
            }
            _ => [
                before.map(|_| Contact::Up),
                new.map(|new| Contact::Down(new.at)),
            ],
        };
        contacts.into_iter().flatten()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use Contact::{Down, Move, Up};

    /// Each report lists IDs and their x.
    fn play(reports: &[&[(u8, i32)]]) -> Vec<Contact<i32>> {
        let mut first_finger = FirstFinger::default();
        let finger = |&(id, x): &(u8, i32)| Finger {
            id,
            at: Point::new(x, 0),
        };
        let contacts = reports
            .iter()
            .flat_map(|report| first_finger.follow(&report.iter().map(finger).collect::<Vec<_>>()));
        contacts.map(|contact| contact.map(|at| at.x)).collect()
    }

    #[test]
    fn the_first_finger_is_followed_by_its_id_and_the_second_never_takes_over() {
        let seen = play(&[&[(3, 10)], &[(0, 90), (3, 11)], &[(0, 91)], &[(0, 92)], &[]]);
        assert_eq!(seen, [Down(10), Move(11), Up]);
    }

    #[test]
    fn a_new_id_is_a_new_press_even_with_no_empty_report_between() {
        let seen = play(&[&[(0, 10)], &[(0, 10)], &[(1, 50)], &[], &[(1, 50)]]);
        assert_eq!(seen, [Down(10), Up, Down(50), Up, Down(50)]);
    }
}
