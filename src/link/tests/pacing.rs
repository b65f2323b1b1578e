//! Timing that a pseudo-terminal cannot show, on a model of a UART in virtual time.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard};

use super::*;

const BACKLOG: usize = 100;

#[derive(Default)]
pub struct Kernel {
    pub received: VecDeque<u8>,
    /// The runtime has noticed that there is input.
    pub readable: bool,
    pub written: Vec<u8>,
    /// How much of `written` is still in the transmit queue.
    queued: usize,
    queue_checks: usize,
}

#[derive(Clone, Default)]
pub struct Model(Arc<Mutex<Kernel>>);

impl Model {
    pub fn kernel(&self) -> MutexGuard<'_, Kernel> {
        self.0.lock().unwrap()
    }

    fn link(&self) -> Link {
        self.link_with(None)
    }

    pub fn link_with(&self, echo: Option<Echo<Levetop>>) -> Link {
        Link {
            state: State::Open(Connection::new(self.clone(), echo)),
            ..Link::default()
        }
    }
}

impl Port for Model {
    fn try_read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.kernel().received.read(buffer)? {
            0 => Err(io::ErrorKind::WouldBlock.into()),
            count => Ok(count),
        }
    }

    fn poll_read(&mut self, _: &mut Context<'_>, buffer: &mut [u8]) -> Poll<io::Result<usize>> {
        if !self.kernel().readable {
            return Poll::Pending;
        }
        self.try_read(buffer)
            .map_or(Poll::Pending, |count| Poll::Ready(Ok(count)))
    }

    fn try_write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut kernel = self.kernel();
        kernel.queued += bytes.len();
        kernel.written.write(bytes)
    }

    fn poll_write(&mut self, _: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        Poll::Ready(self.try_write(bytes))
    }

    fn reply_room(&self) -> usize {
        let mut kernel = self.kernel();
        kernel.queue_checks += 1;
        BACKLOG.saturating_sub(kernel.queued)
    }
}

#[tokio::test(start_paused = true)]
async fn an_event_waits_only_for_the_short_backlog_in_the_kernel() {
    let uart = Model::default();
    let mut link = uart.link();
    (0..100).for_each(|n| link.reply(&numbered(n)));
    link.event(b"\xA0\x00\x31");
    let line = uart.clone();
    tokio::spawn(async move {
        loop {
            sleep(Duration::from_millis(10)).await;
            line.kernel().queued = 0;
        }
    });
    assert!(is_quiet_for(&mut link, Duration::from_secs(1)).await);
    let order = (0..10)
        .map(numbered)
        .chain([*b"\xA0\x00\x31"])
        .chain((10..100).map(numbered));
    assert_eq!(uart.kernel().written, framed(order));
}

#[tokio::test(start_paused = true)]
async fn a_line_that_takes_nothing_is_checked_seldom() {
    let uart = Model::default();
    let mut link = uart.link();
    (0..100).for_each(|n| link.reply(&numbered(n)));
    assert!(is_quiet_for(&mut link, Duration::from_secs(60)).await);
    assert!(uart.kernel().queue_checks < 250);
}

#[tokio::test(start_paused = true)]
async fn time_spent_busy_while_bytes_waited_is_not_idle_time() {
    let body = b"\xC0\x00\xE4\x1B\x11\xEEmore";
    let wire = framed([body]);
    let uart = Model::default();
    let mut link = uart.link();
    uart.kernel().received.extend(&wire[..7]);
    uart.kernel().readable = true;
    assert!(is_quiet_for(&mut link, Duration::from_millis(5)).await);

    uart.kernel().received.extend(&wire[7..]);
    uart.kernel().readable = false;
    sleep(Duration::from_millis(100)).await;
    assert_eq!(next(&mut link).await, LinkEvent::Frame(body.to_vec()));
}

#[tokio::test]
async fn a_flood_of_noise_yields_after_each_read() {
    let uart = Model::default();
    let mut link = uart.link();
    uart.kernel().received.resize(100_000, 0x55);
    uart.kernel().readable = true;
    echo_during(&mut link, async {}).await;
    assert!((1..=1024).contains(&link.counters().discarded_bytes));
}
