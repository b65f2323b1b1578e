//! A clear error for a system call that the kernel does not have.

use std::io;

use rustix::io::Errno;

/// The error of the system call `name`. `option` is the kernel option or version that brings it.
///
/// The C library's words, "Function not implemented", would seem to be about the user's file.
pub fn error(name: &str, option: &str, errno: Errno) -> io::Error {
    match errno {
        Errno::NOSYS => io::Error::new(
            io::ErrorKind::Unsupported,
            format!("this kernel lacks the system call {name} ({option})"),
        ),
        _ => errno.into(),
    }
}
