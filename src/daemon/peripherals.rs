//! What the user looks at and presses: the display, its backlight, the touch screen and the keys.

use std::sync::Arc;

use anyhow::Context;

use crate::config::Config;
use crate::control::Mirror;
use crate::display::{Backlight, Presenter};
use crate::engine::{Engine, Touch};
use crate::gfx::Size;
use crate::hardware::Board;
use crate::input::{Contact, Keys, Position, Touchscreen};

/// The four devices, which may share the display's controller. Any of them may be missing.
pub struct Peripherals {
    pub display: Presenter,
    pub touchscreen: Touchscreen,
    pub keys: Keys,
    pub backlight: Backlight,
    /// The level that the backlight was given last.
    backlight_level: Option<u8>,
}

impl Peripherals {
    pub fn start(config: &Config, board: &Arc<dyn Board>) -> anyhow::Result<Self> {
        let display = Presenter::start(&config.display, board.clone())
            .context("cannot start the display thread")?;
        let (rotation, controller) = (config.display.rotation, display.controller());
        Ok(Self {
            display,
            touchscreen: Touchscreen::start(
                &config.touch,
                rotation,
                board.clone(),
                controller.clone(),
            ),
            keys: Keys::start(&config.keys, controller.clone()),
            backlight: Backlight::start(&config.backlight, board.clone(), controller),
            backlight_level: None,
        })
    }

    /// Sets the backlight, and passes what has changed to the display if that is ready.
    pub fn show(&mut self, engine: &mut Engine, mirror: &mut Mirror) {
        let level = engine.backlight();
        if self.backlight_level.replace(level) != Some(level) {
            self.backlight.set(level);
        }
        let display = &mut self.display;
        if display.is_ready() && (display.wants_repaint() || mirror.has_display_damage(engine)) {
            let damage = mirror.take_display_damage(engine);
            let (size, finished) = (engine.view_size(), engine.finished_screen());
            display.present(size, damage, finished, |area, canvas| {
                engine.compose(area, canvas)
            });
        }
    }

    /// A contact in the pixels of a project of this size, which is centred on the display.
    pub fn touch_of(&self, contact: Contact, project: Size) -> Touch {
        // With no display open, the touch screen is taken to be as large as the project.
        let display = self.display.size().unwrap_or(project);
        let margin = display.rect().centered(project).origin();
        let place = |position: Position| position.to_pixels(display) - margin;
        match contact {
            Contact::Down(position) => Touch::Down(place(position)),
            Contact::Move(position) => Touch::Move(place(position)),
            Contact::Up => Touch::Up,
            Contact::Cancel => Touch::Cancel,
        }
    }
}
