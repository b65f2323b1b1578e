//! Finds the runs of frames in an MP3 file. One that was made by joining files has several.
//!
//! A run's header counts its frames, and symphonia would drop all that come after those.

use std::io::{self, Cursor, Read, SeekFrom};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use symphonia::core::formats::{FormatOptions, FormatReader};
use symphonia::core::io::ReadBytes;
use symphonia::default::formats::MpaReader;

use super::stream::{damaged, skip_tags, stream};
use crate::assets::AssetError;
use crate::assets::source::Contents;

/// How far past its tags a run's first frames are looked for.
const SEARCH: u64 = 32 << 10;

/// The file. A run's reader must own its source, and the next run needs it too.
#[derive(Clone)]
struct SharedFile(Arc<Mutex<Box<dyn Contents>>>);

impl SharedFile {
    fn lock(&self) -> MutexGuard<'_, Box<dyn Contents>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Read for SharedFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.lock().read(buffer)
    }
}

/// Where the run that is being read lies.
pub struct Run {
    file: SharedFile,
    start: u64,
    /// How many more packets its header promises, if it counts them.
    packets_left: Option<u64>,
}

impl Run {
    /// The first run, with its reader.
    pub fn first(contents: Box<dyn Contents>) -> Result<(Self, MpaReader<'static>), AssetError> {
        Self::find(SharedFile(Arc::new(Mutex::new(contents))), 0)
    }

    /// The run after this one, whose reader is `packets`. `None` if only tags or junk follow.
    pub fn next(
        &self,
        packets: Box<dyn FormatReader>,
    ) -> Result<Option<(Self, MpaReader<'static>)>, AssetError> {
        match Self::find(self.file.clone(), self.start + packets.into_inner().pos()) {
            Err(AssetError::NotASound | AssetError::BadSound(_)) => Ok(None),
            found => found.map(Some),
        }
    }

    /// Counts a packet as read.
    pub fn count_packet(&mut self) {
        self.packets_left = self.packets_left.map(|left| left.saturating_sub(1));
    }

    /// Whether all the packets that its header promises have been read.
    pub fn is_over(&self) -> bool {
        self.packets_left == Some(0)
    }

    fn find(mut file: SharedFile, from: u64) -> Result<(Self, MpaReader<'static>), AssetError> {
        file.lock().seek(SeekFrom::Start(from))?;
        let start = skip_tags(&mut **file.lock())?;
        let mut head = Vec::new();
        (&mut file).take(SEARCH).read_to_end(&mut head)?;
        if !has_frames(&head) {
            return Err(AssetError::NotASound);
        }
        let source = stream(Cursor::new(head).chain(file.clone()));
        let reader = MpaReader::try_new(source, FormatOptions::default()).map_err(damaged)?;
        let packets_left = reader.tracks().first().and_then(|track| {
            let rate = track.codec_params.as_ref()?.audio()?.sample_rate?;
            let silent = track.delay.unwrap_or(0) + track.padding.unwrap_or(0);
            // The low rates are MPEG-2's, whose packets are half as long.
            let packet = if rate < 32_000 { 576 } else { 1152 };
            Some((track.num_frames? + u64::from(silent)) / packet)
        });
        let run = Self {
            file,
            start,
            packets_left,
        };
        Ok((run, reader))
    }
}

/// Any file may have two bytes that look like a frame's header, so a second frame must follow.
fn has_frames(head: &[u8]) -> bool {
    let trial = MpaReader::try_new(stream(head), FormatOptions::default());
    let Ok(Some(first)) = trial.and_then(|mut trial| trial.next_packet()) else {
        return false;
    };
    let start = head
        .windows(first.data.len().max(1))
        .position(|bytes| *bytes == *first.data)
        .unwrap_or(0);
    let second = head.get(start + first.data.len()..).unwrap_or_default();
    second.is_empty() || second.starts_with(first.data.get(..2).unwrap_or_default())
}
