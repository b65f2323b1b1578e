//! Frames on the wire: `AA body CRC(2) E4 1B 11 EE`.
//!
//! There is no length and no escaping, so the start byte and even the tail may
//! occur inside a body. Only the CRC tells where a frame begins and ends.

mod receiver;
mod starts;
#[cfg(test)]
mod tests;

use std::time::Duration;

use crc::{CRC_16_XMODEM, Crc};

pub use receiver::{Received, Receiver};

/// The longest body that is accepted.
pub const MAX_BODY: usize = 4096;

/// How long the line must be silent before [`Receiver::idle`] is due.
pub const IDLE_TIME: Duration = Duration::from_millis(20);

const START: u8 = 0xAA;
const TAIL: [u8; 4] = [0xE4, 0x1B, 0x11, 0xEE];
const CRC_LEN: usize = 2;
static CRC: Crc<u16> = Crc::<u16>::new(&CRC_16_XMODEM);

/// A number of bytes that no frame can carry.
#[derive(Debug, thiserror::Error)]
#[error("a body has 1 to {MAX_BODY} bytes, not {0}")]
pub struct BadLength(usize);

/// Fails unless a body of `length` bytes fits a frame.
pub fn check_length(length: usize) -> Result<(), BadLength> {
    match length {
        1..=MAX_BODY => Ok(()),
        _ => Err(BadLength(length)),
    }
}

/// Appends the frame that carries `body` to `out`.
pub fn encode(body: &[u8], out: &mut Vec<u8>) {
    out.reserve(1 + body.len() + CRC_LEN + TAIL.len());
    out.push(START);
    out.extend_from_slice(body);
    out.extend_from_slice(&CRC.checksum(body).to_be_bytes());
    out.extend_from_slice(&TAIL);
}
