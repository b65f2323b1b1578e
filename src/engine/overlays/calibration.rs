//! Touch calibration (opcode 8B): the user touches four crosses.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::gfx::{
    Align, Color, Face, Figure, Ink, Painter, Point, Raster, Rect, Shape, TextBlock, TextFrame,
    TextStyle,
};
use crate::layers::{
    Calibration, Context, Damaged, Depth, Effect, Layer, LayerId, Output, Section, SectionWriter,
    Stack, Stroke, Surface,
};
use crate::protocol::levetop::encode_command;
use crate::protocol::{Command, Refusal};

pub const SECTION: &str = "calibration";

/// How long the user may take over each cross.
const TIMEOUT: Duration = Duration::from_secs(60);

const BACKGROUND: Color = Color::from_hex(0x10_14_18);
const CROSS: Color = Color::WHITE;
const RING: Color = Color::from_hex(0x40_A0_FF);

struct Calibrating {
    progress: Progress,
    cross: Figure,
    prompt: TextBlock,
}

#[derive(Serialize, Deserialize)]
struct Progress {
    due: Duration,
    /// The uncorrected places of up to three touches.
    touched: Vec<Point>,
    is_retry: bool,
}

pub fn start(stack: &mut Stack, cx: &mut Context) {
    stack.add(Box::new(Calibrating::new(Vec::new(), false, cx)), cx);
}

/// Ends a calibration, if one is running, and keeps the earlier one.
pub fn abandon(why: &str, stack: &mut Stack, cx: &mut Context) {
    if stack.get(Depth::CALIBRATION).is_some() {
        stack.close(Depth::CALIBRATION, cx);
        report_failure(why, cx);
    }
}

fn report_failure(why: &str, cx: &mut Context) {
    let refusal = Refusal::Invalid(why.into());
    let body = encode_command(Command::Calibrate);
    cx.outputs.push(Output::Calibrated(Err(refusal.clone())));
    cx.outputs.push(Output::StepRefused { body, refusal });
}

pub fn restore(section: Section<'_>, cx: &mut Context) -> Result<Box<dyn Layer>, Damaged> {
    let saved: Progress = section.read(1)?;
    Damaged::unless(saved.touched.len() < 4)?;
    let mut layer = Calibrating::new(saved.touched, saved.is_retry, cx);
    layer.progress.due = saved.due;
    Ok(Box::new(layer))
}

impl Calibrating {
    /// Asks for the next touch.
    fn new(touched: Vec<Point>, is_retry: bool, cx: &mut Context) -> Self {
        let screen = cx.surface.bounds();
        let at = Calibration::crosses(screen)[touched.len()];
        let size = (screen.width().min(screen.height()) / 20).clamp(10, 28);
        let ink = Ink {
            fill: None,
            stroke: Some(RING),
            stroke_width: 2,
        };
        let (rect, clip, antialias) = (Rect::around(at, size * 2 / 3), screen, true);
        let mut cross = Shape::Ellipse { rect, ink }.figure(Raster { clip, antialias });
        for reach in [Point::new(size, 0), Point::new(0, size)] {
            cross.add_rect(Rect::from_corners(at - reach, at + reach), CROSS);
        }
        let apology = if is_retry { "That did not fit. " } else { "" };
        let text = format!("{apology}Touch the cross\n{} / 4", touched.len() + 1);
        let style = TextStyle::new(Face::default(), (size * 3 / 2).min(32), CROSS);
        let frame = TextFrame::new(screen, Align::Center, Align::Center);
        let due = cx.clock.uptime() + TIMEOUT;
        cx.surface.mark_damaged(screen);
        Self {
            progress: Progress {
                due,
                touched,
                is_retry,
            },
            cross,
            prompt: cx.typesetter.set(&text, &style, frame, screen),
        }
    }
}

impl Layer for Calibrating {
    fn id(&self) -> LayerId {
        Depth::CALIBRATION.into()
    }

    fn save(&self, snapshot: &mut SectionWriter<'_>) {
        snapshot.add(SECTION, 1, &self.progress);
    }

    fn draw(&self, painter: &mut Painter<'_>, surface: &Surface) {
        painter.fill(surface.bounds(), BACKGROUND);
        self.prompt.draw(painter);
        self.cross.draw(painter, Point::ORIGIN);
    }

    fn deadline(&self) -> Option<Duration> {
        Some(self.progress.due)
    }

    fn advance(&mut self, cx: &mut Context) {
        report_failure("nobody touched the screen for a minute", cx);
        cx.outputs.request(Effect::Close(Depth::CALIBRATION));
    }

    fn is_modal(&self) -> bool {
        true
    }

    fn release(&mut self, stroke: Stroke, lifted: bool, cx: &mut Context) {
        if !lifted {
            return;
        }
        // A resistive screen's readings wander as the pressure fades, so the first one counts.
        let touched = [&self.progress.touched[..], &[stroke.start]].concat();
        let fit = |all| Calibration::fit(cx.surface.bounds(), all);
        match touched[..].try_into().map(fit) {
            Err(_) => *self = Self::new(touched, false, cx),
            Ok(None) => *self = Self::new(Vec::new(), true, cx),
            Ok(calibration) => {
                cx.calibrations[stroke.source as usize] = calibration;
                cx.outputs.push(Output::Calibrated(Ok(())));
                cx.outputs.request(Effect::Close(Depth::CALIBRATION));
            }
        }
    }

    fn close(&self, cx: &mut Context) {
        cx.surface.mark_damaged(cx.surface.bounds());
    }
}
