//! Bundles: a project in one zip file, with a manifest of its files that may be signed.

mod archive;
mod error;
mod format;
#[cfg(target_os = "linux")]
pub mod installed;
mod keys;
mod manifest;
mod pack;
#[cfg(test)]
mod tests;
mod unpack;

pub use error::BundleError;
pub use keys::{make_keys, read_private_key, read_public_key};
pub use pack::Contents;
pub use unpack::{Bundle, Rules};

use std::io::{self, Read};

use sha2::{Digest, Sha256};

/// The SHA-256 of all that `reader` gives, in hex, and how many bytes that is.
pub fn digest(mut reader: impl Read) -> io::Result<(String, u64)> {
    let (mut hash, mut size) = (Sha256::new(), 0);
    let mut buffer = [0; 16 << 10];
    loop {
        let count = reader.read(&mut buffer)?;
        if count == 0 {
            return Ok((to_hex(&hash.finalize()), size));
        }
        hash.update(&buffer[..count]);
        size += count as u64;
    }
}

fn to_hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}
