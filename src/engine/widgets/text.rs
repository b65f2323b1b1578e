//! C0-C3, D0-D3, FC and FD.

use super::video::Raised;
use crate::engine::Engine;
use crate::engine::surface::Reading;
use crate::gfx::{Color, Face, Rect, TextFrame, TextStyle};
use crate::project::records::Text;
use crate::protocol::{RecordKey, Refusal, TextBox};

impl Engine {
    pub(in crate::engine) fn draw_text(&mut self, key: RecordKey, record: &Text, text: &str) {
        let block = self
            .typesetter
            .set(text, &record.style, record.frame, self.surface.bounds());
        let change = match self.surface.gauges.take(key) {
            Some((Reading::Text(earlier), spoiled)) if self.page.footprints.contains_key(&key) => {
                block.change_from(&earlier).map(|area| area.union(spoiled))
            }
            _ => None,
        };
        match change {
            Some(area) => block.draw(&mut self.surface.live(area)),
            None => block.draw(&mut self.replace_live(key, block.area())),
        }
        self.raise(key, |_| Raised::text(block.clone()));
        if block.is_small() {
            (self.surface.gauges).add(key, block.area(), Reading::Text(block));
        }
    }

    pub(in crate::engine) fn draw_text_box(
        &mut self,
        command: &TextBox<'_>,
    ) -> Result<(), Refusal> {
        let face = match self.project.records.fonts.get(command.font) {
            Err(_) if command.font == 0 => Face::default(),
            found => found?.clone(),
        };
        let style = TextStyle {
            background: command.background.map(Color::from_rgb),
            ..TextStyle::new(face, command.size.into(), Color::from_rgb(command.color))
        };
        let rect = Rect::from_corners(
            super::point(command.top_left),
            super::point(command.bottom_right),
        );
        let frame = TextFrame::new(rect, command.align, command.valign);
        let text = self.project.screen.encoding.decode(command.text);
        let block = self
            .typesetter
            .set(&text, &style, frame, self.surface.bounds());
        block.draw(&mut self.surface.live(block.area()));
        Ok(())
    }
}
