//! Playing sound and video.

pub mod sound;
