//! The calls that `ffmpeg-next` does not wrap, and the mapping of the ring.
#![allow(unsafe_code)]

use std::ffi::{CStr, c_char, c_int, c_void};
use std::fs::File;
use std::io;
use std::os::unix::fs::FileExt;
use std::ptr::{null, null_mut};
use std::sync::Arc;

use anyhow::{Result, ensure};
use ffmpeg_next::ffi::*;
use ffmpeg_next::format::context::Input;
use ffmpeg_next::software::{resampling, scaling};
use ffmpeg_next::{Dictionary, Error, Rational, color, frame, log};
use memmap2::MmapMut;

const BUFFER_BYTES: c_int = 32 << 10;

/// Readies FFmpeg. Call it while files can still be opened.
pub fn start() -> Result<(), Error> {
    log::set_level(log::Level::Quiet);
    // Before 5.1, FFmpeg on 32-bit ARM reads /proc to find NEON. It remembers the answer.
    // SAFETY: it has no arguments and no conditions.
    unsafe { av_get_cpu_flags() };
    // Without it, FFmpeg's errors have no text.
    ffmpeg_next::init()
}

/// Maps the shared memory.
pub fn map_ring(memory: &File) -> io::Result<MmapMut> {
    // SAFETY: the daemon never changes its length, and never writes to it.
    unsafe { MmapMut::map_mut(memory) }
}

/// A place in a file. Several share one descriptor, so its own offset is not used.
struct Cursor {
    file: Arc<File>,
    offset: u64,
}

unsafe extern "C" fn read(cursor: *mut c_void, buffer: *mut u8, length: c_int) -> c_int {
    // SAFETY: FFmpeg passes the cursor that `Container::open` gave it, and a buffer of that length.
    let (cursor, buffer) = unsafe {
        (
            &mut *cursor.cast::<Cursor>(),
            std::slice::from_raw_parts_mut(buffer, length.max(0) as usize),
        )
    };
    match cursor.file.read_at(buffer, cursor.offset) {
        Ok(0) => AVERROR_EOF,
        Ok(count) => {
            cursor.offset += count as u64;
            count as c_int
        }
        Err(error) => AVERROR(error.raw_os_error().unwrap_or(libc::EIO)),
    }
}

unsafe extern "C" fn seek(cursor: *mut c_void, offset: i64, whence: c_int) -> i64 {
    // SAFETY: FFmpeg passes the cursor that `Container::open` gave it.
    let cursor = unsafe { &mut *cursor.cast::<Cursor>() };
    let length = || Some(cursor.file.metadata().ok()?.len());
    let base = match whence & !AVSEEK_FORCE {
        AVSEEK_SIZE => return length().map_or(-1, |length| length as i64),
        libc::SEEK_SET => Some(0),
        libc::SEEK_CUR => Some(cursor.offset),
        libc::SEEK_END => length(),
        _ => None,
    };
    match base.and_then(|base| i64::try_from(base.checked_add_signed(offset)?).ok()) {
        Some(place) => {
            cursor.offset = place as u64;
            place
        }
        None => AVERROR(libc::EINVAL).into(),
    }
}

unsafe extern "C" fn refuse_to_open(
    _: *mut AVFormatContext,
    _: *mut *mut AVIOContext,
    _: *const c_char,
    _: c_int,
    _: *mut *mut AVDictionary,
) -> c_int {
    AVERROR(libc::EPERM)
}

/// FFmpeg's reader of a [`Cursor`]. It owns that and the buffer.
struct Reader(*mut AVIOContext);

// SAFETY: the context and its cursor have one owner, and nothing in them is tied to a thread.
unsafe impl Send for Reader {}

impl Drop for Reader {
    fn drop(&mut self) {
        // SAFETY: the context is not null, its demuxer is closed, and its cursor came from a box.
        unsafe {
            drop(Box::from_raw((*self.0).opaque.cast::<Cursor>()));
            av_free((*self.0).buffer.cast());
            avio_context_free(&mut self.0);
        }
    }
}

/// A demuxer that can read one open file and nothing else.
pub struct Container {
    pub input: Input,
    /// After `input`, which must be dropped first.
    _reader: Reader,
}

impl Container {
    /// Reads the file's header. With no `demuxer`, the contents decide.
    pub fn open(
        file: Arc<File>,
        demuxer: Option<&CStr>,
        options: Dictionary<'_>,
    ) -> Result<Self, Error> {
        let no_memory = Error::from(AVERROR(libc::ENOMEM));
        let cursor = Box::into_raw(Box::new(Cursor { file, offset: 0 }));
        // SAFETY: each pointer is checked before use. A failed open frees the format context
        // and leaves a custom reader to its owner.
        unsafe {
            let buffer = av_malloc(BUFFER_BYTES as usize).cast::<u8>();
            let (opaque, size) = (cursor.cast(), BUFFER_BYTES);
            let reader = avio_alloc_context(buffer, size, 0, opaque, Some(read), None, Some(seek));
            let mut format = avformat_alloc_context();
            if buffer.is_null() || reader.is_null() || format.is_null() {
                return Err(no_memory);
            }
            let reader = Reader(reader);
            (*format).pb = reader.0;
            (*format).io_open = Some(refuse_to_open);
            let mut options = options.disown();
            // The pointer is constant only from FFmpeg 5.
            let demuxer = demuxer.map_or(null_mut(), |name| {
                av_find_input_format(name.as_ptr()) as *mut AVInputFormat
            });
            let status = avformat_open_input(&mut format, c"".as_ptr(), demuxer, &mut options);
            av_dict_free(&mut options);
            if status < 0 {
                return Err(Error::from(status));
            }
            Ok(Self {
                input: Input::wrap(format),
                _reader: reader,
            })
        }
    }

    /// Reads ahead to learn what the header does not say.
    pub fn find_stream_info(&mut self) -> Result<(), Error> {
        // SAFETY: the context is open.
        match unsafe { avformat_find_stream_info(self.input.as_mut_ptr(), null_mut()) } {
            0.. => Ok(()),
            status => Err(Error::from(status)),
        }
    }

    fn context(&self) -> &AVFormatContext {
        // SAFETY: the context is open for as long as `self` lives.
        unsafe { &*self.input.as_ptr() }
    }

    /// The time of the earliest stream's start, in microseconds.
    pub fn start(&self) -> Option<i64> {
        Some(self.context().start_time).filter(|time| *time != AV_NOPTS_VALUE)
    }

    /// The length in microseconds, unless it is unknown or only guessed from the bit rate.
    pub fn length(&self) -> Option<i64> {
        let guessed = AVDurationEstimationMethod::AVFMT_DURATION_FROM_BITRATE;
        let context = self.context();
        Some(context.duration)
            .filter(|length| *length > 0 && context.duration_estimation_method != guessed)
    }

    /// Whether the format's times may jump, as where two recordings were joined.
    pub fn may_jump(&self) -> bool {
        // SAFETY: an open context has a format.
        unsafe { (*self.context().iformat).flags & AVFMT_TS_DISCONT != 0 }
    }

    /// Stops the reading of every stream but one.
    pub fn keep_only(&mut self, kept: usize) {
        for index in (0..self.input.nb_streams() as usize).filter(|index| *index != kept) {
            if let Some(mut stream) = self.input.stream_mut(index) {
                // SAFETY: the stream belongs to the open context, which is borrowed mutably.
                unsafe { (*stream.as_mut_ptr()).discard = AVDiscard::AVDISCARD_ALL };
            }
        }
    }

    /// The visible size that a stream declares, and the shape of its pixels.
    pub fn shape(&self, index: usize) -> Option<([u32; 2], Rational)> {
        let stream = self.input.stream(index)?;
        // SAFETY: the stream belongs to the open context, and always has parameters.
        let (stream, codec) = unsafe { (&*stream.as_ptr(), &*(*stream.as_ptr()).codecpar) };
        let size = [codec.width, codec.height].map(|side| side.max(0) as u32);
        Some((size, stream.sample_aspect_ratio.into()))
    }

    /// A stream's display matrix.
    pub fn matrix(&self, index: usize) -> Option<[i32; 9]> {
        let stream = self.input.stream(index)?;
        let kind = ffmpeg_next::packet::side_data::Type::DisplayMatrix;
        let side = stream.side_data().find(|side| side.kind() == kind)?;
        bytemuck::try_pod_read_unaligned(side.data()).ok()
    }

    /// The demuxer's name.
    pub fn name(&self) -> &CStr {
        // SAFETY: an open context has a format, whose name is a static string.
        unsafe { CStr::from_ptr((*self.context().iformat).name) }
    }
}

/// Takes `[columns, rows]` off both ends of a frame, without copying.
pub fn crop(frame: &mut frame::Video, [columns, rows]: [u32; 2]) -> Result<()> {
    // SAFETY: the frame is borrowed mutably, and FFmpeg checks the amounts against its size.
    let status = unsafe {
        let frame = &mut *frame.as_mut_ptr();
        (frame.crop_left, frame.crop_right) = (columns as usize, columns as usize);
        (frame.crop_top, frame.crop_bottom) = (rows as usize, rows as usize);
        av_frame_apply_cropping(frame, AV_FRAME_CROP_UNALIGNED as c_int)
    };
    ensure!(status >= 0, "cannot crop a frame: {}", Error::from(status));
    Ok(())
}

/// Tells a scaler what its input's numbers mean.
pub fn set_colors(scaler: &mut scaling::Context, space: color::Space, is_full_range: bool) {
    // SAFETY: the scaler is valid, and any number gives one of FFmpeg's static tables.
    unsafe {
        let table = sws_getCoefficients(AVColorSpace::from(space) as c_int);
        let (scaler, full, one) = (scaler.as_mut_ptr(), is_full_range.into(), 1 << 16);
        sws_setColorspaceDetails(scaler, table, full, table, 1, 0, one, one);
    }
}

/// Scales a frame into rows of 16-bit pixels that are `stride` apart.
pub fn scale(
    scaler: &mut scaling::Context,
    frame: &frame::Video,
    pixels: &mut [u16],
    stride: usize,
) -> Result<()> {
    let (from, to) = (*scaler.input(), *scaler.output());
    ensure!(
        (from.format, from.width, from.height) == (frame.format(), frame.width(), frame.height())
            && to.format == ffmpeg_next::format::Pixel::RGB565
            && stride >= to.width as usize + 32
            && pixels.len() >= stride * to.height as usize,
        "the scaler does not fit the frame"
    );
    let mut planes = [null_mut(); 4];
    planes[0] = pixels.as_mut_ptr().cast();
    let strides = [2 * stride as c_int, 0, 0, 0];
    // SAFETY: both pictures were just checked against what the scaler was made for.
    let rows = unsafe {
        let frame = &*frame.as_ptr();
        let (from, from_strides) = (frame.data.as_ptr().cast(), frame.linesize.as_ptr());
        let (scaler, to, to_strides) = (scaler.as_mut_ptr(), planes.as_ptr(), strides.as_ptr());
        sws_scale(scaler, from, from_strides, 0, frame.height, to, to_strides)
    };
    ensure!(rows >= 0, "cannot scale a frame: {}", Error::from(rows));
    Ok(())
}

/// Converts a frame to interleaved 16-bit samples. With no frame, gives what was held back.
pub fn resample(
    resampler: &mut resampling::Context,
    frame: Option<&frame::Audio>,
) -> Result<Vec<i16>> {
    let (from, to) = (*resampler.input(), *resampler.output());
    ensure!(
        to.format.is_packed()
            && to.format.bytes() == size_of::<i16>()
            && frame.is_none_or(|frame| frame.format() == from.format
                && i32::from(frame.channels()) == from.channel_layout.channels()),
        "the resampler does not fit the sound"
    );
    let channels = to.channel_layout.channels() as usize;
    let count = frame.map_or(0, |frame| frame.samples() as c_int);
    // SAFETY: the frame was just checked against the resampler, and the output has the stated room.
    unsafe {
        let resampler = resampler.as_mut_ptr();
        let room = swr_get_out_samples(resampler, count).max(0);
        let mut samples = vec![0i16; room as usize * channels];
        let input = frame.map_or(null(), |frame| (*frame.as_ptr()).extended_data.cast_const());
        let mut output = samples.as_mut_ptr().cast::<u8>();
        let made = swr_convert(resampler, &raw mut output, room, input as _, count);
        ensure!(made >= 0, "cannot resample: {}", Error::from(made));
        samples.truncate(made as usize * channels);
        Ok(samples)
    }
}
