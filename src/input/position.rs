//! From a sensor's raw units to a place on the picture.

use super::config::{AxisRange, TouchConfig};
use crate::gfx::{Point, Rotation, Size};

/// The width and the height of the display, while a place is a fraction of them.
const FULL_SIDE: i32 = 1 << 16;

/// A place on the display.
///
/// It stays in the sensor's units until the display's size is given, since
/// some sensors count in its pixels without saying how many there are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    raw: Point,
    mapping: Mapping,
}

impl Position {
    /// The pixel at this place as the user sees it, on a display of this size after rotation.
    /// A reading beyond the sensor's range lies on the edge.
    pub fn to_pixels(self, display: Size) -> Point {
        let Self { raw, mapping } = self;
        let swap = |x, y| if mapping.swap_xy { (y, x) } else { (x, y) };
        let mirror = |value, invert| if invert { FULL_SIDE - 1 - value } else { value };
        let fraction = |raw, range: Option<AxisRange>, pixels: i32| {
            let max = (pixels - 1).max(1);
            fraction_of(range.unwrap_or(AxisRange { min: 0, max }), raw)
        };
        let scale = |part, side| (i64::from(part) * i64::from(side) / i64::from(FULL_SIDE)) as i32;

        let undo = mapping.rotation.inverse();
        let glass = undo.size(display);
        let (width, height) = swap(glass.width, glass.height);
        let x = fraction(raw.x, mapping.x, width);
        let (x, y) = swap(x, fraction(raw.y, mapping.y, height));
        let on_glass = Point::new(mirror(x, mapping.invert_x), mirror(y, mapping.invert_y));
        let seen = undo.point(on_glass, Size::new(FULL_SIDE, FULL_SIDE));
        Point::new(scale(seen.x, display.width), scale(seen.y, display.height))
    }
}

/// Where `raw` lies in `range`, as a part of [`FULL_SIDE`]. It takes the middle of the raw step, so
/// that a sensor that counts in pixels hits exactly those pixels, mirrored or not.
fn fraction_of(AxisRange { min, max }: AxisRange, raw: i32) -> i32 {
    let step = i64::from(raw.clamp(min, max)) - i64::from(min);
    let steps = i64::from(max) - i64::from(min) + 1;
    ((2 * step + 1) * i64::from(FULL_SIDE / 2) / steps) as i32
}

/// Calibration and orientation, for any kind of sensor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Mapping {
    /// `None` for an axis that counts in the display's pixels.
    x: Option<AxisRange>,
    y: Option<AxisRange>,
    swap_xy: bool,
    invert_x: bool,
    invert_y: bool,
    rotation: Rotation,
}

impl Mapping {
    /// `reported` holds the driver's own ranges for x and y, if it has any.
    pub fn new(
        config: &TouchConfig,
        rotation: Rotation,
        reported: Option<[[i32; 2]; 2]>,
    ) -> Result<Self, String> {
        let range = |key, configured, reported: Option<[i32; 2]>| match (configured, reported) {
            (None, Some([min, max])) if min < max => Ok(Some(AxisRange { min, max })),
            (None, Some(reported)) => Err(format!(
                "its driver gives the useless range {reported:?}; set `{key}` in [touch]"
            )),
            _ => Ok(configured),
        };
        Ok(Self {
            x: range("x_range", config.x_range, reported.map(|[x, _]| x))?,
            y: range("y_range", config.y_range, reported.map(|[_, y]| y))?,
            swap_xy: config.swap_xy,
            invert_x: config.invert_x,
            invert_y: config.invert_y,
            rotation,
        })
    }

    /// Where a raw reading lies.
    pub fn position(self, raw: Point) -> Position {
        Position { raw, mapping: self }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text_file::settings;

    const GLASS: Size = Size::new(800, 480);
    const PIXELS: [[i32; 2]; 2] = [[0, 799], [0, 479]];

    fn tap(
        table: &str,
        degrees: i64,
        ranges: impl Into<Option<[[i32; 2]; 2]>>,
        [x, y]: [i32; 2],
    ) -> [i32; 2] {
        let rotation = Rotation::try_from(degrees).unwrap();
        let mapping =
            Mapping::new(&settings::from_str(table).unwrap(), rotation, ranges.into()).unwrap();
        let position = mapping.position(Point::new(x, y));
        let pixel = position.to_pixels(rotation.size(GLASS));
        [pixel.x, pixel.y]
    }

    #[test]
    fn touch_follows_the_picture_in_every_rotation_however_the_sensor_is_mounted() {
        let upright = [[0, 479], [0, 799]];
        // Each sensor is touched 100 from the left of the glass and 30 from its top.
        for (table, ranges, raw) in [
            ("", PIXELS, [100, 30]),
            ("invert_x = true", PIXELS, [699, 30]),
            ("invert_y = true", PIXELS, [100, 449]),
            ("swap_xy = true", upright, [30, 100]),
            ("swap_xy = true\ninvert_x = true", upright, [30, 699]),
        ] {
            let seen = [0, 90, 180, 270].map(|degrees| tap(table, degrees, ranges, raw));
            let expected = [[100, 30], [30, 699], [699, 449], [449, 100]];
            assert_eq!(seen, expected, "{table}");
            let seen = [0, 90, 180, 270].map(|degrees| tap(table, degrees, None, raw));
            assert_eq!(seen, expected, "{table}, with no range");
        }
    }

    #[test]
    fn a_sensor_that_counts_in_pixels_hits_every_pixel() {
        for x in 0..800 {
            assert_eq!(tap("", 0, PIXELS, [x, 0]), [x, 0]);
            assert_eq!(tap("", 180, PIXELS, [x, 0]), [799 - x, 479]);
        }
    }

    #[test]
    fn configured_ranges_overrule_the_driver_and_wild_readings_stay_on_the_display() {
        let (table, none) = ("x_range = [200, 3900]\ny_range = [-50, 50]", [[0, 0]; 2]);
        assert_eq!(tap(table, 0, PIXELS, [2050, 0]), [400, 240]);
        assert_eq!(tap(table, 0, none, [i32::MAX, i32::MAX]), [799, 477]);
        let widest = [[i32::MIN, i32::MAX]; 2];
        assert_eq!(tap("", 0, widest, [i32::MIN, i32::MAX]), [0, 479]);
    }

    #[test]
    fn an_empty_range_is_refused_with_the_key_to_set() {
        let (config, ranges) = (TouchConfig::default(), [[0, 9], [0, 0]]);
        let mapping = Mapping::new(&config, Rotation::Deg0, Some(ranges));
        assert!(mapping.err().unwrap().contains("set `y_range`"));
    }
}
