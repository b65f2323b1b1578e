//! Finds which of many start bytes a CRC belongs to, at a fixed cost per byte.
//!
//! Trying each start byte at each tail would take millions of steps per tail on
//! a hostile line. But CRC-16/XMODEM starts from zero, so a body and its CRC are
//! valid exactly when, read as a polynomial, they are a multiple of the
//! generator. Give bit `k` of the stream the weight `x^-k` and keep a running
//! sum modulo the generator: a stretch is such a multiple exactly when the sum
//! is the same before and after it. So the search is a look-up of the sum.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use foldhash::HashMap;

use super::{CRC_LEN, START};

/// `x^-1` modulo the generator, `x^16 + x^12 + x^5 + 1`.
const X_INVERSE: u16 = 0x8810;

/// One byte of body and the CRC.
const SHORTEST: usize = 1 + CRC_LEN;

#[derive(Clone, Copy, Debug)]
struct RunningSum {
    value: u16,
    weight: u16,
}

impl Default for RunningSum {
    fn default() -> Self {
        Self {
            value: 0,
            weight: 1,
        }
    }
}

impl RunningSum {
    fn add(&mut self, byte: u8) {
        let mut bit = 0x80;
        while bit != 0 {
            if byte & bit != 0 {
                self.value ^= self.weight;
            }
            self.weight = (self.weight >> 1) ^ ((self.weight & 1) * X_INVERSE);
            bit >>= 1;
        }
    }
}

/// The start bytes of the receiver's window, by the running sum just after each.
///
/// It reads the window only when asked, so a clean line never pays for it.
#[derive(Debug, Default)]
pub struct Starts {
    /// How many bytes of the window are in `sum`.
    scanned: usize,
    sum: RunningSum,
    /// The sum after each scanned start byte, oldest first.
    sums: VecDeque<u16>,
    /// How often each value occurs in `sums`.
    counts: HashMap<u16, u16>,
}

impl Starts {
    /// The offset of the earliest start byte whose body and CRC end at `end`.
    ///
    /// A miss costs only the bytes that are new since the last call. A hit
    /// walks the window, which the frame then uses up.
    pub fn earliest_valid(&mut self, window: &VecDeque<u8>, end: usize) -> Option<usize> {
        // A start byte nearer to the end than this would have no body.
        let limit = end.checked_sub(SHORTEST)?;
        for &byte in window.range(self.scanned..limit) {
            self.sum.add(byte);
            if byte == START {
                self.sums.push_back(self.sum.value);
                *self.counts.entry(self.sum.value).or_default() += 1;
            }
        }
        self.scanned = limit;

        let mut at_end = self.sum;
        window.range(limit..end).for_each(|&byte| at_end.add(byte));
        if !self.counts.contains_key(&at_end.value) {
            return None;
        }
        let offsets = (0..limit).filter(|&offset| window[offset] == START);
        offsets
            .zip(&self.sums)
            .find_map(|(offset, &sum)| (sum == at_end.value).then_some(offset))
    }

    /// Notes that `byte` has left the front of the window.
    pub fn forget(&mut self, byte: u8) {
        if self.scanned == 0 {
            return;
        }
        self.scanned -= 1;
        if byte == START
            && let Some(sum) = self.sums.pop_front()
            && let Entry::Occupied(mut count) = self.counts.entry(sum)
        {
            *count.get_mut() -= 1;
            if *count.get() == 0 {
                count.remove();
            }
        }
    }

    /// Notes that the window is empty, and gives back the memory.
    pub fn clear(&mut self) {
        if self.sums.capacity() > 0 {
            *self = Self::default();
        }
        self.scanned = 0;
    }
}
