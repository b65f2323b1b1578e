//! Aligned 32-bit words, for processors with no vectors and no unaligned loads, such as the ARM9.

use super::pixel::{fade, mix, mix_spread, weight};
use super::{KernelKind, Source};

/// In shorter rows, finding the words costs more than it saves.
const MIN_LENGTH: usize = 32;

/// Two pixels or four alphas at a time.
#[derive(Clone, Copy)]
pub struct Words;

impl KernelKind for Words {
    #[cfg(test)]
    const NAME: &str = "words";

    #[inline(always)]
    fn fill(self, row: &mut [u16], color: u16) {
        let (head, words, tail) = pairs(row);
        let word = pair(color, color);
        let (lines, rest) = words.as_chunks_mut();
        for line in lines {
            *line = [word; 16];
        }
        let (quads, rest) = rest.as_chunks_mut();
        for quad in quads {
            *quad = [word; 4];
        }
        rest.fill(word);
        head.fill(color);
        tail.fill(color);
    }

    #[inline(always)]
    fn blend(self, row: &mut [u16], over: impl Source<u16>, alphas: impl Source<u8>, opacity: u8) {
        match alphas.slice() {
            None => blend_evenly(row, over, fade(alphas.at(0), opacity)),
            Some(alphas) if opacity != u8::MAX => blend_faded(row, over, alphas, opacity),
            Some(alphas) if row.len() < MIN_LENGTH => blend_each(row, over, alphas),
            Some(alphas) => blend_by_fours(row, over, alphas),
        }
    }
}

/// The row as aligned words, and the pixels before and after them.
#[inline(always)]
fn pairs(row: &mut [u16]) -> (&mut [u16], &mut [u32], &mut [u16]) {
    // SAFETY: any bits are valid in both types.
    unsafe { row.align_to_mut() }
}

/// Two pixels as they lie in a word.
#[inline(always)]
fn pair(first: u16, second: u16) -> u32 {
    let word = u32::from(second) << 16 | u32::from(first);
    word.rotate_left(if cfg!(target_endian = "big") { 16 } else { 0 })
}

/// One alpha for all, so that two pixels can share their loads, stores and masks.
fn blend_evenly(row: &mut [u16], over: impl Source<u16>, alpha: u8) {
    let (head, words, tail) = pairs(row);
    let middle = over.part(head.len(), 2 * words.len());
    let last = head.len() + 2 * words.len();
    for (x, pixel) in (0..).zip(head).chain((last..).zip(tail)) {
        *pixel = mix(*pixel, over.at(x), alpha);
    }
    let weight = weight(alpha);
    for (index, word) in words.iter_mut().enumerate() {
        let over = pair(middle.at(2 * index), middle.at(2 * index + 1));
        let others = mix_spread(word.rotate_left(16), over.rotate_left(16), weight);
        *word = mix_spread(*word, over, weight) | others.rotate_left(16);
    }
}

fn blend_faded(row: &mut [u16], over: impl Source<u16>, alphas: &[u8], opacity: u8) {
    let over = over.part(0, row.len());
    for (x, (pixel, &alpha)) in row.iter_mut().zip(alphas).enumerate() {
        if alpha != 0 {
            *pixel = mix(*pixel, over.at(x), fade(alpha, opacity));
        }
    }
}

/// Blends one pixel at a time, with no arithmetic for clear and solid ones.
#[inline(always)]
fn blend_each(row: &mut [u16], over: impl Source<u16>, alphas: &[u8]) {
    let (over, alphas) = (over.part(0, row.len()), &alphas[..row.len()]);
    for (x, (pixel, &alpha)) in row.iter_mut().zip(alphas).enumerate() {
        match alpha {
            0 => {}
            u8::MAX => *pixel = over.at(x),
            _ => *pixel = mix(*pixel, over.at(x), alpha),
        }
    }
}

/// Skips clear stretches and copies solid ones. Most of an icon is one or the other.
#[inline(never)]
fn blend_by_fours(row: &mut [u16], over: impl Source<u16>, alphas: &[u8]) {
    let alphas = &alphas[..row.len()];
    // SAFETY: any bits are valid in both types.
    let (head, mut words, _) = unsafe { alphas.align_to::<u32>() };
    let (mut x, mut blended_from) = (head.len(), 0);
    while let [word, rest @ ..] = words {
        if !matches!(*word, 0 | u32::MAX) {
            (x, words) = (x + 4, rest);
            continue;
        }
        let before = over.part(blended_from, x - blended_from);
        blend_each(&mut row[blended_from..x], before, &alphas[blended_from..]);
        let count = 1 + rest.iter().take_while(|next| *next == word).count();
        let stretch = &mut row[x..x + 4 * count];
        if *word == u32::MAX {
            match over.part(x, stretch.len()).slice() {
                Some(pixels) => stretch.copy_from_slice(pixels),
                None => Words.fill(stretch, over.at(x)),
            }
        }
        (x, words) = (x + 4 * count, &words[count..]);
        blended_from = x;
    }
    let over = over.part(blended_from, row.len() - blended_from);
    blend_each(&mut row[blended_from..], over, &alphas[blended_from..]);
}
