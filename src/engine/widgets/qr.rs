//! 98.

use qrcodegen::QrCode;

use crate::engine::Engine;
use crate::gfx::{Point, Rect, Size};
use crate::project::records::Qr;
use crate::protocol::{Opcode, RecordKey, Refusal};

/// The margin that readers need, in modules.
const QUIET_ZONE: i32 = 4;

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
        let code = code.map_err(|_| {
            Refusal::Invalid(format!("{} bytes are too many for a QR code", data.len()))
        })?;
        let square = |x: i32, y: i32, modules: i32| {
            let side = modules * record.module;
            Rect::new(
                record.at + Point::new(x * record.module, y * record.module),
                Size::new(side, side),
            )
        };
        let area = square(0, 0, code.size() + 2 * QUIET_ZONE);
        let mut painter = self.replace_live(key, area);
        painter.fill(area, record.background);
        for y in 0..code.size() {
            for x in (0..code.size()).filter(|x| code.get_module(*x, y)) {
                painter.fill(square(x + QUIET_ZONE, y + QUIET_ZONE, 1), record.color);
            }
        }
        Ok(())
    }
}
