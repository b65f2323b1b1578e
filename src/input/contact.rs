//! What a touch driver reports.

use super::position::Position;
use super::queue::Item;

/// What the finger did. Each `Down` is followed by any number of `Move`s, and one `Up` or
/// `Cancel`.
///
/// Drivers report a `Contact<Point>` in their own units.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Contact<P = Position> {
    Down(P),
    Move(P),
    Up,
    /// The driver has lost track of the finger, and cannot say where it lifted.
    Cancel,
}

impl<P> Contact<P> {
    /// The same contact in other units.
    pub fn map<Q>(self, convert: impl FnOnce(P) -> Q) -> Contact<Q> {
        match self {
            Self::Down(at) => Contact::Down(convert(at)),
            Self::Move(at) => Contact::Move(convert(at)),
            Self::Up => Contact::Up,
            Self::Cancel => Contact::Cancel,
        }
    }
}

impl<P: Send + 'static> Item for Contact<P> {
    fn supersedes(&self, earlier: &Self) -> bool {
        matches!((self, earlier), (Self::Move(_), Self::Move(_)))
    }
}
