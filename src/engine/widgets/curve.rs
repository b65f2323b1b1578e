//! B2 and B3: channels of samples, and the charts that follow them.

use std::collections::VecDeque;
use std::rc::Rc;

use serde::{Deserialize, Serialize};

use crate::engine::Engine;
use crate::gfx::{Chart, Plot, Rect};
use crate::project::records::{Curve, Trace};
use crate::protocol::{CHANNELS, Opcode, RecordKey};

/// How many samples a channel remembers.
const HISTORY: usize = 2048;

/// The newest samples of each channel. They outlive a page change.
#[derive(Default, Serialize, Deserialize)]
pub struct Channels([VecDeque<u16>; CHANNELS]);

impl Engine {
    pub(in crate::engine) fn add_samples(&mut self, channel: u8, samples: &[[u8; 2]]) {
        let history = &mut self.channels.0[usize::from(channel)];
        history.drain(
            ..(history.len() + samples.len())
                .saturating_sub(HISTORY)
                .min(history.len()),
        );
        history.extend(samples.iter().copied().map(u16::from_be_bytes));
        let project = self.project.clone();
        for id in self.page.curves.clone() {
            if let Ok(record) = project.records.curves.get(id)
                && record.traces.iter().any(|trace| trace.channel == channel)
            {
                self.draw_curve(id, record);
            }
        }
    }

    pub(in crate::engine) fn show_curve(&mut self, id: u8, record: &Curve) {
        let curves = &self.project.records.curves;
        let is_replaced = |old: &mut u8| {
            curves
                .get(*old)
                .is_ok_and(|old| old.rect.origin() == record.rect.origin())
        };
        let replaced: Vec<_> = self.page.curves.extract_if(.., is_replaced).collect();
        for old in replaced {
            self.erase_live(RecordKey::new(Opcode::CURVE, old));
        }
        for trace in record.traces.iter().filter(|_| record.clear) {
            self.channels.0[usize::from(trace.channel)].clear();
        }
        self.page.curves.push(id);
        self.draw_curve(id, record);
    }

    fn draw_curve(&mut self, id: u8, record: &Curve) {
        let rect = record.rect;
        let plots: Vec<_> = (0..record.traces.len())
            .map(|trace| self.plot(id, record, trace))
            .collect();
        let opaque = record.background.map_or(Rect::EMPTY, |_| rect);
        let mut painter = self.replace_live_with(RecordKey::new(Opcode::CURVE, id), rect, opaque);
        if let Some(color) = record.background {
            painter.fill(rect, color);
        }
        if let Some(color) = record.grid {
            let (columns, rows) = (record.divisions.width, record.divisions.height);
            for left in (0..=columns).map(|line| rect.left + line * (rect.width() - 1) / columns) {
                painter.fill(
                    Rect {
                        left,
                        right: left + 1,
                        ..rect
                    },
                    color,
                );
            }
            for top in (0..=rows).map(|line| rect.top + line * (rect.height() - 1) / rows) {
                painter.fill(
                    Rect {
                        top,
                        bottom: top + 1,
                        ..rect
                    },
                    color,
                );
            }
        }
        for (plot, trace) in plots.iter().zip(&record.traces) {
            plot.draw(&mut painter, rect.origin(), trace.color);
        }
    }

    /// One line of a chart, through as many of its channel's newest samples as fit.
    fn plot(&mut self, id: u8, record: &Curve, trace: usize) -> Rc<Plot> {
        let Curve {
            rect,
            min,
            max,
            step,
            ..
        } = *record;
        let Trace {
            channel,
            width: pen,
            ..
        } = record.traces[trace];
        let history = &self.channels.0[usize::from(channel)];
        let fitting = ((rect.width() - 1) / step + 1) as usize;
        // A range that reaches below zero makes the samples two's complement.
        let value = |sample: &u16| match min {
            ..0 => i32::from(*sample as i16),
            _ => i32::from(*sample),
        };
        let values = history
            .range(history.len().saturating_sub(fitting)..)
            .map(value);
        let earlier = self.plots.get(&(id, trace)).unwrap_or_default();
        let chart = Chart {
            rect,
            min,
            max,
            step,
            pen,
        };
        let plot = Rc::new(chart.plot(values.collect(), self.surface.bounds(), &earlier));
        self.plots.insert((id, trace), plot.clone(), plot.bytes());
        plot
    }
}
