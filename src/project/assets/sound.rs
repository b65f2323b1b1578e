//! Opens WAV and MP3 files as streams of packets.
//!
//! symphonia's own probe would read every tag and cover picture into memory, and trusts the
//! numbers in a header. So the containers are walked here, and it is shown only the sound.

use std::io::{self, Cursor, Read, SeekFrom};
use std::ops::RangeInclusive;
use std::time::Duration;

use symphonia::core::codecs::audio::well_known::CODEC_ID_MP3;
use symphonia::core::codecs::audio::{AudioCodecParameters, AudioDecoder, AudioDecoderOptions};
use symphonia::core::errors::Error;
use symphonia::core::formats::{FormatOptions, FormatReader};
use symphonia::core::io::{MediaSourceStream, ReadOnlySource};
use symphonia::core::packet::Packet;
use symphonia::default::formats::{MpaReader, WavReader};

use super::AssetError;
use crate::panics::guard;
use crate::project::File;
use crate::project::source::Contents;

const RATES: RangeInclusive<u32> = 1_000..=384_000;
const MAX_CHANNELS: u16 = 8;

/// How many chunks or tags may come before the sound.
const MAX_PREAMBLES: usize = 64;

/// How far past its tags an MP3's first frames are looked for.
const MP3_SEARCH: u64 = 32 << 10;

/// Programs that write to a pipe give a length of about 2 or 4 GB, since they do not know it.
const UNKNOWN_LENGTH: u32 = 0x7FFF_0000;

/// A sound file whose header is good.
pub struct SoundReader {
    packets: Box<dyn FormatReader>,
    parameters: AudioCodecParameters,
    /// Frames a second.
    pub rate: u32,
    /// Whether the file is known to be shorter than its header says.
    is_cut: bool,
    frames_read: u64,
}

impl SoundReader {
    /// Reads only the start of the file, however long that is.
    pub fn open(file: &File) -> Result<Self, AssetError> {
        let contents = file.open()?;
        guard(|| Self::of_any_kind(contents)).map_err(AssetError::BadSound)?
    }

    fn of_any_kind(mut contents: Box<dyn Contents>) -> Result<Self, AssetError> {
        let start = skip_tags(&mut *contents)?;
        let mut riff = [0; 12];
        contents.read_exact(&mut riff).map_err(cut_header)?;
        if riff.starts_with(b"RIFF") && riff.ends_with(b"WAVE") {
            return Self::wav(contents);
        }
        contents.seek(SeekFrom::Start(start))?;
        Self::mp3(contents)
    }

    fn wav(mut contents: Box<dyn Contents>) -> Result<Self, AssetError> {
        let (format, stated) = find_samples(&mut *contents)?;
        let start = contents.stream_position()?;
        let present = contents.seek(SeekFrom::End(0))?.saturating_sub(start);
        contents.seek(SeekFrom::Start(start))?;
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
        let reader = Self::new(reader, length < stated && stated < UNKNOWN_LENGTH)?;
        reader.decoder().map(|_| reader)
    }

    fn mp3(mut contents: Box<dyn Contents>) -> Result<Self, AssetError> {
        let mut head = Vec::new();
        (&mut contents).take(MP3_SEARCH).read_to_end(&mut head)?;
        // Other files hold the odd pair of bytes that looks like a frame, but no run of frames.
        let mut trial = MpaReader::try_new(stream(head.as_slice()), FormatOptions::default())
            .map_err(|_| AssetError::NotASound)?;
        let first = trial.next_packet().ok().flatten();
        let first = first.ok_or(AssetError::NotASound)?.data;
        let start = (head.windows(first.len().max(1)))
            .position(|bytes| *bytes == *first)
            .unwrap_or(0);
        let second = head.get(start + first.len()..).unwrap_or_default();
        if !second.is_empty() && !second.starts_with(first.get(..2).unwrap_or_default()) {
            return Err(AssetError::NotASound);
        }
        drop(trial);
        let source = stream(Cursor::new(head).chain(contents));
        let reader = MpaReader::try_new(source, FormatOptions::default()).map_err(damaged)?;
        Some(Self::new(reader, false)?)
            .filter(Self::is_mp3)
            .ok_or(AssetError::NotASound)
    }

    fn new(packets: impl FormatReader + 'static, is_cut: bool) -> Result<Self, AssetError> {
        let parameters = (packets.tracks().first())
            .and_then(|track| track.codec_params.as_ref()?.audio().cloned())
            .ok_or(AssetError::NotASound)?;
        Ok(Self {
            packets: Box::new(packets),
            rate: parameters.sample_rate.ok_or(AssetError::NotASound)?,
            parameters,
            is_cut,
            frames_read: 0,
        })
    }

    /// False for a WAV.
    pub fn is_mp3(&self) -> bool {
        self.parameters.codec == CODEC_ID_MP3
    }

    /// A decoder for the packets. It drops an MP3 encoder's delay and padding.
    pub fn decoder(&self) -> Result<Box<dyn AudioDecoder>, AssetError> {
        symphonia::default::get_codecs()
            .make_audio_decoder(&self.parameters, &AudioDecoderOptions::default())
            .map_err(damaged)
    }

    /// The next packet. A file that ends before its header says so ends with an error.
    pub fn next_packet(&mut self) -> Result<Option<Packet>, AssetError> {
        let next = guard(|| self.packets.next_packet()).map_err(AssetError::BadSound)?;
        if let Some(packet) = next.map_err(damaged)? {
            self.frames_read += packet.dur.get();
            return Ok(Some(packet));
        }
        let stated = (self.packets.tracks().first()).and_then(|track| track.num_frames);
        // Encoders differ by a frame or two in what they count.
        let missing = stated.unwrap_or(0).saturating_sub(self.frames_read);
        if self.is_cut || missing > 2 * 1152 {
            return Err(AssetError::BadSound("it ends too soon".into()));
        }
        Ok(None)
    }

    /// Reads to the end without decoding. Gives how long it plays, and what stops it if not its end.
    pub fn measure(mut self) -> (Duration, Result<(), AssetError>) {
        let outcome = loop {
            match self.next_packet() {
                Ok(Some(_)) => {}
                end => break end.map(drop),
            }
        };
        (Duration::from_secs(self.frames_read) / self.rate, outcome)
    }
}

/// It does not seek, or symphonia would guess an MP3's length from its first frames and cut it there.
fn stream<'a>(bytes: impl Read + Send + Sync + 'a) -> MediaSourceStream<'a> {
    MediaSourceStream::new(Box::new(ReadOnlySource::new(bytes)), Default::default())
}

fn damaged(error: Error) -> AssetError {
    match error {
        Error::IoError(error) => cut_header(error),
        error => AssetError::BadSound(error.to_string()),
    }
}

fn cut_header(error: io::Error) -> AssetError {
    match error.kind() {
        io::ErrorKind::UnexpectedEof => AssetError::BadSound("it ends too soon".into()),
        _ => error.into(),
    }
}

/// Seeks past ID3v2 tags, where cover art is, and gives the position.
fn skip_tags(contents: &mut dyn Contents) -> Result<u64, AssetError> {
    let mut start = 0;
    for _ in 0..MAX_PREAMBLES {
        let mut tag = [0; 10];
        contents.read_exact(&mut tag).map_err(cut_header)?;
        let [b'I', b'D', b'3', _, _, flags, size @ ..] = tag else {
            break;
        };
        let size = (size.iter()).fold(0, |sum, byte| sum << 7 | u64::from(byte & 0x7F));
        let footer = if flags & 0x10 == 0 { 0 } else { 10 };
        start = contents.seek(SeekFrom::Start(start + 10 + size + footer))?;
    }
    Ok(contents.seek(SeekFrom::Start(start))?)
}

/// Reads up to a WAV's samples. Gives its format chunk, and the length that it states for them.
fn find_samples(contents: &mut dyn Contents) -> Result<(Vec<u8>, u32), AssetError> {
    let mut format = Vec::new();
    for _ in 0..MAX_PREAMBLES {
        let mut header = [[0; 4]; 2];
        (contents.read_exact(header.as_flattened_mut())).map_err(cut_header)?;
        let length = u32::from_le_bytes(header[1]);
        let padded = i64::from(length) + i64::from(length % 2);
        match &header[0] {
            b"data" => return check_format(&format).map(|()| (format, length)),
            b"fmt " if length <= 1024 => {
                format.resize(padded as usize, 0);
                contents.read_exact(&mut format).map_err(cut_header)?;
            }
            _ => drop(contents.seek(SeekFrom::Current(padded))?),
        }
    }
    Err(AssetError::BadSound("it has no samples".into()))
}

/// symphonia sizes its buffers by these numbers, and divides by them.
fn check_format(format: &[u8]) -> Result<(), AssetError> {
    const MS_ADPCM: u16 = 0x02;
    const IMA_ADPCM: u16 = 0x11;
    let word = |at: usize| {
        let bytes = format.get(at..).and_then(<[u8]>::first_chunk);
        bytes.map_or(0, |bytes| u16::from_le_bytes(*bytes))
    };
    let (coding, channels, block, bits) = (word(0), word(2), word(12), word(14));
    let rate = u32::from(word(4)) | u32::from(word(6)) << 16;
    let fault = if !RATES.contains(&rate) {
        format!("its rate is {rate} Hz, not 1 to 384 kHz")
    } else if !(1..=MAX_CHANNELS).contains(&channels) {
        format!("it has {channels} channels, not 1 to {MAX_CHANNELS}")
    } else if match coding {
        MS_ADPCM => bits == 4 && channels <= 2 && (32..=8192).contains(&block),
        IMA_ADPCM => {
            bits == 4
                && channels <= 2
                && (32..=8192).contains(&block)
                && block % (4 * channels) == 0
        }
        _ => (8..=64).contains(&bits) && block == channels * bits.div_ceil(8),
    } {
        return Ok(());
    } else {
        format!("it has coding {coding:#x}, with {bits}-bit samples in blocks of {block} bytes")
    };
    Err(AssetError::BadSound(fault))
}
