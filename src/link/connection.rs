//! Moves bytes between an open port, the receiver and the outbox.

use std::io;
use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use tokio::time::{Instant, Sleep, sleep, sleep_until};

use super::codec::Codec;
use super::echo::Echo;
use super::outbox::Outbox;
use super::port::Port;

/// The most that is read at once.
const CHUNK: usize = 1024;

/// How long replies wait for the kernel's queue to shorten, which raises no wake-up of its own.
const FIRST_PAUSE: Duration = Duration::from_millis(10);

/// The pause doubles up to this while the line takes nothing.
const LONGEST_PAUSE: Duration = Duration::from_millis(640);

/// An open port and its timers. Each timer exists only while it is needed.
pub struct Connection<C> {
    pub port: Box<dyn Port>,
    pub opened: Instant,
    idle: Option<Pin<Box<Sleep>>>,
    pause: Option<Pin<Box<Sleep>>>,
    next_pause: Duration,
    echo: Option<Box<Echo<C>>>,
    echo_overdue: Option<Pin<Box<Sleep>>>,
}

impl<C: Codec> Connection<C> {
    /// Starts to use `port`, with an `echo` if its line gives back what is sent.
    pub fn new(port: impl Port + 'static, echo: Option<Echo<C>>) -> Self {
        Self {
            port: Box::new(port),
            opened: Instant::now(),
            idle: None,
            pause: None,
            next_pause: FIRST_PAUSE,
            echo: echo.map(Box::new),
            echo_overdue: None,
        }
    }

    /// Writes what the line takes now.
    pub fn write_now(&mut self, outbox: &mut Outbox<C>) -> io::Result<()> {
        let write = |port: &mut dyn Port, bytes: &[u8]| pending_if_blocked(port.try_write(bytes));
        // What the kernel does not take now is written by the next poll.
        let _ = self.drain(outbox, write)?;
        Ok(())
    }

    /// Writes from `outbox` until `receiver` has been given bytes or told of silence.
    pub fn poll(
        &mut self,
        cx: &mut Context<'_>,
        receiver: &mut C,
        outbox: &mut Outbox<C>,
    ) -> Poll<io::Result<()>> {
        // Reading goes on while a write is pending.
        let _ = self.poll_write(cx, outbox)?;
        let mut buffer = [0; CHUNK];
        let mut read = self.port.poll_read(cx, &mut buffer)?;
        if read.is_pending() {
            ready!(self.poll_silence(cx));
            // Bytes that came while the daemon was busy mean that the line was not idle.
            read = pending_if_blocked(self.port.try_read(&mut buffer))?;
        }
        match read {
            Poll::Ready(0) => return Poll::Ready(Err(hung_up())),
            Poll::Ready(count) => receiver.push(&buffer[..count]),
            Poll::Pending => receiver.idle(),
        }
        if let Some(echo) = &mut self.echo {
            receiver.retain(|body| !echo.is_echo(body));
            if read.is_pending() {
                echo.expire();
                self.echo_overdue = None;
            }
        }
        self.idle = receiver.idle_time().map(|time| Box::pin(sleep(time)));
        Poll::Ready(Ok(()))
    }

    /// Ready when silence would mean something: a bad frame, or else a lost echo.
    fn poll_silence(&mut self, cx: &mut Context<'_>) -> Poll<()> {
        if let Some(idle) = &mut self.idle {
            return idle.as_mut().poll(cx);
        }
        let Some(deadline) = self.echo.as_deref().and_then(Echo::deadline) else {
            self.echo_overdue = None;
            return Poll::Pending;
        };
        let timer = || Box::pin(sleep_until(deadline));
        let timer = self.echo_overdue.get_or_insert_with(timer);
        timer.as_mut().poll(cx)
    }

    fn poll_write(&mut self, cx: &mut Context<'_>, outbox: &mut Outbox<C>) -> Poll<io::Result<()>> {
        loop {
            ready!(self.drain(outbox, |port, bytes| port.poll_write(cx, bytes)))?;
            if !outbox.has_replies() {
                return Poll::Ready(Ok(()));
            }
            let pause = || Box::pin(sleep(self.next_pause));
            ready!(self.pause.get_or_insert_with(pause).as_mut().poll(cx));
            self.pause = None;
            self.next_pause = LONGEST_PAUSE.min(self.next_pause * 2);
        }
    }

    /// Writes until the kernel is full, or only replies that it has no room for are left.
    fn drain(
        &mut self,
        outbox: &mut Outbox<C>,
        mut write: impl FnMut(&mut dyn Port, &[u8]) -> Poll<io::Result<usize>>,
    ) -> Poll<io::Result<()>> {
        loop {
            let batch = outbox.batch(|| self.port.reply_room());
            if batch.is_empty() {
                return Poll::Ready(Ok(()));
            }
            let count = ready!(write(self.port.as_mut(), batch))?;
            if count == 0 {
                return Poll::Ready(Err(hung_up()));
            }
            if let Some(echo) = &mut self.echo {
                echo.sent(&batch[..count]);
            }
            outbox.advance(count);
            self.pause = None;
            self.next_pause = FIRST_PAUSE;
        }
    }
}

fn pending_if_blocked(result: io::Result<usize>) -> Poll<io::Result<usize>> {
    match result {
        Err(error) if error.kind() == io::ErrorKind::WouldBlock => Poll::Pending,
        result => Poll::Ready(result),
    }
}

/// The error of a port whose other end has gone.
pub fn hung_up() -> io::Error {
    io::Error::other("the port hung up")
}
