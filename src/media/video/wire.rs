//! What the daemon and `paneld-video` say to each other. Both programs compile this file.
//!
//! The decoder's standard input is a packet socket, and each packet is one JSON value. The
//! first is a [`Job`], with the descriptors of the ring and of the clip. Sound leaves on
//! standard output. Times are microseconds from the start of the first round.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

/// The subcommand that takes a [`Job`]. Its number changes whenever this file does.
pub const SERVE: &str = "serve-1";

/// The frames in the ring: one on the screen, and three decoded ahead.
pub const SLOTS: u8 = 4;

/// No packet is longer.
pub const MAX_PACKET: usize = 8192;

/// What to show.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Job {
    pub window: Window,
    pub fit: Fit,
    pub source: Source,
}

/// The size of the window, which decides the layout of the ring.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Window {
    pub width: u16,
    pub height: u16,
}

impl Window {
    /// The pixels from one row to the next. FFmpeg's vector code writes past a row's end.
    pub fn stride(self) -> usize {
        usize::from(self.width).next_multiple_of(32) + 32
    }

    /// The RGB565 pixels in a slot. A frame starts at the first, and may be smaller than the window.
    pub fn slot_pixels(self) -> usize {
        self.stride() * usize::from(self.height)
    }

    /// The length of the shared memory.
    pub fn ring_bytes(self) -> usize {
        self.slot_pixels() * size_of::<u16>() * usize::from(SLOTS)
    }
}

/// How a picture of another shape goes into the window.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Fit {
    Contain,
    Cover,
    Stretch,
}

/// Where the frames come from.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Source {
    /// A file, with its sound as 16-bit stereo at `rate`.
    Clip {
        rate: u32,
        repeat: bool,
    },
    Camera {
        camera: CameraConfig,
        mirror: bool,
    },
}

/// `[camera]`
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct CameraConfig {
    pub device: PathBuf,
    /// The driver takes the nearest size that it has.
    pub size: [u16; 2],
    /// With none, the first that the camera has.
    pub format: Option<CameraFormat>,
}

impl Default for CameraConfig {
    fn default() -> Self {
        Self {
            device: "/dev/video0".into(),
            size: [640, 480],
            format: None,
        }
    }
}

/// How a camera's frames are coded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum CameraFormat {
    Yuyv,
    Nv12,
    Mjpeg,
}

/// From the decoder.
#[derive(Debug, Serialize, Deserialize)]
pub enum Report {
    /// The clip has sound, which is the clock. It comes before the first frame.
    HasSound,
    /// A slot is the daemon's until it sends a [`Release`].
    Frame { slot: u8, time: u64, size: [u16; 2] },
    /// Work goes on, though no frame has come of it.
    Alive,
    /// Something for the log.
    Note(String),
    /// Nothing follows. The clip is over at `time`.
    End { time: u64, error: Option<String> },
}

/// From the daemon: a slot is free again, and playing has reached `time`.
#[derive(Debug, Serialize, Deserialize)]
pub struct Release {
    pub slot: u8,
    pub time: u64,
}
