//! The tables of pagers and galleries.

use crate::assets::PictureId;
use crate::gfx::{Point, Rect};
use crate::protocol::{Actions, Event};
use crate::reader::{FLAG, Fields, List, Nested, Number, POINT, Word};
use crate::records::button::{Button, button};

/// A drag this long, or of a quarter of the window if that is less, turns the page.
const TURNING_DRAG: i32 = 50;

/// A button on a page of a pager.
pub struct Icon {
    pub id: u8,
    pub button: Button,
}

pub struct StripPage {
    pub picture: PictureId,
    pub icons: Vec<Icon>,
    /// Run whenever the page comes to rest.
    pub actions: Actions,
}

/// `[[pager]]` and `[[gallery]]`
pub struct Strip {
    /// At least one.
    pub pages: Vec<StripPage>,
    pub at: Point,
    pub vertical: bool,
    pub wrap: bool,
    /// The number that events give the first page.
    pub first_page: u8,
    /// Whether a drag against the first or last page is reported.
    pub report_ends: bool,
}

impl Strip {
    fn read(fields: &mut Fields<'_, '_>, pages: Vec<StripPage>) -> Self {
        const VERTICAL: Word<bool> = Word(&[
            ("horizontal", false),
            ("vertical", true),
            ("x", false),
            ("y", true),
        ]);
        let at = fields.or_default("at", POINT);
        for page in &pages {
            fields.covers_picture(page.picture, at);
        }
        Self {
            pages,
            at,
            vertical: fields.or("axis", VERTICAL, false),
            wrap: fields.or("wrap", FLAG, false),
            first_page: 0,
            report_ends: false,
        }
    }

    pub fn along(&self, point: Point) -> i32 {
        if self.vertical { point.y } else { point.x }
    }

    pub fn shift(&self, by: i32) -> Point {
        if self.vertical {
            Point::new(0, by)
        } else {
            Point::new(by, 0)
        }
    }

    pub fn length(&self, window: Rect) -> i32 {
        self.along(Point::new(window.width(), window.height()))
    }

    /// Whether a drag is long enough to turn a page.
    pub fn is_turn(&self, window: Rect, drag: i32) -> bool {
        drag.abs() >= TURNING_DRAG.min(self.length(window) / 4)
    }

    /// The event for coming to rest on `page`.
    pub fn event(&self, page: usize) -> Event {
        Event::Paged {
            page: (page + usize::from(self.first_page)) as u8,
        }
    }

    /// The page that shows when `page` is moved by `offset`.
    pub fn neighbour(&self, page: usize, offset: i32) -> Option<usize> {
        let count = self.pages.len();
        match offset.signum() {
            -1 => Some(page + 1)
                .filter(|next| *next < count)
                .or(self.wrap.then_some(0)),
            1 => page.checked_sub(1).or(self.wrap.then_some(count - 1)),
            _ => None,
        }
    }
}

pub fn pager(fields: &mut Fields<'_, '_>) -> Strip {
    let icon = |icon: &mut Fields<'_, '_>| Icon {
        id: icon.required("id", Number(0..=u8::MAX)),
        button: button(icon),
    };
    let page = Nested("a pager's page", |page: &mut Fields<'_, '_>| {
        let files = page.pictures();
        StripPage {
            picture: page.required("file", files),
            icons: page.or_default("icons", List(Nested("a page's icon", icon), 0..=256)),
            actions: page.actions("actions"),
        }
    });
    let pages = fields.required("pages", List(page, 1..=256));
    let first_page = fields.or("first_page", Number(0..=1), 0);
    if usize::from(first_page) + pages.len() > 256 {
        let message = "an event has one byte for the page, so it cannot count to 256";
        fields.refuse("first_page", message, "remove a page");
    }
    Strip {
        first_page,
        // The chip that counts from 1 does this too.
        report_ends: fields.or("report_ends", FLAG, first_page == 1),
        ..Strip::read(fields, pages)
    }
}

pub fn gallery(fields: &mut Fields<'_, '_>) -> Strip {
    let files = fields.pictures();
    let page = |picture| StripPage {
        picture,
        icons: Vec::new(),
        actions: Actions::default(),
    };
    let pages = fields
        .required("files", List(files, 1..=256))
        .into_iter()
        .map(page)
        .collect();
    Strip::read(fields, pages)
}
