//! What can be wrong with a project's file, and the cure.

use std::io;

use super::MAX_SIDE;

/// Why a file cannot be used.
#[derive(Debug, thiserror::Error)]
pub enum AssetError {
    #[error("{0}")]
    Io(#[from] io::Error),
    #[error("it is not a PNG, JPEG, BMP or GIF picture")]
    NotAPicture,
    #[error("it is damaged or cut off ({0})")]
    Damaged(String),
    #[error("it is {width}x{height}, and the limit is {MAX_SIDE} px a side")]
    TooLarge { width: u32, height: u32 },
    #[error("decoding it takes more than the {} MB of limits.decode_mb", limit >> 20)]
    OverMemory { limit: usize },
    #[error("it is a progressive JPEG, and decoding it takes more than the {} MB of limits.decode_mb", limit >> 20)]
    Progressive { limit: usize },
    #[error("it is not a GIF")]
    NotAGif,
    #[error("a GIF is converted as the project loads, so it cannot be under the media folder")]
    MediaGif,
    #[error("{0}")]
    TooLong(String),
    #[error("it is not a TrueType or OpenType font of at most 64 MB")]
    NotAFont,
    #[error("it is not a WAV or MP3 file")]
    NotASound,
    #[error("it is not an MP4, AVI, Matroska or MPEG file")]
    NotAVideo,
    #[error("it is an MP4 without its index (moov), so it was cut off")]
    NoIndex,
    #[error("it is damaged, or of a rare kind ({0})")]
    BadSound(String),
}

impl AssetError {
    /// What the user can do about it.
    pub fn cure(&self) -> &'static str {
        match self {
            Self::Io(_) => "check the file and its permissions",
            Self::NotAPicture | Self::Damaged(_) => "export it again, as PNG for example",
            Self::TooLarge { .. } | Self::OverMemory { .. } => {
                "scale it down to the size at which it is shown"
            }
            Self::Progressive { .. } => "save it as a baseline JPEG, or scale it down",
            Self::NotAGif => "export it as a GIF; a still picture goes in [[picture]]",
            Self::MediaGif => "copy it into the project's folder",
            Self::TooLong(_) => "make it shorter or smaller",
            Self::NotAFont => "use a .ttf, .otf or .ttc file",
            Self::NotAVideo => "convert it to an MP4 with H.264",
            Self::NoIndex => "copy or export it again",
            Self::NotASound | Self::BadSound(_) => "export it again, as a 16-bit WAV or an MP3",
        }
    }
}

/// Refuses a picture that is empty or too large.
pub fn check_sides(width: u32, height: u32) -> Result<(), AssetError> {
    if width == 0 || height == 0 {
        return Err(AssetError::Damaged("it has no pixels".into()));
    }
    if width.max(height) > MAX_SIDE {
        return Err(AssetError::TooLarge { width, height });
    }
    Ok(())
}
