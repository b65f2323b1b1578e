//! Times paneld's kernels beside the C library and pixman.
//!
//! Each argument is `NAME=FILE`, a PGM of a line of glyphs with clear columns between them. Each
//! line printed has five fields separated by tabs: `memory` or `blend`, the measure, paneld's
//! nanoseconds, the fastest peer, and its nanoseconds.

mod glyphs;
#[allow(unsafe_code)]
mod libc;
#[allow(unsafe_code)]
mod pixman;
mod race;

use std::error::Error;
use std::hint::black_box;

use kernels::{Block, PlacedRuns};

use glyphs::Glyph;
use pixman::{GlyphCache, Image};
use race::{HEIGHT, Race, WIDTH};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// A rectangle on the screen.
#[derive(Clone, Copy)]
struct Area {
    x: usize,
    y: usize,
    width: usize,
    height: usize,
}

const SCREEN: Area = Area {
    x: 0,
    y: 0,
    width: WIDTH,
    height: HEIGHT,
};
const WIDGET: Area = Area {
    x: 101,
    y: 50,
    width: 200,
    height: 120,
};
const ICON: Area = Area {
    width: 64,
    height: 64,
    ..WIDGET
};

impl Area {
    fn first(self) -> usize {
        self.y * WIDTH + self.x
    }

    /// As `Painter` makes it.
    fn block(self, screen: &mut [u16]) -> Block<'_> {
        Block {
            pixels: &mut screen[self.first()..],
            stride: WIDTH,
            width: self.width,
            height: self.height,
        }
    }

    /// The starts and length of its unbroken stretches, so that a peer makes the fewest calls.
    fn stretches(self) -> impl Iterator<Item = (usize, usize)> {
        let (count, length) = match self.width {
            WIDTH => (1, WIDTH * self.height),
            _ => (self.height, self.width),
        };
        (0..count).map(move |y| (self.first() + y * WIDTH, length))
    }

    fn name(self, what: &str) -> String {
        format!("{what}, {}x{}", self.width, self.height)
    }
}

fn fill(area: Area) -> Result<()> {
    // memset can only repeat a byte. paneld has no shortcut for such colours.
    let byte = 0x5A;
    let color = u16::from_ne_bytes([byte; 2]);
    Race::new(|screen| black_box(area).block(screen).fill(black_box(color)))
        .against("memset", |screen| {
            for (first, length) in black_box(area).stretches() {
                libc::memset(&mut screen[first..first + length], black_box(byte));
            }
        })
        .run("memory", &area.name("Fill"), 0)
}

fn copy(area: Area) -> Result<()> {
    let source = race::noise(area.width * area.height, 2);
    Race::new(|screen| black_box(area).block(screen).copy(&source, area.width))
        .against("memcpy", |screen| {
            for (y, (first, length)) in black_box(area).stretches().enumerate() {
                screen[first..][..length].copy_from_slice(&source[y * length..][..length]);
            }
        })
        .run("memory", &area.name("Opaque copy"), 0)
}

/// pixman rounds down from 8 bits, and paneld to the nearest from a 5-bit alpha.
const BLEND_TOLERANCE: u16 = 2;

fn picture(what: &str, area: Area, alpha: impl Fn(usize, usize) -> u8) -> Result<()> {
    let Area { width, height, .. } = area;
    let pixels = race::noise(width * height, 2);
    let alphas: Vec<_> = (0..pixels.len())
        .map(|index| alpha(index % width, index / width))
        .collect();
    let premultiplied = Image::premultiplied(&pixels, &alphas, width);
    let (plain, mask) = (Image::rgb565(&pixels, width), Image::mask(&alphas, width));
    Race::new(|screen| {
        let block = black_box(area).block(screen);
        block.blend(&pixels[..], &alphas[..], width, black_box(u8::MAX));
    })
    .against_pixman("pixman, ARGB", |target| {
        target.over(&premultiplied, None, area)
    })
    .against_pixman("pixman, RGB565 and A8", |target| {
        target.over(&plain, Some(&mask), area)
    })
    .run("blend", &area.name(what), BLEND_TOLERANCE)
}

/// Solid inside, clear in the corners, with a soft edge.
fn disc(x: usize, y: usize) -> u8 {
    let radius = ICON.width as f32 / 2.0;
    let distance = (x as f32 + 0.5 - radius).hypot(y as f32 + 0.5 - radius);
    ((radius - distance) * 128.0) as u8
}

/// Never clear or solid, so that no shortcut applies.
fn translucent(x: usize, y: usize) -> u8 {
    (16 + (x + y) % 224) as u8
}

fn text(name: &str, glyphs: &[Glyph]) -> Result<()> {
    let color = 0xFD20;
    let areas = glyphs::lay_out(glyphs);
    let masks: Vec<_> = glyphs
        .iter()
        .map(|glyph| Image::mask(&glyph.mask, glyph.width))
        .collect();
    let (ink, cache) = (Image::solid(color), GlyphCache::new(&masks, &areas));
    Race::new(|screen| {
        for (glyph, area) in glyphs.iter().zip(&areas) {
            let placed = PlacedRuns {
                runs: &glyph.runs,
                alphas: &glyph.alphas,
                x: area.x as i32,
                y: area.y as i32,
                columns: 0..WIDTH as i32,
                rows: 0..HEIGHT as i32,
                stride: WIDTH,
            };
            black_box(placed).paint(screen, black_box(color));
        }
    })
    .against_pixman("pixman, glyph cache", |target| target.glyphs(&ink, &cache))
    .against_pixman("pixman, A8", |target| {
        for (mask, &area) in masks.iter().zip(&areas) {
            target.over(&ink, Some(mask), area);
        }
    })
    .run(
        "blend",
        &format!("{} glyphs, {name}", glyphs.len()),
        BLEND_TOLERANCE,
    )
}

fn main() -> Result<()> {
    for area in [SCREEN, WIDGET] {
        fill(area)?;
        copy(area)?;
    }
    for area in [SCREEN, WIDGET] {
        picture("Translucent picture", area, translucent)?;
    }
    picture("Icon with alpha", ICON, disc)?;
    for argument in std::env::args().skip(1) {
        let (name, file) = argument
            .split_once('=')
            .ok_or("each argument is NAME=FILE")?;
        let glyphs = glyphs::read(file).map_err(|error| format!("{file}: {error}"))?;
        text(name, &glyphs)?;
    }
    Ok(())
}
