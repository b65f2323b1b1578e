//! An engine's state as sections of bytes, so that another process can go on from it.
//!
//! What is large and follows from a record, such as a keyboard's keys, is made again instead.
//!
//! A checksum shows only that a snapshot is as it was written. So every number is checked that
//! could crash this release if a faulty one had written it. What passes can at worst look wrong.
//! Points, rectangles, coverages and pictures check themselves as they are read.

mod format1;
mod tags;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

use jiff::SignedDuration;
use serde::{Deserialize, Serialize};

pub use format1::upgrade;

use super::core::Core;
use super::input::{Input, as_seconds};
use super::journal::{self, Moment};
use super::light::{Light, MAX_BRIGHTNESS};
use super::overlays::{calibration, hold};
use super::touch::Presses;

use crate::gfx::Size;
use crate::layers::{
    Calibration, Context, Damaged, Depth, Ending, Items, Layout, Output, Playing, Request, Section,
    SectionWriter, Sections, SliderReports, Stack, Surface, Targets, Values,
};
use crate::protocol::{MAX_VOLUME, Playback};
use crate::records::{HeldPicture, Records, SavedLayer, Sound, Viewer};

/// The most bytes of a snapshot: four planes, which are the screen, its paint, its backdrop and a
/// held picture, and 4 MB of other data.
pub fn snapshot_limit(screen: Size) -> usize {
    4 * screen.area() * size_of::<u16>() + (4 << 20)
}

/// What a snapshot's pictures leave free of [`snapshot_limit`], for its owner's own data.
const OWNERS_ROOM: usize = 256 << 10;

/// No list of targets is longer: 256 buttons, and as many icons or areas.
const MAX_TARGETS: usize = 512;

#[derive(Default, Serialize, Deserialize)]
struct Settings(
    #[serde(with = "as_seconds")] SignedDuration,
    [Option<Calibration>; 2],
);

/// The state, as parts to be joined end to end.
pub fn save(core: &Core) -> postcard::Result<Vec<Cow<'_, [u8]>>> {
    let (cx, surface) = (&core.cx, &core.cx.surface);
    let mut snapshot = SectionWriter::new(snapshot_limit(cx.screen.size));
    snapshot.add(tags::TIME, 1, &Moment::from(cx.clock.now));
    snapshot.add(tags::SURFACE, 1, &(surface.layout(), &surface.items));
    snapshot.add(tags::VALUES, 1, &cx.values);
    snapshot.add(tags::LIGHT, 1, &core.light);
    let settings = Settings(cx.clock.offset, cx.calibrations);
    snapshot.add(tags::SETTINGS, 1, &settings);
    snapshot.add(tags::TARGETS, 1, &cx.targets);
    snapshot.add(tags::PRESSES, 1, &core.presses);
    snapshot.add(tags::SLIDER_REPORTS, 1, &cx.outputs.slider_reports);
    snapshot.add(tags::PLAYER, 1, &cx.player);
    for (_, layer) in core.stack.iter() {
        layer.save(&mut snapshot);
    }
    snapshot.add_planes(tags::PIXELS, 1, &surface.planes());

    let backdrop = surface.backdrop_picture();
    let mut pictures = Vec::from_iter(backdrop.map(|(id, picture)| (None, id, picture.clone())));
    for (holder, layer) in core.stack.iter() {
        let held = layer.pictures().into_iter();
        pictures.extend(held.map(|(id, picture)| (holder.record, id, picture)));
    }
    pictures.retain(|(_, id, _)| cx.assets.is_media(*id));
    // Without them, a resume reads the files again.
    if postcard::experimental::serialized_size(&pictures)? + OWNERS_ROOM <= snapshot.room() {
        snapshot.add(tags::PICTURES, 1, &pictures);
    }
    snapshot.finish()
}

/// Goes on from another engine's snapshot and the journal's entries since. A failure changes nothing.
pub fn resume(core: &mut Core, snapshot: &[u8], entries: &[u8]) -> Result<(), Damaged> {
    let (now, sections) = (core.cx.clock.now, Sections::new(snapshot)?);
    let then: Moment = sections.get(tags::TIME).ok_or(Damaged)?.read(1)?;
    let inputs = journal::parse(entries)?;
    let mut times = vec![then.uptime];
    times.extend(inputs.iter().map(|(moment, _)| moment.uptime));
    Damaged::unless(times.iter().chain([&now.uptime]).is_sorted())?;

    (core.cx.clock.now, core.cx.assets.is_resuming) = (then.into(), true);
    let restored = restore(core, sections).map(|()| {
        for (moment, input) in inputs {
            core.cx.clock.now = moment.into();
            // A refusal was answered before.
            let _ = core.handle(input);
            // So was the rest passed on. But a slideshow waits until its photo comes.
            let outputs = &mut core.cx.outputs.queue;
            outputs.retain(|output| matches!(output, Output::WantPhoto(_)));
        }
    });
    (core.cx.clock.now, core.cx.assets.is_resuming) = (now, false);
    restored.map(|()| restart_clips(core))
}

/// Makes `core` what the other engine was at its snapshot.
fn restore(core: &mut Core, sections: Sections<'_>) -> Result<(), Damaged> {
    // All that can fail comes first.
    let cx = &mut core.cx;
    let (layout, items): (Layout, Items) = sections.get(tags::SURFACE).ok_or(Damaged)?.read(1)?;
    let mut planes = sections.get(tags::PIXELS).ok_or(Damaged)?.bytes(1)?;
    let backdrop = layout.backdrop_picture();
    let mut surface = Surface::restore(cx.screen.size, cx.screen.background, layout, &mut planes)
        .ok_or(Damaged)?;
    let pictures: Vec<HeldPicture> = sections.read(tags::PICTURES, 1)?;
    let values: Values = sections.read(tags::VALUES, 1)?;
    let light: Light = sections.read(tags::LIGHT, 1)?;
    let Settings(offset, calibrations) = sections.read(tags::SETTINGS, 1)?;
    let targets: Targets = sections.read(tags::TARGETS, 1)?;
    let presses: Presses = sections.read(tags::PRESSES, 1)?;
    let reports: SliderReports = sections.read(tags::SLIDER_REPORTS, 1)?;
    let player = sections.read(tags::PLAYER, 1)?;
    let lists = [&targets.buttons, &targets.areas, &presses.keys];
    Damaged::unless(planes.is_empty() && lists.iter().all(|list| list.len() <= MAX_TARGETS))?;
    Damaged::unless(light.level <= MAX_BRIGHTNESS && values.volume <= MAX_VOLUME)?;
    Damaged::unless(cx.clock.could_wait_for(reports.quiet_until))?;
    core.stack = restore_layers(sections, &pictures, &core.project.records, cx)?;

    // If it is neither here nor on disk, the screen is worth more than what erasing reveals.
    let held = pictures.into_iter().find(|it| it.0.is_none());
    if let Some((id, at)) = backdrop
        && let Some(picture) = held.map(|it| it.2).or_else(|| cx.assets.picture(id).ok())
    {
        surface.restore_backdrop(id, picture, at);
    }
    (surface.items, surface.stays_above) = (items, cx.surface.stays_above.clone());
    surface.top_damage = surface.bounds().into();
    (cx.surface, cx.values, cx.targets, cx.player) = (surface, values, targets, player);
    (cx.clock.offset, cx.calibrations) = (offset, calibrations);
    cx.outputs = Default::default();
    (cx.outputs.slider_reports, core.light, core.presses) = (reports, light, presses);
    core.finish_step();
    Ok(())
}

fn restore_layers(
    sections: Sections<'_>,
    pictures: &[HeldPicture],
    records: &Records,
    cx: &mut Context,
) -> Result<Stack, Damaged> {
    let mut stack = Stack::default();
    for section in sections {
        let layer = match (section.tag, section.record) {
            (Section::RECORD, Some(key)) => {
                let record = records.find(key).map_err(|_| Damaged)?;
                record.restore(SavedLayer::new(key, section, pictures), cx)?
            }
            (hold::SECTION, _) => Some(hold::restore(section, cx)?),
            (calibration::SECTION, _) => Some(calibration::restore(section, cx)?),
            _ => None,
        };
        if let Some(layer) = layer {
            let due = layer.deadline().unwrap_or_default();
            Damaged::unless(cx.clock.could_wait_for(due) && stack.get(layer.id()).is_none())?;
            stack.add(layer, cx);
        }
    }
    Ok(stack)
}

/// After a resume nothing plays. Starts the camera and the clips that repeat, and ends the others.
pub fn restart_clips(core: &mut Core) {
    let cx = &core.cx;
    let viewer = |depth, repeat| core.stack.get_as::<Viewer>(depth)?.request(repeat);
    let again = |clip: Playing| match core.project.records.get::<Sound>(clip.key) {
        _ if !clip.repeat => None,
        Some(sound) => sound.request(clip.ticket, true, cx),
        None => viewer(Depth::VIDEO, true).filter(|_| cx.settings.missing_media.video.is_none()),
    };
    let (mut requests, mut over) = (Vec::from_iter(viewer(Depth::CAMERA, false)), Vec::new());
    for clip in [cx.player.effect, cx.player.track].into_iter().flatten() {
        let pause = clip.is_paused.then_some(Request::Track(Playback::Pause));
        match again(clip) {
            Some(request) => requests.extend([request].into_iter().chain(pause)),
            None => over.push(clip.ticket),
        }
    }
    core.cx.outputs.play(requests);
    // Last, since `on_end` may start and stop clips.
    for ticket in over {
        let _ = core.handle(Input::ClipEnded(ticket, Ending::Finished));
    }
}
