//! The screen's size, and the ini's other settings. No document names their keys.

use anyhow::Context;

use super::catalog::{Catalog, FileKind};
use super::ini::{self, Content, Line};
use super::notes::{Note, NoteKind};
use crate::gfx::Size;

/// The size that was `given`, or else the ini's, or else that of the largest picture.
/// Every setting that names no file gets a note.
pub fn size(
    given: Option<Size>,
    lines: &[Line],
    catalog: &Catalog<'_>,
    notes: &mut Vec<Note>,
) -> anyhow::Result<Size> {
    let (mut width, mut height) = (given.map(|size| size.width), given.map(|size| size.height));
    for line in lines {
        let Content::Setting { key, value } = &line.content else {
            continue;
        };
        if FileKind::of(value).is_some() {
            continue;
        }
        let key = key.replace(['_', ' ', '-', '.'], "");
        let key = ["lcd", "tft", "screen", "panel", "display"]
            .iter()
            .fold(key.as_str(), |key, word| key.trim_start_matches(word));
        let (kind, text) = match (key, ini::side(value), ini::size(value)) {
            ("width" | "xsize", Some(side), _) if width.is_none() => {
                width = Some(side);
                (NoteKind::Inferred, "this is the screen's width")
            }
            ("height" | "ysize", Some(side), _) if height.is_none() => {
                height = Some(side);
                (NoteKind::Inferred, "this is the screen's height")
            }
            ("resolution" | "size", _, Some(size)) if width.or(height).is_none() => {
                (width, height) = (Some(size.width), Some(size.height));
                (NoteKind::Inferred, "this is the screen's size")
            }
            ("width" | "xsize" | "height" | "ysize", Some(_), _)
            | ("resolution" | "size", _, Some(_)) => (
                NoteKind::NotConverted,
                "--size or an earlier line gives the screen's size",
            ),
            _ if key.contains("baud") => (
                NoteKind::NotConverted,
                "the baud rate belongs under [serial] in paneld.toml",
            ),
            _ => (
                NoteKind::NotConverted,
                "this is no known setting, and no definition like 80h #00: 0, 0, 0, 0",
            ),
        };
        notes.push(Note::new(line.number, kind, text));
    }
    if let (Some(width), Some(height)) = (width, height) {
        return Ok(Size::new(width, height));
    }
    let pictures = catalog
        .assets()
        .filter(|(kind, ..)| *kind == FileKind::Picture);
    let sizes = pictures.filter_map(|(.., asset)| Some(catalog.picture_info(asset).ok()?.size));
    let largest = sizes.max_by_key(|size| size.area()).context(
        "neither it nor a picture shows the screen's size; give that with --size, such as --size 480x272",
    )?;
    let size = Size::new(
        width.unwrap_or(largest.width),
        height.unwrap_or(largest.height),
    );
    let text = format!(
        "the screen is taken to be {size}, from the largest picture; give its size with --size"
    );
    notes.push(Note::new(None, NoteKind::Inferred, text));
    Ok(size)
}
