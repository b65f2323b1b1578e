//! A panel whose controller paneld drives itself.
//!
//! Pictures are turned and mirrored here, and every chip is written in its RAM's own order.
//! That is little work beside the bus's, and it keeps writes in step with the glass's scan.
//! Turning in the chip would make the offset depend on how its module straps the RAM's size.

use std::sync::Arc;

use super::brightness::MAX_LEVEL;
use super::controllers::{self, Chip, Recolor};
use super::extras::Slot;
use super::setup::{Setup, misconfigured};
use super::turn::Turner;
use super::{Display, DisplayConfig, DisplayError, Extras, Update};
use crate::gfx::{Canvas, Color, Point, Rect, Rotation, Size};
use crate::hardware::Board;

/// Opens the panel and lends its controller to `extras`. The first picture switches it on.
pub(super) fn open(
    config: &DisplayConfig,
    board: &Arc<dyn Board>,
    extras: &Extras,
) -> Result<Box<dyn Display>, DisplayError> {
    let setup = Setup::new(config).map_err(misconfigured)?;
    let chip = controllers::open(&setup, board)?;
    let place = Place::new(&setup);
    let panel = BusPanel {
        place,
        turner: Turner::new(place.turn),
        recolor: chip.recolor(),
        needs_even_areas: chip.needs_even_areas(),
        scratch: Vec::new(),
        extras: extras.clone(),
        setup,
    };
    let mut slot = extras.lock();
    (slot.chip, slot.is_on, slot.fault) = (Some(chip), false, None);
    Ok(Box::new(panel))
}

struct BusPanel {
    setup: Setup,
    place: Place,
    turner: Turner,
    recolor: Recolor,
    needs_even_areas: bool,
    /// One row, if it must be changed on its way.
    scratch: Vec<u16>,
    extras: Extras,
}

/// How the picture lies in RAM: turned, and then perhaps mirrored left to right.
#[derive(Clone, Copy)]
struct Place {
    turn: Rotation,
    is_mirrored: bool,
    /// The part of RAM that the glass shows.
    glass: Rect,
}

impl Place {
    fn new(setup: &Setup) -> Self {
        Self {
            // Mirroring top to bottom is half a turn and mirroring left to right.
            turn: match (setup.glass.mirror_y, setup.rotation) {
                (false, rotation) => rotation,
                (true, Rotation::Deg0) => Rotation::Deg180,
                (true, Rotation::Deg90) => Rotation::Deg270,
                (true, Rotation::Deg180) => Rotation::Deg0,
                (true, Rotation::Deg270) => Rotation::Deg90,
            },
            is_mirrored: setup.glass.mirror_x != setup.glass.mirror_y,
            glass: Rect::new(setup.offset, setup.glass.size),
        }
    }

    /// The size as the user sees it.
    fn size(self) -> Size {
        self.turn.size(self.glass.size())
    }

    fn in_ram(self, area: Rect) -> Rect {
        let (mut area, width) = (self.turn.rect(area, self.size()), self.glass.width());
        if self.is_mirrored {
            (area.left, area.right) = (width - area.right, width - area.left);
        }
        area.translate(self.glass.origin())
    }

    /// The inverse of [`Place::in_ram`].
    fn in_picture(self, area: Rect) -> Rect {
        let mut area = area.translate(Point::ORIGIN - self.glass.origin());
        if self.is_mirrored {
            let width = self.glass.width();
            (area.left, area.right) = (width - area.right, width - area.left);
        }
        self.turn.inverse().rect(area, self.glass.size())
    }
}

/// The least area with even edges that covers `area`.
fn even(area: Rect) -> Rect {
    let up = |edge: i32| (edge + 1) & !1;
    Rect::from_edges(
        area.left & !1,
        area.top & !1,
        up(area.right),
        up(area.bottom),
    )
}

impl BusPanel {
    /// Fills a `target` in RAM that may reach past the canvas, with black there.
    fn send_widened(&mut self, update: &Update<'_>, target: Rect) -> Result<(), DisplayError> {
        let area = (self.place.in_picture(target)).translate(Point::ORIGIN - update.at);
        if update.canvas.bounds().covers(area) {
            return self.send(update.canvas, area, target);
        }
        let mut padded = Canvas::new(area.size(), Color::BLACK);
        let known = area.intersect(update.canvas.bounds());
        let rows = padded.rows_mut(known.translate(Point::ORIGIN - area.origin()));
        for (to, from) in rows.zip(update.canvas.rows(known)) {
            to.copy_from_slice(from);
        }
        self.send(&padded, padded.bounds(), target)
    }

    /// Sends an `area` of the canvas to `target` in RAM, and lets [`Extras`] in between rows.
    fn send(&mut self, canvas: &Canvas, area: Rect, mut target: Rect) -> Result<(), DisplayError> {
        let mut held = None;
        self.turner.rows(canvas, area, |row| {
            let is_start = held.is_none();
            let slot = held.get_or_insert_with(|| self.extras.lock());
            let row = adapt(row, self.place.is_mirrored, self.recolor, &mut self.scratch);
            let has_finished = drive(slot, |chip| {
                if is_start {
                    chip.start(target)?;
                }
                chip.row(row)?;
                target.top += 1;
                let may_pause = !self.needs_even_areas || target.top % 2 == 0;
                let must_finish = target.is_empty() || (may_pause && self.extras.is_wanted());
                if must_finish {
                    chip.finish()?;
                }
                Ok(must_finish)
            })?;
            if has_finished {
                held = None;
            }
            Ok(())
        })
    }
}

/// Runs `job` on the chip. One that has failed is closed before anybody else can use it.
fn drive<T>(
    slot: &mut Slot,
    job: impl FnOnce(&mut dyn Chip) -> Result<T, DisplayError>,
) -> Result<T, DisplayError> {
    let Some(chip) = slot.chip.as_deref_mut() else {
        return Err(DisplayError::Unusable {
            problem: (slot.fault.take()).unwrap_or_else(|| "its controller is closed".into()),
            cure: "it will be set up again",
        });
    };
    let outcome = job(chip);
    if outcome.is_err() {
        slot.chip = None;
    }
    outcome
}

/// `row` as the chip needs it.
fn adapt<'a>(
    row: &'a [u16],
    is_mirrored: bool,
    recolor: Recolor,
    scratch: &'a mut Vec<u16>,
) -> &'a [u16] {
    if !is_mirrored && recolor == Recolor::default() {
        return row;
    }
    scratch.clear();
    if is_mirrored {
        scratch.extend(row.iter().rev());
    } else {
        scratch.extend_from_slice(row);
    }
    if recolor.swap_red_and_blue {
        for pixel in scratch.iter_mut() {
            *pixel = *pixel << 11 | *pixel & 0x07E0 | *pixel >> 11;
        }
    }
    if recolor.invert {
        scratch.iter_mut().for_each(|pixel| *pixel = !*pixel);
    }
    scratch
}

impl Display for BusPanel {
    fn size(&self) -> Size {
        self.place.size()
    }

    fn describe(&self) -> String {
        let Setup {
            controller, wiring, ..
        } = &self.setup;
        format!("{}, {controller}, {wiring}", self.size())
    }

    fn present(&mut self, update: &Update<'_>) -> Result<(), DisplayError> {
        for area in &update.areas {
            let target = self.place.in_ram(area.translate(update.at));
            if self.needs_even_areas {
                self.send_widened(update, even(target))?;
            } else {
                self.send(update.canvas, *area, target)?;
            }
        }
        let mut slot = self.extras.lock();
        if !slot.is_on {
            let level = slot.level.unwrap_or(MAX_LEVEL);
            drive(&mut slot, |chip| {
                chip.switch_on()?;
                chip.set_backlight(level)
            })?;
            slot.is_on = true;
        }
        Ok(())
    }
}

impl Drop for BusPanel {
    fn drop(&mut self) {
        // This frees the lines for the next try.
        self.extras.lock().chip = None;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::display::setup::tests::setup;

    #[test]
    fn the_top_left_pixel_lands_in_the_right_corner_of_an_offset_glass() {
        for (keys, [x, y]) in [
            ("rotation = 0", [52, 40]),
            ("rotation = 90", [186, 40]),
            ("rotation = 180", [186, 279]),
            ("rotation = 270", [52, 279]),
            ("mirror_x = true", [186, 40]),
            ("mirror_y = true", [52, 279]),
            ("mirror_y = true\nrotation = 90", [186, 279]),
        ] {
            let module = "device = 'spi:x'\ncontroller = 'st7789'\ndc_pin = 1";
            let table = format!("{module}\nsize = [135, 240]\noffset = [52, 40]\n{keys}");
            let corner = Place::new(&setup(&table).unwrap()).in_ram(Size::new(1, 1).rect());
            assert_eq!(corner.origin(), Point::new(x, y), "{keys}");
        }
    }
}
