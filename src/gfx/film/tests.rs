use proptest::prelude::*;

use super::*;
use crate::gfx::Canvas;

const SIZE: Size = Size::new(70, 40);
const PAPER: Color = Color(0x1234);

fn rect() -> impl Strategy<Value = Rect> {
    [-9..80, -9..50, -9..80, -9..50]
        .prop_map(|[a, b, c, d]| Rect::from_corners(Point::new(a, b), Point::new(c, d)))
}

proptest! {
    #![proptest_config(crate::testing::seeded(100))]

    #[test]
    fn redrawing_the_change_leads_from_any_frame_to_any_other(
        edits in prop::collection::vec((rect(), any::<Option<u16>>()), 1..7),
        visits in prop::collection::vec(0..7usize, 1..9),
        (x, y) in (-40..40, -20..20),
    ) {
        let (mut bytes, mut frames) = (Vec::new(), Vec::new());
        let mut pixels = vec![None; SIZE.area()];
        let mut writer = FilmWriter::new(&mut bytes, SIZE);
        for (area, color) in edits {
            let area = area.intersect(SIZE.rect());
            for index in area.rows().flat_map(|y| span(SIZE, area, y)) {
                pixels[index] = color.map(|color| Color(color ^ index as u16));
            }
            writer.add(&pixels, &[area], 10).unwrap();
            frames.push(pixels.clone());
        }
        writer.finish().unwrap();
        let words: Vec<u16> = bytes.as_chunks().0.iter().map(|pair| u16::from_ne_bytes(*pair)).collect();
        prop_assert!(Film::from_words(Box::new(words[..words.len() - 1].to_vec())).is_none());
        let (film, at) = (Film::from_words(Box::new(words)).unwrap(), Point::new(x, y));

        let (mut canvas, mut shown) = (Canvas::new(SIZE, PAPER), None);
        for frame in visits.into_iter().map(|visit| visit % frames.len()) {
            let area = shown.replace(frame).map_or(SIZE.rect(), |from| film.change(from, frame));
            let mut painter = Painter::new(&mut canvas, area.translate(at));
            film.draw(frame, &mut painter, at, &Canvas::new(SIZE, PAPER));
            let mut expected = Canvas::new(SIZE, PAPER);
            for (index, pixel) in (0..).zip(&frames[frame]) {
                let point = at + Point::new(index % SIZE.width, index / SIZE.width);
                Painter::new(&mut expected, SIZE.rect()).pixel(point, pixel.unwrap_or(PAPER), 255);
            }
            prop_assert!(canvas == expected);
        }
    }
}
