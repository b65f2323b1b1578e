//! From each command to its handler.

use super::light::MAX_BRIGHTNESS;
use super::{Engine, Page};
use crate::protocol::{Command, Opcode, Power, Refusal, Reply};

impl Engine {
    pub(super) fn run(&mut self, command: Command<'_>) -> Result<Reply, Refusal> {
        if !self.has_project && needs_project(&command) {
            return Err(Refusal::NoProject);
        }
        let project = self.project.clone();
        let records = &project.records;
        match command {
            Command::Picture(key) => self.draw_pictures(records.pictures.find(key)?)?,
            Command::ErasePicture(id) => self.erase_pictures(records.pictures.get(id)?)?,
            Command::Translucent(id) => self.draw_translucent(records.translucents.get(id)?)?,
            Command::Image { x, y, keyed, image } => {
                self.draw_image(*records.images.get(image)?, (x, y), keyed)?
            }
            Command::Text { record, text } => {
                self.draw_text(
                    record,
                    records.texts.find(record)?,
                    &project.screen.encoding.decode(text),
                );
            }
            Command::TextBox(text_box) => self.draw_text_box(&text_box)?,
            Command::Bar { id, value } => self.draw_bar(id, records.bars.get(id)?, value),
            Command::Point { id, at } => self.draw_point(id, records.points.get(id)?, at)?,
            Command::Shape(key) => self.draw_shape(key, records.shapes.find(key)?),
            Command::Button(id) => self.show_button(id, records.buttons.get(id)?)?,
            Command::RemoveButton(id) => records.buttons.get(id).map(|_| self.remove_button(id))?,
            Command::Area(id) => self.add_area(id, records.areas.get(id)?),
            Command::RemoveArea(id) => records.areas.get(id).map(|_| self.remove_area(id))?,
            Command::StopAll(opcode) => self.stop_all(opcode),
            Command::Hold(on) => self.set_hold(on),
            Command::Reset if !self.has_project => {}
            Command::Macro(_) | Command::RegisterMacro { .. } | Command::Reset => {
                self.call_macro(command)?
            }
            Command::Register(command) => return self.registers.run(command),
            Command::Brightness { level } => self.light.level = level.min(MAX_BRIGHTNESS),
            Command::Power(power) => self.set_power(power),
            Command::Volume { level } => self.volume = level,
            Command::Ping => return Ok(Reply::Ready(self.has_project)),
            Command::Version => {
                return Ok(Reply::Version {
                    baud: self.settings.baud,
                    width: self.size().width as u16,
                    height: self.size().height as u16,
                });
            }
            _ => return Err(Refusal::Unavailable("this release cannot run that command")),
        }
        self.update_pressed_look();
        Ok(Reply::Done)
    }

    /// Stops all that belongs to the page. The caller draws the new backdrop.
    pub(super) fn change_page(&mut self) {
        self.page = Page::default();
        if let Some(finger) = &mut self.finger {
            finger.may_press_area = false;
        }
    }

    /// 9E
    fn stop_all(&mut self, kind: Opcode) {
        match kind {
            Opcode::BUTTON => self.page.buttons.clear(),
            Opcode::AREA => self.page.areas.clear(),
            _ => {}
        }
    }

    /// BC
    fn set_power(&mut self, power: Power) {
        self.light.power = power;
        if power != Power::On {
            self.cancel_touch();
        }
    }
}

fn needs_project(command: &Command<'_>) -> bool {
    command.record().is_some()
        || matches!(command, Command::TextBox(_) | Command::RegisterMacro { .. })
}
