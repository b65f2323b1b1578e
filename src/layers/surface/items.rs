//! What is remembered of the live items on a page.

use std::sync::Arc;

use foldhash::HashMap;
use serde::{Deserialize, Serialize};

use crate::gfx::{Blend, Canvas, Figure, Highlight, Painter, Picture, Point, Rect, TextBlock};
use crate::protocol::RecordKey;

#[derive(Default, Serialize, Deserialize)]
pub struct Items {
    /// Where each live item was drawn last, so that its next update can erase that.
    pub footprints: HashMap<RecordKey, Footprint>,
    /// What has been drawn of the records that stay above a video or a held button.
    pub raised: HashMap<RecordKey, Raised>,
}

/// The pixels that a live item took when it was drawn last.
#[derive(Serialize, Deserialize)]
pub enum Footprint {
    Rect(Rect),
    /// For a needle or a ring slider, whose rectangle holds other items too.
    Figure(Figure),
    /// The start and sweep of a ring. Only the ring's next update erases it.
    Arc(u16, u16),
}

/// How to draw a record again above a video or a held button, with no background of its own.
#[derive(Serialize, Deserialize)]
pub enum Raised {
    Pictures(Vec<(Arc<Picture>, Point)>),
    Text(TextBlock),
    HighlightedText(TextBlock, Highlight),
}

impl Raised {
    pub fn text(mut block: TextBlock) -> Self {
        match block.highlight.take() {
            Some(highlight) => Self::HighlightedText(block, highlight),
            None => Self::Text(block),
        }
    }
}

impl Items {
    /// Draws a record again over an overlay, if it is on the page that `screen` shows.
    pub fn draw_above(&self, key: RecordKey, painter: &mut Painter<'_>, screen: &Canvas) {
        match (self.raised.get(&key), self.footprints.get(&key)) {
            (Some(Raised::Pictures(pictures)), _) => {
                for (picture, at) in pictures {
                    painter.picture(picture, *at, Blend::Alpha);
                }
            }
            (Some(Raised::Text(block)), _) => block.draw(painter),
            (Some(Raised::HighlightedText(block, highlight)), _) => {
                block.draw_over(painter, highlight)
            }
            (None, Some(Footprint::Rect(area))) => painter.within(*area).copy(screen),
            (None, Some(Footprint::Figure(figure))) => figure.draw(painter, Point::ORIGIN),
            (None, Some(Footprint::Arc(..)) | None) => {}
        }
    }
}
