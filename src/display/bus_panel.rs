//! A panel whose controller paneld drives itself.
//!
//! Pictures are turned and mirrored here, and every chip is written in its RAM's own order.
//! That takes little time compared with the bus, and writes then follow the glass's scan.
//! Turning in the chip would make the offset depend on which RAM size its module's wiring selects.

use std::sync::Arc;

use super::brightness::MAX_LEVEL;
use super::controllers::{self, Chip, Recolor};
use super::handle::ControllerState;
use super::rotate::Rotator;
use super::setup::{Setup, misconfigured};
use super::{ControllerHandle, Display, DisplayConfig, DisplayError, Update, unusable};
use crate::gfx::{Canvas, Color, Point, Rect, Rotation, Size};
use crate::hardware::Board;

/// Opens the panel and shares its chip through `controller`. The first picture switches it on.
pub(super) fn open(
    config: &DisplayConfig,
    board: &Arc<dyn Board>,
    controller: &ControllerHandle,
) -> Result<Box<dyn Display>, DisplayError> {
    let setup = Setup::new(config).map_err(misconfigured)?;
    let chip = controllers::open(&setup, board)?;
    let panel = BusPanel {
        placement: Placement::new(&setup),
        rotator: Rotator::default(),
        recolor: chip.recolor(),
        needs_even_areas: chip.needs_even_areas(),
        scratch: Vec::new(),
        controller: controller.clone(),
        setup,
    };
    let mut state = controller.lock();
    (state.chip, state.is_on, state.fault) = (Some(chip), false, None);
    Ok(Box::new(panel))
}

struct BusPanel {
    setup: Setup,
    placement: Placement,
    rotator: Rotator,
    recolor: Recolor,
    needs_even_areas: bool,
    /// Room for one row that must be mirrored or recoloured.
    scratch: Vec<u16>,
    controller: ControllerHandle,
}

/// How the picture lies in RAM: turned, and then perhaps mirrored left to right.
#[derive(Clone, Copy)]
struct Placement {
    rotation: Rotation,
    is_mirrored: bool,
    /// The part of RAM that the glass shows.
    glass: Rect,
}

impl Placement {
    fn new(setup: &Setup) -> Self {
        Self {
            // Mirroring top to bottom is half a turn and mirroring left to right.
            rotation: match (setup.glass.mirror_y, setup.rotation) {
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
        self.rotation.size(self.glass.size())
    }

    fn in_ram(self, area: Rect) -> Rect {
        let (mut area, width) = (self.rotation.rect(area, self.size()), self.glass.width());
        if self.is_mirrored {
            (area.left, area.right) = (width - area.right, width - area.left);
        }
        area.translate(self.glass.origin())
    }

    /// The inverse of [`Placement::in_ram`].
    fn in_picture(self, area: Rect) -> Rect {
        let mut area = area.translate(Point::ORIGIN - self.glass.origin());
        if self.is_mirrored {
            let width = self.glass.width();
            (area.left, area.right) = (width - area.right, width - area.left);
        }
        self.rotation.inverse().rect(area, self.glass.size())
    }
}

/// The smallest area with even edges that covers `area`.
fn with_even_edges(area: Rect) -> Rect {
    let [right, bottom] = [area.right, area.bottom].map(|edge| (edge + 1) & !1);
    Rect::from_edges(area.left & !1, area.top & !1, right, bottom)
}

impl BusPanel {
    /// Fills a `target` in RAM that may reach past the canvas, with black there.
    fn send_widened(&mut self, update: &Update<'_>, target: Rect) -> Result<(), DisplayError> {
        let area = self.placement.in_picture(target);
        let area = area.translate(Point::ORIGIN - update.at);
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

    /// Sends an `area` of the canvas to `target` in RAM. Other threads may use the chip between rows.
    fn send(&mut self, canvas: &Canvas, area: Rect, mut target: Rect) -> Result<(), DisplayError> {
        let (mut guard, is_mirrored) = (None, self.placement.is_mirrored);
        self.rotator
            .rows(canvas, area, self.placement.rotation, |row| {
                let is_start = guard.is_none();
                let state = guard.get_or_insert_with(|| self.controller.lock());
                let row = convert_row(row, is_mirrored, self.recolor, &mut self.scratch);
                let has_finished = with_chip(state, |chip| {
                    if is_start {
                        chip.start(target)?;
                    }
                    chip.row(row)?;
                    target.top += 1;
                    let may_pause = !self.needs_even_areas || target.top % 2 == 0;
                    let must_finish =
                        target.is_empty() || (may_pause && self.controller.has_waiter());
                    if must_finish {
                        chip.finish()?;
                    }
                    Ok(must_finish)
                })?;
                if has_finished {
                    guard = None;
                }
                Ok(())
            })
    }
}

/// Runs `job` on the chip. One that has failed is closed before anybody else can use it.
fn with_chip<T>(
    state: &mut ControllerState,
    job: impl FnOnce(&mut dyn Chip) -> Result<T, DisplayError>,
) -> Result<T, DisplayError> {
    let Some(chip) = state.chip.as_deref_mut() else {
        let fault = state.fault.take();
        let problem = fault.unwrap_or_else(|| "its controller is closed".into());
        return Err(unusable(problem, "it will be set up again"));
    };
    let outcome = job(chip);
    if outcome.is_err() {
        state.chip = None;
    }
    outcome
}

/// Mirrors and recolours `row`, if the chip needs that.
fn convert_row<'a>(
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
        self.placement.size()
    }

    fn describe(&self) -> String {
        let (controller, wiring) = (self.setup.controller, &self.setup.wiring);
        format!("{}, {controller}, {wiring}", self.size())
    }

    fn present(&mut self, update: &Update<'_>) -> Result<(), DisplayError> {
        for area in &update.areas {
            let target = self.placement.in_ram(area.translate(update.at));
            if self.needs_even_areas {
                self.send_widened(update, with_even_edges(target))?;
            } else {
                self.send(update.canvas, *area, target)?;
            }
        }
        let mut state = self.controller.lock();
        if !state.is_on {
            let level = state.level.unwrap_or(MAX_LEVEL);
            with_chip(&mut state, |chip| {
                chip.switch_on()?;
                chip.set_backlight(level)
            })?;
            state.is_on = true;
        }
        Ok(())
    }
}

impl Drop for BusPanel {
    fn drop(&mut self) {
        // This frees the lines for the next try.
        self.controller.lock().chip = None;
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
            let corner = Placement::new(&setup(&table).unwrap()).in_ram(Size::new(1, 1).rect());
            assert_eq!(corner.origin(), Point::new(x, y), "{keys}");
        }
    }
}
