//! Says so when a call fails because the kernel does not have it.

use std::io;

use rustix::io::Errno;

/// Turns the error of the system call `name` into one for people. `option` builds it into Linux.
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
