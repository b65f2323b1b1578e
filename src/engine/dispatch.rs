//! From each command to its handler.

use super::light::MAX_BRIGHTNESS;
use super::{Engine, Output, Page};
use crate::protocol::{Command, Opcode, Power, Refusal, Reply};

impl Engine {
    pub(super) fn run(&mut self, command: Command<'_>) -> Result<Reply, Refusal> {
        if !self.has_project && needs_project(&command) {
            return Err(Refusal::NoProject);
        }
        if !self.history_admits(&command) {
            return Ok(Reply::Done);
        }
        let project = self.project.clone();
        let records = &project.records;
        let key = command.record().unwrap_or_default();
        match command {
            Command::Picture(key) => self.draw_pictures(key, records.pictures.find(key)?)?,
            Command::ErasePicture(id) => self.erase_pictures(key, records.pictures.get(id)?)?,
            Command::Translucent(id) => self.draw_translucent(records.translucents.get(id)?)?,
            Command::Image { x, y, mode, image } => {
                self.draw_image(*records.images.get(image)?, (x, y), mode)?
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
            Command::SlideIn(_) | Command::Scroll(_) | Command::Gif(_) | Command::Slideshow(_)
                if command.may_stop_all() && !project.directory.contains(key) =>
            {
                self.stop_all(key.opcode)
            }
            Command::SlideIn(_) | Command::Scroll(_) => {
                self.start_slide(key, records.slides.find(key)?)?
            }
            Command::StopScroll(_) => records
                .slides
                .find(key)
                .map(|_| self.cancel_animation(key))?,
            Command::Gif(id) => self.start_gif(key, records.gifs.get(id)?)?,
            Command::StopGif(id) => records.gifs.get(id).map(|_| self.cancel_animation(key))?,
            Command::Slideshow(id) => self.start_slideshow(key, records.slideshows.get(id)?)?,
            Command::StopSlideshow(id) => records
                .slideshows
                .get(id)
                .map(|_| self.cancel_animation(key))?,
            Command::GlyphText { record, text } => {
                self.draw_glyph_text(
                    record,
                    records.glyph_texts.find(record)?,
                    &project.screen.encoding.decode(text),
                )?;
            }
            Command::Qr { id, data } => self.draw_qr(id, records.qrs.get(id)?, data)?,
            Command::Needle { id, angle } => {
                self.draw_needle(id, records.needles.get(id)?, angle)?
            }
            Command::Ring { id, start, sweep } => {
                self.draw_ring(id, records.rings.get(id)?, start, sweep)
            }
            Command::Samples { channel, samples } => self.add_samples(channel, samples),
            Command::Curve(id) => self.show_curve(id, records.curves.get(id)?),
            Command::Slider(key) => self.show_slider(key, records.sliders.find(key)?)?,
            Command::RemoveSlider(key) => records
                .sliders
                .find(key)
                .map(|_| self.remove_sliders(|shown| shown.key == key))?,
            Command::Pager(_) | Command::Gallery(_) => {
                self.show_strip(key, records.strips.find(key)?)?
            }
            Command::Swipe(id) => self.page.swipe = records.swipes.get(id).map(|_| Some(id))?,
            Command::OpenKeys(key) => self.open_keys(key, records.keys.find(key)?)?,
            Command::CloseKeys(key) => records
                .keys
                .find(key)
                .map(|_| self.close_keys(|open| open == key))?,
            Command::Calibrate => self.start_calibration(),
            Command::SetClock(time) => self.set_clock(time)?,
            Command::ReadClock => return Ok(self.read_clock()),
            Command::DigitalClock(id) => {
                self.start_digital_clock(id, records.digital_clocks.get(id)?)
            }
            Command::AnalogClock(id) => {
                self.start_analog_clock(id, records.analog_clocks.get(id)?)?
            }
            Command::Weekday(id) => self.start_weekday(id, records.weekdays.get(id)?)?,
            Command::User(body) if self.settings.user_commands => {
                self.outputs.push(Output::UserCommand(body.to_vec()))
            }
            Command::User(_) => {
                return Err(Refusal::Unavailable(
                    "opcodes 60 to 7F need `user_commands = true` in the config",
                ));
            }
            Command::StopAll(opcode) => self.stop_all(opcode),
            Command::Hold(flag) => self.switch_hold(flag),
            Command::Reset if !self.has_project => {}
            Command::Macro(_) | Command::RegisterMacro { .. } | Command::Reset => {
                self.call_macro(command)?
            }
            Command::Register(command) => return self.registers.run(command),
            Command::Brightness { level } => self.light.level = level.min(MAX_BRIGHTNESS),
            Command::Power(power) => self.set_power(power),
            Command::Sound { id, repeat } => {
                self.play_effect(key, records.sounds.get(id)?, repeat)?
            }
            Command::StopSound => self.stop_effect(),
            Command::Music { id, repeat } => {
                self.play_music(key, records.music.get(id)?, repeat)?
            }
            Command::Video { id, window } => {
                self.play_video(key, records.videos.get(id)?, window)?
            }
            Command::Camera(id) => self.show_camera(key, records.cameras.get(id)?)?,
            Command::HideCamera(id) => records
                .cameras
                .get(id)
                .map(|_| self.hide_camera(Some(key)))?,
            Command::Playback(playback) => self.control_track(playback),
            Command::Volume { level } => self.volume = level,
            Command::Ping => return Ok(Reply::Ready(self.has_project)),
            Command::Version => {
                return Ok(Reply::Version {
                    baud: self.settings.baud,
                    width: self.size().width as u16,
                    height: self.size().height as u16,
                });
            }
        }
        self.update_pressed_look();
        Ok(Reply::Done)
    }

    /// Stops all that belongs to the page. The caller draws the new backdrop.
    pub(super) fn change_page(&mut self) {
        self.close_keys(|_| true);
        self.stop_video();
        self.hide_camera(None);
        self.page = Page::default();
        if let Some(finger) = &mut self.finger {
            finger.may_press_area = false;
        }
    }

    /// 9E
    fn stop_all(&mut self, kind: Opcode) {
        match kind {
            Opcode::BUTTON | Opcode::ICON => {
                self.page.buttons.retain(|button| button.key.opcode != kind)
            }
            Opcode::AREA => self.page.areas.clear(),
            Opcode::SLIDER | Opcode::RING_SLIDER => {
                self.page.sliders.retain(|shown| shown.key.opcode != kind)
            }
            Opcode::CURVE => self.page.curves.clear(),
            Opcode::KEYPAD | Opcode::KEYBOARD => self.close_keys(|open| open.opcode == kind),
            Opcode::VIDEO | Opcode::VIDEO_WINDOW => self.stop_video(),
            Opcode::CAMERA => self.hide_camera(None),
            Opcode::SWIPE => self.page.swipe = None,
            _ if self
                .page
                .strip
                .is_some_and(|strip| strip.key.opcode == kind) =>
            {
                self.stop_strip()
            }
            _ => self.stop_animations(kind),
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
