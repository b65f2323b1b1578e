//! One stream of a file, as packets and times.
//!
//! Picture and sound each read the file for themselves. With one reader, a file that stores
//! them far apart would need an unbounded queue between the two.

use std::ffi::CStr;
use std::fs::File;
use std::sync::Arc;

use anyhow::{Context, Result, anyhow, bail};
use ffmpeg_next::format::stream::{Disposition, Stream};
use ffmpeg_next::media::Type;
use ffmpeg_next::{Codec, Dictionary, Error, Packet, Rational, Rescale, codec, decoder};

use crate::ffi::Container;

/// None of these refers to other files, as a playlist does.
const FORMATS: &str = "mov,avi,matroska,mpeg,mpegts,mpegvideo,h264,h263,m4v,mp3";

/// The picture decoders that may run.
pub const PICTURE_CODECS: &str = "h264,h263,h263p,mpeg1video,mpeg2video,mpeg4";

/// Of two for one codec, the one that needs no floating point comes first.
const SOUND_CODECS: &str = "aac_fixed,aac,mp3,mp3float,mp2,mp2float,mp1,mp1float,ac3,amrnb,amrwb,\
                            opus,vorbis,flac,pcm_s16le,pcm_s16be,pcm_u8,pcm_alaw,pcm_mulaw,pcm_dvd";

/// In microseconds.
pub const SECOND: i64 = 1_000_000;

/// No time in a file counts for more, so sums of them cannot overflow.
const MAX_TIME: i64 = 1000 * 3600 * SECOND;

/// How many packets in a row may fail to decode before the file counts as corrupt.
const MAX_FAILURES: u32 = 50;

/// A stream that is being read.
pub struct Track {
    file: Arc<File>,
    demuxer: Option<&'static CStr>,
    pub container: Container,
    pub index: usize,
    base: Rational,
    /// The file's time at which the clip starts.
    origin: i64,
    /// What has been added to hide jumps.
    shift: i64,
    /// How many packets the file's index lists, and how far they should reach.
    indexed: Option<(i64, i64)>,
    packets: i64,
    reach: i64,
    failures: u32,
}

fn open(file: &Arc<File>, demuxer: Option<&CStr>) -> Result<Container> {
    let mut options = Dictionary::new();
    options.set("format_whitelist", FORMATS);
    options.set("protocol_whitelist", "none");
    let codecs = format!("{PICTURE_CODECS},{SOUND_CODECS}");
    options.set("codec_whitelist", &codecs);
    options.set("probesize", "1000000");
    Container::open(file.clone(), demuxer, options).map_err(|error| {
        anyhow!("it is damaged, or is no MP4, AVI, Matroska, MPEG or MP3 file ({error})")
    })
}

fn micros(ticks: i64, base: Rational) -> i64 {
    ticks
        .rescale(base, (1, SECOND as i32))
        .clamp(-MAX_TIME, MAX_TIME)
}

fn first_of(container: &Container, kind: Type) -> Option<Stream<'_>> {
    container.input.streams().find(|stream| {
        stream.parameters().medium() == kind
            && !stream.disposition().contains(Disposition::ATTACHED_PIC)
    })
}

impl Track {
    /// The file's first stream of a kind, if it has one. With no `demuxer`, the contents decide.
    pub fn open(
        file: &Arc<File>,
        demuxer: Option<&'static CStr>,
        kind: Type,
    ) -> Result<Option<Self>> {
        let mut container = open(file, demuxer)?;
        container
            .find_stream_info()
            .context("cannot read its streams")?;
        let Some(stream) = first_of(&container, kind) else {
            return Ok(None);
        };
        let (index, base) = (stream.index(), stream.time_base());
        let indexed =
            (stream.frames() > 0).then(|| (stream.frames(), micros(stream.duration(), base)));
        container.keep_only(index);
        Ok(Some(Self {
            file: file.clone(),
            demuxer,
            origin: container.start().unwrap_or(0).clamp(-MAX_TIME, MAX_TIME),
            container,
            index,
            base,
            shift: 0,
            indexed,
            packets: 0,
            reach: 0,
            failures: 0,
        }))
    }

    /// Whether the file has a stream of this kind too.
    pub fn has(&self, kind: Type) -> bool {
        first_of(&self.container, kind).is_some()
    }

    /// Goes back to the start. Seeking would be inexact in formats that have no index.
    pub fn rewind(&mut self) -> Result<()> {
        self.container = open(&self.file, self.demuxer)?;
        // An MP4's header is complete, and reading ahead would decode a frame.
        if !self.container.name().to_bytes().starts_with(b"mov") {
            self.container.find_stream_info()?;
        }
        self.container.keep_only(self.index);
        (self.shift, self.packets, self.reach) = (0, 0, 0);
        Ok(())
    }

    /// The stream's description.
    pub fn stream(&self) -> Result<Stream<'_>> {
        let stream = self.container.input.stream(self.index);
        stream.context("the file has changed")
    }

    /// A decoder that is yet to be opened.
    pub fn decoder(&self) -> Result<decoder::Decoder> {
        let mut decoder = codec::Context::from_parameters(self.stream()?.parameters())?.decoder();
        decoder.set_packet_time_base(self.base);
        Ok(decoder)
    }

    /// The first decoder among `names` that fits the stream, or else the name of the stream's codec.
    ///
    /// FFmpeg's own first choice may be a vendor's hardware decoder.
    pub fn find_decoder(&self, names: &str) -> Result<Result<Codec, &'static str>> {
        let id = self.stream()?.parameters().id();
        let mut decoders = names.split(',').filter_map(decoder::find_by_name);
        let found = decoders.find(|decoder| decoder.id() == id);
        Ok(found.ok_or_else(|| id.name()))
    }

    /// Opens a sound decoder. For MP3 and AAC it is the one that needs no floating point.
    pub fn sound_decoder(&self) -> Result<decoder::Audio> {
        let missing = |name| anyhow!("there is no decoder for {name} sound; use AAC or MP3");
        let codec = self.find_decoder(SOUND_CODECS)?.map_err(missing)?;
        Ok(self.decoder()?.open_as(codec)?.audio()?)
    }

    /// The next packet. A file that ends before its index does is an error.
    pub fn read(&mut self) -> Result<Option<Packet>> {
        loop {
            let mut packet = Packet::empty();
            match packet.read(&mut self.container.input) {
                Ok(()) if packet.stream() != self.index => {}
                Ok(()) => {
                    self.packets += 1;
                    let end = packet.dts().unwrap_or(0).saturating_add(packet.duration());
                    self.reach = self.reach.max(micros(end, self.base));
                    return Ok(Some(packet));
                }
                Err(Error::Eof) => match self.indexed {
                    // An edited file may rightly have fewer packets, but not end early too.
                    Some((packets, reach))
                        if self.packets < packets && self.reach + SECOND / 2 < reach =>
                    {
                        bail!("the file is cut off; copy it again")
                    }
                    _ => return Ok(None),
                },
                Err(Error::Other {
                    errno: libc::EAGAIN,
                }) => self.count_failure(Err(Error::InvalidData))?,
                Err(error) => bail!("the file is cut off or damaged ({error}); copy it again"),
            }
        }
    }

    /// Counts a damaged packet, and fails after [`MAX_FAILURES`] in a row.
    pub fn count_failure(&mut self, outcome: Result<(), Error>) -> Result<()> {
        match outcome {
            Ok(()) => self.failures = 0,
            Err(error) if self.failures >= MAX_FAILURES => bail!("the file is damaged ({error})"),
            Err(_) => self.failures += 1,
        }
        Ok(())
    }

    /// A number of the stream's ticks in microseconds.
    pub fn micros(&self, ticks: i64) -> i64 {
        micros(ticks, self.base)
    }

    /// When a frame is due, from the start of the round. `expected` is the end of the one before.
    pub fn time(&mut self, stamp: Option<i64>, expected: i64) -> i64 {
        let Some(stamp) = stamp else {
            return expected;
        };
        let time = self.micros(stamp) - self.origin + self.shift;
        if self.container.may_jump() && !(-SECOND..10 * SECOND).contains(&(time - expected)) {
            self.shift += expected - time;
            return expected;
        }
        time
    }

    /// How long the file lasts. If the header does not say, this stream is read through and measured.
    pub fn length(&mut self) -> Result<i64> {
        if let Some(length) = self.container.length() {
            return Ok(length.min(MAX_TIME));
        }
        let mut end = 0;
        while let Some(packet) = self.read()? {
            end = end.max(self.time(packet.pts(), end) + self.micros(packet.duration()));
        }
        self.rewind()?;
        Ok(end)
    }
}
