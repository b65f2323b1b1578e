//! From a decoded frame to RGB565 that fits the window.

use anyhow::{Context, Result, ensure};
use ffmpeg_next::format::Pixel;
use ffmpeg_next::software::scaling::{self, Flags};
use ffmpeg_next::{Rational, color, frame};

use crate::ffi;
use crate::wire::{Fit, Job, Window};

/// The largest picture, either way up.
const LIMIT: [u32; 2] = [1280, 720];

/// Fails for a picture that is over the limit.
pub fn check_size([width, height]: [u32; 2]) -> Result<()> {
    let [long, short] = LIMIT;
    ensure!(
        width.max(height) <= long && width.min(height) <= short,
        "its picture is {width}x{height}, and the limit is {long}x{short}; scale it down"
    );
    Ok(())
}

/// A rotation or mirroring: first rows become columns, then the result is flipped.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Orientation {
    pub transpose: bool,
    pub flip_x: bool,
    pub flip_y: bool,
}

impl Orientation {
    /// The nearest to a display matrix, which takes (x, y) to (ax + cy, bx + dy).
    pub fn from_matrix([a, b, _, c, d, ..]: [i32; 9]) -> Self {
        let transpose = b.unsigned_abs() > a.unsigned_abs();
        let (x, y) = if transpose { (c, b) } else { (a, d) };
        Self {
            transpose,
            flip_x: x < 0,
            flip_y: y < 0,
        }
    }

    fn size<T>(self, [width, height]: [T; 2]) -> [T; 2] {
        match self.transpose {
            true => [height, width],
            false => [width, height],
        }
    }
}

/// What to cut from each end of a frame, and the size to scale the rest to.
fn place(frame: [u32; 2], aspect: [u32; 2], window: [u32; 2], fit: Fit) -> ([u32; 2], [u32; 2]) {
    // The two shapes, cross-multiplied: the greater says along which axis the frame is too long.
    let excess = [0, 1].map(|axis| {
        u128::from(frame[axis]) * u128::from(aspect[axis]) * u128::from(window[1 - axis])
    });
    let long = usize::from(excess[1] > excess[0]);
    let shrink = |side: u32| {
        let exact = (u128::from(side) * excess[1 - long] + excess[long] / 2) / excess[long].max(1);
        (exact as u32).max(1)
    };
    let (mut cut, mut size) = ([0; 2], window);
    match fit {
        Fit::Contain => size[1 - long] = shrink(window[1 - long]),
        // An even cut keeps the colour planes in step.
        Fit::Cover => cut[long] = (frame[long].saturating_sub(shrink(frame[long])) / 2) & !1,
        Fit::Stretch => {}
    }
    (cut, size)
}

/// What a scaling context was made for.
#[derive(Clone, Copy, PartialEq)]
struct ScalerSettings {
    format: Pixel,
    from: [u32; 2],
    to: [u32; 2],
    space: color::Space,
    range: color::Range,
}

impl ScalerSettings {
    fn context(self) -> Result<scaling::Context> {
        let ([width, height], [to_width, to_height]) = (self.from, self.to);
        let mut flags = Flags::BILINEAR;
        // The fast path for unscaled frames leaves out an odd last column.
        flags.set(Flags::ACCURATE_RND, to_width % 2 == 1);
        let (from, to) = (self.format, Pixel::RGB565);
        let context = scaling::Context::get(from, width, height, to, to_width, to_height, flags);
        let problem = || format!("cannot scale {width}x{height} to {to_width}x{to_height}");
        let mut context = context.with_context(problem)?;
        let is_jpeg = matches!(from, Pixel::YUVJ420P | Pixel::YUVJ422P | Pixel::YUVJ444P);
        let is_full_range = is_jpeg || self.range == color::Range::JPEG;
        ffi::set_colors(&mut context, self.space, is_full_range);
        Ok(context)
    }
}

/// Draws frames into slots.
pub struct Scaler {
    window: Window,
    fit: Fit,
    orientation: Orientation,
    /// The pixel aspect ratio that the container gives. It overrules the frames' own.
    aspect: Rational,
    cached: Option<(ScalerSettings, scaling::Context)>,
    /// A scaled frame that is yet to be turned.
    unoriented: Vec<u16>,
}

impl Scaler {
    /// An `aspect` of zero leaves the shape of a pixel to each frame.
    pub fn new(job: &Job, orientation: Orientation, aspect: Rational) -> Self {
        Self {
            window: job.window,
            fit: job.fit,
            orientation,
            aspect,
            cached: None,
            unoriented: Vec::new(),
        }
    }

    /// Draws `frame`, which it may crop, and returns the size that it takes in the slot.
    pub fn draw(&mut self, frame: &mut frame::Video, slot: &mut [u16]) -> Result<[u16; 2]> {
        let visible = [frame.width(), frame.height()];
        check_size(visible)?;
        let aspect = [self.aspect, frame.aspect_ratio()]
            .map(|ratio| [ratio.numerator(), ratio.denominator()])
            .into_iter()
            .find(|terms| terms.iter().all(|term| *term > 0))
            .map_or([1, 1], |terms| terms.map(i32::unsigned_abs));
        let window = self
            .orientation
            .size([self.window.width, self.window.height]);
        let (cut, to) = place(visible, aspect, window.map(u32::from), self.fit);
        if cut != [0, 0] {
            ffi::crop(frame, cut)?;
        }
        let settings = ScalerSettings {
            format: frame.format(),
            from: [frame.width(), frame.height()],
            to,
            space: frame.color_space(),
            range: frame.color_range(),
        };
        let (_, context) = match &mut self.cached {
            Some(cached) if cached.0 == settings => cached,
            cached => cached.insert((settings, settings.context()?)),
        };
        let [width, height] = to.map(|side| side as u16);
        let size = self.orientation.size([width, height]);
        if self.orientation == Orientation::default() {
            ffi::scale(context, frame, slot, self.window.stride())?;
        } else {
            let layout = Window { width, height };
            self.unoriented.resize(layout.slot_pixels(), 0);
            ffi::scale(context, frame, &mut self.unoriented, layout.stride())?;
            self.orient_into(slot, size.map(usize::from), layout.stride());
        }
        Ok(size)
    }

    fn orient_into(&self, slot: &mut [u16], [width, height]: [usize; 2], stride: usize) {
        let Orientation { flip_x, flip_y, .. } = self.orientation;
        let [step, row_step] = self.orientation.size([1, stride]);
        let rows = slot.chunks_mut(self.window.stride()).take(height);
        for (y, row) in rows.enumerate() {
            let y = if flip_y { height - 1 - y } else { y };
            let from = self.unoriented[y * row_step..].iter().step_by(step);
            let row = row[..width].iter_mut();
            let copy = |(to, from): (&mut u16, &u16)| *to = *from;
            match flip_x {
                true => row.rev().zip(from).for_each(copy),
                false => row.zip(from).for_each(copy),
            }
        }
    }
}
