//! Files mapped into memory, so that the kernel may drop and reread their pages.

#![allow(unsafe_code)]

use std::fs::File;
use std::io;
use std::path::Path;

use memmap2::Mmap;

/// A whole file, read-only.
pub struct Mapped(Mmap);

impl Mapped {
    /// Only for files that paneld has written and never rewrites: those of the cache, and
    /// temporary ones. Reading a mapped file that somebody has shortened raises SIGBUS.
    pub(super) fn open(path: &Path) -> io::Result<Self> {
        if !path.metadata()?.is_file() {
            return Err(io::Error::other("it is not an ordinary file"));
        }
        // SAFETY: the mapping is sound while nobody changes the file, which is
        // this function's condition. Renaming over it or removing it changes nothing here.
        unsafe { Mmap::map(&File::open(path)?) }.map(Self)
    }

    /// For a large file of which little is ever read, so that the kernel reads no more than that.
    pub fn without_read_ahead(self) -> Self {
        // It is only advice, and Windows has no call for it.
        #[cfg(target_os = "linux")]
        let _ = self.0.advise(memmap2::Advice::Random);
        self
    }
}

impl AsRef<[u8]> for Mapped {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

impl AsRef<[u16]> for Mapped {
    /// Empty if the file's length is odd.
    fn as_ref(&self) -> &[u16] {
        bytemuck::try_cast_slice(&self.0).unwrap_or_default()
    }
}
