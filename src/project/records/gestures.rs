//! Records that answer to a moving finger.

use super::controls::{self, Button};
use super::gauges::{Arc, Bar, Ring};
use super::shapes::antialias;
use crate::gfx::{Color, Point};
use crate::project::reader::{
    ActionList, COLOR, Context, DIRECTION, FLAG, Fields, List, Nested, Number, POINT, Parse,
    PictureFile, RADIUS, Schema, Value, Word,
};
use crate::project::{Actions, PictureId};

/// What a slider's knob runs along.
pub enum Track {
    Straight(Bar),
    Round(Ring, Arc),
}

#[derive(Clone, Copy)]
pub enum Knob {
    None,
    Disc { radius: i32, color: Color },
    Picture(PictureId),
}

/// `[[slider]]` and `[[ring_slider]]`
pub struct Slider {
    pub track: Track,
    pub knob: Knob,
    /// Where it stands when it is shown, unless it has a register.
    pub value: u8,
    /// The register that holds its value.
    pub register: Option<u8>,
    /// Whether it is the volume control.
    pub sets_volume: bool,
    pub antialias: bool,
}

impl Slider {
    fn read(fields: &mut Fields<'_, '_>, track: Track, thickness: i32, antialias: bool) -> Self {
        let radius = fields
            .optional("knob_radius", Number(1..=255))
            .unwrap_or((thickness / 2 + 6).min(255));
        let files = fields.pictures();
        Self {
            track,
            knob: fields
                .optional("knob", KnobKind { files, radius })
                .unwrap_or(Knob::None),
            value: fields.optional("value", Number(0..=100)).unwrap_or(0),
            register: fields.optional("register", Number(0..=u8::MAX)),
            sets_volume: fields.optional("sets_volume", FLAG).unwrap_or(false),
            antialias,
        }
    }
}

/// A picture, or the colour of a disc.
struct KnobKind {
    files: PictureFile,
    radius: i32,
}

impl Parse for KnobKind {
    type Output = Knob;

    fn wanted(&self) -> String {
        format!("{}, or {}", self.files.wanted(), COLOR.wanted())
    }

    fn schema(&self, context: &mut Context<'_>) -> Schema {
        self.files.schema(context)
    }

    fn parse(&self, value: &Value<'_>, context: &mut Context<'_>) -> Option<Knob> {
        if value.get_ref().as_str()?.starts_with('#') {
            COLOR.parse(value, context).map(|color| Knob::Disc {
                radius: self.radius,
                color,
            })
        } else {
            self.files.parse(value, context).map(Knob::Picture)
        }
    }
}

pub(super) fn slider(fields: &mut Fields<'_, '_>) -> Slider {
    let bar = Bar {
        rect: super::rect(fields),
        direction: fields.required("direction", DIRECTION),
        color: fields.required("color", COLOR),
        track: fields.needed("track", COLOR),
        max: None,
        radius: fields.optional("radius", RADIUS).unwrap_or(0),
        antialias: antialias(fields),
    };
    fields.warn_if_cut_off(bar.rect, "a finger cannot reach all of it");
    let (thickness, antialias) = (bar.rect.width().min(bar.rect.height()), bar.antialias);
    Slider::read(fields, Track::Straight(bar), thickness, antialias)
}

pub(super) fn ring_slider(fields: &mut Fields<'_, '_>) -> Slider {
    let arc = Arc {
        start: fields.required("start", Arc::START).into(),
        sweep: fields.required("sweep", Arc::SWEEP).into(),
    };
    let track = fields.needed("track", COLOR).map(|color| (color, arc));
    let ring = Ring::read(fields, track);
    let (thickness, antialias) = (ring.width, ring.antialias);
    Slider::read(fields, Track::Round(ring, arc), thickness, antialias)
}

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
        let at = fields.optional("at", POINT).unwrap_or_default();
        for page in &pages {
            fields.covers_picture(page.picture, at);
        }
        Self {
            pages,
            at,
            vertical: fields.optional("axis", VERTICAL).unwrap_or(false),
            wrap: fields.optional("wrap", FLAG).unwrap_or(false),
            first_page: 0,
            report_ends: false,
        }
    }
}

pub(super) fn pager(fields: &mut Fields<'_, '_>) -> Strip {
    let icon = |icon: &mut Fields<'_, '_>| Icon {
        id: icon.required("id", Number(0..=u8::MAX)),
        button: controls::button(icon),
    };
    let page = Nested("a pager's page", |page: &mut Fields<'_, '_>| {
        let files = page.pictures();
        StripPage {
            picture: page.required("file", files),
            icons: page
                .optional("icons", List(Nested("a page's icon", icon), 0..=256))
                .unwrap_or_default(),
            actions: page.actions("actions"),
        }
    });
    let pages = fields.required("pages", List(page, 1..=256));
    let first_page = fields.optional("first_page", Number(0..=1)).unwrap_or(0);
    if usize::from(first_page) + pages.len() > 256 {
        let message = "an event has one byte for the page, so it cannot count to 256";
        fields.refuse("first_page", message, "remove a page");
    }
    Strip {
        first_page,
        // The chip that counts from 1 does this too.
        report_ends: fields
            .optional("report_ends", FLAG)
            .unwrap_or(first_page == 1),
        ..Strip::read(fields, pages)
    }
}

pub(super) fn gallery(fields: &mut Fields<'_, '_>) -> Strip {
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

/// `[[swipe]]`
pub struct Swipe {
    /// By the number of the direction.
    pub actions: [Option<Actions>; 4],
}

pub(super) fn swipe(fields: &mut Fields<'_, '_>) -> Swipe {
    Swipe {
        actions: ["up", "down", "left", "right"]
            .map(|direction| fields.optional(direction, ActionList)),
    }
}
