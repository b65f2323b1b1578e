use proptest::prelude::*;

use super::*;
use crate::input::evdev::tests::events;
use crate::testing::seeded;

const RESISTIVE: Protocol = Protocol::Single(KeyCode::BTN_TOUCH);

fn idle(protocol: Protocol) -> Tracker {
    Tracker::new(protocol, &Snapshot::default())
}

fn words(contacts: &[Contact<Point>]) -> String {
    let words = contacts.iter().map(|contact| match contact {
        Contact::Down(at) => format!("down {},{}", at.x, at.y),
        Contact::Move(at) => format!("move {},{}", at.x, at.y),
        Contact::Up => "up".into(),
        Contact::Cancel => "cancel".into(),
    });
    words.collect::<Vec<_>>().join("; ")
}

fn play(tracker: &mut Tracker, script: &str) -> String {
    let mut out = Vec::new();
    for event in events(script) {
        tracker.feed(event, &mut out).unwrap();
    }
    words(&out)
}

fn overrun(tracker: &mut Tracker, snapshot: &Snapshot) -> String {
    assert_eq!(play(tracker, "dropped id=-1 touch=0 mx=999 x=999"), "");
    let mut out = Vec::new();
    assert_eq!(tracker.feed(events(";")[0], &mut out), Err(Overrun));
    tracker.resync(snapshot, &mut out);
    words(&out)
}

fn snapshot(slots: &[(i32, i32, i32)]) -> Snapshot {
    let slots = slots.iter().map(|&(id, x, y)| (id, Point::new(x, y)));
    Snapshot {
        slots: slots.collect(),
        ..Snapshot::default()
    }
}

#[test]
fn single_touch_presses_moves_and_releases() {
    let script = "touch=1 x=10 y=20 ; x=11 ; ; y=25 ; x=0 y=0 touch=0 ;";
    let contacts = "down 10,20; move 11,20; move 11,25; up";
    assert_eq!(play(&mut idle(RESISTIVE), script), contacts);
}

#[test]
fn an_absolute_pointer_touches_only_while_its_button_is_down() {
    let mut tracker = idle(Protocol::Single(KeyCode::BTN_LEFT));
    let script = "x=1 y=2 ; x=3 ; left=1 ; left=0 ; x=4 ;";
    assert_eq!(play(&mut tracker, script), "down 3,2; up");
}

#[test]
fn a_tap_or_a_bounce_within_one_report_is_not_lost() {
    let tap = "x=1 y=2 touch=1 touch=0 ;";
    assert_eq!(play(&mut idle(RESISTIVE), tap), "down 1,2; up");
    let tap = "id=3 mx=1 my=2 id=-1 ;";
    assert_eq!(play(&mut idle(Protocol::Slots), tap), "down 1,2; up");
    let bounce = "touch=1 ; touch=0 x=5 touch=1 ;";
    assert_eq!(play(&mut idle(RESISTIVE), bounce), "down 0,0; up; down 5,0");
}

#[test]
fn any_tracking_id_is_a_finger_and_unchanged_values_are_remembered() {
    let mut tracker = idle(Protocol::Slots);
    let first = "id=57 mx=5 my=6 touch=1 x=5 y=6 ; id=-1 touch=0 ;";
    assert_eq!(play(&mut tracker, first), "down 5,6; up");
    assert_eq!(play(&mut tracker, "id=0 my=9 ; id=-1 ;"), "down 5,9; up");
}

#[test]
fn the_touch_key_alone_releases_and_presses_again() {
    let mut tracker = idle(Protocol::Slots);
    let first = "touch=1 id=0 mx=5 my=6 ; touch=0 ;";
    assert_eq!(play(&mut tracker, first), "down 5,6; up");
    let second = "touch=1 mx=7 ; touch=0 ;";
    assert_eq!(play(&mut tracker, second), "down 7,6; up");
    let elsewhere = "touch=1 slot=1 id=1 mx=8 my=8 ;";
    assert_eq!(play(&mut tracker, elsewhere), "down 8,8");
}

#[test]
fn only_the_first_finger_counts_and_the_second_never_takes_over() {
    let mut tracker = idle(Protocol::Slots);
    let both = "id=1 mx=1 my=1 ; slot=1 id=2 mx=50 my=50 ; mx=51 ; slot=0 mx=2 ;";
    assert_eq!(play(&mut tracker, both), "down 1,1; move 2,1");
    assert_eq!(play(&mut tracker, "id=-1 ; slot=1 mx=52 x=52 ;"), "up");
    assert_eq!(play(&mut tracker, "slot=0 id=3 ;"), "down 2,1");
    assert_eq!(play(&mut tracker, "slot=1 id=-1 ;"), "");
}

#[test]
fn a_new_id_in_the_same_slot_is_a_new_press() {
    let contacts = play(&mut idle(Protocol::Slots), "id=1 mx=1 ; id=2 mx=9 ;");
    assert_eq!(contacts, "down 1,0; up; down 9,0");
}

#[test]
fn type_a_follows_the_first_finger_in_any_order_and_the_second_never_takes_over() {
    let mut tracker = idle(Protocol::Frames);
    let both = "mx=1 my=1 , ; mx=50 my=50 , mx=2 my=1 , ;";
    assert_eq!(play(&mut tracker, both), "down 1,1; move 2,1");
    let second_alone = "mx=51 my=50 , ; mx=52 my=50 , ; , ;";
    assert_eq!(play(&mut tracker, second_alone), "up");
    assert_eq!(play(&mut tracker, "mx=7 my=8 , ;"), "down 7,8");
}

#[test]
fn type_a_lifts_by_an_empty_report_a_size_of_zero_or_the_key() {
    for lift in [", ;", ";", "size=0 mx=1 my=2 , ;", "mx=1 my=2 , touch=0 ;"] {
        let script = format!("size=9 mx=1 my=2 , ; {lift}");
        assert_eq!(play(&mut idle(Protocol::Frames), &script), "down 1,2; up");
    }
}

#[test]
fn a_wild_reading_at_low_pressure_does_not_move_the_finger() {
    let script = "touch=1 x=159 p=200 ; x=158 p=190 ; x=591 p=40 ; x=153 p=180 ; touch=0 p=0 ;";
    let contacts = "down 159,0; move 158,0; move 153,0; up";
    assert_eq!(play(&mut idle(RESISTIVE), script), contacts);
}

#[test]
fn a_touch_that_stays_light_is_followed_again() {
    let script = "touch=1 p=200 ; p=100 x=1 ; x=2 ; x=3 ; x=4 ; x=5 ;";
    assert!(play(&mut idle(RESISTIVE), script).ends_with("move 4,0; move 5,0"));
}

#[test]
fn a_finger_that_is_down_at_the_start_presses_nothing_but_gives_its_place() {
    let mut tracker = Tracker::new(Protocol::Slots, &snapshot(&[(7, 30, 40)]));
    assert_eq!(play(&mut tracker, "mx=31 ; id=-1 ;"), "");
    assert_eq!(play(&mut tracker, "id=8 ;"), "down 31,40");
}

#[test]
fn after_an_overrun_the_slots_decide_what_happened() {
    for (slots, contacts) in [
        (&[(1, 8, 9)][..], "move 8,9"),
        (&[(-1, 8, 9)], "cancel"),
        (&[(2, 8, 9)], "cancel; down 8,9"),
        (&[(-1, 0, 0), (2, 8, 9)], "cancel; down 8,9"),
    ] {
        let mut tracker = idle(Protocol::Slots);
        play(&mut tracker, "id=1 mx=1 my=1 ;");
        assert_eq!(overrun(&mut tracker, &snapshot(slots)), contacts);
    }
}

#[test]
fn after_an_overrun_events_go_to_the_slot_that_the_kernel_selected() {
    let mut tracker = idle(Protocol::Slots);
    let mut state = snapshot(&[(-1, 0, 0), (2, 8, 9)]);
    state.current_slot = 1;
    assert_eq!(overrun(&mut tracker, &state), "down 8,9");
    assert_eq!(play(&mut tracker, "mx=10 ;"), "move 10,9");
}

#[test]
fn a_release_lost_in_an_overrun_is_seen_from_the_key_and_confirms_nothing() {
    for (protocol, press) in [(RESISTIVE, "touch=1 ;"), (Protocol::Slots, "id=0 ;")] {
        let mut state = snapshot(&[(0, 0, 0)]);
        state.is_released = true;
        let mut tracker = Tracker::new(protocol, &state);
        assert_eq!(play(&mut tracker, press), "down 0,0");
        assert_eq!(overrun(&mut tracker, &state), "cancel");
    }
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn presses_and_releases_alternate_whatever_arrives(
        protocol in prop::sample::select(&[RESISTIVE, Protocol::Slots, Protocol::Frames][..]),
        steps in prop::collection::vec((
            prop::sample::select(&[";", ";", "touch", "slot", "id", "mx", "my", ",", "x", "p", "dropped"][..]),
            prop::sample::select(&[i32::MIN, -1, 0, 0, 1, 32, i32::MAX][..]),
        ), 0..200),
    ) {
        let (mut tracker, mut out) = (idle(protocol), Vec::new());
        for (name, value) in steps {
            if tracker.feed(events(&format!("{name}={value}"))[0], &mut out).is_err() {
                tracker.resync(&snapshot(&[(value, 1, 1)]), &mut out);
            }
        }
        let mut is_held = false;
        for contact in out {
            prop_assert_eq!(is_held, !matches!(contact, Contact::Down(_)));
            is_held = !matches!(contact, Contact::Up | Contact::Cancel);
        }
        prop_assert_eq!(is_held, tracker.is_held());
    }
}
