//! Shows a camera's frames as they come.

use std::io;

use anyhow::{Context, Result, bail};
use ffmpeg_next::format::Pixel;
use ffmpeg_next::{Dictionary, Packet, Rational, codec, color, decoder, frame};

use crate::confine;
use crate::daemon::Daemon;
use crate::scale::{Orientation, Scaler, check_size};
use crate::v4l2::{Device, PixFormat};
use crate::wire::{CameraConfig, CameraFormat, Job};

/// The cheapest to show comes first.
const FORMATS: [(CameraFormat, [u8; 4]); 3] = [
    (CameraFormat::Yuyv, *b"YUYV"),
    (CameraFormat::Nv12, *b"NV12"),
    (CameraFormat::Mjpeg, *b"MJPG"),
];

// From the kernel's `v4l2_colorspace`, `v4l2_ycbcr_encoding` and `v4l2_quantization`.
const DEFAULT: u32 = 0;
const COLORSPACE_REC709: u32 = 3;
const COLORSPACE_JPEG: u32 = 7;
const ENCODING_709: u32 = 2;
const FULL_RANGE: u32 = 1;

/// Runs until the camera fails.
pub fn show(daemon: &mut Daemon, job: &Job, config: &CameraConfig, mirror: bool) -> Result<u64> {
    confine::lower_priority();
    let mut device = Device::open(&config.device).context(
        "cannot open it; check `device` under [camera], and that paneld is in the group video",
    )?;
    confine::forbid_opening()?;
    let (kind, format) = negotiate(config, |fourcc| device.set_format(fourcc, config.size))?;
    check_size([format.width, format.height]).context("set a smaller `size` under [camera]")?;
    let mut unpacker = Unpacker::new(kind, format)?;
    let orientation = Orientation {
        flip_x: mirror,
        ..Orientation::default()
    };
    let mut scaler = Scaler::new(job, orientation, Rational(0, 1));
    device.start().context("cannot start capturing")?;
    loop {
        let captured = device.capture(|bytes| unpacker.unpack(bytes));
        if let Some(mut frame) = captured.context("capturing failed")? {
            daemon.show(0, |slot| scaler.draw(&mut frame, slot))?;
        }
    }
}

fn negotiate(
    config: &CameraConfig,
    set_format: impl Fn([u8; 4]) -> io::Result<PixFormat>,
) -> Result<(CameraFormat, PixFormat)> {
    const NO_CAMERA: &str = "is no single-planar V4L2 capture device";
    for (kind, fourcc) in FORMATS {
        if config.format.is_none_or(|wanted| wanted == kind) {
            match set_format(fourcc) {
                Ok(format) if format.fourcc == fourcc => return Ok((kind, format)),
                // A driver should answer with another format, but some refuse.
                Ok(_) => {}
                Err(error) if error.raw_os_error() == Some(libc::EINVAL) => {}
                Err(error) => return Err(error).context(format!("it is in use, or {NO_CAMERA}")),
            }
        }
    }
    match config.format {
        Some(_) => bail!("it lacks the `format` set under [camera]; leave that out"),
        None => bail!("it offers none of YUYV, NV12 and MJPEG, or {NO_CAMERA}"),
    }
}

/// Turns a camera's buffers into frames.
enum Unpacker {
    Raw(Pixel, PixFormat),
    Jpeg(decoder::Video),
}

impl Unpacker {
    fn new(kind: CameraFormat, format: PixFormat) -> Result<Self> {
        Ok(match kind {
            CameraFormat::Yuyv => Self::Raw(Pixel::YUYV422, format),
            CameraFormat::Nv12 => Self::Raw(Pixel::NV12, format),
            CameraFormat::Mjpeg => {
                let codec = decoder::find_by_name("mjpeg")
                    .context("this FFmpeg was built without the mjpeg decoder")?;
                let decoder = codec::Context::new().decoder();
                Self::Jpeg(decoder.open_as_with(codec, Dictionary::new())?.video()?)
            }
        })
    }

    /// Gives nothing for a damaged buffer, which USB cameras send now and then.
    fn unpack(&mut self, bytes: &[u8]) -> Option<frame::Video> {
        match self {
            Self::Raw(pixel, format) => copy(*pixel, format, bytes),
            Self::Jpeg(_) if bytes.is_empty() => None,
            Self::Jpeg(decoder) => {
                let mut frame = frame::Video::empty();
                decoder.send_packet(&Packet::copy(bytes)).ok()?;
                decoder.receive_frame(&mut frame).ok().map(|()| frame)
            }
        }
    }
}

fn copy(pixel: Pixel, format: &PixFormat, bytes: &[u8]) -> Option<frame::Video> {
    let mut frame = frame::Video::new(pixel, format.width, format.height);
    let row_bytes = format.width as usize * if pixel == Pixel::YUYV422 { 2 } else { 1 };
    let mut rows = bytes.chunks((format.stride as usize).max(row_bytes).max(1));
    for plane in 0..frame.planes() {
        let stride = frame.stride(plane);
        for row in frame.data_mut(plane).chunks_mut(stride) {
            row.get_mut(..row_bytes)?
                .copy_from_slice(rows.next()?.get(..row_bytes)?);
        }
    }
    frame.set_color_space(match (format.encoding, format.colorspace) {
        (ENCODING_709, _) | (DEFAULT, COLORSPACE_REC709) => color::Space::BT709,
        _ => color::Space::SMPTE170M,
    });
    frame.set_color_range(match (format.quantization, format.colorspace) {
        (FULL_RANGE, _) | (DEFAULT, COLORSPACE_JPEG) => color::Range::JPEG,
        _ => color::Range::MPEG,
    });
    Some(frame)
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use image::{ImageFormat, Rgb, RgbImage};

    use super::*;
    use crate::wire::{Fit, Source, Window};

    #[test]
    fn a_format_that_the_driver_refuses_is_passed_over_and_a_busy_camera_is_named() {
        let camera = |only: [u8; 4], refusal| {
            let set_format = |fourcc| {
                let mut format = PixFormat::default();
                format.fourcc = only;
                let refusal = io::Error::from_raw_os_error(refusal);
                (fourcc == only).then_some(format).ok_or(refusal)
            };
            negotiate(&CameraConfig::default(), set_format).map(|(_, format)| format.fourcc)
        };
        let refusal = |only, errno| camera(only, errno).unwrap_err().to_string();
        assert_eq!(camera(*b"MJPG", libc::EINVAL).unwrap(), *b"MJPG");
        assert!(refusal(*b"GREY", libc::EINVAL).contains("none of YUYV"));
        assert!(refusal(*b"MJPG", libc::EBUSY).contains("in use"));
    }

    #[test]
    fn a_jpeg_frame_is_decoded_at_full_range_after_a_damaged_one() {
        let mut jpeg = Cursor::new(Vec::new());
        let picture = RgbImage::from_pixel(32, 16, Rgb([228, 30, 28]));
        picture.write_to(&mut jpeg, ImageFormat::Jpeg).unwrap();
        let mut unpacker = Unpacker::new(CameraFormat::Mjpeg, PixFormat::default()).unwrap();
        assert!(unpacker.unpack(b"").is_none());
        assert!(unpacker.unpack(&jpeg.get_ref()[..40]).is_none());
        let mut frame = unpacker.unpack(jpeg.get_ref()).unwrap();

        let job = Job {
            window: Window {
                width: 16,
                height: 16,
            },
            fit: Fit::Contain,
            source: Source::Camera {
                camera: CameraConfig::default(),
                mirror: false,
            },
        };
        let mut slot = vec![0; job.window.slot_pixels()];
        let mut scaler = Scaler::new(&job, Orientation::default(), Rational(0, 1));
        assert_eq!(scaler.draw(&mut frame, &mut slot).unwrap(), [16, 8]);
        assert!((slot[0] >> 11).abs_diff(228 >> 3) <= 1, "{:04X}", slot[0]);
        assert!((slot[0] & 31).abs_diff(28 >> 3) <= 1, "{:04X}", slot[0]);
    }
}
