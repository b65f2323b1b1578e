//! The encoding of text on the wire.

use std::borrow::Cow;
use std::fmt;

use encoding_rs::{Encoding, GBK, UTF_16BE, UTF_16LE};

/// A project's encoding. It is never guessed.
#[derive(Clone, Copy, Debug, Default)]
pub struct WireEncoding(Option<&'static Encoding>);

impl WireEncoding {
    /// The one with this name in the WHATWG Encoding Standard.
    pub fn for_label(label: &str) -> Option<Self> {
        Encoding::for_label_no_replacement(label.as_bytes()).map(|found| Self(Some(found)))
    }

    /// Whether the project names it. If not it is GBK, as on the chips.
    pub fn is_declared(self) -> bool {
        self.0.is_some()
    }

    fn get(self) -> &'static Encoding {
        self.0.unwrap_or(GBK)
    }

    /// A broken sequence becomes U+FFFD, and the terminator of a C string is dropped.
    pub fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        match self.get().decode_without_bom_handling(bytes).0 {
            Cow::Borrowed(text) => text.trim_end_matches('\0').into(),
            Cow::Owned(mut text) => {
                text.truncate(text.trim_end_matches('\0').len());
                text.into()
            }
        }
    }

    /// `None` if the encoding lacks one of the characters.
    pub fn encode(self, text: &str) -> Option<Vec<u8>> {
        // The library writes UTF-8 when it is asked for UTF-16, as browsers must.
        if self.get() == UTF_16LE {
            return Some(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
        }
        if self.get() == UTF_16BE {
            return Some(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
        }
        let (bytes, _, lossy) = self.get().encode(text);
        (!lossy).then(|| bytes.into_owned())
    }
}

impl fmt::Display for WireEncoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.get().name())
    }
}
