//! Compares the receiver with a slow one that applies the rules word for word.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;

#[derive(Default)]
struct Reference {
    /// Every byte since the last frame, or since the last tail before a silence.
    bytes: Vec<u8>,
    found: Vec<Received>,
    discarded: usize,
}

impl Reference {
    /// The start bytes from `from` on that are near enough to a tail ending at `end`.
    fn starts(&self, from: usize, end: usize) -> impl Iterator<Item = usize> {
        (from.max(end.saturating_sub(4096 + 7))..end).filter(|&at| self.bytes[at] == 0xAA)
    }

    fn push(&mut self, byte: u8) {
        self.bytes.push(byte);
        if !self.bytes.ends_with(&TAIL) {
            return;
        }
        let end = self.bytes.len();
        let valid = self.starts(0, end).find(|&start| {
            end - start > 7
                && CRC.checksum(&self.bytes[start + 1..end - 6]).to_be_bytes()
                    == self.bytes[end - 6..end - 4]
        });
        if let Some(start) = valid {
            self.answer_tails(start);
            self.found.push(frame(&self.bytes[start + 1..end - 6]));
            self.discarded += start;
            self.bytes.clear();
        }
    }

    /// Answers the bad frames that end by `limit`, and returns where the last tail ends.
    fn answer_tails(&mut self, limit: usize) -> usize {
        let mut from = 0;
        for end in 0..=limit {
            if self.bytes[..end].ends_with(&TAIL) {
                let start = self.starts(from, end).next();
                self.found
                    .extend(start.map(|at| bad(self.bytes[at + 1], self.bytes[at + 2])));
                from = end;
            }
        }
        from
    }

    fn idle(&mut self) {
        let end = self.answer_tails(self.bytes.len());
        self.bytes.drain(..end);
        self.discarded += end;
    }
}

/// Bytes that are rich in start bytes, tails and zeros, which a CRC from zero cannot see.
fn awkward_bytes() -> impl Strategy<Value = Vec<u8>> {
    let piece = prop_oneof![
        any::<u8>().prop_map(|byte| vec![byte]),
        Just(vec![START]),
        Just(vec![0]),
        (1..=TAIL.len()).prop_map(|length| TAIL[..length].to_vec()),
        Just(TAIL.to_vec()),
    ];
    vec(piece, 0..8).prop_map(|pieces| pieces.concat())
}

fn body() -> impl Strategy<Value = Vec<u8>> {
    let long = (
        awkward_bytes(),
        MAX_BODY - 12..MAX_BODY + 3,
        awkward_bytes(),
    );
    prop_oneof![
        8 => awkward_bytes(),
        1 => long.prop_map(|(mut body, length, end)| {
            body.resize(length - end.len(), 0x55);
            [body, end].concat()
        }),
    ]
}

fn traffic() -> impl Strategy<Value = Vec<u8>> {
    prop_oneof![
        body(),
        body().prop_map(|body| framed(&body)),
        body().prop_map(|body| corrupted(&body)),
        (body(), 1..7usize).prop_map(|(body, cut)| framed(&body)[..body.len() + cut].to_vec()),
    ]
}

proptest! {
    #![proptest_config(Config {
        cases: 1000,
        rng_seed: RngSeed::Fixed(0xE41B_11EE),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn the_receiver_agrees_with_the_reference(
        script in vec((traffic(), prop::bool::weighted(0.15)), 1..20),
    ) {
        let (mut receiver, mut reference) = (Receiver::default(), Reference::default());
        let mut found = Vec::new();
        for (bytes, then_idle) in script {
            receiver.push(&bytes);
            bytes.iter().for_each(|&byte| reference.push(byte));
            found.extend(findings(&mut receiver));
            if then_idle {
                let needed_timer = receiver.needs_idle_timer();
                receiver.idle();
                reference.idle();
                prop_assert_eq!(receiver.has_findings(), needed_timer);
                found.extend(findings(&mut receiver));
                prop_assert_eq!(&found, &reference.found);
            }
        }
        receiver.idle();
        receiver.hang_up();
        reference.idle();
        found.extend(findings(&mut receiver));
        prop_assert_eq!(&found, &reference.found);

        let counters = receiver.counters();
        let frames = found.iter().filter(|one| matches!(one, Received::Frame(_))).count();
        prop_assert_eq!(counters.frames, frames as u64);
        prop_assert_eq!(counters.crc_errors, (found.len() - frames) as u64);
        let discarded = reference.discarded + reference.bytes.len();
        prop_assert_eq!(counters.discarded_bytes, discarded as u64);
    }
}
