//! The fields of each kind of line, and the record that they become.

use std::slice;

use super::Hints;
use super::catalog::{Asset, FileKind};
use super::chip::Chip;
use super::fields::{Fields, Read};
use super::ini::MAX_PIXELS;
use super::notes::NoteKind;
use super::record::{list, quoted};
use super::{keys, shapes};
use crate::protocol::{ImageMode, Opcode};

/// The most values of one line: 256 pictures with their places.
const MAX_VALUES: usize = 1024;

/// The heights in pixels that are assumed for C0 to C3, and for Large text (D0 to D3).
const TEXT_SIZE: i32 = 24;
const LARGE_TEXT_SIZE: i32 = 48;

/// The unit of a QR code's box, in pixels.
const QR_UNIT: i32 = 60;

/// Where a field order comes from.
#[derive(PartialEq)]
enum LayoutSource {
    ApplicationNote,
    Inference,
    /// The reader uses none of the fields, and says so.
    Unknown,
}

/// Reads a whole line into its record.
pub fn read(fields: &mut Fields<'_>, hints: &Hints) -> Read {
    use LayoutSource::{ApplicationNote, Inference, Unknown};
    if fields.left() > MAX_VALUES {
        return Err(format!("it has more than the limit of {MAX_VALUES} values"));
    }
    let (table, source, outcome) = match fields.opcode.0 {
        0x80 | 0x8A => ("picture", ApplicationNote, picture(fields)),
        0x81 => ("slideshow", ApplicationNote, slideshow(fields)),
        0x82 => ("translucent", Inference, translucent(fields)),
        0x88 => ("gif", ApplicationNote, gif(fields)),
        0x90 | 0x91 | 0x9F => ("glyph_text", Inference, glyph_text(fields)),
        0x98 => ("qr", Inference, qr(fields)),
        0x9A => ("macro", ApplicationNote, actions(fields)),
        0x9C => return Err(keys::pager_advice(fields.target.chip)),
        0xA0 => ("button", Inference, button(fields)),
        0xA2 => ("area", ApplicationNote, area(fields)),
        0xA4 => ("keypad", Unknown, keys::keypad(fields)),
        0xB0 => ("bar", Inference, bar(fields)),
        0xC0..=0xC3 => ("text", ApplicationNote, text(fields, hints)),
        0xC9 => ("swipe", Inference, swipe(fields)),
        0xD0..=0xD3 => ("text", Inference, large_text(fields)),
        0xD8 => ("slide_in", Inference, slide(fields)),
        0xD9 => ("scroll", Inference, slide(fields)),
        0xDC => ("ring", ApplicationNote, shapes::ring(fields)),
        0xDF => ("point", Inference, shapes::point(fields)),
        0xE0 => ("line", Inference, shapes::line(fields)),
        0xE1..=0xE3 => ("circle", ApplicationNote, shapes::circle(fields)),
        0xE4..=0xE6 => ("ellipse", ApplicationNote, shapes::ellipse(fields)),
        0xE7..=0xEC => ("rectangle", Inference, shapes::rectangle(fields)),
        0xED..=0xF3 => ("polygon", Inference, shapes::polygon(fields)),
        _ => {
            let (opcode, name) = (fields.opcode, fields.opcode.name());
            return Err(format!(
                "the fields of {opcode} ({name}) are not known; write its record by hand"
            ));
        }
    };
    outcome?;
    let order = fields.order();
    if fields.left() > 0 {
        return Err(format!(
            "it has {} more value(s) than {order}, so its fields may be others",
            fields.left()
        ));
    }
    if source == Inference {
        fields.note(
            NoteKind::Inferred,
            format!("the fields are read as {order}"),
        );
    }
    fields.record.table = table;
    Ok(())
}

fn set_file(fields: &mut Fields<'_>, asset: &Asset) {
    fields.record.words.clone_from(&asset.words);
    fields.set("file", quoted(&asset.target));
}

fn set_files(fields: &mut Fields<'_>, assets: &[Asset]) {
    let files: Vec<_> = assets.iter().map(|asset| quoted(&asset.target)).collect();
    fields.set("files", list(&files));
}

fn picture(fields: &mut Fields<'_>) -> Read {
    fields.set_opcode(Some(Opcode::PICTURE));
    let mut items = Vec::new();
    while items.is_empty() || fields.left() > 0 {
        let (picture, mode) = (fields.picture()?, fields.mode()?);
        let at = fields.point(["x", "y"])?;
        let key = fields.key(mode, slice::from_ref(&picture))?;
        let key = key.map_or_else(String::new, |key| format!(", key = {key}"));
        if items.is_empty() {
            fields.record.words = picture.words;
        }
        let file = quoted(&picture.target);
        items.push(format!("{{ file = {file}, at = {at:?}{key} }}"));
    }
    fields.set("items", list(&items));
    Ok(())
}

fn slideshow(fields: &mut Fields<'_>) -> Read {
    fields.delay()?;
    fields.point_into("at")?;
    let (mode, pictures) = (fields.mode()?, fields.pictures()?);
    set_files(fields, &pictures);
    fields.set_key(mode, &pictures)
}

fn translucent(fields: &mut Fields<'_>) -> Read {
    let picture = fields.picture()?;
    set_file(fields, &picture);
    let transparency = fields.number("transparency (0 to 32)", 0..=32)?;
    fields.point_into("at")?;
    fields.set("opacity", ((32 - transparency) * 255 + 16) / 32);
    Ok(())
}

fn gif(fields: &mut Fields<'_>) -> Read {
    if fields.left() > 5 && !fields.flag("loop")? {
        fields.set("repeat", false);
    }
    fields.delay()?;
    fields.point_into("at")?;
    let number = fields.numbered("GIF", "gif", 0..=0xFFFF)?;
    let (gif, mode) = (fields.asset(FileKind::Gif, number)?, fields.mode()?);
    set_file(fields, &gif);
    fields.set_key(mode, &[gif])
}

/// A picture that slides in (D8), or a strip that scrolls (D9).
fn slide(fields: &mut Fields<'_>) -> Read {
    fields.point_into("at")?;
    fields.direction()?;
    fields.delay()?;
    let pictures = fields.pictures()?;
    match &pictures[..] {
        [first, rest @ ..] if fields.opcode == Opcode::SLIDE_IN => {
            set_file(fields, first);
            if !rest.is_empty() {
                fields.note(NoteKind::Differs, "only the first picture slides in");
            }
        }
        _ => set_files(fields, &pictures),
    }
    fields.set_key(ImageMode::Opaque, &pictures)
}

fn text(fields: &mut Fields<'_>, hints: &Hints) -> Read {
    fields.set_opcode(Some(Opcode::TEXT));
    let font = fields.numbered("font", "font", 0..=0xFF)?;
    fields.point_into("at")?;
    if let width @ 1.. = fields.number("width", 0..=MAX_PIXELS)? {
        fields.set("width", width);
    }
    let size = hints.font_size(font).unwrap_or_else(|| {
        let text = format!(
            "font {font} is taken to be {TEXT_SIZE} pixels high; give its size with --font-size {font}=PIXELS"
        );
        fields.note(NoteKind::Inferred, text);
        TEXT_SIZE
    });
    fields.set("size", size);
    fields.set("cells", true);
    fields.color_into("color", "colour")?;
    let background = fields.color("background")?;
    let scale = [
        fields.positive("x scale", 8)?,
        fields.positive("y scale", 8)?,
    ];
    if scale != [1, 1] {
        fields.set("scale", format!("{scale:?}"));
    }
    if !fields.flag("transparent")? {
        fields.set("highlight", background);
    }
    if fields.number("line-up", 0..=0xFF)? != 0 {
        let text =
            "the last value lines up half-width characters, and is ignored: each takes half a cell";
        fields.note(NoteKind::Differs, text);
    }
    Ok(())
}

/// Large text (D0 to D3).
fn large_text(fields: &mut Fields<'_>) -> Read {
    fields.set_opcode(None);
    fields.point_into("at")?;
    for _ in 0..4 {
        fields.number("four unknown bytes", 0..=0xFF)?;
    }
    fields.set("size", LARGE_TEXT_SIZE);
    fields.set("cells", true);
    fields.set("color", quoted("#ffffff"));
    let text = format!(
        "the last four values are ignored, so the text is white and {LARGE_TEXT_SIZE} pixels high; set `color` and `size`"
    );
    fields.note(NoteKind::Differs, text);
    Ok(())
}

fn glyph_text(fields: &mut Fields<'_>) -> Read {
    fields.set_opcode(None);
    let first = fields.number("first picture", 0..=0xFFFF)?;
    let last = fields.number("last picture", first..=0xFFFF)?;
    fields.point_into("at")?;
    if fields.flag("right-aligned")? {
        fields.set("align", quoted("right"));
    }
    let characters: Vec<char> = match (fields.opcode, last - first + 1) {
        (Opcode::GLYPH_TEXT, 95) => (' '..='~').collect(),
        (Opcode::GLYPH_TEXT, 94) => ('!'..='~').collect(),
        (Opcode::GLYPH_TEXT, count) => {
            return Err(format!(
                "it is not known which characters {count} pictures stand for; ASCII has 95, or 94 without the space"
            ));
        }
        (_, ..=12) => "0123456789.,".chars().collect(),
        (_, count) => {
            return Err(format!(
                "a number has at most 12 glyphs (0 to 9, point and comma), not {count}"
            ));
        }
    };
    let (mut glyphs, mut pictures) = (Vec::new(), Vec::new());
    for (character, number) in characters.into_iter().zip(first..=last) {
        let picture = fields.asset(FileKind::Picture, number)?;
        glyphs.push((character, quoted(&picture.target)));
        pictures.push(picture);
    }
    if fields.opcode == Opcode::PLAIN_NUMBER {
        let color = fields.rgb332("colour (RGB332)")?;
        let background = fields.rgb332("background (RGB332)")?;
        fields.set("color", color);
        if !fields.flag("transparent")? {
            fields.set("background", background);
        }
    } else {
        let mode = fields.mode()?;
        fields.set_key(mode, &pictures)?;
    }
    fields.record.glyphs = glyphs;
    Ok(())
}

fn qr(fields: &mut Fields<'_>) -> Read {
    let at @ [x, y] = fields.point(["x", "y"])?;
    fields.set("at", format!("{at:?}"));
    let units = fields.number("size", 1..=64)?;
    let (side, target) = (units * QR_UNIT, fields.target);
    let fits = x + side <= target.screen.width && y + side <= target.screen.height;
    if fits || target.chip == Chip::Lt7689 {
        fields.set("size", side);
    } else {
        fields.set("module", units);
        let text = format!(
            "a box of {units} x {QR_UNIT} pixels, as on an LT7689, would not fit the screen, so the size is taken to be a module's"
        );
        fields.note(NoteKind::Inferred, text);
    }
    Ok(())
}

fn bar(fields: &mut Fields<'_>) -> Read {
    let [x, y] = fields.point(["x", "y"])?;
    let direction = fields.direction()?;
    let thickness = fields.number("thickness", 1..=MAX_PIXELS)?;
    fields.color_into("color", "colour")?;
    let has_picture = fields.flag("use picture")?;
    fields.step(["opcode", "nn"])?;
    let length = fields.number("track length", 1..=MAX_PIXELS)?;
    let track = fields.color("track colour")?;
    // The ini gives the end that the bar grows from, and a project the top left corner.
    let (at, size) = match direction {
        "up" => ([x, y - length + 1], [thickness, length]),
        "down" => ([x, y], [thickness, length]),
        "left" => ([x - length + 1, y], [length, thickness]),
        _ => ([x, y], [length, thickness]),
    };
    fields.set("at", format!("{at:?}"));
    fields.set("size", format!("{size:?}"));
    if has_picture {
        let text = "B0 does not draw the track's picture; draw it once before, and it shows behind the bar";
        fields.note(NoteKind::Differs, text);
    } else {
        fields.set("track", track);
    }
    Ok(())
}

fn actions(fields: &mut Fields<'_>) -> Read {
    let steps = fields.steps()?;
    if !steps.is_empty() || fields.opcode == Opcode::MACRO {
        fields.record.actions.push(("actions", steps));
    }
    Ok(())
}

fn button(fields: &mut Fields<'_>) -> Read {
    let (picture, mode) = (fields.picture()?, fields.mode()?);
    set_file(fields, &picture);
    fields.point_into("at")?;
    fields.set_key(mode, &[picture])?;
    actions(fields)
}

fn area(fields: &mut Fields<'_>) -> Read {
    fields.point_into("at")?;
    let width = fields.number("width", 1..=MAX_PIXELS)?;
    let height = fields.number("height", 1..=MAX_PIXELS)?;
    fields.set("size", format!("[{width}, {height}]"));
    actions(fields)
}

fn swipe(fields: &mut Fields<'_>) -> Read {
    for (key, names) in [
        ("up", ["up opcode", "up nn"]),
        ("down", ["down opcode", "down nn"]),
        ("left", ["left opcode", "left nn"]),
        ("right", ["right opcode", "right nn"]),
    ] {
        if let Some(step) = fields.step(names)? {
            fields.record.actions.push((key, vec![step]));
        }
    }
    Ok(())
}
