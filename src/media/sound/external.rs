//! Decodes an MP3 with `paneld-video`, whose FFmpeg needs no floating point for it.

use std::fs::File;
use std::io::{self, PipeWriter, Read};
use std::path::Path;
use std::process::{ChildStderr, Command, Stdio};

use rustix::event::{PollFd, PollFlags, poll};
use rustix::io::retry_on_intr;

/// How much of the program's error message is kept, in bytes.
const MAX_STDERR: usize = 300;

/// Has `program` play `file` into `pipe` at `rate`, until it ends or the pipe is closed.
pub fn decode(
    program: &Path,
    file: &Path,
    repeat: bool,
    rate: u32,
    pipe: &PipeWriter,
) -> io::Result<()> {
    let mut child = Command::new(program)
        .args(["sound", "--mp3", "--rate", &rate.to_string()])
        .args(repeat.then_some("--repeat"))
        .stdin(File::open(file)?)
        .stdout(pipe.try_clone()?)
        .stderr(Stdio::piped())
        .spawn()
        .map_err(|error| io::Error::other(format!("cannot run {program:?}: {error}")))?;
    let stderr = child.stderr.take();
    let message = stderr.and_then(|stderr| read_stderr(stderr, pipe));
    if message.is_none() {
        // It may hang, and so never notice that the pipe has closed. Failing means that it has ended.
        let _ = child.kill();
    }
    let status = child.wait()?;
    if status.success() {
        return Ok(());
    }
    let words = String::from_utf8_lossy(message.as_deref().unwrap_or_default());
    let words = words.trim();
    Err(io::Error::other(format!(
        "its decoder ended with {status}, saying {words:?}"
    )))
}

/// What the program wrote until it ended. `None` if the pipe was closed first.
fn read_stderr(mut stderr: ChildStderr, pipe: &PipeWriter) -> Option<Vec<u8>> {
    let (mut words, mut piece) = (Vec::new(), [0; MAX_STDERR]);
    loop {
        // A pipe whose reader has gone reports an error, whatever is asked for.
        let mut both = [
            PollFd::new(pipe, PollFlags::empty()),
            PollFd::new(&stderr, PollFlags::IN),
        ];
        retry_on_intr(|| poll(&mut both, None)).ok()?;
        if !both[0].revents().is_empty() {
            return None;
        }
        match stderr.read(&mut piece).ok()? {
            0 => return Some(words),
            count => words.extend(piece.iter().take(count.min(MAX_STDERR - words.len()))),
        }
    }
}
