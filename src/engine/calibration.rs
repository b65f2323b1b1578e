//! 8B: the user touches four crosses, and touches are corrected from then on.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::{Engine, Output, TouchSource};
use crate::gfx::{
    Color, Face, Figure, Ink, Painter, Point, Raster, Rect, Shape, TextBlock, TextFrame, TextStyle,
};
use crate::protocol::{Align, Opcode, Refusal, Reply};

/// How long the user may take over each cross.
const PATIENCE: Duration = Duration::from_secs(60);

/// The coefficients have this many binary places.
const FRACTION_BITS: u32 = 16;

const BACKGROUND: Color = Color::from_hex(0x10_14_18);
const CROSS: Color = Color::WHITE;
const RING: Color = Color::from_hex(0x40_A0_FF);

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
    pub(super) fn apply(self, point: Point, middle: Point) -> Point {
        let Point { x, y } = point - middle;
        let axis = |factors: [i32; 3]| {
            let [by_x, by_y, offset] = factors.map(i64::from);
            let fixed =
                by_x * i64::from(x) + by_y * i64::from(y) + offset + (1 << (FRACTION_BITS - 1));
            (fixed >> FRACTION_BITS).clamp(i16::MIN.into(), i16::MAX.into()) as i32
        };
        middle + Point::new(axis(self.x), axis(self.y))
    }

    /// The least-squares fit of touches on the [`crosses`], unless they cannot have been aimed there.
    fn fit(screen: Rect, touched: [Point; 4]) -> Option<Self> {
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
        let (wanted, touched) = (floats(crosses(screen)), floats(touched));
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
}

/// Clockwise from the top left, a tenth of the screen in from its edges.
fn crosses(screen: Rect) -> [Point; 4] {
    let (left, top) = (screen.width() / 10, screen.height() / 10);
    let (right, bottom) = (screen.right - 1 - left, screen.bottom - 1 - top);
    [(left, top), (right, top), (right, bottom), (left, bottom)].map(|(x, y)| Point::new(x, y))
}

/// The overlay, and the touches so far.
pub(super) struct Calibrating {
    pub due: Duration,
    touched: Vec<Point>,
    is_retry: bool,
    cross: Figure,
    prompt: TextBlock,
}

/// What a snapshot keeps of [`Calibrating`].
#[derive(Serialize, Deserialize)]
pub(super) struct Memo {
    pub due: Duration,
    touched: Vec<Point>,
    is_retry: bool,
}

impl Calibrating {
    pub fn memo(&self) -> Memo {
        Memo {
            due: self.due,
            touched: self.touched.clone(),
            is_retry: self.is_retry,
        }
    }

    pub fn draw(&self, painter: &mut Painter<'_>, screen: Rect) {
        painter.fill(screen, BACKGROUND);
        self.prompt.draw(painter);
        self.cross.draw(painter, Point::ORIGIN);
    }
}

impl Engine {
    pub(super) fn start_calibration(&mut self) {
        self.cancel_touch();
        self.ask_for_touch(Vec::new(), false);
    }

    /// Whether an 8B waits for its [`Output::LateReply`].
    pub fn is_calibrating(&self) -> bool {
        self.calibrating.is_some()
    }

    /// Shows the cross that was up at a snapshot.
    pub(super) fn recall_calibration(&mut self, mut memo: Memo) {
        memo.touched.truncate(3);
        self.ask_for_touch(memo.touched, memo.is_retry);
        if let Some(calibrating) = &mut self.calibrating {
            calibrating.due = memo.due;
        }
    }

    fn ask_for_touch(&mut self, touched: Vec<Point>, is_retry: bool) {
        let screen = self.surface.bounds();
        let at = crosses(screen)[touched.len()];
        let size = (screen.width().min(screen.height()) / 20).clamp(10, 28);
        let mut cross = Figure::default();
        let ink = Ink {
            fill: None,
            stroke: Some(RING),
            stroke_width: 2,
        };
        Shape::Ellipse {
            rect: Rect::around(at, size * 2 / 3),
            ink,
        }
        .add_to(
            &mut cross,
            Raster {
                clip: screen,
                antialias: true,
            },
        );
        for reach in [Point::new(size, 0), Point::new(0, size)] {
            cross.add_rect(Rect::from_corners(at - reach, at + reach), CROSS);
        }
        let apology = if is_retry { "That did not fit. " } else { "" };
        let text = format!("{apology}Touch the cross\n{} / 4", touched.len() + 1);
        let style = TextStyle::new(Face::default(), (size * 3 / 2).min(32), CROSS);
        let frame = TextFrame::new(screen, Align::Center, Align::Center);
        self.calibrating = Some(Calibrating {
            due: self.now.uptime + PATIENCE,
            touched,
            is_retry,
            cross,
            prompt: self.typesetter.set(&text, &style, frame, screen),
        });
        self.surface.touch(screen);
    }

    /// Takes the uncorrected place of a touch that has ended.
    pub(super) fn calibration_touch(&mut self, source: TouchSource, at: Point) {
        let Some(Calibrating { mut touched, .. }) = self.calibrating.take() else {
            return;
        };
        touched.push(at);
        let Ok(all) = touched[..].try_into() else {
            return self.ask_for_touch(touched, false);
        };
        let Some(calibration) = Calibration::fit(self.surface.bounds(), all) else {
            return self.ask_for_touch(Vec::new(), true);
        };
        *self.saved.calibration(source) = Some(calibration);
        self.end_calibration(Reply::Done.encode(&[Opcode::CALIBRATE.0]));
    }

    pub(super) fn expire_calibration(&mut self) {
        if self
            .calibrating
            .as_ref()
            .is_some_and(|calibrating| calibrating.due <= self.now.uptime)
        {
            self.abandon_calibration("nobody touched the screen for a minute");
        }
    }

    /// Ends a calibration, if one is running, and keeps the earlier one.
    pub(super) fn abandon_calibration(&mut self, why: &str) {
        if self.calibrating.take().is_some() {
            let (body, refusal) = ([Opcode::CALIBRATE.0], Refusal::Invalid(why.into()));
            self.end_calibration(refusal.reply(&body));
            self.refuse_step(&body, refusal);
        }
    }

    fn end_calibration(&mut self, reply: Vec<u8>) {
        self.surface.touch(self.surface.bounds());
        self.outputs.push(Output::LateReply(reply));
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
        let calibration = Calibration::fit(SCREEN, crosses(SCREEN).map(sensor)).unwrap();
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
        let mut one_missed = crosses(SCREEN);
        one_missed[2] = SCREEN.center();
        assert_eq!(Calibration::fit(SCREEN, one_missed), None);
        assert_eq!(Calibration::fit(SCREEN, [Point::new(9, 9); 4]), None);
    }
}
