//! What the WAV and MP3 readers share: symphonia's input and errors, and skipping tags.

use std::io::{self, Read, SeekFrom};

use symphonia::core::errors::Error;
use symphonia::core::io::{MediaSourceStream, ReadOnlySource};

use crate::assets::AssetError;
use crate::assets::source::Contents;

/// How many chunks or tags may come before the sound.
pub const MAX_PREAMBLES: usize = 64;

/// A source that cannot seek. With seeking, symphonia would guess an MP3's length and stop there.
pub fn stream<'a>(bytes: impl Read + Send + Sync + 'a) -> MediaSourceStream<'a> {
    MediaSourceStream::new(Box::new(ReadOnlySource::new(bytes)), Default::default())
}

pub fn damaged(error: Error) -> AssetError {
    match error {
        Error::IoError(error) => read_error(error),
        error => AssetError::BadSound(error.to_string()),
    }
}

pub fn read_error(error: io::Error) -> AssetError {
    match error.kind() {
        io::ErrorKind::UnexpectedEof => AssetError::BadSound("it ends too soon".into()),
        _ => error.into(),
    }
}

/// Seeks past ID3 and APE tags, where cover art is, and gives the position.
pub fn skip_tags(contents: &mut dyn Contents) -> Result<u64, AssetError> {
    let mut start = contents.stream_position()?;
    for _ in 0..MAX_PREAMBLES {
        let mut head = Vec::new();
        (&mut *contents).take(16).read_to_end(&mut head)?;
        let Some(length) = tag_length(&head) else {
            break;
        };
        start = contents.seek(SeekFrom::Start(start + length))?;
    }
    Ok(contents.seek(SeekFrom::Start(start))?)
}

/// The length of the tag that starts with `head`, if one does.
fn tag_length(head: &[u8]) -> Option<u64> {
    if let [b'I', b'D', b'3', _, _, flags, rest @ ..] = head {
        let digits = rest.get(..4)?.iter();
        let size = digits.fold(0, |sum, byte| sum << 7 | u64::from(byte & 0x7F));
        let footer = if flags & 0x10 == 0 { 0 } else { 10 };
        Some(10 + size + footer)
    } else if head.starts_with(b"APETAGEX") {
        Some(32 + u64::from(u32::from_le_bytes(*head.get(12..)?.first_chunk()?)))
    } else {
        head.starts_with(b"TAG").then_some(128)
    }
}
