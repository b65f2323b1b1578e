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
pub struct Turn {
    pub transpose: bool,
    pub flip_x: bool,
    pub flip_y: bool,
}

impl Turn {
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
struct Recipe {
    format: Pixel,
    from: [u32; 2],
    to: [u32; 2],
    space: color::Space,
    range: color::Range,
}

impl Recipe {
    fn context(self) -> Result<scaling::Context> {
        let ([width, height], [to_width, to_height]) = (self.from, self.to);
        let mut flags = Flags::BILINEAR;
        // The fast path for unscaled frames leaves out an odd last column.
        flags.set(Flags::ACCURATE_RND, to_width % 2 == 1);
        let mut context = scaling::Context::get(
            self.format,
            width,
            height,
            Pixel::RGB565,
            to_width,
            to_height,
            flags,
        )
        .with_context(|| format!("cannot scale {width}x{height} to {to_width}x{to_height}"))?;
        let is_jpeg = matches!(
            self.format,
            Pixel::YUVJ420P | Pixel::YUVJ422P | Pixel::YUVJ444P
        );
        ffi::set_colors(
            &mut context,
            self.space,
            is_jpeg || self.range == color::Range::JPEG,
        );
        Ok(context)
    }
}

/// Draws frames into slots.
pub struct Scaler {
    window: Window,
    fit: Fit,
    turn: Turn,
    /// The container's word on the shape of a pixel, which outranks the frames'.
    aspect: Rational,
    made: Option<(Recipe, scaling::Context)>,
    /// A scaled frame that is yet to be turned.
    unturned: Vec<u16>,
}

impl Scaler {
    /// An `aspect` of zero leaves the shape of a pixel to each frame.
    pub fn new(job: &Job, turn: Turn, aspect: Rational) -> Self {
        Self {
            window: job.window,
            fit: job.fit,
            turn,
            aspect,
            made: None,
            unturned: Vec::new(),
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
        let window = self.turn.size([self.window.width, self.window.height]);
        let (cut, to) = place(visible, aspect, window.map(u32::from), self.fit);
        if cut != [0, 0] {
            ffi::crop(frame, cut)?;
        }
        let recipe = Recipe {
            format: frame.format(),
            from: [frame.width(), frame.height()],
            to,
            space: frame.color_space(),
            range: frame.color_range(),
        };
        let (_, context) = match &mut self.made {
            Some(made) if made.0 == recipe => made,
            made => made.insert((recipe, recipe.context()?)),
        };
        let [width, height] = to.map(|side| side as u16);
        let size = self.turn.size([width, height]);
        if self.turn == Turn::default() {
            ffi::scale(context, frame, slot, self.window.stride())?;
        } else {
            let layout = Window { width, height };
            self.unturned.resize(layout.slot_pixels(), 0);
            ffi::scale(context, frame, &mut self.unturned, layout.stride())?;
            self.turn_into(slot, size.map(usize::from), layout.stride());
        }
        Ok(size)
    }

    fn turn_into(&self, slot: &mut [u16], [width, height]: [usize; 2], stride: usize) {
        let [step, row_step] = self.turn.size([1, stride]);
        for (y, row) in slot
            .chunks_mut(self.window.stride())
            .take(height)
            .enumerate()
        {
            let y = if self.turn.flip_y { height - 1 - y } else { y };
            let from = self.unturned[y * row_step..].iter().step_by(step);
            let (row, copy) = (row[..width].iter_mut(), |(to, from): (&mut u16, &u16)| {
                *to = *from
            });
            match self.turn.flip_x {
                true => row.rev().zip(from).for_each(copy),
                false => row.zip(from).for_each(copy),
            }
        }
    }
}
