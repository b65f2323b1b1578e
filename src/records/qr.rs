//! QR codes (opcode 98).

use std::sync::Arc;

use qrcodegen::{QrCode, QrCodeEcc};

use super::common::corner;
use super::record::{Record, Show};
use crate::gfx::{Color, Point, Rect, Size};
use crate::layers::Context;
use crate::protocol::Refusal;
use crate::reader::{COLOR, Fields, Number, REACH, Word};

/// How large a QR code is drawn, in pixels.
#[derive(Clone, Copy)]
enum QrScale {
    /// The side of a module. The code grows with its data.
    Module(i32),
    /// The side of a square, whose middle five sixths the code fills as well as whole pixels allow.
    Size(i32),
}

impl QrScale {
    /// The margin that readers need, in modules.
    const QUIET_ZONE: i32 = 4;

    /// The side of the smallest code, in modules.
    const FEWEST_MODULES: i32 = 21;

    /// For a code that is `modules` wide: the side of one, and of the whole with its margin.
    fn sides(self, modules: i32) -> (i32, i32) {
        match self {
            Self::Module(module) => (module, module * (modules + 2 * Self::QUIET_ZONE)),
            Self::Size(size) => (size * 5 / 6 / modules, size),
        }
    }
}

/// `[[qr]]`
pub struct Qr {
    /// The top left of the quiet zone.
    at: Point,
    scale: QrScale,
    color: Color,
    background: Color,
    correction: QrCodeEcc,
}

pub fn qr(fields: &mut Fields<'_, '_>) -> Qr {
    const CORRECTION: Word<QrCodeEcc> = Word(&[
        ("low", QrCodeEcc::Low),
        ("medium", QrCodeEcc::Medium),
        ("quartile", QrCodeEcc::Quartile),
        ("high", QrCodeEcc::High),
        ("L", QrCodeEcc::Low),
        ("M", QrCodeEcc::Medium),
        ("Q", QrCodeEcc::Quartile),
        ("H", QrCodeEcc::High),
    ]);
    const MODULE: Number<i32> = Number(1..=64);
    if !fields.has("size") {
        fields.refuse_if_missing("module", &MODULE);
    } else if fields.has("module") {
        fields.refuse("size", "a QR code has both `module` and `size`", "keep one");
    }
    let module = fields.optional("module", MODULE).map(QrScale::Module);
    let size = fields.optional("size", Number(26..=REACH));
    let scale = module.or(size.map(QrScale::Size));
    let (at, scale) = (corner(fields), scale.unwrap_or(QrScale::Module(1)));
    let (module, whole) = scale.sides(QrScale::FEWEST_MODULES);
    let square = |side| Size::new(side, side);
    let smallest = Rect::new(at, square(whole)).centered(square(module * QrScale::FEWEST_MODULES));
    fields.warn_if_cut_off(smallest, "no code will scan");
    Qr {
        at,
        scale,
        color: fields.or("color", COLOR, Color::BLACK),
        background: fields.or("background", COLOR, Color::WHITE),
        // The encoder raises it for free wherever the code has room to spare.
        correction: fields.or("correction", CORRECTION, QrCodeEcc::Low),
    }
}

impl Record for Qr {
    fn show(self: Arc<Self>, show: Show<'_>, cx: &mut Context) -> Result<(), Refusal> {
        let Show { key, value, .. } = show;
        let data = value.bytes()?;
        let data = data.strip_suffix(&[0]).unwrap_or(data);
        if data.is_empty() {
            cx.surface.erase_item(key);
            return Ok(());
        }
        // As text, digits and capitals are packed more tightly.
        let code = match str::from_utf8(data) {
            Ok(text) => QrCode::encode_text(text, self.correction),
            Err(_) => QrCode::encode_binary(data, self.correction),
        };
        let fitted = code.ok().map(|code| (self.scale.sides(code.size()), code));
        let Some(((module @ 1.., whole), code)) = fitted else {
            let cause = format!("{} bytes are too many for this QR code", data.len());
            return Err(Refusal::Invalid(cause));
        };
        let square = |at: Point, side: i32| Rect::new(at, Size::new(side, side));
        let area = square(self.at, whole);
        let margin = (whole - module * code.size()) / 2;
        let mut painter = cx.surface.replace_item(key, area, Rect::EMPTY);
        painter.fill(area, self.background);
        for y in 0..code.size() {
            for x in (0..code.size()).filter(|x| code.get_module(*x, y)) {
                let offset = Point::new(margin + x * module, margin + y * module);
                painter.fill(square(self.at + offset, module), self.color);
            }
        }
        Ok(())
    }
}
