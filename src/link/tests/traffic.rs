//! Bursts, floods, bad frames and silence.

use super::*;

const BAD_FRAME: &[u8] = b"\xAA\x80\x07\x00\x00\xE4\x1B\x11\xEE";

async fn echo(link: &mut Link, count: u16) {
    for n in 0..count {
        assert_eq!(next(link).await, LinkEvent::Frame(numbered(n).to_vec()));
        link.reply(&numbered(n));
    }
}

#[tokio::test]
async fn a_host_that_reads_during_a_burst_gets_every_reply_in_order() {
    let (_folder, mut link, host) = link_and_host();
    let wire = framed((0..5000).map(numbered));
    let sent = send(&host, wire.clone());
    expect(&mut link, &host, &wire).await;
    sent.await;
}

#[tokio::test]
async fn a_host_that_reads_after_a_burst_gets_every_reply_in_order() {
    let (_folder, mut link, host) = link_and_host();
    let wire = framed((0..5000).map(numbered));
    let sent = send(&host, wire.clone());
    echo(&mut link, 5000).await;
    sent.await;
    expect(&mut link, &host, &wire).await;
}

#[tokio::test]
async fn a_host_that_never_reads_does_not_stop_commands() {
    let (_folder, mut link, host) = link_and_host();
    let sent = send(&host, framed((0..30_000).map(numbered)));
    echo(&mut link, 30_000).await;
    sent.await;
    assert!(link.counters().dropped_replies > 10_000);
}

#[tokio::test]
async fn an_event_follows_an_earlier_reply_when_the_line_is_free() {
    let (_folder, mut link, host) = link_and_host();
    link.reply(b"\xBD\x00\x00");
    link.event(b"\x9A\x00\x00");
    let wire = framed([b"\xBD\x00\x00", b"\x9A\x00\x00"]);
    expect(&mut link, &host, &wire).await;
}

#[tokio::test]
async fn a_bad_frame_is_reported_after_the_idle_time() {
    let (_folder, mut link, mut host) = link_and_host();
    let start = Instant::now();
    host.write_all(BAD_FRAME).unwrap();
    assert_eq!(next(&mut link).await, LinkEvent::Damaged(vec![0x80, 7]));
    assert!(start.elapsed() >= Duration::from_millis(20));
    let expected = Counters {
        crc_errors: 1,
        discarded_bytes: 9,
        ..Counters::default()
    };
    assert_eq!(link.counters(), expected);
}

#[tokio::test]
async fn a_quiet_link_causes_no_wake_ups() {
    let (_folder, mut link, mut host) = link_and_host();
    // The idle timer has run, and half a frame waits for the rest.
    host.write_all(&[BAD_FRAME, b"\xAA\x80"].concat()).unwrap();
    next(&mut link).await;
    tokio::time::pause();
    let mut polls = 0;
    let mut waiting = pin!(link.next());
    let counted = poll_fn(|cx| {
        polls += 1;
        waiting.as_mut().poll(cx)
    });
    assert!(timeout(HANG_TIMEOUT, counted).await.is_err());
    // The first poll, the one after yielding, the time-out's and one late edge from the kernel.
    assert!(polls <= 4, "{polls} polls");
}

#[tokio::test]
async fn a_burst_of_slow_commands_lets_other_tasks_and_replies_through() {
    let (_folder, mut link, mut host) = link_and_host();
    host.write_all(&framed((0..100).map(numbered))).unwrap();
    echo(&mut link, 1).await;
    let other = tokio::spawn(async {});
    std::thread::sleep(MAX_BURST);
    next(&mut link).await;
    assert!(other.is_finished());
    let mut reply = [0; 10];
    rustix::io::ioctl_fionbio(&host, true).unwrap();
    host.read_exact(&mut reply).unwrap();
    assert_eq!(reply.as_slice(), framed([numbered(0)]));
}

#[tokio::test]
async fn cancelling_at_every_wait_loses_nothing() {
    let (_folder, mut link, host) = link_and_host();
    let sent = send(&host, framed((0..2000).map(numbered)));
    let mut received = 0;
    let start = Instant::now();
    while received < 2000 {
        assert!(start.elapsed() < HANG_TIMEOUT);
        tokio::select! {
            biased;
            event = link.next() => {
                assert_eq!(event, LinkEvent::Frame(numbered(received).to_vec()));
                received += 1;
            }
            () = async {} => tokio::task::yield_now().await,
        }
    }
    sent.await;
}
