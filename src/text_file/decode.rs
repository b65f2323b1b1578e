//! Decoding a text file, in the encodings and line ends that editors save.

use std::io::{self, Read};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// The largest text file that is read.
const MAX_BYTES: u64 = 4 << 20;

/// Why a file is not usable text.
#[derive(Debug, thiserror::Error)]
pub enum TextFileError {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error("the file is larger than the limit of 4 MB")]
    TooLarge,
    #[error(
        "line {line} is not UTF-8; the file seems to be saved in GBK or another \
         legacy code page (\"ANSI\"), so save it as UTF-8"
    )]
    NotUnicode { line: usize },
    #[error("the file is damaged {0}; save it as UTF-8")]
    Damaged(&'static str),
}

/// Reads UTF-8 or UTF-16, with or without a byte-order mark. Every line ends in `\n`.
pub fn read(file: impl Read) -> Result<String, TextFileError> {
    let mut bytes = Vec::new();
    if file.take(MAX_BYTES + 1).read_to_end(&mut bytes)? as u64 > MAX_BYTES {
        return Err(TextFileError::TooLarge);
    }
    if matches!(bytes[..], [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..]) {
        return Err(TextFileError::Damaged("or UTF-32"));
    }
    // Without a mark, UTF-16 shows in the first character, which is ASCII in all our formats.
    let (encoding, mark) = Encoding::for_bom(&bytes).unwrap_or(match bytes[..] {
        [1..=0x7F, 0, ..] => (UTF_16LE, 0),
        [0, 1..=0x7F, ..] => (UTF_16BE, 0),
        _ => (UTF_8, 0),
    });
    let bytes = &bytes[mark..];
    let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(bytes) else {
        if encoding != UTF_8 {
            return Err(TextFileError::Damaged("UTF-16"));
        }
        let valid = &bytes[..Encoding::utf8_valid_up_to(bytes)];
        let line = valid.iter().filter(|byte| **byte == b'\n').count() + 1;
        return Err(TextFileError::NotUnicode { line });
    };
    // DOS editors end a file with Ctrl-Z.
    let text = text.trim_end_matches('\x1A');
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn marks_utf16_and_line_ends_make_no_difference() {
        let windows = "a = \"温\"\r\n";
        let little: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = windows.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for bytes in [
            [b"\xEF\xBB\xBF", windows.as_bytes()].concat(),
            [b"\xFF\xFE", &little[..]].concat(),
            [b"\xFE\xFF", &big[..]].concat(),
            little,
            big,
            "a = \"温\"\r".into(),
        ] {
            assert_eq!(read(&bytes[..]).unwrap(), "a = \"温\"\n");
        }
    }

    #[test]
    fn gbk_is_named_with_its_line() {
        let message = read(&b"a = 1\n# \xCE\xC2\xB6\xC8\n"[..])
            .unwrap_err()
            .to_string();
        assert!(
            message.contains("line 2") && message.contains("GBK"),
            "{message}"
        );
    }

    #[test]
    fn the_limit_is_four_megabytes() {
        assert!(read(io::repeat(b' ').take(4 << 20)).is_ok());
        let endless = read(io::repeat(b' '));
        assert!(matches!(endless, Err(TextFileError::TooLarge)));
    }
}
