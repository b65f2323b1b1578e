//! Files with no name that live in memory, for sharing with another process.

use std::env;
use std::fs::File;
use std::io::{self, Read};

use rustix::fs::{MemfdFlags, SealFlags, fcntl_add_seals, memfd_create};
use rustix::io::Errno;

use crate::os::system_call;

/// The tmpfs that the C library keeps shared memory in.
const SHARED_MEMORY: &str = "/dev/shm";

/// A file of `length` zeros. `name` shows in /proc.
///
/// Its length is sealed, except on a kernel without memfd, where it is an unlinked temporary file.
pub fn create(name: &str, length: u64) -> io::Result<File> {
    let file = match memfd_create(name, MemfdFlags::CLOEXEC | MemfdFlags::ALLOW_SEALING) {
        Err(Errno::NOSYS) => return temporary(length),
        made => File::from(made?),
    };
    file.set_len(length)?;
    fcntl_add_seals(&file, SealFlags::SHRINK | SealFlags::GROW | SealFlags::SEAL)?;
    Ok(file)
}

fn temporary(length: u64) -> io::Result<File> {
    let fill = |mut file: File| {
        // Written out, since a mapped hole on a full file system would raise SIGBUS.
        io::copy(&mut io::repeat(0).take(length), &mut file)?;
        io::Seek::rewind(&mut file).map(|()| file)
    };
    let folder = env::temp_dir();
    let made = tempfile::tempfile_in(SHARED_MEMORY).and_then(fill);
    let made = made.or_else(|_| tempfile::tempfile_in(&folder).and_then(fill));
    made.map_err(|error| {
        let lack = system_call::error("memfd_create", "Linux 3.17", Errno::NOSYS);
        let folder = folder.display();
        io::Error::other(format!(
            "{lack}, and neither {SHARED_MEMORY} nor {folder} takes a file in its place: {error}; mount a tmpfs on one"
        ))
    })
}
