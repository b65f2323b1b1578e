//! The tables of sliders.

use super::track::Track;
use crate::assets::PictureId;
use crate::gfx::Color;
use crate::reader::{
    COLOR, Context, DIRECTION, FLAG, Fields, Number, PictureFile, RADIUS, Schema, Value,
};
use crate::records::bar::Bar;
use crate::records::common::{antialias, rect};
use crate::records::ring::{Ring, Sector};
use crate::text_file::fields::Kind;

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
        let radius = fields.or("knob_radius", Number(1..=255), (thickness / 2 + 6).min(255));
        let files = fields.pictures();
        Self {
            track,
            knob: fields.or("knob", KnobKind { files, radius }, Knob::None),
            value: fields.or("value", Number(0..=100), 0),
            register: fields.optional("register", Number(0..=u8::MAX)),
            sets_volume: fields.or("sets_volume", FLAG, false),
            antialias,
        }
    }
}

/// A picture, or the colour of a disc.
struct KnobKind {
    files: PictureFile,
    radius: i32,
}

impl Kind<Context<'_>> for KnobKind {
    type Output = Knob;

    fn wanted(&self) -> String {
        format!("{}, or {}", self.files.wanted(), COLOR.wanted)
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

pub fn slider(fields: &mut Fields<'_, '_>) -> Slider {
    let bar = Bar {
        rect: rect(fields),
        direction: fields.required("direction", DIRECTION),
        color: fields.required("color", COLOR),
        track: fields.try_required("track", COLOR),
        max: None,
        radius: fields.or("radius", RADIUS, 0),
        antialias: antialias(fields),
    };
    fields.warn_if_cut_off(bar.rect, "a finger cannot reach all of it");
    let (thickness, antialias) = (bar.thickness(), bar.antialias);
    Slider::read(fields, Track::Straight(bar), thickness, antialias)
}

pub fn ring_slider(fields: &mut Fields<'_, '_>) -> Slider {
    let arc = Sector {
        start: fields.required("start", Sector::START).into(),
        sweep: fields.required("sweep", Sector::SWEEP).into(),
    };
    let track = fields
        .try_required("track", COLOR)
        .map(|color| (color, arc));
    let ring = Ring::read(fields, track);
    let (thickness, antialias) = (ring.width, ring.antialias);
    Slider::read(fields, Track::Round(ring, arc), thickness, antialias)
}
