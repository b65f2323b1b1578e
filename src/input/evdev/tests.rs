use std::io;
use std::sync::Mutex;
use std::time::Duration;

use evdev::InputEvent;
use tokio::sync::mpsc;

use super::device::Identity;
use super::tracker::{Protocol, Snapshot};
use super::*;
use crate::gfx::{Point, Size};

/// Events from words such as `x=5`, with the numbers of `input-event-codes.h`.
/// `;` is `SYN_REPORT` and `,` is `SYN_MT_REPORT`.
pub fn events(script: &str) -> Vec<InputEvent> {
    let event = |word: &str| {
        let (name, value) = word.split_once('=').unwrap_or((word, "0"));
        let (kind, code) = match name {
            ";" => (0, 0),
            "," => (0, 2),
            "dropped" => (0, 3),
            "left" => (1, 0x110),
            "touch" => (1, 0x14A),
            "x" => (3, 0),
            "y" => (3, 1),
            "p" => (3, 0x18),
            "slot" => (3, 0x2F),
            "size" => (3, 0x30),
            "mx" => (3, 0x35),
            "my" => (3, 0x36),
            "id" => (3, 0x39),
            _ => panic!("unknown event {word}"),
        };
        InputEvent::new(kind, code, value.parse().unwrap())
    };
    script.split_whitespace().map(event).collect()
}

/// A 100x50 multitouch screen. Each script is one read; dropping the sender unplugs it.
struct Mock {
    identity: Identity,
    reads: mpsc::UnboundedReceiver<&'static str>,
}

impl Device for Mock {
    fn identity(&self) -> &Identity {
        &self.identity
    }

    async fn read(&mut self) -> io::Result<Vec<InputEvent>> {
        let script = self.reads.recv().await;
        script
            .map(events)
            .ok_or(io::Error::from_raw_os_error(libc::ENODEV))
    }

    fn snapshot(&mut self) -> io::Result<Snapshot> {
        Ok(Snapshot {
            slots: vec![(tracker::NO_FINGER, Point::ORIGIN)],
            ..Snapshot::default()
        })
    }
}

/// A reader whose picture is upside down.
struct Rig {
    socket: Arc<Mutex<Option<Mock>>>,
    queue: Arc<Queue<Contact>>,
}

impl Rig {
    fn new() -> Self {
        let socket = Arc::new(Mutex::new(None));
        let queue = Arc::new(Queue::new("auto".into()));
        let plugged = socket.clone();
        let open = move || plugged.lock().unwrap().take().ok_or("absent".into());
        let config = TouchConfig::default();
        tokio::spawn(run(open, config, Rotation::Deg180, queue.clone()));
        Self { socket, queue }
    }

    fn plug(&self) -> mpsc::UnboundedSender<&'static str> {
        let (sender, reads) = mpsc::unbounded_channel();
        let identity = Identity {
            description: "mock".into(),
            protocol: Protocol::Slots,
            ranges: [[0, 99], [0, 49]],
        };
        *self.socket.lock().unwrap() = Some(Mock { identity, reads });
        sender
    }

    async fn next(&self) -> Option<Contact<Point>> {
        let contact = tokio::time::timeout(Duration::from_secs(600), self.queue.pop());
        let contact = contact.await.ok()?;
        Some(contact.map(|at| at.to_pixels(Size::new(100, 50))))
    }
}

fn down(x: i32, y: i32) -> Option<Contact<Point>> {
    Some(Contact::Down(Point::new(x, y)))
}

#[tokio::test(start_paused = true)]
async fn a_press_and_a_release_in_one_read_both_arrive() {
    let rig = Rig::new();
    let device = rig.plug();
    device.send("id=57 mx=10 my=20 ; id=-1 ;").unwrap();
    assert_eq!(rig.next().await, down(89, 29));
    assert_eq!(rig.next().await, Some(Contact::Up));
    drop(device);
    assert_eq!(rig.next().await, None);
}

#[tokio::test(start_paused = true)]
async fn a_device_may_come_late_vanish_under_a_finger_and_return() {
    let rig = Rig::new();
    for _ in 0..2 {
        assert_eq!(rig.next().await, None);
        assert_eq!(rig.queue.status(), "auto (waiting: absent)");
        let device = rig.plug();
        device.send("id=1 ;").unwrap();
        assert_eq!(rig.next().await, down(99, 49));
        assert_eq!(rig.queue.status(), "mock");
        drop(device);
        assert_eq!(rig.next().await, Some(Contact::Cancel));
    }
}

#[tokio::test(start_paused = true)]
async fn after_an_overrun_the_state_is_read_and_older_events_are_not_replayed() {
    let rig = Rig::new();
    let device = rig.plug();
    device.send("id=1 ; dropped mx=5").unwrap();
    device.send("; id=2 mx=7 ;").unwrap();
    assert_eq!(rig.next().await, down(99, 49));
    assert_eq!(rig.next().await, Some(Contact::Cancel));
    assert_eq!(rig.next().await, None);
}
