//! The session against a stand-in for the decoder, in virtual time.

use std::cell::Cell;
use std::time::Duration;

use rustix::net::{SendFlags, send};
use tokio::time::{Instant, timeout};

use super::supervisor::Ends;
use super::wire::{Fit, Job, Source, Window};
use super::{Event, Session};

fn session(packets: &[&str]) -> (Session, Ends) {
    let job = Job {
        window: Window {
            width: 8,
            height: 4,
        },
        fit: Fit::Contain,
        source: Source::Clip {
            rate: 48_000,
            repeat: false,
        },
    };
    let (session, ends) = Session::new(&job, None).unwrap();
    for packet in packets {
        send(&ends.socket, packet.as_bytes(), SendFlags::empty()).unwrap();
    }
    (session, ends)
}

fn frame(slot: u8, millis: u64) -> String {
    let time = millis * 1000;
    format!(r#"{{"Frame":{{"slot":{slot},"time":{time},"size":[8,4]}}}}"#)
}

/// The next event of a clip with no sound, unless there is none within a minute.
async fn next(session: &mut Session) -> Option<Event> {
    let event = session.next(Duration::default);
    timeout(Duration::from_secs(60), event).await.ok()
}

async fn failure(session: &mut Session) -> String {
    loop {
        if let Event::Ended(outcome) = session.next(Duration::default).await {
            return outcome.unwrap_err();
        }
    }
}

#[tokio::test]
async fn impossible_reports_end_the_session() {
    let sized = |size| frame(0, 0).replace("[8,4]", size);
    for packets in [
        [frame(0, 0), frame(4, 0)],
        [frame(1, 0), frame(1, 0)],
        [frame(1, 0), sized("[9,4]")],
        [frame(1, 0), sized("[8,5]")],
        [frame(1, 0), sized("[0,4]")],
        [frame(1, 0), "{".into()],
        [r#""HasSound""#.into(), r#""HasSound""#.into()],
    ] {
        let (mut session, _ends) = session(&[&packets[0], &packets[1]]);
        let failure = failure(&mut session).await;
        assert!(failure.contains("broke the protocol"), "{packets:?}");
    }
}

#[tokio::test]
async fn the_decoders_message_stays_on_one_line() {
    let (mut session, _ends) = session(&[r#"{"End":{"time":0,"error":"a\nb\u001b"}}"#]);
    assert_eq!(failure(&mut session).await, "a b ");
}

#[tokio::test(start_paused = true)]
async fn frames_wait_for_the_sound_and_late_ones_are_dropped() {
    let [a, b, c] = [frame(0, 40), frame(1, 80), frame(2, 120)];
    let (mut session, _ends) = session(&[r#""HasSound""#, &a, &b, &c]);
    let heard = Cell::new(39);
    let mut next = async || {
        let clock = || Duration::from_millis(heard.get());
        timeout(Duration::from_secs(1), session.next(clock))
            .await
            .ok()
    };
    assert!(matches!(next().await, Some(Event::Sound(_))));
    assert!(next().await.is_none());
    heard.set(100);
    assert!(matches!(next().await, Some(Event::Frame(_))));
    assert!(next().await.is_none());
    heard.set(120);
    assert!(matches!(next().await, Some(Event::Frame(_))));
}

#[tokio::test(start_paused = true)]
async fn a_clip_that_is_paused_at_once_shows_only_its_first_frame_though_that_is_not_due() {
    let (mut session, _ends) = session(&[&frame(0, 40), &frame(1, 80)]);
    session.set_paused(true);
    assert!(matches!(next(&mut session).await, Some(Event::Frame(_))));
    assert!(next(&mut session).await.is_none());
}

#[tokio::test(start_paused = true)]
async fn a_pause_holds_off_an_end_that_is_known_already() {
    let (mut session, _ends) = session(&[&frame(0, 0), r#"{"End":{"time":40000,"error":null}}"#]);
    session.set_paused(true);
    assert!(matches!(next(&mut session).await, Some(Event::Frame(_))));
    assert!(next(&mut session).await.is_none());
    session.set_paused(false);
    let event = next(&mut session).await;
    assert!(matches!(event, Some(Event::Ended(Ok(())))));
}

#[tokio::test(start_paused = true)]
async fn a_pause_stops_the_clock_and_is_no_hang() {
    let (mut session, _ends) = session(&[&frame(0, 0), &frame(1, 5000)]);
    assert!(matches!(next(&mut session).await, Some(Event::Frame(_))));
    session.set_paused(true);
    assert!(next(&mut session).await.is_none());
    session.set_paused(false);
    let resumed = Instant::now();
    assert!(matches!(next(&mut session).await, Some(Event::Frame(_))));
    assert_eq!(resumed.elapsed().as_secs(), 5);
    assert!(failure(&mut session).await.contains("no progress"));
}
