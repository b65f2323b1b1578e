//! The screen's size, and the ini's other settings. No document names their keys.

use anyhow::Context;

use super::catalog::{Catalog, Kind};
use super::fields::REACH;
use super::ini::{self, Content, Line};
use super::notes::{Doubt, Note};
use crate::gfx::Size;

/// Reads `480x272`.
pub fn parse_size(written: &str) -> Option<Size> {
    let (width, height) = written.split_once(['x', 'X', '×', '*', ','])?;
    Some(Size::new(side(width)?, side(height)?))
}

fn side(written: &str) -> Option<i32> {
    ini::number(written.trim()).filter(|side| (1..=REACH).contains(side))
}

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
        if Kind::of(value).is_some() {
            continue;
        }
        let key = key.replace(['_', ' ', '-', '.'], "");
        let key = (["lcd", "tft", "screen", "panel", "display"].iter())
            .fold(key.as_str(), |key, word| key.trim_start_matches(word));
        let (doubt, text) = match (key, side(value), parse_size(value)) {
            ("width" | "xsize", Some(side), _) if width.is_none() => {
                width = Some(side);
                (Doubt::Inferred, "this is the screen's width")
            }
            ("height" | "ysize", Some(side), _) if height.is_none() => {
                height = Some(side);
                (Doubt::Inferred, "this is the screen's height")
            }
            ("resolution" | "size", _, Some(size)) if width.or(height).is_none() => {
                (width, height) = (Some(size.width), Some(size.height));
                (Doubt::Inferred, "this is the screen's size")
            }
            ("width" | "xsize" | "height" | "ysize", Some(_), _)
            | ("resolution" | "size", _, Some(_)) => (
                Doubt::NotConverted,
                "--size or an earlier line gives the screen's size",
            ),
            _ if key.contains("baud") => (
                Doubt::NotConverted,
                "the baud rate belongs under [serial] in paneld.toml",
            ),
            _ => (
                Doubt::NotConverted,
                "this is no known setting, and no definition like 80h #00: 0, 0, 0, 0",
            ),
        };
        notes.push(Note::new(line.number, doubt, text));
    }
    if let (Some(width), Some(height)) = (width, height) {
        return Ok(Size::new(width, height));
    }
    let pictures = catalog.assets().filter(|(kind, ..)| *kind == Kind::Picture);
    let sizes = pictures.filter_map(|(.., asset)| Some(catalog.look(asset).ok()?.size));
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
    notes.push(Note::new(None, Doubt::Inferred, text));
    Ok(size)
}
