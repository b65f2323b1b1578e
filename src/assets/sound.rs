//! Opens WAV and MP3 files as streams of packets.
//!
//! symphonia's own probe would read every tag and cover picture into memory, and trusts the
//! numbers in a header. So the containers are walked here, and it is shown only the sound.

mod mp3;
mod stream;
mod wav;

use std::io::Read;
use std::time::Duration;

use symphonia::core::codecs::audio::well_known::CODEC_ID_MP3;
use symphonia::core::codecs::audio::{AudioCodecParameters, AudioDecoder, AudioDecoderOptions};
use symphonia::core::formats::FormatReader;
use symphonia::core::packet::Packet;

use self::stream::{damaged, read_error, skip_tags};
use super::AssetError;
use crate::assets::File;
use crate::assets::source::Contents;
use crate::panics::guard;

/// A sound file whose header is good.
pub struct SoundReader {
    /// `None` after the last run of an MP3.
    packets: Option<Box<dyn FormatReader>>,
    /// `None` in a WAV.
    run: Option<mp3::Run>,
    parameters: AudioCodecParameters,
    /// The sample rate, in frames a second.
    pub rate: u32,
    /// Whether the file is known to be shorter than its header says.
    is_truncated: bool,
    /// The frames read from the whole file, and those of them that came before this run.
    frames_read: u64,
    frames_before: u64,
}

impl SoundReader {
    /// Reads only the start of the file, however long that is.
    pub fn open(file: &File) -> Result<Self, AssetError> {
        let contents = file.open()?;
        guard(|| Self::of_any_kind(contents)).map_err(AssetError::BadSound)?
    }

    fn of_any_kind(mut contents: Box<dyn Contents>) -> Result<Self, AssetError> {
        skip_tags(&mut *contents)?;
        let mut riff = [0; 12];
        contents.read_exact(&mut riff).map_err(read_error)?;
        if riff.starts_with(b"RIFF") && riff.ends_with(b"WAVE") {
            let (packets, is_truncated) = wav::open(contents)?;
            let reader = Self::new(packets, None, is_truncated)?;
            return reader.decoder().map(|_| reader);
        }
        let (run, packets) = mp3::Run::first(contents)?;
        Some(Self::new(packets, Some(run), false)?)
            .filter(Self::is_mp3)
            .ok_or(AssetError::NotASound)
    }

    fn new(
        packets: impl FormatReader + 'static,
        run: Option<mp3::Run>,
        is_truncated: bool,
    ) -> Result<Self, AssetError> {
        let track = packets.tracks().first();
        let parameters = track
            .and_then(|track| track.codec_params.as_ref()?.audio().cloned())
            .ok_or(AssetError::NotASound)?;
        Ok(Self {
            packets: Some(Box::new(packets)),
            run,
            rate: parameters.sample_rate.ok_or(AssetError::NotASound)?,
            parameters,
            is_truncated,
            frames_read: 0,
            frames_before: 0,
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
        guard(|| self.read_packet()).map_err(AssetError::BadSound)?
    }

    fn read_packet(&mut self) -> Result<Option<Packet>, AssetError> {
        while let Some(run) = self.run.take_if(|run| run.is_over()) {
            self.start_next_run(&run)?;
        }
        let Some(packets) = &mut self.packets else {
            return Ok(None);
        };
        if let Some(packet) = packets.next_packet().map_err(damaged)? {
            self.frames_read += packet.dur.get();
            if let Some(run) = &mut self.run {
                run.count_packet();
            }
            return Ok(Some(packet));
        }
        let stated = packets.tracks().first().and_then(|track| track.num_frames);
        // Encoders differ by a frame or two in what they count.
        let read = self.frames_read - self.frames_before;
        let missing = stated.unwrap_or(0).saturating_sub(read);
        if self.is_truncated || missing > 2 * 1152 {
            return Err(AssetError::BadSound("it ends too soon".into()));
        }
        Ok(None)
    }

    fn start_next_run(&mut self, last: &mp3::Run) -> Result<(), AssetError> {
        let found = self.packets.take().map(|packets| last.next(packets));
        let Some((run, packets)) = found.transpose()?.flatten() else {
            return Ok(());
        };
        let next = Self::new(packets, Some(run), false)?;
        let (was, is) = (&self.parameters, &next.parameters);
        if (was.codec, self.rate, &was.channels) != (is.codec, next.rate, &is.channels) {
            let cause = "it joins sounds of different rates or channels";
            return Err(AssetError::BadSound(cause.into()));
        }
        (self.packets, self.run, self.frames_before) = (next.packets, next.run, self.frames_read);
        Ok(())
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
