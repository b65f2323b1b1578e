//! Which readings of a resistive panel can be trusted.

/// The running average of one contact's pressure.
///
/// A resistive panel gives false places as its layers part. Pressure has no common
/// scale, so it is compared with this average; a touch that stays light is
/// trusted again after a few readings.
#[derive(Clone, Copy, Debug)]
pub(super) struct AveragePressure(pub i64);

impl AveragePressure {
    /// Takes a reading's pressure, and says whether the reading can be trusted.
    pub fn is_firm(&mut self, pressure: i64) -> bool {
        let is_firm = 3 * pressure >= 2 * self.0 || self.0 <= 0;
        self.0 = (3 * self.0 + pressure) / 4;
        is_firm
    }
}
