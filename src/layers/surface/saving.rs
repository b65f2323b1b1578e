//! A surface in a snapshot: a little plain data, and planes of pixels as they lie in memory.

use std::ops::Range;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Backdrop, Surface};
use crate::assets::PictureId;
use crate::gfx::{Canvas, Color, Picture, Point, Rect, Size};

/// All of a [`Surface`] but its pixels.
#[derive(Serialize, Deserialize)]
pub struct Layout {
    saved: Vec<bool>,
    saved_area: Rect,
    backdrop: Kind,
}

#[derive(Serialize, Deserialize)]
enum Kind {
    Color(Color),
    Picture(PictureId, Point),
    Snapshot,
}

impl Layout {
    /// The backdrop's picture and its place, for [`Surface::restore_backdrop`].
    pub fn backdrop_picture(&self) -> Option<(PictureId, Point)> {
        match self.backdrop {
            Kind::Picture(id, at) => Some((id, at)),
            Kind::Color(_) | Kind::Snapshot => None,
        }
    }
}

impl Surface {
    /// The backdrop, if it is a picture.
    pub fn backdrop_picture(&self) -> Option<(PictureId, &Arc<Picture>)> {
        match &self.backdrop {
            Backdrop::Picture(id, picture, _) => Some((*id, picture)),
            Backdrop::Color(_) | Backdrop::Snapshot(_) => None,
        }
    }

    /// Gives a restored surface its backdrop's picture, and draws nothing.
    pub fn restore_backdrop(&mut self, id: PictureId, picture: Arc<Picture>, at: Point) {
        self.backdrop = Backdrop::Picture(id, picture, at);
    }

    /// What a snapshot keeps of it beside its [`Surface::planes`] and its items.
    pub fn layout(&self) -> Layout {
        Layout {
            saved: self.saved.clone(),
            saved_area: self.saved_area,
            backdrop: match self.backdrop {
                Backdrop::Color(color) => Kind::Color(color),
                Backdrop::Picture(id, _, at) => Kind::Picture(id, at),
                Backdrop::Snapshot(_) => Kind::Snapshot,
            },
        }
    }

    /// Its pixels: the screen, the rows that hold saved paint, and a backdrop that is no picture.
    pub fn planes(&self) -> Vec<&[u16]> {
        let mut planes = vec![
            self.screen().pixels(),
            &self.paint.pixels()[self.saved_rows()],
        ];
        if let Backdrop::Snapshot(canvas) = &self.backdrop {
            planes.push(canvas.pixels());
        }
        planes
    }

    fn saved_rows(&self) -> Range<usize> {
        let area = self.saved_area.intersect(self.bounds());
        let width = self.bounds().width() as usize;
        area.top as usize * width..area.bottom as usize * width
    }

    /// Puts one together again, and takes its planes off the front of `bytes`. A backdrop that
    /// was a picture is the `background`, until [`Surface::restore_backdrop`].
    pub fn restore(
        size: Size,
        background: Color,
        layout: Layout,
        bytes: &mut &[u8],
    ) -> Option<Self> {
        let mut surface = Self::new(size, background);
        surface.saved = Some(layout.saved).filter(|saved| saved.len() == surface.saved.len())?;
        surface.saved_area = layout.saved_area;
        take_plane(bytes, surface.screen.edit(size.rect()).pixels_mut())?;
        let rows = surface.saved_rows();
        take_plane(bytes, &mut surface.paint.pixels_mut()[rows])?;
        surface.backdrop = match layout.backdrop {
            Kind::Color(color) => Backdrop::Color(color),
            Kind::Picture(..) => Backdrop::Color(background),
            Kind::Snapshot => {
                let mut canvas = Canvas::new(size, Color::BLACK);
                take_plane(bytes, canvas.pixels_mut())?;
                Backdrop::Snapshot(canvas)
            }
        };
        Some(surface)
    }
}

/// Fills `pixels` from the front of `bytes`, if there are enough.
pub fn take_plane(bytes: &mut &[u8], pixels: &mut [u16]) -> Option<()> {
    let plane = bytes.split_off(..size_of_val(pixels))?;
    bytemuck::cast_slice_mut(pixels).copy_from_slice(plane);
    Some(())
}
