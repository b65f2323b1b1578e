//! Charts that follow the channels of samples (opcode B3).

use std::rc::Rc;
use std::sync::Arc;

use super::common::rect;
use super::record::{Record, Restored, SavedLayer, Show, Shown};
use crate::gfx::{Chart, Color, Plot, Point, Rect, Size};
use crate::layers::{Change, Context, Depth, Layer, LayerId, SectionWriter};
use crate::protocol::{CHANNELS, RecordKey, Refusal};
use crate::reader::{
    COLOR, FLAG, Fields, LENGTH, List, Nested, Number, Plain, one_or_pair, schema,
};

/// One line of a chart.
struct Trace {
    channel: u8,
    color: Color,
    width: i32,
}

/// `[[curve]]`
pub struct Curve {
    rect: Rect,
    min: i32,
    max: i32,
    traces: Vec<Trace>,
    /// Pixels from one sample to the next.
    step: i32,
    grid: Option<Color>,
    /// The grid's columns and rows.
    divisions: Size,
    /// Whether showing it empties its channels.
    clear: bool,
    background: Option<Color>,
}

pub fn curve(fields: &mut Fields<'_, '_>) -> Curve {
    const SAMPLE: Number<i32> = Number(i16::MIN as i32..=u16::MAX as i32);
    const DIVISIONS: Plain<Size> = Plain {
        wanted: "[columns, rows], whole numbers from 1 to 255",
        schema: || schema::one_or_pair(1..=255),
        parse: |value| one_or_pair(value, 1..=255),
    };
    let trace = Nested("a curve's channel", |trace: &mut Fields<'_, '_>| Trace {
        channel: trace.required("channel", Number(0..=CHANNELS as u8 - 1)),
        color: trace.required("color", COLOR),
        width: trace.or("width", Number(1..=8), 1),
    });
    let range = fields
        .try_required("min", SAMPLE)
        .zip(fields.try_required("max", SAMPLE));
    if range.is_some_and(|(min, max)| min >= max) {
        fields.refuse(
            "max",
            "`max` is not above `min`",
            "give the values of the bottom and top edges",
        );
    }
    let (min, max) = range.unwrap_or_default();
    Curve {
        rect: rect(fields),
        min,
        max,
        traces: fields.required("channels", List(trace, 1..=CHANNELS)),
        step: fields.or("step", LENGTH, 1),
        clear: fields.or("clear", FLAG, false),
        grid: fields.optional("grid", COLOR),
        divisions: fields.or("divisions", DIVISIONS, Size::new(4, 4)),
        background: fields.optional("background", COLOR),
    }
}

impl Record for Curve {
    fn show(self: Arc<Self>, show: Show<'_>, cx: &mut Context) -> Result<(), Refusal> {
        let Show { key, stack, .. } = show;
        stack.erase_at(key, self.rect.origin(), cx);
        for trace in self.traces.iter().filter(|_| self.clear) {
            cx.values.channels[usize::from(trace.channel)].clear();
        }
        self.draw(key, cx);
        stack.add(Shown::new(key, self, ()), cx);
        Ok(())
    }

    fn restore(self: Arc<Self>, saved: SavedLayer<'_>, _: &mut Context) -> Restored {
        saved.section.read::<()>(1)?;
        Ok(Some(Shown::new(saved.key, self, ())))
    }
}

impl Layer for Shown<Curve, ()> {
    fn id(&self) -> LayerId {
        LayerId::of_record(Depth::ITEM, self.key)
    }

    fn save(&self, snapshot: &mut SectionWriter<'_>) {
        snapshot.add_record(self.key, 1, &());
    }

    fn corner(&self) -> Option<Point> {
        Some(self.record.rect.origin())
    }

    fn notify(&mut self, change: Change, cx: &mut Context) {
        let is_changed = |trace: &Trace| change == Change::Samples(trace.channel);
        if self.record.traces.iter().any(is_changed) {
            self.record.draw(self.key, cx);
        }
    }
}

impl Curve {
    fn draw(&self, key: RecordKey, cx: &mut Context) {
        let rect = self.rect;
        let plots: Vec<_> = (0..self.traces.len())
            .map(|trace| self.plot(key, trace, cx))
            .collect();
        let opaque = self.background.map_or(Rect::EMPTY, |_| rect);
        let mut painter = cx.surface.replace_item(key, rect, opaque);
        if let Some(color) = self.background {
            painter.fill(rect, color);
        }
        if let Some(color) = self.grid {
            let (columns, rows) = (self.divisions.width, self.divisions.height);
            for x in (0..=columns).map(|line| rect.left + line * (rect.width() - 1) / columns) {
                painter.fill(Rect::from_edges(x, rect.top, x + 1, rect.bottom), color);
            }
            for y in (0..=rows).map(|line| rect.top + line * (rect.height() - 1) / rows) {
                painter.fill(Rect::from_edges(rect.left, y, rect.right, y + 1), color);
            }
        }
        for (plot, trace) in plots.iter().zip(&self.traces) {
            plot.draw(&mut painter, rect.origin(), trace.color);
        }
    }

    /// One line of the chart, through as many of its channel's newest samples as fit.
    fn plot(&self, key: RecordKey, index: usize, cx: &mut Context) -> Rc<Plot> {
        let trace = &self.traces[index];
        let samples = &cx.values.channels[usize::from(trace.channel)];
        let fitting = ((self.rect.width() - 1) / self.step + 1) as usize;
        // A range that reaches below zero makes the samples two's complement.
        let value = |sample: &u16| match self.min {
            ..0 => i32::from(*sample as i16),
            _ => i32::from(*sample),
        };
        let values = samples
            .range(samples.len().saturating_sub(fitting)..)
            .map(value);
        let earlier = cx.surface.plots.get(&(key, index)).unwrap_or_default();
        let chart = Chart {
            rect: self.rect,
            min: self.min,
            max: self.max,
            step: self.step,
            pen: trace.width,
        };
        let plot = Rc::new(chart.plot(values.collect(), cx.surface.bounds(), &earlier));
        cx.surface
            .plots
            .insert((key, index), plot.clone(), plot.bytes());
        plot
    }
}
