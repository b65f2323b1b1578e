//! A cheap look at a video file, so that a command can be refused before any decoder starts.

use std::io::{self, Read, Seek, SeekFrom};

use super::AssetError;
use crate::assets::File;

/// A whole MP4 has a handful of boxes before its index.
const MAX_BOXES: usize = 64;

/// The lengths of a transport stream's packets: plain, with a camcorder's time code, and with
/// error correction.
const PACKET_LENGTHS: [usize; 3] = [188, 192, 204];

/// The byte that starts each such packet.
const SYNC: u8 = 0x47;

/// How many packets in a row show a transport stream that starts within one.
const PACKET_RUN: usize = 4;

/// Fails unless `file` starts as one of the formats that `paneld-video` reads.
pub fn probe_video(file: &File) -> Result<(), AssetError> {
    let mut contents = file.open()?;
    let mut head = Vec::new();
    (&mut contents).take(1024).read_to_end(&mut head)?;
    match head.as_slice() {
        [_, _, _, _, kind @ ..] if [b"ftyp", b"moov", b"mdat", b"free", b"wide"].iter().any(|known| kind.starts_with(*known)) => {
            match has_index(&mut contents) {
                Ok(true) => Ok(()),
                Err(error) if error.kind() != io::ErrorKind::UnexpectedEof => Err(error.into()),
                _ => Err(AssetError::NoIndex),
            }
        }
        [b'R', b'I', b'F', b'F', _, _, _, _, b'A', b'V', b'I', ..]
        // Matroska
        | [0x1A, 0x45, 0xDF, 0xA3, ..]
        // The start codes of MPEG, H.264 and H.263
        | [0, 0, 1 | 0x80..=0x83, ..]
        | [0, 0, 0, 1, ..] => Ok(()),
        // Two packets of a transport stream
        [SYNC, ..] if head.get(188) == Some(&SYNC) => Ok(()),
        _ if has_run_of_packets(&head) => Ok(()),
        _ => Err(AssetError::NotAVideo),
    }
}

fn has_run_of_packets(head: &[u8]) -> bool {
    let starts_run =
        |first, length| (0..PACKET_RUN).all(|n| head.get(first + n * length) == Some(&SYNC));
    let mut lengths = PACKET_LENGTHS.into_iter();
    lengths.any(|length| (0..length).any(|first| starts_run(first, length)))
}

/// Whether an MP4 has the whole of its `moov` box.
fn has_index(contents: &mut (impl Read + Seek)) -> io::Result<bool> {
    let (length, mut start) = (contents.seek(SeekFrom::End(0))?, 0);
    for _ in 0..MAX_BOXES {
        let (mut short, mut kind, mut long) = ([0; 4], [0; 4], [0; 8]);
        contents.seek(SeekFrom::Start(start))?;
        contents.read_exact(&mut short)?;
        contents.read_exact(&mut kind)?;
        let size = match u32::from_be_bytes(short) {
            0 => length.saturating_sub(start),
            1 => contents
                .read_exact(&mut long)
                .map(|()| u64::from_be_bytes(long))?,
            size => size.into(),
        };
        start = start.saturating_add(size);
        if start > length || &kind == b"moov" {
            return Ok(start <= length);
        }
    }
    Ok(false)
}
