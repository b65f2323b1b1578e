//! A decoded picture, laid out so that it can be mapped from a file as it is.

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::{Color, Size};

/// The first word: names this layout and the machine's byte order.
const MAGIC: u16 = 0x5031;

/// Magic, width, height, transparency, and padding to a 16-byte boundary.
const HEADER_WORDS: usize = 8;

/// Where a picture's words live: on the heap or in a mapped file.
pub type Words = Box<dyn AsRef<[u16]> + Send + Sync>;

/// What a picture's file said about transparency.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Transparency {
    /// The file has no alpha channel.
    None = 0,
    /// It has one, and every pixel is opaque.
    Unused = 1,
    /// An alpha plane follows the pixels.
    Plane = 2,
}

/// RGB565 pixels, with an 8-bit alpha plane where any is not opaque.
pub struct Picture {
    words: Words,
    size: Size,
    transparency: Transparency,
}

impl Picture {
    /// The inverse of [`Picture::words`]. `None` if the header or the length is wrong.
    pub fn from_words(words: Words) -> Option<Self> {
        let all = (*words).as_ref();
        let &[MAGIC, width, height, transparency, ..] = all else {
            return None;
        };
        let size = Size::new(width.into(), height.into());
        let transparency = match transparency {
            0 => Transparency::None,
            1 => Transparency::Unused,
            2 => Transparency::Plane,
            _ => return None,
        };
        (all.len() == word_count(size, transparency)).then_some(Self {
            words,
            size,
            transparency,
        })
    }

    /// Makes a picture from the colour and alpha of each pixel, in rows from the top.
    /// Without `has_alpha` the alphas are ignored.
    pub fn from_pixels(
        size: Size,
        has_alpha: bool,
        pixels: impl IntoIterator<Item = (Color, u8)>,
    ) -> Self {
        let mut transparency = match has_alpha {
            true => Transparency::Plane,
            false => Transparency::None,
        };
        let mut words = vec![0; word_count(size, transparency)];
        let (colors, alphas) = words[HEADER_WORDS..].split_at_mut(size.area());
        let mut alphas = bytemuck::cast_slice_mut::<u16, u8>(alphas).iter_mut();
        let mut opaque = true;
        for (slot, (color, alpha)) in colors.iter_mut().zip(pixels) {
            *slot = color.0;
            if let Some(slot) = alphas.next() {
                *slot = alpha;
                opaque &= alpha == u8::MAX;
            }
        }
        if has_alpha && opaque {
            transparency = Transparency::Unused;
            words.truncate(word_count(size, transparency));
            words.shrink_to_fit();
        }
        let (width, height) = (size.width as u16, size.height as u16);
        let header = [MAGIC, width, height, transparency as u16];
        words[..header.len()].copy_from_slice(&header);
        Self {
            words: Box::new(words),
            size,
            transparency,
        }
    }

    /// The whole picture, header included.
    pub fn words(&self) -> &[u16] {
        (*self.words).as_ref()
    }

    /// The memory that it takes.
    pub fn bytes(&self) -> usize {
        size_of_val(self.words())
    }

    pub fn size(&self) -> Size {
        self.size
    }

    pub fn transparency(&self) -> Transparency {
        self.transparency
    }

    pub fn pixels(&self) -> &[u16] {
        &self.words()[HEADER_WORDS..][..self.size.area()]
    }

    pub fn alphas(&self) -> Option<&[u8]> {
        let area = self.size.area();
        (self.transparency == Transparency::Plane)
            .then(|| &bytemuck::cast_slice(&self.words()[HEADER_WORDS + area..])[..area])
    }
}

impl Serialize for Picture {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(bytemuck::cast_slice(self.words()))
    }
}

impl<'de> Deserialize<'de> for Picture {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (pairs, _) = <&[u8]>::deserialize(deserializer)?.as_chunks();
        let words: Vec<_> = pairs.iter().copied().map(u16::from_ne_bytes).collect();
        Self::from_words(Box::new(words)).ok_or_else(|| de::Error::custom("not a whole picture"))
    }
}

fn word_count(size: Size, transparency: Transparency) -> usize {
    let alpha_words = match transparency {
        Transparency::Plane => size.area().div_ceil(2),
        Transparency::None | Transparency::Unused => 0,
    };
    size.area()
        .saturating_add(alpha_words)
        .saturating_add(HEADER_WORDS)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_picture_is_read_back_from_its_words_unless_they_are_cut_off() {
        let pixels = [(Color(1), 0), (Color(2), 128), (Color(3), 255)];
        let original = Picture::from_pixels(Size::new(3, 1), true, pixels);
        let words = original.words().to_vec();
        let picture = Picture::from_words(Box::new(words.clone())).unwrap();
        assert_eq!(picture.pixels(), [1, 2, 3]);
        assert_eq!(picture.alphas().unwrap(), [0, 128, 255]);
        for length in 0..words.len() {
            assert!(Picture::from_words(Box::new(words[..length].to_vec())).is_none());
        }
    }

    #[test]
    fn an_alpha_channel_that_is_all_opaque_takes_no_room() {
        let picture = Picture::from_pixels(Size::new(1, 1), true, [(Color(7), 255)]);
        assert_eq!(picture.transparency(), Transparency::Unused);
        assert_eq!(picture.alphas(), None);
    }
}
