//! Linux's touch drivers, which have run on real chips, judge the models. paneld takes no part.

use std::collections::BTreeMap;
use std::fs;

use crate::guest::Guest;
use crate::models::focaltech::{Focaltech, Kind};
use crate::models::gt911::Gt911;
use crate::overlay::{self, *};
use crate::support::*;
use crate::wires::Wires;

const EV_SYN: u16 = 0;
const EV_KEY: u16 = 1;
const EV_ABS: u16 = 3;
const BTN_TOUCH: u16 = 0x14A;
const ABS_X: u16 = 0x00;
const ABS_Y: u16 = 0x01;
const ABS_PRESSURE: u16 = 0x18;
const ABS_MT_SLOT: u16 = 0x2F;
const ABS_MT_POSITION_X: u16 = 0x35;
const ABS_MT_POSITION_Y: u16 = 0x36;
const ABS_MT_TRACKING_ID: u16 = 0x39;

/// What an event device has said, up to its latest report.
#[derive(Clone, Debug, Default)]
struct Input {
    is_touched: bool,
    /// By slot and axis. Axes that have no slot are in slot 0.
    axes: BTreeMap<(i32, u16), i32>,
}

impl Input {
    /// Replays the `struct input_event`s in the guest's `/share/events`.
    fn read(guest: &Guest) -> Self {
        let (mut reported, mut next, mut slot) = (Self::default(), Self::default(), 0);
        for event in fs::read(guest.shared("events"))
            .unwrap()
            .as_chunks::<24>()
            .0
        {
            let [.., k0, k1, c0, c1, a, b, c, d] = *event;
            let [kind, code] = [[k0, k1], [c0, c1]].map(u16::from_le_bytes);
            let value = i32::from_le_bytes([a, b, c, d]);
            match (kind, code) {
                (EV_SYN, _) => reported = next.clone(),
                (EV_KEY, BTN_TOUCH) => next.is_touched = value != 0,
                (EV_ABS, ABS_MT_SLOT) => slot = value,
                (EV_ABS, _) => {
                    let slot = if code > ABS_MT_SLOT { slot } else { 0 };
                    next.axes.insert((slot, code), value);
                }
                _ => panic!("unexpected event {kind} {code:#X}"),
            }
        }
        reported
    }

    fn fingers(&self) -> Vec<[u16; 2]> {
        let place = |slot, axes: [u16; 2]| axes.map(|axis| self.axes[&(slot, axis)] as u16);
        if !self.axes.contains_key(&(0, ABS_MT_TRACKING_ID)) {
            return Vec::from_iter(self.is_touched.then(|| place(0, [ABS_X, ABS_Y])));
        }
        (self.axes.iter())
            .filter(|&(&(_, axis), &id)| axis == ABS_MT_TRACKING_ID && id >= 0)
            .map(|(&(slot, _), _)| place(slot, [ABS_MT_POSITION_X, ABS_MT_POSITION_Y]))
            .collect()
    }
}

/// Binds a driver to its model, runs `check` while its events are recorded, and unbinds it.
fn with_driver(guest: &Guest, wires: &Wires, driver: TouchDriver, check: impl FnOnce()) {
    wires.replace(guest, (ILI9341.model)(), (driver.model)());
    overlay::apply(guest, &driver.load(guest));
    let node = driver.node(guest);
    guest.run(&format!(
        "exec 5<{node} 6>/share/events; cat <&5 >&6 & reader=$!"
    ));
    check();
    guest.run("exec 5<&- 6>&-; kill $reader; ! wait $reader");
    overlay::remove(guest);
    wires.assert_no_violations(guest);
}

#[track_caller]
fn assert_reported(guest: &Guest, wires: &Wires, fingers: &[[u16; 2]]) {
    wires.touch(fingers);
    eventually(|| Input::read(guest).fingers() == fingers);
    assert_eq!(Input::read(guest).fingers(), fingers);
}

#[test]
fn the_models_touches_come_out_of_evdev_where_they_went_in() {
    const FINGERS: [[u16; 2]; 5] = [[17, 790], [470, 3], [256, 255], [300, 513], [1, 100]];
    let goodix_at_5d = TouchDriver {
        parameters: "touch=GDIX1001:00 address=0x5D",
        model: || Box::new(Gt911::new(0x14, [600, 1024])),
        ..GOODIX
    };
    let ft6236 = TouchDriver {
        parameters: "touch=ft6236 address=0x38 touch_reset_inverted=1",
        model: || Box::new(Focaltech::new(Kind::Ft6x36)),
        ..EDT_FT5X06
    };
    let (guest, wires) = board();

    for (driver, most) in [(GOODIX, 5), (goodix_at_5d, 5), (EDT_FT5X06, 5), (ft6236, 2)] {
        with_driver(&guest, &wires, driver, || {
            for fingers in [
                &[[200, 300]],
                &FINGERS[..1],
                &FINGERS[..most],
                &FINGERS[..1],
                &[],
            ] {
                assert_reported(&guest, &wires, fingers);
            }
        });
    }

    with_driver(&guest, &wires, ADS7846, || {
        for place in [[300, 3700], [3900, 250], [2048, 2047]] {
            assert_reported(&guest, &wires, &[place]);
            // The driver works the contact's resistance out of Z1 and Z2. The model's is 300 ohms,
            // and it rounds the plate beside the contact, here 29 ohms or more, to a whole ohm.
            let ohms = 4095 - Input::read(&guest).axes[&(0, ABS_PRESSURE)];
            assert!(ohms.abs_diff(300) <= 300 / 29, "{ohms} ohms at {place:?}");
        }
        assert_reported(&guest, &wires, &[]);
    });
}
