//! The parts of pixman that the benchmark calls.

use std::ffi::{c_int, c_void};
use std::ptr::{NonNull, null_mut, without_provenance_mut};

use crate::Area;
use crate::race::{HEIGHT, WIDTH};

const OVER: c_int = 3;
const A8R8G8B8: u32 = 0x2002_8888;
const R5G6B5: u32 = 0x1002_0565;
const A8: u32 = 0x0801_8000;

type Pointer = *mut c_void;

#[repr(C)]
struct PlacedGlyph {
    x: c_int,
    y: c_int,
    glyph: *const c_void,
}

#[link(name = "pixman-1")]
unsafe extern "C" {
    fn pixman_image_create_bits(
        format: u32,
        width: c_int,
        height: c_int,
        bits: *mut u32,
        stride: c_int,
    ) -> Pointer;
    fn pixman_image_create_solid_fill(color: *const [u16; 4]) -> Pointer;
    fn pixman_image_get_data(image: Pointer) -> *mut u32;
    fn pixman_image_get_stride(image: Pointer) -> c_int;
    fn pixman_image_unref(image: Pointer) -> c_int;
    fn pixman_image_composite32(
        operator: c_int,
        source: Pointer,
        mask: Pointer,
        target: Pointer,
        source_x: i32,
        source_y: i32,
        mask_x: i32,
        mask_y: i32,
        x: i32,
        y: i32,
        width: i32,
        height: i32,
    );
    fn pixman_glyph_cache_create() -> Pointer;
    fn pixman_glyph_cache_destroy(cache: Pointer);
    fn pixman_glyph_cache_freeze(cache: Pointer);
    fn pixman_glyph_cache_thaw(cache: Pointer);
    fn pixman_glyph_cache_insert(
        cache: Pointer,
        font: Pointer,
        key: Pointer,
        x: c_int,
        y: c_int,
        image: Pointer,
    ) -> *const c_void;
    fn pixman_composite_glyphs_no_mask(
        operator: c_int,
        source: Pointer,
        target: Pointer,
        source_x: i32,
        source_y: i32,
        x: i32,
        y: i32,
        cache: Pointer,
        count: c_int,
        glyphs: *const PlacedGlyph,
    );
}

/// Red, green and blue in 8 bits each.
fn widen(pixel: u16) -> [u16; 3] {
    let (red, green, blue) = (pixel >> 11, pixel >> 5 & 63, pixel & 31);
    [
        red << 3 | red >> 2,
        green << 2 | green >> 4,
        blue << 3 | blue >> 2,
    ]
}

/// An image in pixman's own memory.
pub struct Image(NonNull<c_void>);

impl Image {
    fn own(image: Pointer) -> Self {
        Self(NonNull::new(image).expect("pixman has memory for an image"))
    }

    /// `T` must be as large as a pixel of `format`.
    fn new<T: Copy>(format: u32, pixels: &[T], width: usize) -> Self {
        assert_eq!(format as usize >> 24, 8 * size_of::<T>());
        let height = pixels.len() / width;
        // SAFETY: with no buffer given pixman allocates one, in which each row has room for
        // `width` pixels and is aligned to a word.
        unsafe {
            let image = Self::own(pixman_image_create_bits(
                format,
                width as c_int,
                height as c_int,
                null_mut(),
                0,
            ));
            let data = pixman_image_get_data(image.0.as_ptr()).cast::<T>();
            let stride = pixman_image_get_stride(image.0.as_ptr()) as usize;
            for (y, row) in pixels.chunks_exact(width).enumerate() {
                data.byte_add(y * stride).copy_from(row.as_ptr(), width);
            }
            image
        }
    }

    /// Opaque pixels.
    pub fn rgb565(pixels: &[u16], width: usize) -> Self {
        Self::new(R5G6B5, pixels, width)
    }

    /// Alphas alone.
    pub fn mask(alphas: &[u8], width: usize) -> Self {
        Self::new(A8, alphas, width)
    }

    /// Pixels with their alphas, in pixman's native format.
    pub fn premultiplied(pixels: &[u16], alphas: &[u8], width: usize) -> Self {
        let argb = pixels.iter().zip(alphas).map(|(&pixel, &alpha)| {
            let [red, green, blue] =
                widen(pixel).map(|level| ((level * u16::from(alpha) + 127) / 255) as u8);
            u32::from_be_bytes([alpha, red, green, blue])
        });
        Self::new(A8R8G8B8, &argb.collect::<Vec<_>>(), width)
    }

    /// One opaque colour everywhere.
    pub fn solid(color: u16) -> Self {
        let [red, green, blue] = widen(color).map(|level| level * 257);
        // SAFETY: `pixman_color_t` is these four numbers, and pixman copies it.
        Self::own(unsafe { pixman_image_create_solid_fill(&[red, green, blue, u16::MAX]) })
    }
}

impl Drop for Image {
    fn drop(&mut self) {
        // SAFETY: this gives up the one reference that `self` holds.
        unsafe { pixman_image_unref(self.0.as_ptr()) };
    }
}

/// Glyphs in pixman's cache, each with its place on the screen.
pub struct GlyphCache {
    cache: NonNull<c_void>,
    glyphs: Vec<PlacedGlyph>,
}

impl GlyphCache {
    /// Copies `masks`, which will be drawn at `areas`.
    pub fn new(masks: &[Image], areas: &[Area]) -> Self {
        // SAFETY: the cache stays frozen, so it takes glyphs and drops none. Keys are only compared.
        unsafe {
            let cache = NonNull::new(pixman_glyph_cache_create()).expect("pixman has memory");
            pixman_glyph_cache_freeze(cache.as_ptr());
            let glyphs = masks
                .iter()
                .zip(areas)
                .enumerate()
                .map(|(key, (mask, area))| {
                    let key = without_provenance_mut(key);
                    let glyph = pixman_glyph_cache_insert(
                        cache.as_ptr(),
                        null_mut(),
                        key,
                        0,
                        0,
                        mask.0.as_ptr(),
                    );
                    assert!(!glyph.is_null(), "pixman has room for a glyph");
                    PlacedGlyph {
                        x: area.x as c_int,
                        y: area.y as c_int,
                        glyph,
                    }
                });
            Self {
                cache,
                glyphs: glyphs.collect(),
            }
        }
    }
}

impl Drop for GlyphCache {
    fn drop(&mut self) {
        // SAFETY: `self` owns the cache, which `new` froze once.
        unsafe {
            pixman_glyph_cache_thaw(self.cache.as_ptr());
            pixman_glyph_cache_destroy(self.cache.as_ptr());
        }
    }
}

/// The screen that every side draws on.
pub struct Target(Image);

impl Target {
    /// A black screen.
    pub fn new() -> Self {
        Self(Image::rgb565(&vec![0; WIDTH * HEIGHT], WIDTH))
    }

    /// Its memory.
    pub fn pixels(&mut self) -> &mut [u16] {
        // SAFETY: rows of an even width have no padding, and pixman writes only through `&mut self`.
        unsafe {
            let data = pixman_image_get_data(self.0.0.as_ptr());
            std::slice::from_raw_parts_mut(data.cast(), WIDTH * HEIGHT)
        }
    }

    /// Blends `source`, through `mask` if there is one, onto `area`.
    pub fn over(&mut self, source: &Image, mask: Option<&Image>, area: Area) {
        let mask = mask.map_or(null_mut(), |mask| mask.0.as_ptr());
        let [x, y, width, height] = [area.x, area.y, area.width, area.height].map(|n| n as i32);
        let (source, target) = (source.0.as_ptr(), self.0.0.as_ptr());
        // SAFETY: the images are alive, and pixman clips to them.
        unsafe {
            pixman_image_composite32(OVER, source, mask, target, 0, 0, 0, 0, x, y, width, height)
        }
    }

    /// Blends `ink` through every glyph of `cache`, in one call.
    pub fn glyphs(&mut self, ink: &Image, cache: &GlyphCache) {
        let (ink, target) = (ink.0.as_ptr(), self.0.0.as_ptr());
        let (count, glyphs) = (cache.glyphs.len() as c_int, cache.glyphs.as_ptr());
        // SAFETY: the images and glyphs are alive, and pixman clips to the target.
        unsafe {
            pixman_composite_glyphs_no_mask(
                OVER,
                ink,
                target,
                0,
                0,
                0,
                0,
                cache.cache.as_ptr(),
                count,
                glyphs,
            )
        }
    }
}
