//! The overlay that tells whoever brought a card how the update goes.
//!
//! The project runs on beneath it, and it outlasts the switch to the new one.

use std::time::Duration;

use crate::gfx::{
    Align, Color, Face, Figure, Ink, Painter, Point, Raster, Rect, Shape, Size, TextBlock,
    TextFrame, TextStyle, Typesetter,
};
use crate::layers::{Context, Depth, Effect, Layer, LayerId, SectionWriter, Stack, Surface, Touch};

const PLATE: Color = Color::from_hex(0x20_24_29);
const EDGE: Color = Color::from_hex(0x5A_61_6B);
const TRACK: Color = Color::from_hex(0x39_41_4A);
const DETAIL: Color = Color::from_hex(0xC6_CB_D6);
const BLUE: Color = Color::from_hex(0x42_9A_FF);
const GREEN: Color = Color::from_hex(0x39_C7_73);
const RED: Color = Color::from_hex(0xF7_59_52);

/// The size of text on small screens, where the margins are narrow too.
const SMALL_EM: i32 = 11;

/// The smallest text that can be read.
const MIN_EM: i32 = 8;

/// What there is to tell.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum UpdateNews {
    /// So many percent are done.
    Working(u8),
    Installed,
    /// The card's bundle was installed at an earlier time.
    Known,
    /// With the cause.
    Refused(String),
}

impl UpdateNews {
    /// The title, the line beneath the bar, and the bar's colour and percentage.
    fn look(&self) -> (&str, &str, Color, u8) {
        match self {
            Self::Working(percent) => ("Updating", "Leave the card in", BLUE, *percent),
            Self::Installed => ("Update installed", "Take the card out", GREEN, 100),
            Self::Known => ("Nothing new", "This update was installed before", BLUE, 100),
            Self::Refused(cause) => ("Update refused", cause, RED, 100),
        }
    }

    /// How long it stays up, unless it is touched.
    fn time(&self) -> Option<Duration> {
        match self {
            Self::Working(_) => None,
            Self::Installed | Self::Known => Some(Duration::from_secs(10)),
            Self::Refused(_) => Some(Duration::from_secs(30)),
        }
    }
}

/// The overlay.
struct UpdateCard {
    news: UpdateNews,
    due: Option<Duration>,
    area: Rect,
    bar: Rect,
    shapes: Figure,
    texts: [TextBlock; 2],
}

impl UpdateCard {
    /// Takes the largest text with which all of it fits the screen.
    fn new(news: UpdateNews, screen: Rect, typesetter: &mut Typesetter) -> Self {
        let (title, detail, color, percent) = news.look();
        let mut em = (screen.width() / 24)
            .min(screen.height() / 17)
            .max(SMALL_EM);
        let detail = sentences(detail);
        let mut layout = Layout::new(em, screen, title, &detail, typesetter);
        while layout.height() > screen.height() && em > MIN_EM {
            em -= 1;
            layout = Layout::new(em, screen, title, &detail, typesetter);
        }
        let size = Size::new(layout.width, layout.height().min(screen.height()));
        let area = screen.centered(size);
        let inside = area.grow(-layout.padding);
        let row = |top, height| {
            Rect::new(
                Point::new(inside.left, top),
                Size::new(inside.width(), height),
            )
        };
        let bar = row(inside.top + layout.title + layout.gap, layout.bar);
        let length =
            bar.height() + (bar.width() - bar.height()) * i32::from(percent.min(100)) / 100;
        let filled = Rect::new(bar.origin(), Size::new(length, bar.height()));

        let mut shapes = Figure::default();
        let raster = Raster {
            clip: screen,
            antialias: true,
        };
        for (rect, radius, color) in [
            (area, em * 2 / 3, EDGE),
            (area.grow(-1), em * 2 / 3 - 1, PLATE),
            (bar, bar.height() / 2, TRACK),
            (filled, bar.height() / 2, color),
        ] {
            let (radii, ink) = (Size::new(radius, radius), Ink::filled(color));
            if !rect.is_empty() {
                Shape::Rectangle { rect, radii, ink }.add_to(&mut shapes, raster);
            }
        }
        let [title_style, detail_style] = styles(em);
        let texts = [
            (title, title_style, inside.top),
            (detail.as_str(), detail_style, bar.bottom + layout.gap),
        ]
        .map(|(text, style, top)| typesetter.set(text, &style, frame(row(top, 0)), area.grow(-1)));
        Self {
            news,
            due: None,
            area,
            bar,
            shapes,
            texts,
        }
    }
}

/// The measures of the plate and of its rows.
struct Layout {
    width: i32,
    padding: i32,
    gap: i32,
    title: i32,
    bar: i32,
    detail: i32,
}

impl Layout {
    fn new(em: i32, screen: Rect, title: &str, detail: &str, typesetter: &mut Typesetter) -> Self {
        let width = (screen.width() - em).clamp(0, em * 22);
        let padding = if em > SMALL_EM { em } else { em / 2 };
        let column = Size::new(width - 2 * padding, 4096).rect();
        let [title_style, detail_style] = styles(em);
        let mut height = |text, style| {
            let block = typesetter.set(text, style, frame(column), column);
            block.area().height()
        };
        Self {
            width,
            padding,
            gap: padding * 2 / 3,
            title: height(title, &title_style),
            bar: em / 4 * 2,
            detail: height(detail, &detail_style),
        }
    }

    fn height(&self) -> i32 {
        2 * (self.padding + self.gap) + self.title + self.bar + self.detail
    }
}

/// Those of the title and of the detail.
fn styles(em: i32) -> [TextStyle; 2] {
    [
        TextStyle::new(Face::built_in(true, false), em * 5 / 4, Color::WHITE),
        TextStyle::new(Face::default(), em, DETAIL),
    ]
}

fn frame(column: Rect) -> TextFrame {
    TextFrame {
        at: column.origin(),
        width: Some(column.width().max(1)),
        align: Align::Center,
        ..TextFrame::default()
    }
}

/// An error's cause and its cure as a sentence each, of a length that a screen can hold.
fn sentences(message: &str) -> String {
    let sentence = |text: &str| {
        let mut text: String = text.chars().take(200).chain(['.']).collect();
        // A file's name keeps its case.
        let word = text.split(' ').next().unwrap_or_default();
        let starts_with_word = word.bytes().all(|letter| letter.is_ascii_lowercase());
        if let Some(first) = text.get_mut(..1).filter(|_| starts_with_word) {
            first.make_ascii_uppercase();
        }
        text
    };
    match message.rsplit_once("; ") {
        Some((cause, cure)) => format!("{}\n{}", sentence(cause), sentence(cure)),
        None => sentence(message),
    }
}

/// Puts the overlay up, or changes it.
pub fn show(news: UpdateNews, stack: &mut Stack, cx: &mut Context) {
    let mut card = UpdateCard::new(news, cx.surface.bounds(), &mut cx.typesetter);
    card.due = card.news.time().map(|time| cx.clock.uptime() + time);
    let old = stack.all_mut::<UpdateCard>().next();
    // While it works, only its bar changes.
    if let Some(old) = old.filter(|old| old.due.is_none() && card.due.is_none()) {
        cx.surface.top_damage.add(card.bar);
        *old = card;
    } else {
        cx.surface.top_damage.add(card.area);
        stack.add(Box::new(card), cx);
    }
}

/// Lays the overlay out for the screen of a new project, if it is up.
pub fn fit(stack: &mut Stack, cx: &mut Context) {
    if let Some(card) = stack.get_as::<UpdateCard>(Depth::UPDATE) {
        show(card.news.clone(), stack, cx);
    }
}

impl Layer for UpdateCard {
    fn id(&self) -> LayerId {
        Depth::UPDATE.into()
    }

    /// It is not resumed.
    fn save(&self, _: &mut SectionWriter<'_>) {}

    fn draw(&self, painter: &mut Painter<'_>, _: &Surface) {
        self.shapes.draw(painter, Point::ORIGIN);
        self.texts.iter().for_each(|text| text.draw(painter));
    }

    fn deadline(&self) -> Option<Duration> {
        self.due
    }

    fn advance(&mut self, cx: &mut Context) {
        cx.outputs.request(Effect::Close(Depth::UPDATE));
    }

    /// Keeps a press from the controls that it hides, and lets that dismiss a result.
    fn intercept(&mut self, touch: Touch, cx: &mut Context) -> bool {
        let is_hit = matches!(touch, Touch::Down(at) if self.area.contains(at));
        if is_hit && self.due.is_some() {
            self.advance(cx);
        }
        // In a replay this press would reach what lies beneath.
        cx.outputs.is_unrepeatable |= is_hit;
        is_hit
    }

    fn close(&self, cx: &mut Context) {
        cx.surface.top_damage.add(self.area);
    }
}
