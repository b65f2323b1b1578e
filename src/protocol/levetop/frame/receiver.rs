//! Turns the bytes of a line into frames.

use std::collections::VecDeque;

use super::starts::Starts;
use super::{CRC, CRC_LEN, MAX_BODY, START, TAIL, encode};

const MAX_FRAME: usize = 1 + MAX_BODY + CRC_LEN + TAIL.len();

/// What the receiver found on the line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Received {
    /// The body of a valid frame. It is never empty.
    Frame(Vec<u8>),
    /// A frame with a wrong CRC, to be answered with `opcode nn 04`.
    BadCrc {
        /// The first byte after the start byte.
        opcode: u8,
        /// The second byte after the start byte.
        nn: u8,
    },
}

/// What a receiver has seen since it was made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counters {
    /// Valid frames.
    pub frames: u64,
    /// Frames reported as [`Received::BadCrc`].
    pub crc_errors: u64,
    /// Bytes that were in no valid frame.
    pub discarded_bytes: u64,
}

/// A start byte and a tail with no valid CRC: a bad frame, unless the tail is data.
#[derive(Clone, Copy, Debug)]
struct Suspect {
    opcode: u8,
    nn: u8,
    /// The position just after the tail.
    end: u64,
}

/// Finds frames in a stream of bytes, however it is split and whatever lies between them.
///
/// Call [`push`](Self::push), then [`pop`](Self::pop) until it gives nothing.
#[derive(Debug, Default)]
pub struct Receiver {
    /// The bytes that may yet be part of a frame. The first is a start byte.
    window: VecDeque<u8>,
    /// The position of the window: how many bytes have left it.
    position: u64,
    /// The offset in the window just after its last tail, or 0 if it has none.
    after_tail: usize,
    starts: Starts,
    suspects: VecDeque<Suspect>,
    found: VecDeque<Received>,
    counters: Counters,
}

impl Receiver {
    /// Takes the next bytes from the line.
    pub fn push(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            if self.window.len() == MAX_FRAME {
                // The oldest start byte is now too far back to begin a frame.
                self.discard(1);
            }
            if self.window.is_empty() && byte != START {
                self.counters.discarded_bytes += 1;
                continue;
            }
            self.window.push_back(byte);
            if byte == TAIL[TAIL.len() - 1]
                && let Some(tail) = self.window.len().checked_sub(TAIL.len())
                && self.window.range(tail..).eq(&TAIL)
            {
                self.on_tail(tail);
            }
        }
    }

    /// The oldest finding that has not been taken yet.
    pub fn pop(&mut self) -> Option<Received> {
        self.found.pop_front()
    }

    /// Takes back the waiting findings that `keep` refuses, as if they had never been made.
    pub fn retain(&mut self, mut keep: impl FnMut(&Received) -> bool) {
        self.found.retain(|received| {
            let is_kept = keep(received);
            match received {
                _ if is_kept => {}
                Received::Frame(_) => self.counters.frames -= 1,
                Received::BadCrc { .. } => self.counters.crc_errors -= 1,
            }
            is_kept
        });
    }

    /// Whether [`pop`](Self::pop) has something to give.
    pub fn has_findings(&self) -> bool {
        !self.found.is_empty()
    }

    /// Whether [`idle`](Self::idle) would report anything, so that silence must be timed.
    pub fn needs_idle_timer(&self) -> bool {
        !self.suspects.is_empty()
    }

    /// Notes that the line has been silent for [`IDLE_TIME`](super::IDLE_TIME).
    ///
    /// Every tail so far ended a bad frame. A frame begun after the last one is
    /// kept: it has no tail yet, and hosts may pause for as long as they like.
    pub fn idle(&mut self) {
        self.discard(self.after_tail);
    }

    /// Discards an unfinished frame without an answer, for when the line is gone.
    pub fn hang_up(&mut self) {
        self.counters.discarded_bytes += self.window.len() as u64;
        self.clear();
    }

    /// Bytes that give another receiver this one's findings and its unfinished frame.
    pub fn into_unread(self) -> Vec<u8> {
        let mut bytes = Vec::new();
        for received in self.found {
            match received {
                Received::Frame(body) => encode(&body, &mut bytes),
                Received::BadCrc { opcode, nn } => {
                    let wrong = !CRC.checksum(&[opcode, nn]);
                    bytes.extend([START, opcode, nn]);
                    bytes.extend(wrong.to_be_bytes().into_iter().chain(TAIL));
                }
            }
        }
        bytes.extend(self.window);
        bytes
    }

    /// The totals so far.
    pub fn counters(&self) -> Counters {
        self.counters
    }

    /// Handles the tail that ends the window and begins at offset `tail`.
    fn on_tail(&mut self, tail: usize) {
        match self.earliest_valid_start(tail) {
            Some(start) => {
                self.discard(start);
                let body = &self.window.make_contiguous()[1..tail - start - CRC_LEN];
                self.found.push_back(Received::Frame(body.to_vec()));
                self.counters.frames += 1;
                self.clear();
            }
            None => self.suspect(tail),
        }
    }

    fn earliest_valid_start(&mut self, tail: usize) -> Option<usize> {
        // The usual case takes one pass of the table-driven CRC. Only the first
        // tail in the window may try it, so no byte goes through it twice.
        if self.after_tail == 0
            && let [_, body @ .., high, low] = &self.window.make_contiguous()[..tail]
            && !body.is_empty()
            && CRC.checksum(body) == u16::from_be_bytes([*high, *low])
        {
            return Some(0);
        }
        self.starts.earliest_valid(&self.window, tail)
    }

    /// Holds on to a tail with no valid CRC.
    ///
    /// Start bytes before an earlier tail belong to that one, so each bad frame
    /// of a burst gets its own answer.
    fn suspect(&mut self, tail: usize) {
        if let Some(start) = (self.after_tail..tail).find(|&offset| self.window[offset] == START) {
            // The tail follows, so these two bytes exist.
            self.suspects.push_back(Suspect {
                opcode: self.window[start + 1],
                nn: self.window[start + 2],
                end: self.position + self.window.len() as u64,
            });
        }
        self.after_tail = self.window.len();
    }

    /// Drops `count` bytes and the noise up to the next start byte.
    ///
    /// A suspect whose tail goes with them can no longer be data, so it is reported.
    fn discard(&mut self, count: usize) {
        let mut dropped = 0;
        while let Some(&byte) = self.window.front()
            && (dropped < count || byte != START)
        {
            self.window.pop_front();
            self.starts.forget(byte);
            dropped += 1;
        }
        self.after_tail = self.after_tail.saturating_sub(dropped);
        self.position += dropped as u64;
        self.counters.discarded_bytes += dropped as u64;

        while let Some(&Suspect { opcode, nn, end }) = self.suspects.front()
            && end <= self.position
        {
            self.suspects.pop_front();
            self.found.push_back(Received::BadCrc { opcode, nn });
            self.counters.crc_errors += 1;
        }
    }

    fn clear(&mut self) {
        self.position += self.window.len() as u64;
        self.window.clear();
        self.after_tail = 0;
        self.starts.clear();
        self.suspects.clear();
    }
}
