//! Gives back the memory that only starting and loading needed.

#![allow(unsafe_code)]

use std::fs;
use std::ops::Range;

/// Call it after a load. Whatever fails only leaves memory in use.
pub fn after_loading() {
    trim_heap();
    let program = fs::read_link("/proc/self/exe").unwrap_or_default();
    let mappings = fs::read_to_string("/proc/self/smaps").unwrap_or_default();
    let parts = unchanged_parts(&mappings, &program.to_string_lossy());
    // SAFETY: it only reads what the kernel gave the process at its start.
    let headers = unsafe { libc::getauxval(libc::AT_PHDR) } as usize;
    // Under a user-mode emulator, /proc may tell the emulator's addresses.
    let first_page = headers - headers % rustix::param::page_size();
    if parts.first().is_none_or(|part| part.start != first_page) {
        return;
    }
    for range in parts {
        // Most of the program is parsers and decoders that have now done their work. The pages
        // stay in the kernel's cache, as the first that it drops, and come back when they are used.
        //
        // SAFETY: the program's own mappings last as long as the process. These cannot be written
        // and hold no page that differs from the file, so they read the same afterwards.
        unsafe { libc::madvise(range.start as *mut _, range.len(), libc::MADV_DONTNEED) };
    }
}

/// glibc keeps what the parsed manifest and the decoded pictures took, unless it is asked.
fn trim_heap() {
    #[cfg(target_env = "gnu")]
    // SAFETY: it touches only memory that is free, under the allocator's locks.
    unsafe {
        libc::malloc_trim(0);
    }
}

/// The read-only mappings of `program` that no relocation or debugger has changed.
fn unchanged_parts(smaps: &str, program: &str) -> Vec<Range<usize>> {
    let (mut parts, mut candidate, mut is_changed) = (Vec::new(), None, false);
    for line in smaps.lines() {
        let mut words = line.split_ascii_whitespace();
        match (words.next().unwrap_or_default(), words.next()) {
            ("Anonymous:" | "Swap:", size) => is_changed |= size != Some("0"),
            // The last line about a mapping.
            ("VmFlags:", _) => parts.extend(candidate.take().filter(|_| !is_changed)),
            (addresses, Some("r--p" | "r-xp")) => {
                let path = line.find('/').map(|start| &line[start..]);
                candidate = range(addresses).filter(|_| path == Some(program));
                is_changed = false;
            }
            _ => {}
        }
    }
    parts
}

fn range(addresses: &str) -> Option<Range<usize>> {
    let (start, end) = addresses.split_once('-')?;
    let address = |hex| usize::from_str_radix(hex, 16).ok();
    Some(address(start)?..address(end)?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_programs_unchanged_read_only_mappings_are_let_go() {
        let smaps = [
            ("1000-2000 r--p", "/opt/my panel/paneld", 0, 0),
            ("2000-5000 r-xp", "/opt/my panel/paneld", 0, 0),
            ("5000-6000 r--p", "/opt/my panel/paneld", 4, 0),
            ("6000-7000 r--p", "/opt/my panel/paneld", 0, 4),
            ("7000-8000 rw-p", "/opt/my panel/paneld", 0, 0),
            ("8000-9000 r-xp", "/lib/opt/my panel/paneld", 0, 0),
            ("9000-a000 r-xp", "", 0, 0),
        ]
        .map(|(head, path, changed, swapped)| {
            format!(
                "{head} 00000000 fe:00 12  {path}\nRss: 4 kB\nAnonymous: {changed} kB\nSwap: {swapped} kB\nVmFlags: rd mr\n"
            )
        });
        assert_eq!(
            unchanged_parts(&smaps.concat(), "/opt/my panel/paneld"),
            [0x1000..0x2000, 0x2000..0x5000]
        );
    }
}
