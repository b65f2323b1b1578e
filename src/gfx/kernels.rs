//! The inner loops: each blends one row of RGB565 pixels.
//!
//! Alpha is rounded to 33 levels, which is as many as the red and blue channels
//! can show. That lets all three channels share one 32-bit multiplication.

/// The channels of a pixel, spread out so that each has five spare bits above it.
const SPREAD_MASK: u32 = 0x07E0_F81F;

/// One half of the last place of each spread channel, after multiplying by 32.
const HALF: u32 = 0x0200_8010;

#[inline(always)]
fn spread(pixel: u16) -> u32 {
    (u32::from(pixel) << 16 | u32::from(pixel)) & SPREAD_MASK
}

/// `over` on top of `under`, at `alpha` of 255.
#[inline(always)]
pub fn mix(under: u16, over: u16, alpha: u8) -> u16 {
    let weight = (u32::from(alpha) + 4) >> 3;
    let sum = spread(over) * weight + spread(under) * (32 - weight) + HALF;
    let channels = (sum >> 5) & SPREAD_MASK;
    (channels >> 16 | channels) as u16
}

/// The product of two alphas.
#[inline(always)]
pub fn fade(alpha: u8, opacity: u8) -> u8 {
    ((u32::from(alpha) * (u32::from(opacity) + 1)) >> 8) as u8
}

/// One colour, with an alpha for each pixel.
pub fn color_through_mask(row: &mut [u16], color: u16, alphas: &[u8]) {
    for (pixel, &alpha) in row.iter_mut().zip(alphas) {
        *pixel = mix(*pixel, color, alpha);
    }
}

/// One colour at one alpha.
pub fn color_faded(row: &mut [u16], color: u16, opacity: u8) {
    for pixel in row {
        *pixel = mix(*pixel, color, opacity);
    }
}

/// One colour, with an alpha for each pixel and one for all.
pub fn color_faded_through_mask(row: &mut [u16], color: u16, alphas: &[u8], opacity: u8) {
    for (pixel, &alpha) in row.iter_mut().zip(alphas) {
        *pixel = mix(*pixel, color, fade(alpha, opacity));
    }
}

/// Pixels, each with its alpha.
pub fn pixels_through_mask(row: &mut [u16], source: &[u16], alphas: &[u8]) {
    for ((pixel, &over), &alpha) in row.iter_mut().zip(source).zip(alphas) {
        *pixel = mix(*pixel, over, alpha);
    }
}

/// Pixels at one alpha.
pub fn pixels_faded(row: &mut [u16], source: &[u16], opacity: u8) {
    for (pixel, &over) in row.iter_mut().zip(source) {
        *pixel = mix(*pixel, over, opacity);
    }
}

/// Pixels, with an alpha for each and one for all.
pub fn pixels_faded_through_mask(row: &mut [u16], source: &[u16], alphas: &[u8], opacity: u8) {
    for ((pixel, &over), &alpha) in row.iter_mut().zip(source).zip(alphas) {
        *pixel = mix(*pixel, over, fade(alpha, opacity));
    }
}

/// Pixels, in full wherever the alpha is not zero.
pub fn pixels_where_masked(row: &mut [u16], source: &[u16], alphas: &[u8]) {
    for ((pixel, &over), &alpha) in row.iter_mut().zip(source).zip(alphas) {
        *pixel = if alpha == 0 { *pixel } else { over };
    }
}

/// Pixels, except the black ones.
pub fn pixels_unless_black(row: &mut [u16], source: &[u16]) {
    for (pixel, &over) in row.iter_mut().zip(source) {
        *pixel = if over == 0 { *pixel } else { over };
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(2000))]

        #[test]
        fn clear_keeps_the_pixel_and_opaque_replaces_it(under: u16, over: u16) {
            prop_assert_eq!(mix(under, over, 0), under);
            prop_assert_eq!(mix(under, over, 255), over);
            prop_assert_eq!(mix(under, over, fade(255, 255)), over);
        }

        #[test]
        fn blending_is_close_to_exact_arithmetic(under: u16, over: u16, alpha: u8) {
            for (shift, max) in [(11, 31), (5, 63), (0, 31)] {
                let channel = |pixel: u16| f64::from(pixel >> shift & max);
                let weight = f64::from(alpha) / 255.0;
                let exact = channel(over) * weight + channel(under) * (1.0 - weight);
                prop_assert!((channel(mix(under, over, alpha)) - exact).abs() <= 1.5);
            }
        }
    }
}
