//! Finds a WAV's samples, and describes them in the one form that symphonia takes.

use std::io::{Cursor, Read, SeekFrom};
use std::ops::RangeInclusive;

use symphonia::core::formats::FormatOptions;
use symphonia::default::formats::WavReader;

use super::stream::{MAX_PREAMBLES, damaged, read_error, stream};
use crate::assets::AssetError;
use crate::assets::source::Contents;

const RATES: RangeInclusive<u32> = 1_000..=384_000;
const MAX_CHANNELS: u16 = 8;

/// Programs that write to a pipe give a length of about 2 or 4 GB, since they do not know it.
const UNKNOWN_LENGTH: u32 = 0x7FFF_0000;

// The codings.
const PCM: u16 = 0x01;
const MS_ADPCM: u16 = 0x02;
const FLOAT: u16 = 0x03;
const A_LAW: u16 = 0x06;
const MU_LAW: u16 = 0x07;
const IMA_ADPCM: u16 = 0x11;
const EXTENSIBLE: u16 = 0xFFFE;

// Offsets in the format chunk.
const BITS: usize = 14;
const EXTENSION_LENGTH: usize = 16;
const VALID_BITS: usize = 18;

/// Reads on from the first chunk. Also gives whether the file is shorter than its header says.
pub fn open(mut contents: Box<dyn Contents>) -> Result<(WavReader<'static>, bool), AssetError> {
    let (format, mut stated) = find_samples(&mut *contents)?;
    let start = contents.stream_position()?;
    let mut following = Vec::new();
    (&mut contents).take(8).read_to_end(&mut following)?;
    let present = contents.seek(SeekFrom::End(0))?.saturating_sub(start);
    contents.seek(SeekFrom::Start(start))?;
    // A recorder that is stopped short leaves 0.
    if stated == 0 && !is_chunk(&following, present) {
        stated = UNKNOWN_LENGTH;
    }
    let length = present.min(stated.min(u32::MAX - 1).into()) as u32;
    let header = [
        b"RIFF\xFF\xFF\xFF\xFFWAVEfmt ".as_slice(),
        &(format.len() as u32).to_le_bytes(),
        &format,
        b"data",
        &length.to_le_bytes(),
    ];
    let source = stream(Cursor::new(header.concat()).chain(contents));
    let reader = WavReader::try_new(source, FormatOptions::default()).map_err(damaged)?;
    Ok((reader, length < stated && stated < UNKNOWN_LENGTH))
}

/// Whether `header` is that of a chunk that fits in `room` bytes.
fn is_chunk(header: &[u8], room: u64) -> bool {
    let ([name, length], []) = header.as_chunks() else {
        return false;
    };
    let is_text = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b' ';
    name.iter().all(is_text) && 8 + u64::from(u32::from_le_bytes(*length)) <= room
}

/// Reads up to the samples. Gives their format chunk, and the length that is stated for them.
fn find_samples(contents: &mut dyn Contents) -> Result<(Vec<u8>, u32), AssetError> {
    let mut format = Vec::new();
    for _ in 0..MAX_PREAMBLES {
        let mut header = [[0; 4]; 2];
        let outcome = contents.read_exact(header.as_flattened_mut());
        outcome.map_err(read_error)?;
        let length = u32::from_le_bytes(header[1]);
        let padded = i64::from(length) + i64::from(length % 2);
        match &header[0] {
            b"data" => return check_format(&format).map(|()| (normalise_format(format), length)),
            b"fmt " if length <= 1024 => {
                format.resize(padded as usize, 0);
                contents.read_exact(&mut format).map_err(read_error)?;
            }
            _ => drop(contents.seek(SeekFrom::Current(padded))?),
        }
    }
    Err(AssetError::BadSound("it has no samples".into()))
}

/// The 16-bit number at a place, or 0 past the end.
fn word(format: &[u8], at: usize) -> u16 {
    let bytes = format.get(at..).and_then(<[u8]>::first_chunk);
    bytes.map_or(0, |bytes| u16::from_le_bytes(*bytes))
}

/// symphonia sizes its buffers by these numbers, and divides by them.
fn check_format(format: &[u8]) -> Result<(), AssetError> {
    let word = |at| word(format, at);
    let (coding, channels, block, bits) = (word(0), word(2), word(12), word(BITS));
    let rate = u32::from(word(4)) | u32::from(word(6)) << 16;
    let is_adpcm_block = bits == 4 && channels <= 2 && (32..=8192).contains(&block);
    let is_valid_block = || match coding {
        MS_ADPCM => is_adpcm_block,
        IMA_ADPCM => is_adpcm_block && block % (4 * channels) == 0,
        _ => (8..=64).contains(&bits) && block == channels * bits.div_ceil(8),
    };
    let fault = if !RATES.contains(&rate) {
        format!("its rate is {rate} Hz, not 1 to 384 kHz")
    } else if !(1..=MAX_CHANNELS).contains(&channels) {
        format!("it has {channels} channels, not 1 to {MAX_CHANNELS}")
    } else if is_valid_block() {
        return Ok(());
    } else {
        format!("it has coding {coding:#x}, with {bits}-bit samples in blocks of {block} bytes")
    };
    Err(AssetError::BadSound(fault))
}

/// Gives a checked format chunk the length that is usual for its coding, and whole bytes for samples.
fn normalise_format(mut format: Vec<u8>) -> Vec<u8> {
    let coding = word(&format, 0);
    // symphonia ignores what ADPCM has there.
    let extension: u16 = match coding {
        PCM | FLOAT | A_LAW | MU_LAW => 0,
        IMA_ADPCM => 2,
        EXTENSIBLE => 22,
        MS_ADPCM => 32,
        _ => return format,
    };
    // A sample of 12 or 20 bits fills its bytes from the top, so it reads as one of 16 or 24.
    let bits = word(&format, BITS).next_multiple_of(8);
    format.resize(VALID_BITS + usize::from(extension), 0);
    let mut set = |at: usize, value: u16| format[at..at + 2].copy_from_slice(&value.to_le_bytes());
    set(EXTENSION_LENGTH, extension);
    if coding == PCM || coding == EXTENSIBLE {
        set(BITS, bits);
    }
    if coding == EXTENSIBLE {
        set(VALID_BITS, bits);
    }
    format
}
