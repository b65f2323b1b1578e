//! The frame receiver: any splitting gives the same findings, and it holds one frame at most.

use super::bench::Bench;
use super::tape::Tape;
use crate::protocol::levetop::frame::{self, MAX_BODY, Received, Receiver};

/// Is followed by a piece, which goes on the line as a valid frame.
const FRAMED: u8 = 0xFD;

/// Is followed by a count and a piece, which goes on the line that often.
const REPEATED: u8 = 0xFC;

/// The bytes of a frame beside its body.
const WRAPPING: usize = 7;

pub fn run(_: &Bench, input: &[u8]) {
    let mut tape = Tape(input);
    let (lengths, mut line) = (tape.piece(), Vec::new());
    while !tape.is_spent() && line.len() < 3 * MAX_BODY {
        match tape.byte() {
            FRAMED => frame::encode(tape.piece(), &mut line),
            REPEATED => {
                let count = usize::from(tape.byte());
                line.extend(tape.piece().iter().cycle().take(count * 20));
            }
            byte => line.push(byte),
        }
    }
    let whole = receive(&line, [line.len()].into_iter());
    let lengths = lengths.iter().map(|length| usize::from(*length) + 1);
    assert_eq!(receive(&line, lengths.chain([1]).cycle()), whole);
}

/// All that is found in `line`, when it comes in parts of these lengths.
fn receive(line: &[u8], mut lengths: impl Iterator<Item = usize>) -> Vec<Received> {
    let (mut receiver, mut found, mut rest) = (Receiver::default(), Vec::new(), line);
    let mut framed = 0;
    while let Some(length) = lengths.next().filter(|_| !rest.is_empty()) {
        receiver.push(rest.split_off(..length.min(rest.len())).unwrap_or_default());
        while let Some(received) = receiver.pop() {
            if let Received::Frame(body) = &received {
                assert!((1..=MAX_BODY).contains(&body.len()));
                let mut wire = Vec::new();
                frame::encode(body, &mut wire);
                let was_sent = line[framed..].windows(wire.len()).any(|part| part == wire);
                assert!(was_sent, "a frame that was not on the line");
                framed += wire.len();
            }
            found.push(received);
        }
        let gone = framed + receiver.counters().discarded_bytes as usize;
        assert!(line.len() - rest.len() - gone <= MAX_BODY + WRAPPING);
    }
    receiver.idle();
    found.extend(std::iter::from_fn(|| receiver.pop()));
    let gone = framed + receiver.counters().discarded_bytes as usize;
    assert_eq!(gone + receiver.into_unread().len(), line.len());
    found
}

pub fn seeds(bench: &Bench) -> anyhow::Result<Vec<Vec<u8>>> {
    let mut line = vec![2, 0, 6];
    for body in bench.commands.iter().step_by(20) {
        frame::encode(body, &mut line);
    }
    let flood = b"\x01\x09\xFC\xFF\x05\xAA\xE4\x1B\x11\xEE\xFD\x02\x80\x00";
    Ok(vec![line, flood.into()])
}
