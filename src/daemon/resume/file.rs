//! The layout of the saved screen: a header, a checkpoint, and room for a journal.
//!
//! The file has its full length from the start. So a file that was cut off can be told from one
//! whose last record is unfinished. Such a record holds nothing that was acknowledged.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Write};
use std::os::unix::fs::FileExt;

use xxhash_rust::xxh32::{Xxh32, xxh32};

const MAGIC: &[u8; 8] = b"paneldRS";

/// The version of this layout. The checkpoint's sections have versions of their own. In format 1
/// it had no sections.
const FORMAT: u32 = 2;

/// The magic, the format, the checksum, the project and the checkpoint's length.
const HEADER: usize = 28;

/// Room for about 6,000 short commands.
pub const JOURNAL: usize = 256 << 10;

/// Ends each record, so that no record ends like the zeros that follow the last.
const END: u8 = 0xFF;

/// Why a file cannot be resumed from.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum ReadError {
    #[error("is damaged or cut off")]
    Damaged,
    #[error("has format {0}, and this paneld reads formats 1 to {FORMAT}")]
    Format(u32),
    #[error("is of another project, or the project's files have changed")]
    Project,
}

/// What a whole file holds.
#[derive(Debug, PartialEq, Eq)]
pub struct Contents<'a> {
    pub format: u32,
    pub checkpoint: &'a [u8],
    pub records: Vec<&'a [u8]>,
}

/// Checks all of a file, and that it belongs to `project`.
pub fn parse(bytes: &[u8], project: u64) -> Result<Contents<'_>, ReadError> {
    let rest = bytes.strip_prefix(MAGIC).ok_or(ReadError::Damaged)?;
    let (format, rest) = rest.split_first_chunk().ok_or(ReadError::Damaged)?;
    let format = u32::from_le_bytes(*format);
    if !(1..=FORMAT).contains(&format) {
        return Err(ReadError::Format(format));
    }
    match parse_checked(format, rest).ok_or(ReadError::Damaged)? {
        (found, contents) if found == project => Ok(contents),
        _ => Err(ReadError::Project),
    }
}

fn parse_checked(format: u32, bytes: &[u8]) -> Option<(u64, Contents<'_>)> {
    let (sum, rest) = bytes.split_first_chunk()?;
    let (summed, journal) = rest.split_at(rest.len().checked_sub(JOURNAL)?);
    let (project, rest) = summed.split_first_chunk()?;
    let (length, checkpoint) = rest.split_first_chunk()?;
    if u32::from_le_bytes(*length) as usize != checkpoint.len()
        || u32::from_le_bytes(*sum) != xxh32(summed, 0)
    {
        return None;
    }
    let records = parse_journal(journal)?;
    let contents = Contents {
        format,
        checkpoint,
        records,
    };
    Some((u64::from_le_bytes(*project), contents))
}

fn parse_journal(journal: &[u8]) -> Option<Vec<&[u8]>> {
    let zeros = journal.iter().rev().take_while(|byte| **byte == 0).count();
    let (mut rest, mut records) = (&journal[..journal.len() - zeros], Vec::new());
    while let Some((&[a, b, c, d], after)) = rest.split_first_chunk() {
        // With its complement, a damaged length cannot pass for an unfinished record.
        let length = u16::from_le_bytes([a, b]);
        if length != !u16::from_le_bytes([c, d]) {
            return None;
        }
        let Some((record, after)) = after.split_at_checked(usize::from(length) + 5) else {
            break;
        };
        let (payload, trailer) = record.split_last_chunk()?;
        if *trailer != trailer_of(payload) {
            return None;
        }
        records.push(payload);
        rest = after;
    }
    Some(records)
}

fn trailer_of(payload: &[u8]) -> [u8; 5] {
    let [a, b, c, d] = xxh32(payload, 0).to_le_bytes();
    [a, b, c, d, END]
}

/// A file that has its checkpoint, and takes records.
pub struct Writer {
    file: File,
    /// Where the journal begins.
    start: u64,
    used: usize,
    scratch: Vec<u8>,
}

impl Writer {
    /// Fills an empty file. The checkpoint is `parts`, end to end.
    pub fn start(mut file: File, project: u64, parts: &[Cow<'_, [u8]>]) -> io::Result<Self> {
        let length: usize = parts.iter().map(|part| part.len()).sum();
        let stated = u32::try_from(length).map_err(io::Error::other)?;
        let summed = [&project.to_le_bytes()[..], &stated.to_le_bytes()].concat();
        let mut hasher = Xxh32::new(0);
        hasher.update(&summed);
        parts.iter().for_each(|part| hasher.update(part));
        let (format, sum) = (FORMAT.to_le_bytes(), hasher.digest().to_le_bytes());
        file.write_all(&[&MAGIC[..], &format, &sum, &summed].concat())?;
        parts.iter().try_for_each(|part| file.write_all(part))?;
        let start = HEADER as u64 + u64::from(stated);
        file.set_len(start + JOURNAL as u64)?;
        Ok(Self {
            file,
            start,
            used: 0,
            scratch: Vec::new(),
        })
    }

    /// How many bytes of the journal are taken.
    pub fn used(&self) -> usize {
        self.used
    }

    /// Adds a record of `parts` in one system call. It fails if there is no room.
    pub fn append(&mut self, parts: [&[u8]; 2]) -> io::Result<()> {
        let length = u16::try_from(parts[0].len() + parts[1].len()).map_err(io::Error::other)?;
        let record = &mut self.scratch;
        record.clear();
        record.extend([length, !length].map(u16::to_le_bytes).as_flattened());
        parts.iter().for_each(|part| record.extend_from_slice(part));
        record.extend(trailer_of(&record[4..]));
        if self.used + record.len() > JOURNAL {
            return Err(io::ErrorKind::StorageFull.into());
        }
        self.file
            .write_all_at(record, self.start + self.used as u64)?;
        self.used += record.len();
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The bytes of a file with two records, and where each of them ends.
    fn sample() -> (Vec<u8>, [usize; 2]) {
        let file = tempfile::NamedTempFile::new().unwrap();
        let parts = [b"che".into(), b"ck".into()];
        let mut writer = Writer::start(file.reopen().unwrap(), 7, &parts).unwrap();
        let ends = [&b"ne"[..], b"\0\0"].map(|rest| {
            writer.append([b"o", rest]).unwrap();
            HEADER + 5 + writer.used()
        });
        (std::fs::read(file).unwrap(), ends)
    }

    #[test]
    fn what_was_written_is_read_for_its_project_alone() {
        let (bytes, _) = sample();
        let contents = parse(&bytes, 7).unwrap();
        assert_eq!(contents.checkpoint, b"check");
        assert_eq!(contents.records, [b"one", b"o\0\0"]);
        assert_eq!(parse(&bytes, 8), Err(ReadError::Project));
    }

    #[test]
    fn every_changed_byte_and_every_cut_is_noticed() {
        let (whole, [_, end]) = sample();
        for at in (0..end).chain([end + 9, whole.len() - 1]) {
            let mut bytes = whole.clone();
            bytes[at] ^= 0x10;
            assert!(parse(&bytes, 7).is_err(), "a change at {at}");
            assert_eq!(
                parse(&whole[..at], 7),
                Err(ReadError::Damaged),
                "a cut at {at}"
            );
        }
    }

    #[test]
    fn a_record_that_was_being_written_is_left_out() {
        let (whole, [first, second]) = sample();
        for at in first..second {
            let mut bytes = whole.clone();
            bytes[at..second].fill(0);
            assert_eq!(parse(&bytes, 7).unwrap().records, [b"one"], "at {at}");
        }
    }
}
