//! 98.

use qrcodegen::QrCode;

use crate::engine::Engine;
use crate::gfx::{Point, Rect, Size};
use crate::project::records::Qr;
use crate::protocol::{Opcode, RecordKey, Refusal};

impl Engine {
    pub(in crate::engine) fn draw_qr(
        &mut self,
        id: u8,
        record: &Qr,
        data: &[u8],
    ) -> Result<(), Refusal> {
        let key = RecordKey::new(Opcode::QR, id);
        let data = data.strip_suffix(&[0]).unwrap_or(data);
        if data.is_empty() {
            self.erase_live(key);
            return Ok(());
        }
        // As text, digits and capitals are packed more tightly.
        let code = match str::from_utf8(data) {
            Ok(text) => QrCode::encode_text(text, record.correction),
            Err(_) => QrCode::encode_binary(data, record.correction),
        };
        let fitted = code
            .ok()
            .map(|code| (record.scale.sides(code.size()), code));
        let Some(((module @ 1.., whole), code)) = fitted else {
            let cause = format!("{} bytes are too many for this QR code", data.len());
            return Err(Refusal::Invalid(cause));
        };
        let square = |at: Point, side: i32| Rect::new(at, Size::new(side, side));
        let area = square(record.at, whole);
        let margin = (whole - module * code.size()) / 2;
        let mut painter = self.replace_live(key, area);
        painter.fill(area, record.background);
        for y in 0..code.size() {
            for x in (0..code.size()).filter(|x| code.get_module(*x, y)) {
                let offset = Point::new(margin + x * module, margin + y * module);
                painter.fill(square(record.at + offset, module), record.color);
            }
        }
        Ok(())
    }
}
