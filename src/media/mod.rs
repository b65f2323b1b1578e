//! Playing sound and video.

pub mod sound;
pub mod video;
