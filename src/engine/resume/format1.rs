//! Turns the snapshot of a saved screen of format 1 into sections of version 1.
//!
//! That format is one value with no tags, then the planes of pixels. The types here say only how
//! it is laid out, and must never change.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::tags;
use crate::assets::Bookmark;
use crate::engine::journal::Moment;
use crate::engine::light::Light;
use crate::engine::overlays::{calibration, hold};
use crate::gfx::{Point, Rect, Size};
use crate::layers::{
    Calibration, Damaged, Depth, Items, LayerId, Layout, Player, Registers, SectionWriter,
    SliderReports, Target, TouchSource,
};
use crate::protocol::{Opcode, RecordKey};

#[derive(Deserialize)]
struct Snapshot {
    now: Moment,
    layout: Layout,
    is_held: bool,
    /// Each with its start and its deadline.
    animations: Vec<(RecordKey, Duration, Option<Duration>, Progress)>,
    keys: Option<(RecordKey, Keys)>,
    calibrating: Option<(Duration, Vec<Point>, bool)>,
    finger: Option<Finger>,
    hotkeys: Vec<Target>,
    slider_reports: SliderReports,
    settings: ((i64, i32), [Option<Calibration>; 2]),
    registers: Registers,
    light: Light,
    volume: u8,
    items: Items,
    buttons: Vec<Target>,
    areas: Vec<Target>,
    /// Each with its corner, and its value and reach.
    sliders: Vec<(RecordKey, Point, (u8, i32))>,
    strip: Option<(RecordKey, Strip)>,
    _arrival: Option<usize>,
    swipe: Option<u8>,
    curves: Vec<u8>,
    channels: [Vec<u16>; 4],
    player: Player,
    viewers: [Option<Viewer>; 2],
}

/// The entry, and the key that is held.
type Keys = (
    (String, u32, bool, bool, String, Vec<usize>),
    Option<(usize, bool)>,
);

/// The window, the page, its offset, the page that was last at rest, and the motion.
type Strip = (Rect, usize, i32, usize, Motion);

/// The ticket, the record, the window, and what stays above it.
type Viewer = (u64, RecordKey, Rect, Vec<RecordKey>);

#[derive(Deserialize)]
enum Progress {
    None,
    Shown(Option<usize>),
    Photo(Bookmark, Duration),
}

#[derive(Serialize, Deserialize)]
enum Motion {
    Resting,
    Dragged(i32),
    Settling(i32, Duration, Duration),
}

#[derive(Deserialize)]
struct Finger {
    start: Point,
    at: Point,
    grip: Grip,
    button_and_area: [Option<Target>; 2],
    may_enter_area: bool,
}

#[derive(Clone, Copy, Deserialize)]
enum Grip {
    Free,
    Slider(RecordKey),
    Strip,
    Keys,
    Calibration(TouchSource),
}

/// The same state as sections, for a project with this `screen`.
pub fn upgrade(snapshot: &[u8], screen: Size) -> Result<Vec<u8>, Damaged> {
    let (old, planes): (Snapshot, _) = postcard::take_from_bytes(snapshot).map_err(|_| Damaged)?;
    let mut new = SectionWriter::new(usize::MAX);
    new.add(tags::TIME, 1, &old.now);
    new.add(tags::SURFACE, 1, &(old.layout, old.items));
    new.add(tags::VALUES, 1, &(old.registers, old.volume, old.channels));
    new.add(tags::LIGHT, 1, &old.light);
    new.add(tags::SETTINGS, 1, &old.settings);
    new.add(tags::SLIDER_REPORTS, 1, &old.slider_reports);
    new.add(tags::PLAYER, 1, &old.player);

    let may_enter_area = old.finger.as_ref().is_some_and(|it| it.may_enter_area);
    new.add(
        tags::TARGETS,
        1,
        &(old.buttons, old.areas, old.swipe, may_enter_area),
    );
    let finger = old.finger.map(|finger| {
        let (mut source, at) = (TouchSource::Device, finger.at);
        let layer: Option<LayerId> = match finger.grip {
            Grip::Free => None,
            Grip::Slider(key) => Some(LayerId::of_record(Depth::ITEM, key)),
            Grip::Strip => Some(Depth::STRIP.into()),
            Grip::Keys => Some(Depth::KEYS.into()),
            Grip::Calibration(calibrated) => {
                source = calibrated;
                Some(Depth::CALIBRATION.into())
            }
        };
        (
            (source, finger.start, at, at),
            layer,
            finger.button_and_area,
        )
    });
    new.add(tags::PRESSES, 1, &(finger, old.hotkeys));

    for (key, started, due, progress) in old.animations {
        match progress {
            Progress::None => new.add_record(key, 1, &(started, due, None::<()>)),
            Progress::Shown(number) => new.add_record(key, 1, &(started, due, Some(number))),
            Progress::Photo(at, turn) => new.add_record(key, 1, &(started, due, Some((at, turn)))),
        }
    }
    for (key, _, state) in old.sliders {
        new.add_record(key, 1, &state);
    }
    for id in old.curves {
        new.add_record(RecordKey::new(Opcode::CURVE, id), 1, &());
    }
    for (ticket, key, window, _) in old.viewers.into_iter().flatten() {
        new.add_record(key, 1, &(ticket, window));
    }
    if let Some((key, state)) = old.strip {
        new.add_record(key, 1, &state);
    }
    if let Some((key, state)) = old.keys {
        new.add_record(key, 1, &state);
    }
    if let Some(progress) = old.calibrating {
        new.add(calibration::SECTION, 1, &progress);
    }

    let held = usize::from(old.is_held) * screen.area() * size_of::<u16>();
    let (pixels, held) = planes.split_at(planes.len().checked_sub(held).ok_or(Damaged)?);
    new.add_bytes(tags::PIXELS, 1, vec![pixels]);
    if old.is_held {
        new.add_bytes(hold::SECTION, 1, vec![held]);
    }
    Ok(new.finish().map_err(|_| Damaged)?.concat())
}
