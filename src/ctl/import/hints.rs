//! The options of `import` that supply what an ini does not say.

use encoding_rs::Encoding;

use super::{chip, ini};
use crate::gfx::Size;

/// What an ini does not say.
#[derive(Debug, Default, clap::Args)]
pub struct Hints {
    /// The screen's size, such as 480x272 [default: the ini's, or the largest picture's]
    #[arg(long, value_name = "WxH", value_parser = size)]
    pub size: Option<Size>,
    /// The chip that the ini is for [default: lt7689 if some line shows that, else other]
    #[arg(long, value_name = "CHIP", ignore_case = true)]
    pub chip: Option<chip::Chip>,
    /// The base of nn in #nn [default: hex if some id has a letter, else decimal]
    #[arg(long, value_name = "BASE")]
    pub ids: Option<ini::Base>,
    /// The height of the ini's font N, such as 1=32. Repeat it for each font
    #[arg(long = "font-size", value_name = "N=PIXELS", value_parser = font_size)]
    pub font_sizes: Vec<(i32, i32)>,
    /// If the ini lists no pictures, take them only from this folder, named from the ini's
    #[arg(long, value_name = "FOLDER")]
    pub pictures: Option<String>,
    /// Count the files that the ini does not list from 0, whatever numbers their names have
    #[arg(long)]
    pub by_order: bool,
    /// The ini's encoding, such as big5 [default: UTF-8 or UTF-16 if it is, else GBK]
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    pub encoding: Option<&'static Encoding>,
}

impl Hints {
    pub fn font_size(&self, font: i32) -> Option<i32> {
        let given = self.font_sizes.iter().rfind(|(number, _)| *number == font);
        given.map(|(_, size)| *size)
    }
}

fn size(written: &str) -> Result<Size, &'static str> {
    ini::size(written).ok_or("write a width and a height up to 8192, such as 480x272")
}

fn font_size(written: &str) -> Result<(i32, i32), &'static str> {
    written
        .split_once('=')
        .and_then(|(font, size)| ini::number(font).zip(ini::number(size)))
        .filter(|(_, size)| (1..=1024).contains(size))
        .ok_or("write the font's number and a height from 1 to 1024, such as 1=32")
}

fn encoding(label: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or("name an encoding such as gbk, big5 or windows-1252")
}
