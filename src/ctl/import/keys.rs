//! Keypads (A4) and pagers (9C). Their fields are not known, but their events are.

use super::chip::Chip;
use super::fields::{Fields, Read};
use super::notes::NoteKind;
use crate::gfx::Size;

/// A built-in keypad in the middle of the screen.
pub fn keypad(fields: &mut Fields<'_>) -> Read {
    let screen = fields.target.screen;
    let side = screen.width.min(screen.height).min(320);
    let rect = screen.rect().centered(Size::new(side, side));
    fields.set("at", format!("{:?}", [rect.left, rect.top]));
    fields.set("size", format!("{:?}", [side, side]));
    fields.skip_rest();
    fields.note(
        NoteKind::Differs,
        "the fields of A4 are not known, so this is paneld's own keypad; set its place, size and artwork",
    );
    match fields.target.chip {
        Chip::Lt7689 => {
            fields.set("close_on_enter", false);
            fields.set("clear_on_enter", false);
            fields.set("report_refused", true);
            fields.set("clear_code", "0x18");
        }
        Chip::Other => fields.note(
            NoteKind::Inferred,
            "Enter closes it; if the old one stayed open, as an LT7689's does, use --chip lt7689",
        ),
    }
    Ok(())
}

/// Why a pager is not converted, with the key that its record will need.
pub fn pager_advice(chip: Chip) -> String {
    let key = match chip {
        Chip::Lt7689 => "with `first_page = 1`, since an LT7689 counts pages from 01",
        Chip::Other => "with `first_page = 1` if the host counts pages from 01",
    };
    format!("the fields of 9C (pager) are not known; write its record by hand, {key}")
}
