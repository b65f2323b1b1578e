//! Feeds decoded traffic to a monitor through a socket of its own.
//!
//! A signal for each frame would wake the bus for every command, watched or not.

use std::io;
use std::os::fd::OwnedFd;
use std::sync::Arc;

use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::UnixStream;
use tokio::sync::broadcast::Receiver;
use tokio::sync::broadcast::error::RecvError;

/// Starts writing `lines` to a socket, and gives its other end.
pub fn start(lines: Receiver<Arc<str>>) -> io::Result<OwnedFd> {
    let (ours, theirs) = std::os::unix::net::UnixStream::pair()?;
    ours.set_nonblocking(true)?;
    tokio::spawn(feed(UnixStream::from_std(ours)?, lines));
    Ok(theirs.into())
}

async fn feed(mut socket: UnixStream, mut lines: Receiver<Arc<str>>) -> io::Result<()> {
    loop {
        let line = tokio::select! {
            line = lines.recv() => line,
            // A monitor never writes, so this means that it has hung up.
            _ = socket.read_u8() => return Ok(()),
        };
        let line = match line {
            Ok(line) => format!("{line}\n"),
            Err(RecvError::Lagged(missed)) => format!("({missed} lines were missed)\n"),
            Err(RecvError::Closed) => return Ok(()),
        };
        socket.write_all(line.as_bytes()).await?;
    }
}
