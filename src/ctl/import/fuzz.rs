//! The entry point for the fuzzer.

use super::Hints;
use super::catalog::{Files, PictureInfo};
use super::convert::{Refused, convert};
use crate::gfx::{Size, Transparency};

/// Files of several sizes, one of which cannot be read.
struct Numbered(Vec<String>);

impl Files for Numbered {
    fn paths(&self) -> &[String] {
        &self.0
    }

    fn picture_info(&self, index: usize) -> Result<PictureInfo, String> {
        let sides = [(160, 120), (8192, 1), (10, 10), (1, 1), (4, 6), (4, 6)];
        let &(width, height) = sides.get(index).ok_or("it is damaged")?;
        Ok(PictureInfo {
            size: Size::new(width, height),
            transparency: [Transparency::None, Transparency::Plane][index % 2],
        })
    }
}

/// The `panel.toml` that an ini becomes, with the options that `flags` picks.
pub fn try_ini(ini: &[u8], flags: u8) -> anyhow::Result<String> {
    let names = "0_Home.bmp 1_设置.BMP 2.bmp Pic/3.png 4'\".bmp GIF0.gif 6.bmp 00.wav 1.mp4";
    let files = Numbered(names.split(' ').map(Into::into).collect());
    let hints = Hints {
        size: (flags & 1 != 0).then_some(Size::new(480, 272)),
        by_order: flags & 4 != 0,
        ..Hints::default()
    };
    let converted = convert(ini, &files, &hints, &Refused::new())?;
    Ok(converted.manifest.text)
}
