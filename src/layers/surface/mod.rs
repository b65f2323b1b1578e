//! The drawing model: backdrop, paint and live items on one buffer.
//!
//! Paint is needed apart from the screen only where a live item covers it. So a
//! tile of it is saved when a live item first touches that tile, and everywhere
//! else the screen is the paint. A page change then costs one copy, not two.

mod items;
mod readings;
mod saving;
mod screen;

use std::rc::Rc;
use std::sync::Arc;

use foldhash::HashSet;

pub use items::{Footprint, Items, Raised};
pub use readings::Reading;
pub use saving::{Layout, take_plane};

use self::readings::Readings;
use self::screen::Screen;
use crate::assets::PictureId;
use crate::gfx::{Blend, Canvas, Color, Damage, Figure, Painter, Picture, Plot, Point, Rect, Size};
use crate::lru::Lru;
use crate::protocol::RecordKey;

/// Room for the runs of a few hundred large shapes.
const FIGURE_BYTES: usize = 1 << 20;

/// Room for a dozen lines across the screen.
const PLOT_BYTES: usize = 256 << 10;

/// The side of a tile is two to the power of this.
const TILE_BITS: i32 = 5;

/// What erasing reveals.
enum Backdrop {
    Color(Color),
    Picture(PictureId, Arc<Picture>, Point),
    /// A styled rectangle, or the screen as a picture with clear parts left it.
    Snapshot(Canvas),
}

impl Backdrop {
    fn draw(&self, painter: &mut Painter<'_>, screen: Rect) {
        match self {
            Self::Color(color) => painter.fill(screen, *color),
            Self::Picture(_, picture, at) => painter.picture(picture, *at, Blend::Copy),
            Self::Snapshot(canvas) => painter.copy(canvas),
        }
    }
}

/// The screen without its overlays.
pub struct Surface {
    screen: Screen,
    /// The paint, valid in the tiles that `saved` marks.
    paint: Canvas,
    saved: Vec<bool>,
    /// Around every saved tile.
    saved_area: Rect,
    tiles: Size,
    backdrop: Backdrop,
    /// What has changed of it, and of the overlays beneath a held picture.
    pub damage: Damage,
    /// What has changed from a held picture up, and so shows even while the display is held.
    pub top_damage: Damage,
    pub items: Items,
    /// The records that an `above` list names.
    pub stays_above: Arc<HashSet<RecordKey>>,
    figures: Lru<RecordKey, Rc<Figure>>,
    /// The lines of charts, by the record and the number of the line.
    pub plots: Lru<(RecordKey, usize), Rc<Plot>>,
    pub readings: Readings,
}

impl Surface {
    pub fn new(size: Size, background: Color) -> Self {
        let tiles = tiles_of(size.rect()).size();
        Self {
            screen: Screen::new(Canvas::new(size, background)),
            paint: Canvas::new(size, Color::BLACK),
            saved: vec![false; tiles.area()],
            saved_area: Rect::EMPTY,
            tiles,
            backdrop: Backdrop::Color(background),
            damage: size.rect().into(),
            top_damage: Damage::default(),
            items: Items::default(),
            stays_above: Arc::default(),
            figures: Lru::new(FIGURE_BYTES),
            plots: Lru::new(PLOT_BYTES),
            readings: Readings::default(),
        }
    }

    /// The pixels. A clone keeps them as they are now, at no cost unless it outlasts a change.
    pub fn screen(&self) -> &Arc<Canvas> {
        self.screen.get()
    }

    pub fn bounds(&self) -> Rect {
        self.paint.bounds()
    }

    /// Marks an area whose overlays have changed.
    pub fn mark_damaged(&mut self, area: Rect) {
        self.damage.add(area.intersect(self.bounds()));
    }

    /// Marks an area whose pixels change.
    fn change(&mut self, area: Rect) {
        self.mark_damaged(area);
        self.readings.mark_overdrawn(area);
    }

    /// Draws paint, which covers live items. `draw` may be called twice.
    pub fn paint(&mut self, area: Rect, draw: impl Fn(&mut Painter<'_>)) {
        draw(&mut Painter::new(self.screen.edit(area), area));
        let under_items = self.saved_area.intersect(area);
        if self.saved_flags(under_items).any(|row| row.contains(&true)) {
            draw(&mut Painter::new(&mut self.paint, under_items));
        }
        self.change(area);
    }

    pub fn paint_picture(&mut self, picture: &Picture, at: Point, blend: Blend) {
        self.paint(Rect::new(at, picture.size()), |painter| {
            painter.picture(picture, at, blend)
        });
    }

    pub fn paint_figure(&mut self, figure: &Figure, offset: Point) {
        self.paint(figure.bounds().translate(offset), |painter| {
            figure.draw(painter, offset)
        });
    }

    /// Paints the backdrop over `area`.
    pub fn erase(&mut self, area: Rect) {
        let bounds = self.bounds();
        let under_items = self.saved_area.intersect(area);
        for (canvas, area) in [
            (self.screen.edit(area), area),
            (&mut self.paint, under_items),
        ] {
            self.backdrop.draw(&mut Painter::new(canvas, area), bounds);
        }
        self.change(area);
    }

    /// Restores the paint in `area`, and gives a painter for a live item there.
    pub fn live(&mut self, area: Rect) -> Painter<'_> {
        self.live_with(area, Rect::EMPTY)
    }

    /// As [`Surface::live`], for an item that will set every pixel of `opaque`.
    pub fn live_with(&mut self, area: Rect, opaque: Rect) -> Painter<'_> {
        let (mut painter, paint) = self.live_over(area);
        if !opaque.covers(area) {
            painter.copy(paint);
        }
        painter
    }

    /// A painter for a live item that sets every pixel of `area`, and the paint for it to show.
    pub fn live_over(&mut self, area: Rect) -> (Painter<'_>, &Canvas) {
        self.save(area);
        self.change(area);
        (Painter::new(self.screen.overwrite(area), area), &self.paint)
    }

    /// As [`Surface::live`], but restores just the pixels that `figure` touches.
    pub fn live_under(&mut self, figure: &Figure) -> Painter<'_> {
        let area = figure.bounds();
        self.save(area);
        self.change(area);
        let mut painter = Painter::new(self.screen.edit(area), area);
        figure.restore(&mut painter, &self.paint);
        painter
    }

    /// Erases a live item from where it was last, and gives a painter for its new area.
    /// The item will set every pixel of `opaque`.
    pub fn replace_item(&mut self, key: RecordKey, area: Rect, opaque: Rect) -> Painter<'_> {
        if !matches!(self.items.footprints.get(&key), Some(Footprint::Rect(earlier)) if area.covers(*earlier))
        {
            self.erase_item(key);
        }
        self.items.footprints.insert(key, Footprint::Rect(area));
        self.live_with(area, opaque)
    }

    /// Erases a live item from where it was last, and draws it as `figure`.
    pub fn replace_figure(&mut self, key: RecordKey, figure: Figure) {
        self.erase_item(key);
        figure.draw(&mut self.live_under(&figure), Point::ORIGIN);
        self.items.footprints.insert(key, Footprint::Figure(figure));
    }

    pub fn erase_item(&mut self, key: RecordKey) {
        match self.items.footprints.remove(&key) {
            Some(Footprint::Rect(area)) => _ = self.live(area),
            Some(Footprint::Figure(figure)) => _ = self.live_under(&figure),
            Some(Footprint::Arc(..)) | None => {}
        }
    }

    /// Notes how a record was drawn, if any video or button wants it above.
    pub fn raise(&mut self, key: RecordKey, look: impl FnOnce() -> Raised) {
        if self.stays_above.contains(&key) {
            self.items.raised.insert(key, look());
        }
    }

    /// Draws these records again over an overlay.
    pub fn draw_above(&self, keys: &[RecordKey], painter: &mut Painter<'_>) {
        for key in keys {
            self.items.draw_above(*key, painter, self.screen());
        }
    }

    /// A record's figure, which `make` is asked for only once.
    pub fn figure(&mut self, key: RecordKey, make: impl FnOnce() -> Figure) -> Rc<Figure> {
        self.figures.get(&key).unwrap_or_else(|| {
            let figure = Rc::new(make());
            self.figures.insert(key, figure.clone(), figure.bytes());
            figure
        })
    }

    /// For each row of tiles that `area` touches, which of them are saved.
    fn saved_flags(&self, area: Rect) -> impl Iterator<Item = &[bool]> {
        let tiles = tiles_of(area.intersect(self.bounds()));
        tiles.rows().map(move |row| {
            &self.saved[(row * self.tiles.width + tiles.left) as usize..][..tiles.width() as usize]
        })
    }

    fn save(&mut self, area: Rect) {
        let tiles = tiles_of(area.intersect(self.bounds()));
        for row in tiles.rows() {
            for column in tiles.left..tiles.right {
                if !std::mem::replace(
                    &mut self.saved[(row * self.tiles.width + column) as usize],
                    true,
                ) {
                    let at = Point::new(column << TILE_BITS, row << TILE_BITS);
                    let tile = Rect::new(at, Size::new(1 << TILE_BITS, 1 << TILE_BITS));
                    self.paint.copy_from(self.screen.get(), tile);
                    self.saved_area = self.saved_area.union(tile);
                }
            }
        }
    }

    /// Makes a colour the backdrop and shows it.
    pub fn fill_page(&mut self, color: Color) {
        self.show_backdrop(Backdrop::Color(color));
    }

    /// Makes a picture that covers the screen the backdrop and shows it.
    pub fn picture_page(&mut self, id: PictureId, picture: &Arc<Picture>, at: Point, blend: Blend) {
        if blend.is_opaque(picture) {
            return self.show_backdrop(Backdrop::Picture(id, picture.clone(), at));
        }
        let mut blended = Canvas::clone(self.screen());
        Painter::new(&mut blended, self.bounds()).picture(picture, at, blend);
        self.show_backdrop(Backdrop::Snapshot(blended));
    }

    /// Makes a figure the backdrop and shows it, with `background` wherever it does not reach.
    pub fn figure_page(&mut self, figure: &Figure, background: Color) {
        let mut page = Canvas::new(self.bounds().size(), background);
        figure.draw(&mut Painter::new(&mut page, self.bounds()), Point::ORIGIN);
        self.show_backdrop(Backdrop::Snapshot(page));
    }

    fn show_backdrop(&mut self, backdrop: Backdrop) {
        let bounds = self.bounds();
        backdrop.draw(
            &mut Painter::new(self.screen.overwrite(bounds), bounds),
            bounds,
        );
        self.backdrop = backdrop;
        self.saved.fill(false);
        self.readings = Readings::default();
        self.saved_area = Rect::EMPTY;
        self.mark_damaged(bounds);
    }
}

/// The tiles that an area of the screen touches.
fn tiles_of(area: Rect) -> Rect {
    let round_up = |edge: i32| (edge + (1 << TILE_BITS) - 1) >> TILE_BITS;
    Rect::from_edges(
        area.left >> TILE_BITS,
        area.top >> TILE_BITS,
        round_up(area.right),
        round_up(area.bottom),
    )
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    const SIZE: Size = Size::new(100, 70);

    proptest! {
        #![proptest_config(crate::testing::seeded(300))]

        /// The model keeps a whole buffer for each term.
        #[test]
        fn saving_tiles_behaves_like_three_whole_buffers(
            steps in prop::collection::vec((0..10u8, [-20..120, -20..90, -20..120, -20..90], any::<u16>()), 1..30),
        ) {
            let mut surface = Surface::new(SIZE, Color::BLACK);
            let [mut backdrop, mut paint, mut screen] = [(); 3].map(|()| Canvas::new(SIZE, Color::BLACK));
            for (kind, [x0, y0, x1, y1], color) in steps {
                let (area, color) = (Rect::from_corners(Point::new(x0, y0), Point::new(x1, y1)), Color(color));
                let draw = |painter: &mut Painter<'_>| painter.fill(area.grow(-3), color);
                match kind {
                    0..=3 => {
                        draw(&mut surface.live(area));
                        screen.copy_from(&paint, area);
                        draw(&mut Painter::new(&mut screen, area));
                    }
                    4..=7 => {
                        surface.paint(area, draw);
                        draw(&mut Painter::new(&mut paint, area));
                        draw(&mut Painter::new(&mut screen, area));
                    }
                    8 => {
                        surface.erase(area);
                        paint.copy_from(&backdrop, area);
                        screen.copy_from(&backdrop, area);
                    }
                    _ => {
                        surface.fill_page(color);
                        [backdrop, paint, screen] = [(); 3].map(|()| Canvas::new(SIZE, color));
                    }
                }
                prop_assert!(**surface.screen() == screen);
            }
        }
    }
}
