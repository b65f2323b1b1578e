mod reference;

use super::*;

const PICTURE_0: &[u8] = b"\xAA\x80\x00\x1B\x98\xE4\x1B\x11\xEE";

/// Bodies and their frames, with CRCs that others computed.
const PUBLISHED: [(&[u8], &[u8]); 5] = [
    (b"\x80\x00", PICTURE_0),
    (b"\x80\x01", b"\xAA\x80\x01\x0B\xB9\xE4\x1B\x11\xEE"),
    (b"\xC0\x01\x31", b"\xAA\xC0\x01\x31\x33\xB4\xE4\x1B\x11\xEE"),
    (
        b"\xB0\x00\x00\x32",
        b"\xAA\xB0\x00\x00\x32\xE7\xC0\xE4\x1B\x11\xEE",
    ),
    (b"\xA0\x00\x30", b"\xAA\xA0\x00\x30\x8B\xCF\xE4\x1B\x11\xEE"),
];

fn framed(body: &[u8]) -> Vec<u8> {
    let mut out = Vec::new();
    encode(body, &mut out);
    out
}

fn corrupted(body: &[u8]) -> Vec<u8> {
    let mut out = framed(body);
    out[body.len() + CRC_LEN] ^= 1;
    out
}

fn frame(body: &[u8]) -> Received {
    Received::Frame(body.to_vec())
}

fn bad(opcode: u8, nn: u8) -> Received {
    Received::BadCrc { opcode, nn }
}

fn findings(receiver: &mut Receiver) -> Vec<Received> {
    std::iter::from_fn(|| receiver.pop()).collect()
}

/// All that is found in `parts`, sent with no gaps and followed by silence.
fn receive(parts: &[&[u8]]) -> Vec<Received> {
    let mut receiver = Receiver::default();
    parts.iter().for_each(|part| receiver.push(part));
    receiver.idle();
    findings(&mut receiver)
}

#[test]
fn the_published_frames_encode_and_decode() {
    for (body, wire) in PUBLISHED {
        assert_eq!(framed(body), wire);
        assert_eq!(receive(&[wire]), [frame(body)]);
    }
}

#[test]
fn a_frame_may_pause_at_any_offset() {
    for (body, wire) in PUBLISHED {
        for offset in 0..wire.len() {
            let mut receiver = Receiver::default();
            receiver.push(&wire[..offset]);
            assert!(!receiver.needs_idle_timer());
            receiver.idle();
            receiver.push(&wire[offset..]);
            assert_eq!(findings(&mut receiver), [frame(body)]);
        }
    }
}

#[test]
fn noise_is_counted_and_not_answered() {
    let noise: Vec<u8> = (0..299u32).map(|i| (i * 37) as u8).chain([START]).collect();
    let mut receiver = Receiver::default();
    receiver.push(&noise);
    receiver.idle();
    receiver.push(PICTURE_0);
    assert_eq!(findings(&mut receiver), [frame(b"\x80\x00")]);
    let counters = receiver.counters();
    assert_eq!(
        (
            counters.frames,
            counters.crc_errors,
            counters.discarded_bytes
        ),
        (1, 0, 300)
    );
}

#[test]
fn a_tail_with_no_start_byte_is_noise() {
    assert_eq!(receive(&[&PICTURE_0[1..]]), []);
}

#[test]
fn a_frame_cut_off_anywhere_even_within_its_tail_is_dropped_silently() {
    let cut = framed(b"\xC0\x01hello");
    for length in 1..cut.len() {
        assert_eq!(receive(&[&cut[..length], PICTURE_0]), [frame(b"\x80\x00")]);
    }
}

#[test]
fn a_body_may_hold_start_bytes_and_tails_wherever_it_is_split() {
    let body = b"\xC0\xAA\xE4\x1B\x11\xEE\xAA\xAA\x01\xE4\x1B\x11\xEE";
    let wire = [b"\xAA\x07".as_slice(), &framed(body)].concat();
    for offset in 0..wire.len() {
        assert_eq!(receive(&[&wire[..offset], &wire[offset..]]), [frame(body)]);
    }
}

#[test]
fn the_earliest_valid_start_wins() {
    // A prefix with a CRC of zero leaves the CRC of what follows unchanged.
    let prefix = (0..=u16::MAX)
        .map(|n| [(n >> 8) as u8, n as u8, START])
        .find(|prefix| CRC.checksum(prefix) == 0)
        .unwrap();
    let body = [prefix.as_slice(), b"\x80\x00"].concat();
    assert!(framed(&body).ends_with(PICTURE_0));
    assert_eq!(receive(&[&framed(&body)]), [frame(&body)]);
    assert_eq!(receive(&[b"\xAA\x01", &framed(&body)]), [frame(&body)]);
}

#[test]
fn an_empty_body_is_a_bad_frame() {
    assert_eq!(receive(&[&framed(&[])]), [bad(0, 0)]);
}

#[test]
fn a_body_of_4096_bytes_runs_and_one_of_4097_is_dropped() {
    let (longest, too_long) = ([0x31; 4096], [0x31; 4097]);
    assert_eq!(receive(&[&framed(&longest)]), [frame(&longest)]);
    assert_eq!(
        receive(&[b"\xAA\xAA", &framed(&longest)]),
        [frame(&longest)]
    );
    assert_eq!(
        receive(&[&framed(&too_long), PICTURE_0]),
        [frame(b"\x80\x00")]
    );
}

#[test]
fn a_bad_crc_is_reported_once_the_line_is_idle() {
    let mut receiver = Receiver::default();
    receiver.push(&corrupted(b"\xC0\x07\xAA\x01\x02"));
    assert!(!receiver.has_findings());
    assert!(receiver.needs_idle_timer());
    receiver.idle();
    assert_eq!(findings(&mut receiver), [bad(0xC0, 7)]);
    assert!(!receiver.needs_idle_timer());
}

#[test]
fn each_bad_frame_is_reported_before_a_later_valid_one() {
    let mut receiver = Receiver::default();
    receiver.push(&[&corrupted(b"\x81\x01"), &corrupted(b"\x82\x02"), PICTURE_0].concat());
    assert_eq!(
        findings(&mut receiver),
        [bad(0x81, 1), bad(0x82, 2), frame(b"\x80\x00")]
    );
    assert!(!receiver.needs_idle_timer());
}

#[test]
fn a_bad_frame_is_reported_even_before_the_longest_valid_one() {
    let body = [0x31; MAX_BODY];
    assert_eq!(
        receive(&[&corrupted(b"\x81\x01"), &framed(&body)]),
        [bad(0x81, 1), frame(&body)]
    );
}

#[test]
fn a_frame_begun_after_a_bad_one_survives_a_pause() {
    let mut receiver = Receiver::default();
    receiver.push(&corrupted(b"\x81\x01"));
    receiver.push(&PICTURE_0[..3]);
    receiver.idle();
    receiver.push(&PICTURE_0[3..]);
    assert_eq!(findings(&mut receiver), [bad(0x81, 1), frame(b"\x80\x00")]);
}

#[test]
fn hanging_up_forgets_an_unfinished_frame() {
    let mut receiver = Receiver::default();
    receiver.push(&PICTURE_0[..4]);
    receiver.hang_up();
    receiver.push(&PICTURE_0[4..]);
    assert_eq!(findings(&mut receiver), []);
    assert_eq!(receiver.counters().discarded_bytes, 9);
}

/// Trying every start byte at every tail would take hours here.
#[test]
fn a_megabyte_of_start_bytes_and_tails_is_digested() {
    let flood = [[START; 4], TAIL].concat().repeat(128 * 1024);
    let mut receiver = Receiver::default();
    let mut in_frames = 0;
    let mut last = None;
    for chunk in flood
        .chunks(512)
        .chain([[0x55; 4200].as_slice(), PICTURE_0])
    {
        receiver.push(chunk);
        while let Some(found) = receiver.pop() {
            if let Received::Frame(body) = &found {
                in_frames += body.len() + 7;
            }
            last = Some(found);
        }
    }
    assert_eq!(last, Some(frame(b"\x80\x00")));
    let sent = flood.len() + 4200 + PICTURE_0.len();
    assert_eq!(
        receiver.counters().discarded_bytes,
        (sent - in_frames) as u64
    );
}
