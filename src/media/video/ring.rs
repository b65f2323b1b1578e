//! The shared memory that frames arrive in.
#![allow(unsafe_code)]

use std::io;
use std::ops::Range;
use std::os::fd::OwnedFd;
use std::sync::Arc;

use memmap2::Mmap;

use super::wire::{SLOTS, Window};
use crate::gfx::{Frame, Size};
use crate::os::memory_file;

/// The daemon's view, which is read-only.
pub struct Ring {
    memory: Arc<Mmap>,
    window: Window,
}

struct SlotPixels(Arc<Mmap>, Range<usize>);

impl AsRef<[u16]> for SlotPixels {
    fn as_ref(&self) -> &[u16] {
        &bytemuck::cast_slice(&self.0)[self.1.clone()]
    }
}

impl Ring {
    /// Makes the memory, and gives the descriptor for the decoder.
    pub fn new(window: Window) -> io::Result<(Self, OwnedFd)> {
        let file = memory_file::create("paneld-video", window.ring_bytes() as u64)?;
        // SAFETY: the seal on its length rules out SIGBUS. On a kernel without seals only a
        // decoder that was taken over would shorten it, and that could as well signal the daemon.
        // The decoder leaves a slot alone until it is released, and its words are only ever
        // copied as pixels, so one that broke that rule would tear a frame and no more.
        let memory = Arc::new(unsafe { Mmap::map(&file) }?);
        Ok((Self { memory, window }, file.into()))
    }

    /// The frame in a slot, unless the numbers are impossible.
    pub fn frame(&self, slot: u8, [width, height]: [u16; 2]) -> Option<Frame> {
        let window = self.window;
        if slot >= SLOTS
            || !(1..=window.width).contains(&width)
            || !(1..=window.height).contains(&height)
        {
            return None;
        }
        let start = usize::from(slot) * window.slot_pixels();
        let words = SlotPixels(self.memory.clone(), start..start + window.slot_pixels());
        let size = Size::new(width.into(), height.into());
        Frame::new(Box::new(words), size, window.stride())
    }
}
