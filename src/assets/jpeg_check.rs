//! A walk over a JPEG's markers, for what neither decoder checks.
//!
//! They fill in whatever data is missing, and make a pass over the whole picture for each scan. So
//! a few kilobytes that claim a large picture in many scans could take them an hour.

use std::io::{self, BufRead, Read};

use super::AssetError;

/// The most scans of a progressive file. Encoders write about ten.
const MAX_PROGRESSIVE_SCANS: u64 = 100;

/// Any other file has at most one for each colour.
const MAX_SCANS: u64 = 4;

#[derive(Default)]
struct JpegSummary {
    /// The number of blocks of 8x8 pixels.
    blocks: u64,
    is_progressive: bool,
    scans: u64,
    /// The bytes of coded data, which lie between the segments.
    data_bytes: u64,
}

/// Fails unless the file goes on to its end marker, and costs time in proportion to its length.
pub fn check(contents: impl BufRead) -> Result<(), AssetError> {
    let damaged = |cause: String| Err(AssetError::Damaged(cause));
    let summary = match summarise(contents) {
        Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => {
            return damaged("it ends too soon, with no end marker".into());
        }
        outcome => outcome?,
    };
    let most = match summary.is_progressive {
        true => MAX_PROGRESSIVE_SCANS,
        false => MAX_SCANS,
    };
    let scans = summary.scans;
    if scans > most {
        return damaged(format!("it has {scans} scans, and the limit is {most}"));
    }
    // No block can be coded in less than a bit.
    if summary.data_bytes * 8 < summary.blocks {
        return damaged("it has too little data for its size".into());
    }
    Ok(())
}

fn summarise(mut contents: impl BufRead) -> io::Result<JpegSummary> {
    let mut summary = JpegSummary::default();
    loop {
        summary.data_bytes += contents.skip_until(0xFF)? as u64;
        let mut marker = [0xFF];
        while marker == [0xFF] {
            contents.read_exact(&mut marker)?;
        }
        let [marker] = marker;
        match marker {
            0xD9 => return Ok(summary),
            0xC0..=0xCF | 0xDA.. => {}
            _ => continue,
        }
        let mut length = [0; 2];
        contents.read_exact(&mut length)?;
        let rest = u16::from_be_bytes(length).saturating_sub(2);
        let mut segment = contents.by_ref().take(rest.into());
        if let 0xC0..=0xC2 = marker {
            let mut head = [0; 5];
            segment.read_exact(&mut head)?;
            let blocks =
                |at: usize| u64::from(u16::from_be_bytes([head[at], head[at + 1]]).div_ceil(8));
            summary.blocks = summary.blocks.max(blocks(1) * blocks(3));
            summary.is_progressive = marker == 0xC2;
        }
        summary.scans += u64::from(marker == 0xDA);
        // A segment is skipped whole, since a thumbnail in it has markers of its own.
        io::copy(&mut segment, &mut io::sink())?;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The fault of a file with this frame marker and side, and `scans` of `bytes` each.
    fn fault(frame: u8, side: u16, scans: usize, bytes: usize) -> Option<String> {
        let side = side.to_be_bytes();
        let scan = [&b"\xFF\xDA\0\x02"[..], &vec![0; bytes]].concat();
        let head = [0xFF, 0xD8, 0xFF, frame, 0, 7, 8];
        let file = [&head[..], &side, &side, &scan.repeat(scans), b"\xFF\xD9"].concat();
        check(&file[..]).err().map(|error| error.to_string())
    }

    #[test]
    fn a_file_may_have_4_scans_or_100_progressive_ones_and_no_more() {
        for (frame, most) in [(0xC0, 4), (0xC2, 100)] {
            assert_eq!(fault(frame, 8, most, 1), None);
            let refusal = fault(frame, 8, most + 1, 1).unwrap();
            let limit = format!("the limit is {most}");
            assert!(refusal.contains(&limit), "{refusal}");
        }
    }

    #[test]
    fn a_large_picture_needs_a_bit_for_each_block() {
        assert_eq!(fault(0xC0, 8000, 1, 125_000), None);
        let refusal = fault(0xC0, 8000, 1, 124_900).unwrap();
        assert!(refusal.contains("too little data"));
    }
}
