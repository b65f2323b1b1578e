//! Brightness levels, and the PWM duty cycles that make them look evenly spaced.

/// The brightest level.
pub const MAX_LEVEL: u8 = 15;

/// The part of `full` that gives `level`, by the CIE 1976 lightness curve. Level 1 is never 0.
pub(super) fn duty(level: u8, full: u32) -> u32 {
    let (level, top) = (u64::from(level.min(MAX_LEVEL)), u64::from(MAX_LEVEL));
    if level == 0 {
        return 0;
    }
    // ((L + 16) / 116)³ with L = 100 * level / top. It stays under 2⁶⁴, as the cube is under 2³².
    let (part, whole) = ((25 * level + 4 * top).pow(3), (29 * top).pow(3));
    (part * u64::from(full)).div_ceil(whole) as u32
}

/// The duty for a controller's 8-bit register.
pub fn duty_byte(level: u8) -> u8 {
    duty(level, 255) as u8
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_level_is_brighter_than_the_last_from_dark_to_full() {
        let duties: Vec<_> = (0..=15).map(duty_byte).collect();
        assert!(duties.is_sorted_by(|a, b| a < b), "{duties:?}");
        assert_eq!((duties[0], duties[15]), (0, 255));
        assert_eq!(duty(15, u32::MAX), u32::MAX);
    }

    #[test]
    fn a_lightness_of_60_is_28_percent_of_the_light() {
        assert_eq!(duty(9, 10_000), 2813);
    }
}
