//! The correction of touches, and how it is fitted to four touches on crosses.

use serde::{Deserialize, Serialize};

use crate::gfx::{Point, Rect};

/// The coefficients have this many binary places.
const FRACTION_BITS: u32 = 16;

/// Where touches come from. Each source has its own calibration, so that one made
/// for the touch screen does not throw a program's exact touches off.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum TouchSource {
    Device,
    Program,
}

/// An affine map from where a touch is reported to where it is.
///
/// Both are measured from the middle of the screen. Projects are centred, so the
/// map stays right for a project of another size.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Calibration {
    /// The factors of x and y, and the offset.
    x: [i32; 3],
    y: [i32; 3],
}

impl Calibration {
    pub fn apply(self, point: Point, middle: Point) -> Point {
        let Point { x, y } = point - middle;
        let axis = |factors: [i32; 3]| {
            let [by_x, by_y, offset] = factors.map(i64::from);
            let fixed =
                by_x * i64::from(x) + by_y * i64::from(y) + offset + (1 << (FRACTION_BITS - 1));
            (fixed >> FRACTION_BITS).clamp(i16::MIN.into(), i16::MAX.into()) as i32
        };
        middle + Point::new(axis(self.x), axis(self.y))
    }

    /// The least-squares fit of touches on the [`Self::crosses`], unless they cannot have been aimed there.
    pub fn fit(screen: Rect, touched: [Point; 4]) -> Option<Self> {
        let floats = |points: [Point; 4]| {
            points
                .map(|point| point - screen.center())
                .map(|point| [f64::from(point.x), f64::from(point.y)])
        };
        // For four corners of a rectangle the fit falls apart into these sums.
        let sum = |points: [[f64; 2]; 4], signs: [f64; 4]| {
            [0, 1].map(|axis| {
                points
                    .iter()
                    .zip(signs)
                    .map(|(point, sign)| point[axis] * sign)
                    .sum::<f64>()
                    / 4.0
            })
        };
        let (wanted, touched) = (floats(Self::crosses(screen)), floats(touched));
        let [mean, across, down, twist] = [
            [1.0; 4],
            [-1.0, 1.0, 1.0, -1.0],
            [-1.0, -1.0, 1.0, 1.0],
            [1.0, -1.0, 1.0, -1.0],
        ];
        let (centre, a, b) = (sum(touched, mean), sum(touched, across), sum(touched, down));
        let (half_width, half_height) = (sum(wanted, across)[0], sum(wanted, down)[1]);
        let determinant = a[0] * b[1] - a[1] * b[0];
        let length = |[x, y]: [f64; 2]| x.hypot(y);
        let is_flat = determinant.abs() <= half_width * half_height / 16.0;
        if is_flat || length(sum(touched, twist)) > length(a).min(length(b)) / 12.0 {
            return None;
        }
        let row = |by_x: f64, by_y: f64, half: f64, target: f64| {
            let (by_x, by_y) = (by_x * half / determinant, by_y * half / determinant);
            let offset = target - by_x * centre[0] - by_y * centre[1];
            [by_x, by_y, offset].map(|value| (value * f64::from(1 << FRACTION_BITS)).round() as i32)
        };
        let target = sum(wanted, mean);
        Some(Self {
            x: row(b[1], -b[0], half_width, target[0]),
            y: row(-a[1], a[0], half_height, target[1]),
        })
    }

    /// Clockwise from the top left, a tenth of the screen in from its edges.
    pub fn crosses(screen: Rect) -> [Point; 4] {
        let (left, top) = (screen.width() / 10, screen.height() / 10);
        let (right, bottom) = (screen.right - 1 - left, screen.bottom - 1 - top);
        [(left, top), (right, top), (right, bottom), (left, bottom)].map(|(x, y)| Point::new(x, y))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gfx::Size;

    const SCREEN: Rect = Rect::new(Point::ORIGIN, Size::new(480, 272));

    #[test]
    fn a_sensor_that_is_turned_shrunk_and_shifted_is_put_right() {
        let sensor = |Point { x, y }| Point::new(30 + y * 3 / 2, 260 - x / 2);
        let calibration =
            Calibration::fit(SCREEN, Calibration::crosses(SCREEN).map(sensor)).unwrap();
        for wanted in [Point::new(0, 0), Point::new(100, 200), Point::new(478, 270)] {
            let error = calibration.apply(sensor(wanted), SCREEN.center()) - wanted;
            assert!(
                error.x.abs() <= 1 && error.y.abs() <= 1,
                "{wanted:?} is off by {error:?}"
            );
        }
    }

    #[test]
    fn touches_that_were_not_aimed_are_rejected() {
        let mut one_missed = Calibration::crosses(SCREEN);
        one_missed[2] = SCREEN.center();
        assert_eq!(Calibration::fit(SCREEN, one_missed), None);
        assert_eq!(Calibration::fit(SCREEN, [Point::new(9, 9); 4]), None);
    }
}
