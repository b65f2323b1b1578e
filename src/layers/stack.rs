//! The layers that there are now, in their order.

use std::any::Any;
use std::ops::RangeBounds;
use std::time::Duration;

use super::{Change, Context, Depth, Layer, LayerId, Touch};
use crate::gfx::{Painter, Point, Rect};
use crate::protocol::RecordKey;

/// Lowest first. Of those at one depth, the earliest comes first.
#[derive(Default)]
pub struct Stack(Vec<(LayerId, Box<dyn Layer>)>);

impl Stack {
    /// Adds a layer, and closes any that has its place.
    pub fn add(&mut self, layer: Box<dyn Layer>, cx: &mut Context) {
        let id = layer.id();
        self.close_where(|old| old.has_place_of(id), cx);
        let index = self.0.partition_point(|(old, _)| old.depth <= id.depth);
        self.0.insert(index, (id, layer));
    }

    pub fn close(&mut self, depth: Depth, cx: &mut Context) {
        self.close_where(|id| id.depth == depth, cx);
    }

    pub fn close_where(&mut self, is_meant: impl Fn(LayerId) -> bool, cx: &mut Context) {
        for (_, layer) in self.0.extract_if(.., |(id, _)| is_meant(*id)) {
            layer.close(cx);
        }
    }

    /// Closes the layer of a record, if it has one, and erases what that drew on the surface.
    pub fn erase(&mut self, key: RecordKey, cx: &mut Context) {
        if self.record_mut(key).is_some() {
            self.close_where(|id| id.record == Some(key), cx);
            cx.surface.erase_item(key);
        }
    }

    /// Makes room for a record: erases any of its kind that starts at the same corner.
    pub fn erase_at(&mut self, key: RecordKey, corner: Point, cx: &mut Context) {
        let rival = |(id, layer): &(LayerId, Box<dyn Layer>)| {
            id.record
                .filter(|it| it.opcode == key.opcode && layer.corner() == Some(corner))
        };
        if let Some(rival) = self.0.iter().find_map(rival) {
            self.erase(rival, cx);
        }
    }

    /// Ends all that belongs to the page. The caller draws the new backdrop.
    pub fn change_page(&mut self, cx: &mut Context) {
        self.close_where(|id| id.record.is_some(), cx);
        cx.forget_page();
    }

    /// Lowest first.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (LayerId, &dyn Layer)> {
        self.0.iter().map(|(id, layer)| (*id, &**layer))
    }

    /// Those at `depth` and above, highest first.
    pub fn down_to(&self, depth: Depth) -> impl Iterator<Item = (LayerId, &dyn Layer)> {
        let layers = self.iter().rev();
        layers.take_while(move |(id, _)| id.depth >= depth)
    }

    /// The layer that has this place.
    pub fn get(&self, place: impl Into<LayerId>) -> Option<&dyn Layer> {
        let place = place.into();
        let mut layers = self.down_to(place.depth);
        layers.find_map(|(id, layer)| id.has_place_of(place).then_some(layer))
    }

    pub fn get_mut(&mut self, place: LayerId) -> Option<&mut dyn Layer> {
        let found = self.0.iter_mut().find(|(id, _)| id.has_place_of(place));
        found.map(|(_, layer)| &mut **layer)
    }

    /// The layer of this record.
    pub fn record_mut(&mut self, key: RecordKey) -> Option<&mut dyn Layer> {
        let found = self.0.iter_mut().find(|(id, _)| id.record == Some(key));
        found.map(|(_, layer)| &mut **layer)
    }

    /// The layer that has this place, if it is a `T`.
    pub fn get_as<T: Layer>(&self, place: impl Into<LayerId>) -> Option<&T> {
        (self.get(place)? as &dyn Any).downcast_ref()
    }

    /// Every layer that is a `T`.
    pub fn all<T: Layer>(&self) -> impl Iterator<Item = &T> {
        self.iter()
            .filter_map(|(_, layer)| (layer as &dyn Any).downcast_ref())
    }

    pub fn all_mut<T: Layer>(&mut self) -> impl Iterator<Item = &mut T> {
        let layers = self.0.iter_mut();
        layers.filter_map(|(_, layer)| (&mut **layer as &mut dyn Any).downcast_mut())
    }

    /// Draws the painter's clip of the surface, and of the overlays at these `depths`.
    pub fn draw(&self, depths: impl RangeBounds<Depth>, painter: &mut Painter<'_>, cx: &Context) {
        let start = self.0.partition_point(|(id, _)| id.depth < Depth::VIDEO);
        let count = self.0[start..].partition_point(|(id, _)| depths.contains(&id.depth));
        let (overlays, area) = (&self.0[start..][..count], painter.clip());
        let lowest = overlays.iter().rposition(|(_, layer)| layer.hides(area));
        if lowest.is_none() {
            painter.copy(cx.surface.screen());
        }
        for (_, layer) in &overlays[lowest.unwrap_or(0)..] {
            layer.draw(painter, &cx.surface);
        }
    }

    pub fn deadline(&self) -> Option<Duration> {
        self.iter().filter_map(|(_, layer)| layer.deadline()).min()
    }

    /// Advances those at these `depths` whose deadlines have come.
    pub fn advance(&mut self, depths: impl RangeBounds<Depth>, cx: &mut Context) {
        let now = cx.clock.uptime();
        for (id, layer) in &mut self.0 {
            if depths.contains(&id.depth) && layer.deadline().is_some_and(|due| due <= now) {
                layer.advance(cx);
            }
        }
    }

    pub fn notify(&mut self, change: Change, cx: &mut Context) {
        for (_, layer) in &mut self.0 {
            layer.notify(change, cx);
        }
    }

    /// See [`Layer::intercept`].
    pub fn intercept(&mut self, touch: Touch, cx: &mut Context) -> bool {
        let mut layers = self.0.iter_mut().rev();
        layers.any(|(_, layer)| layer.intercept(touch, cx))
    }

    /// See [`Layer::is_modal`].
    pub fn has_modal(&self) -> bool {
        self.iter().any(|(_, layer)| layer.is_modal())
    }

    /// Offers a finger to each depth from the top, and gives the layer that takes it.
    pub fn press(&mut self, at: Point, cx: &mut Context) -> Option<LayerId> {
        let depths = self.0.chunk_by_mut(|one, next| one.0.depth == next.0.depth);
        let mut layers = depths.rev().flatten();
        layers.find_map(|(id, layer)| (layer.press(at, cx) || layer.is_modal()).then_some(*id))
    }

    /// Each record's layer that a finger can reach, and the rectangle around it.
    pub fn touch_areas(&self) -> impl Iterator<Item = (RecordKey, Rect)> {
        let lowest = self.0.iter().rposition(|(_, layer)| layer.is_modal());
        let layers = self.iter().skip(lowest.unwrap_or(0));
        layers.filter_map(|(id, layer)| id.record.zip(layer.touch_area()))
    }
}
