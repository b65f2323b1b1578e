//! An output that records to a WAV file.

use std::fs::File;
use std::io;
use std::os::unix::fs::{FileExt, OpenOptionsExt};
use std::path::Path;

use crate::media::sound::frame::Frame;

const HEADER: u32 = 44;

/// The header is rewritten after every block, so the file is valid however paneld ends.
pub struct Recording {
    file: File,
    rate: u32,
    /// The length of the samples, in bytes.
    length: u32,
}

impl Recording {
    /// Makes the file, or empties it.
    pub fn create(path: &Path, rate: u32) -> Result<Self, String> {
        let mut options = File::options();
        options.write(true).create(true).truncate(true);
        // Opening a pipe by mistake must not wait for a reader.
        let file = options.custom_flags(libc::O_NONBLOCK).open(path);
        let mut recording = Self {
            file: file.map_err(explain)?,
            rate,
            length: 0,
        };
        recording.write(&[]).map(|()| recording)
    }

    /// Adds `frames` at the end.
    pub fn write(&mut self, frames: &[Frame]) -> Result<(), String> {
        let samples = frames.as_flattened().iter();
        let bytes: Vec<_> = samples.flat_map(|sample| sample.to_le_bytes()).collect();
        let end = (HEADER + self.length)
            .checked_add(bytes.len() as u32)
            .ok_or("the recording has reached a WAV file's 4 GB; restart paneld")?;
        let offset = u64::from(HEADER + self.length);
        self.file.write_all_at(&bytes, offset).map_err(explain)?;
        self.length = end - HEADER;
        let header = [
            b"RIFF".as_slice(),
            &(end - 8).to_le_bytes(),
            // 16 bytes of format: PCM, two channels, ...
            b"WAVEfmt \x10\0\0\0\x01\0\x02\0",
            &self.rate.to_le_bytes(),
            &(self.rate * 4).to_le_bytes(),
            // ... 4 bytes a frame, 16 bits a sample.
            b"\x04\0\x10\0data",
            &self.length.to_le_bytes(),
        ];
        self.file.write_all_at(&header.concat(), 0).map_err(explain)
    }
}

fn explain(error: io::Error) -> String {
    format!("{error}; name an ordinary file in a writable folder that has room")
}
