//! Drawing on a canvas, within a clip.

use super::canvas::rows;
use super::kernels::Same;
use super::{Canvas, Color, Coverage, Picture, Point, Rect, kernels};

/// How a picture's pixels combine with what is beneath.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Blend {
    /// Every pixel replaces the old one, whatever its alpha.
    Copy,
    /// By the picture's alpha, if it has any.
    Alpha,
    /// As `Alpha`, with this opacity applied to the whole picture.
    Faded(u8),
    /// Black is clear; alpha is ignored.
    KeyBlack,
}

impl Blend {
    /// Whether nothing shows through `picture` when it is drawn this way.
    pub fn is_opaque(self, picture: &Picture) -> bool {
        self == Self::Copy || (self == Self::Alpha && picture.alphas().is_none())
    }
}

/// Draws on a canvas and never outside its clip.
pub struct Painter<'a> {
    canvas: &'a mut Canvas,
    clip: Rect,
}

impl<'a> Painter<'a> {
    pub fn new(canvas: &'a mut Canvas, clip: Rect) -> Self {
        let clip = clip.intersect(canvas.bounds());
        Self { canvas, clip }
    }

    /// A painter for the part of the clip that lies in `area`.
    pub fn within(&mut self, area: Rect) -> Painter<'_> {
        Painter::new(self.canvas, self.clip.intersect(area))
    }

    pub fn clip(&self) -> Rect {
        self.clip
    }

    #[cfg(test)]
    pub fn pixel(&mut self, at: Point, color: Color, alpha: u8) {
        if self.clip.contains(at) {
            let index = self.index(at);
            let pixel = &mut self.canvas.pixels_mut()[index];
            *pixel = kernels::mix(*pixel, color.0, alpha);
        }
    }

    /// The canvas from a pixel of the clip on, and its width. The caller keeps to the clip.
    pub(super) fn pixels_from(&mut self, at: Point) -> (&mut [u16], usize) {
        let (index, width) = (self.index(at), self.canvas.size().width as usize);
        (&mut self.canvas.pixels_mut()[index..], width)
    }

    fn index(&self, at: Point) -> usize {
        (at.y * self.canvas.size().width + at.x) as usize
    }

    pub fn fill(&mut self, area: Rect, color: Color) {
        self.canvas.block(area.intersect(self.clip)).fill(color.0);
    }

    /// The rows of the part of `area` that lies in the clip.
    pub(super) fn rows_mut(&mut self, area: Rect) -> impl Iterator<Item = &mut [u16]> {
        self.canvas.rows_mut(area.intersect(self.clip))
    }

    /// Copies the whole clip from the same place of `source`.
    pub fn copy(&mut self, source: &Canvas) {
        self.canvas.copy_from(source, self.clip);
    }

    /// Copies the pixels that `coverage` touches from a canvas of the same size.
    pub fn copy_under(&mut self, coverage: &Coverage, source: &Canvas) {
        let runs = coverage.place(Point::ORIGIN, self.clip, self.canvas.size().width);
        runs.copy(self.canvas.pixels_mut(), source.pixels());
    }

    /// Copies from `source` the pixels that `picture` touches at `at`.
    pub fn copy_under_picture(&mut self, picture: &Picture, at: Point, source: &Canvas) {
        let (area, part) = self.visible(picture, at);
        let Some(alphas) = picture.alphas() else {
            return self.canvas.copy_from(source, area);
        };
        let pairs = self.canvas.rows_mut(area).zip(source.rows(area));
        for ((to, from), alphas) in pairs.zip(rows(alphas, picture.size(), part)) {
            kernels::pixels_where_masked(to, from, alphas);
        }
    }

    /// Draws `coverage`, moved by `offset`, in one colour.
    pub fn coverage(&mut self, coverage: &Coverage, offset: Point, color: Color) {
        if coverage.bounds().translate(offset).overlaps(self.clip) {
            let runs = coverage.place(offset, self.clip, self.canvas.size().width);
            runs.paint(self.canvas.pixels_mut(), color.0);
        }
    }

    /// Draws `picture` with its top left corner at `at`.
    pub fn picture(&mut self, picture: &Picture, at: Point, blend: Blend) {
        let (area, part) = self.visible(picture, at);
        let Some((pixels, alphas)) = planes(picture, part) else {
            return;
        };
        let (block, stride) = (self.canvas.block(area), picture.size().width as usize);
        match (blend, alphas) {
            (Blend::Copy, _) | (Blend::Alpha, None) => block.copy(pixels, stride),
            (Blend::Alpha, Some(alphas)) => block.blend(pixels, alphas, stride, u8::MAX),
            (Blend::Faded(opacity), Some(alphas)) => block.blend(pixels, alphas, stride, opacity),
            (Blend::Faded(opacity), None) => block.blend(pixels, Same(u8::MAX), stride, opacity),
            (Blend::KeyBlack, _) => {
                let sources = rows(picture.pixels(), picture.size(), part);
                for (row, source) in self.canvas.rows_mut(area).zip(sources) {
                    kernels::pixels_unless_black(row, source);
                }
            }
        }
    }

    /// Draws the shape of `picture` in one colour, at an opacity.
    pub fn silhouette(&mut self, picture: &Picture, at: Point, color: Color, opacity: u8) {
        let (area, part) = self.visible(picture, at);
        let Some((_, alphas)) = planes(picture, part) else {
            return;
        };
        let (block, stride) = (self.canvas.block(area), picture.size().width as usize);
        match alphas {
            Some(alphas) => block.blend(Same(color.0), alphas, stride, opacity),
            None => block.blend(Same(color.0), Same(u8::MAX), stride, opacity),
        }
    }

    /// What shows of `picture` at `at`: on the canvas, and in the picture.
    fn visible(&self, picture: &Picture, at: Point) -> (Rect, Rect) {
        let area = Rect::new(at, picture.size()).intersect(self.clip);
        (area, area.translate(Point::ORIGIN - at))
    }
}

/// The pixels and alphas of `picture` from the top left corner of `part` on, unless that is empty.
fn planes(picture: &Picture, part: Rect) -> Option<(&[u16], Option<&[u8]>)> {
    if part.is_empty() {
        return None;
    }
    let first = part.top as usize * picture.size().width as usize + part.left as usize;
    let alphas = picture.alphas().map(|plane| &plane[first..]);
    Some((&picture.pixels()[first..], alphas))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::gfx::Size;

    const SCREEN: Size = Size::new(40, 12);
    const PAPER: Color = Color(0x1234);

    fn point() -> impl Strategy<Value = Point> {
        let coordinate = || prop_oneof![8 => -50..50, 1 => -70_000..70_000];
        (coordinate(), coordinate()).prop_map(|(x, y)| Point::new(x, y))
    }

    fn rect() -> impl Strategy<Value = Rect> {
        (point(), point()).prop_map(|(a, b)| Rect::from_corners(a, b))
    }

    /// Masks with long stretches, so that every kind of run occurs.
    fn mask() -> impl Strategy<Value = (Size, Vec<u8>)> {
        let stretch = (prop_oneof![Just(0), Just(255), any::<u8>()], 1..20usize);
        (1..60, 1..20, prop::collection::vec(stretch, 1..40)).prop_map(|(w, h, stretches)| {
            let size = Size::new(w, h);
            let alphas = stretches
                .iter()
                .flat_map(|&(alpha, count)| vec![alpha; count]);
            (size, alphas.cycle().take(size.area()).collect())
        })
    }

    /// The screen, worked out a pixel at a time.
    fn expected(clip: Rect, item: Rect, pixel: impl Fn(usize) -> (u16, u8)) -> Vec<u16> {
        let points =
            (0..SCREEN.height).flat_map(|y| (0..SCREEN.width).map(move |x| Point::new(x, y)));
        points
            .map(|point| {
                if !clip.contains(point) || !item.contains(point) {
                    return PAPER.0;
                }
                let inside = point - item.origin();
                let (color, alpha) = pixel((inside.y * item.width() + inside.x) as usize);
                kernels::mix(PAPER.0, color, alpha)
            })
            .collect()
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(1000))]

        #[test]
        fn a_fill_is_clipped_exactly(clip in rect(), area in rect()) {
            let mut canvas = Canvas::new(SCREEN, PAPER);
            Painter::new(&mut canvas, clip).fill(area, Color::WHITE);
            let visible = area.intersect(SCREEN.rect());
            prop_assert_eq!(canvas.pixels(), expected(clip, visible, |_| (0xFFFF, 255)));
        }

        #[test]
        fn a_picture_is_clipped_exactly(clip in rect(), at in point(), (size, alphas) in mask()) {
            let pixel = |index: usize| ((index * 2531) as u16, alphas[index]);
            let pixels = (0..size.area()).map(pixel).map(|(color, alpha)| (Color(color), alpha));
            let picture = Picture::from_pixels(size, true, pixels);
            let mut canvas = Canvas::new(SCREEN, PAPER);
            Painter::new(&mut canvas, clip).picture(&picture, at, Blend::Alpha);
            prop_assert_eq!(canvas.pixels(), expected(clip, Rect::new(at, size), pixel));
        }

        #[test]
        fn coverage_is_clipped_exactly(clip in rect(), at in point(), (size, alphas) in mask()) {
            let coverage = Coverage::from_mask(size.rect(), &alphas);
            let mut canvas = Canvas::new(SCREEN, PAPER);
            Painter::new(&mut canvas, clip).coverage(&coverage, at, Color::WHITE);
            let pixel = |index: usize| (0xFFFF, alphas[index]);
            prop_assert_eq!(canvas.pixels(), expected(clip, Rect::new(at, size), pixel));
        }
    }
}
