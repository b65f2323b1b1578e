//! A line that gives our frames back whole, damaged, late or never, in virtual time.

use super::pacing::Model;
use super::*;

const REPLY: &[u8] = b"\xC0\x00\x00";
const COMMAND: &[u8] = b"\x80\x01";

struct Line {
    uart: Model,
    link: Link,
}

impl Line {
    fn new() -> Self {
        let uart = Model::default();
        uart.kernel().readable = true;
        let link = uart.link_with(Some(Echo::new(Duration::from_millis(1))));
        Self { uart, link }
    }

    /// Sends a frame, and gives its bytes.
    fn send(&mut self, body: &[u8]) -> Vec<u8> {
        self.link.event(body);
        mem::take(&mut self.uart.kernel().written)
    }

    /// What the link reports when these bytes arrive and 50 ms pass.
    async fn hear(&mut self, bytes: &[u8]) -> Vec<LinkEvent> {
        self.uart.kernel().received.extend(bytes);
        let mut events = Vec::new();
        while let Ok(event) = timeout(Duration::from_millis(50), self.link.next()).await {
            events.push(event);
        }
        events
    }

    async fn idle(&mut self, seconds: u64) {
        let time = Duration::from_secs(seconds);
        assert!(is_quiet_for(&mut self.link, time).await);
    }
}

fn only(body: &[u8]) -> [LinkEvent; 1] {
    [LinkEvent::Frame(body.to_vec())]
}

fn damaged(body: &[u8]) -> Vec<u8> {
    let mut wire = framed([body]);
    wire[2] ^= 1;
    wire
}

#[tokio::test(start_paused = true)]
async fn an_echo_is_removed_once_and_not_counted_wherever_it_is_split() {
    let mut line = Line::new();
    for split in 0..10 {
        let echo = line.send(REPLY);
        assert_eq!(line.hear(&echo[..split]).await, []);
        assert_eq!(line.hear(&echo[split..]).await, []);
        assert_eq!(line.hear(&echo).await, only(REPLY));
    }
    let counters = line.link.counters();
    assert_eq!((counters.frames, counters.discarded_bytes), (10, 0));
}

#[tokio::test(start_paused = true)]
async fn no_damage_to_an_echo_is_answered_or_costs_the_next_command() {
    let clean = framed([REPLY]);
    let mut echoes = vec![Vec::new()];
    for index in 0..clean.len() {
        let (before, after) = (&clean[..index], &clean[index + 1..]);
        echoes.extend([before.to_vec(), [before, after].concat()]);
        echoes.extend((0..=255).map(|byte| [before, &[byte], after].concat()));
    }
    for echo in echoes {
        let mut line = Line::new();
        line.send(REPLY);
        assert_eq!(line.hear(&echo).await, [], "{echo:02X?}");
        assert_eq!(line.hear(&framed([COMMAND])).await, only(COMMAND));
        assert_eq!(line.link.counters().crc_errors, 0);
    }
}

#[tokio::test(start_paused = true)]
async fn frames_of_the_host_may_come_before_the_echo() {
    let mut line = Line::new();
    let echo = line.send(REPLY);
    let wire = [framed([COMMAND]), damaged(COMMAND), echo].concat();
    assert_eq!(line.hear(&wire).await, only(COMMAND));
}

#[tokio::test(start_paused = true)]
async fn a_bad_frame_of_the_host_is_reported_once_the_echo_is_in() {
    let mut line = Line::new();
    let wire = [line.send(REPLY), damaged(COMMAND)].concat();
    assert_eq!(line.hear(&wire).await, [LinkEvent::Damaged(vec![0x80, 0])]);
}

#[tokio::test(start_paused = true)]
async fn a_lost_echo_hides_no_later_one_and_is_given_up() {
    let mut line = Line::new();
    let lost = line.send(REPLY);
    let second = line.send(b"\xA0\x00\x31");
    assert_eq!(line.hear(&second).await, []);
    line.idle(2).await;
    assert_eq!(line.hear(&lost).await, only(REPLY));
}

#[tokio::test(start_paused = true)]
async fn an_echo_that_waited_while_the_daemon_was_busy_is_still_known() {
    let mut line = Line::new();
    let echo = line.send(REPLY);
    assert_eq!(line.hear(&[]).await, []);
    line.uart.kernel().readable = false;
    sleep(Duration::from_secs(10)).await;
    assert_eq!(line.hear(&echo).await, []);
    assert!(line.uart.kernel().received.is_empty());
}

#[tokio::test(start_paused = true)]
async fn a_long_frame_on_a_slow_line_is_given_its_time() {
    let mut line = Line::new();
    let echo = line.send(&[0x60; 4000]);
    line.idle(4).await;
    assert_eq!(line.hear(&echo).await, []);
}
