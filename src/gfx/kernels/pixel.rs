//! The portable arithmetic, which defines what every kernel gives.
//!
//! Alpha is rounded to 33 levels, which is as many as the red and blue channels
//! can show. That lets all three channels share one 32-bit multiplication.

/// The channels of a pixel, spread out so that each has five spare bits above it.
const SPREAD_MASK: u32 = 0x07E0_F81F;

/// One half of the last place of each spread channel, after multiplying by 32.
const HALF: u32 = 0x0200_8010;

/// An alpha as a share of 32.
#[inline(always)]
pub(super) fn weight(alpha: u8) -> u32 {
    (u32::from(alpha) + 4) >> 3
}

/// Mixes the red and blue of the words' low halves, and the green of their high halves.
#[inline(always)]
pub(super) fn mix_spread(under: u32, over: u32, weight: u32) -> u32 {
    let (under, over) = (under & SPREAD_MASK, over & SPREAD_MASK);
    // Borrows between the channels cancel, since each channel's sum is positive.
    let change = over.wrapping_sub(under).wrapping_mul(weight);
    (change.wrapping_add((under << 5) + HALF) >> 5) & SPREAD_MASK
}

/// `over` on top of `under`, at `alpha` of 255.
#[inline(always)]
pub fn mix(under: u16, over: u16, alpha: u8) -> u16 {
    let twice = |pixel: u16| u32::from(pixel) << 16 | u32::from(pixel);
    let channels = mix_spread(twice(under), twice(over), weight(alpha));
    (channels >> 16 | channels) as u16
}

/// The product of two alphas.
#[inline(always)]
pub(super) fn fade(alpha: u8, opacity: u8) -> u8 {
    ((u32::from(alpha) * (u32::from(opacity) + 1)) >> 8) as u8
}

/// Copies each pixel whose alpha is not zero, without blending.
#[inline(always)]
pub fn pixels_where_masked(row: &mut [u16], source: &[u16], alphas: &[u8]) {
    /// `N` at a time. The last group overlaps the one before, which does no harm.
    #[inline(always)]
    fn in_groups<const N: usize>(row: &mut [u16], source: &[u16], alphas: &[u8]) {
        let (last, mut next) = (row.len() - N, 0);
        loop {
            let at = next.min(last);
            let (to, from, alphas) = (&mut row[at..][..N], &source[at..][..N], &alphas[at..][..N]);
            let group: [u16; N] = std::array::from_fn(|x| {
                let kept = u16::from(alphas[x] == 0).wrapping_neg();
                to[x] & kept | from[x] & !kept
            });
            to.copy_from_slice(&group);
            if at == last {
                return;
            }
            next += N;
        }
    }

    match row.len() {
        8.. if !cfg!(target_arch = "arm") => in_groups::<8>(row, source, alphas),
        4.. if !cfg!(target_arch = "arm") => in_groups::<4>(row, source, alphas),
        _ => {
            for ((pixel, &over), &alpha) in row.iter_mut().zip(source).zip(alphas) {
                *pixel = if alpha == 0 { *pixel } else { over };
            }
        }
    }
}

/// Copies each pixel that is not black.
pub fn pixels_unless_black(row: &mut [u16], source: &[u16]) {
    for (pixel, &over) in row.iter_mut().zip(source) {
        *pixel = if over == 0 { *pixel } else { over };
    }
}
