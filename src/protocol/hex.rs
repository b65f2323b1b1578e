//! Bytes as people write them: `80 00`.

use std::fmt;

/// A word that is not whole bytes of hex.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0:?} is not hex; write two digits a byte, such as \"80 00\"")]
pub struct NotHex(String);

/// Reads pairs of digits. Spaces and commas may part them, and `0x` may lead a word.
pub fn parse(text: &str) -> Result<Vec<u8>, NotHex> {
    let mut bytes = Vec::new();
    for word in text.split(|c: char| c.is_whitespace() || c == ',') {
        let not_hex = || NotHex(word.chars().take(24).collect());
        let digits = match word.as_bytes() {
            [b'0', b'x' | b'X', digits @ ..] if !digits.is_empty() => digits,
            digits => digits,
        };
        let (pairs, []) = digits.as_chunks() else {
            return Err(not_hex());
        };
        for &[high, low] in pairs {
            let digit = |byte| char::from(byte).to_digit(16).ok_or_else(not_hex);
            bytes.push((digit(high)? << 4 | digit(low)?) as u8);
        }
    }
    Ok(bytes)
}

/// Shows bytes as spaced hex. A precision, as in `{:.16}`, is the most bytes to show.
pub struct Hex<'a>(pub &'a [u8]);

impl fmt::Display for Hex<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shown = f.precision().unwrap_or(usize::MAX);
        for (index, byte) in self.0.iter().take(shown).enumerate() {
            write!(f, "{}{byte:02X}", if index == 0 { "" } else { " " })?;
        }
        if self.0.len() > shown {
            write!(f, " ... ({} bytes)", self.0.len())?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_usual_spellings_give_the_same_bytes() {
        for text in ["C0 0a", "c00A", "0xC0, 0x0A", " C0\t0A "] {
            assert_eq!(parse(text), Ok(vec![0xC0, 0x0A]), "{text}");
        }
    }

    #[test]
    fn half_bytes_and_other_letters_are_refused() {
        for text in ["8", "80 0", "8G", "+1", "0x", "é"] {
            assert!(parse(text).is_err(), "{text}");
        }
    }

    #[test]
    fn long_bodies_can_be_cut_short() {
        assert_eq!(format!("{:.2}", Hex(&[1, 0xAB, 3])), "01 AB ... (3 bytes)");
    }
}
