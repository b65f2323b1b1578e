//! The board's pinyin dictionary, converted once like a picture.

use std::io;
use std::path::Path;

use super::{Library, Mapped};
use crate::project::File;
use crate::project::dictionary::{Dictionary, convert};

impl Library {
    /// Maps the dictionary from the disk cache, converting it unless that was done before.
    pub(in crate::project) fn add_dictionary(&mut self, path: &Path) -> io::Result<Dictionary> {
        let file = File::Disk(path.to_owned());
        let print = self.prints.of(&file, None, &"pinyin")?;
        self.dictionary = Some(print);
        let from_disk = |mapped: Mapped| Dictionary::from_words(Box::new(mapped));
        let cached = self.disk.as_ref().and_then(|disk| disk.get(print));
        if let Some(dictionary) = cached.and_then(from_disk) {
            return Ok(dictionary);
        }
        let words = convert(file.open()?)?;
        self.keep(&file, print, None, bytemuck::cast_slice::<u16, u8>(&words))
            .and_then(from_disk)
            .or_else(|| Dictionary::from_words(Box::new(words)))
            .ok_or_else(|| io::ErrorKind::InvalidData.into())
    }
}
