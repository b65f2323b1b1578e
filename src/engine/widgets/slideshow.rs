//! 81 and 84: pictures in turn, from a list or from a folder.
//!
//! A folder's photos take seconds to decode. So the engine asks its owner for each
//! with a [`PhotoRequest`], one ahead of the photo that is showing.

use std::time::Duration;

use crate::engine::animation::{Animation, Progress, steps};
use crate::engine::{Engine, Output};
use crate::gfx::{Blend, Picture, Point, Rect, Size};
use crate::project::records::{Slides, Slideshow};
use crate::project::{Album, Bookmark, PictureId};
use crate::protocol::{RecordKey, Refusal};

/// The least time before a folder that had nothing new is read again.
const RETRY: Duration = Duration::from_secs(2);

/// A slideshow's wish for its next photo.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PhotoRequest {
    /// No other request has it, so a late answer cannot reach a later slideshow.
    ticket: u64,
    album: Album,
    bookmark: Bookmark,
}

/// The answer to a [`PhotoRequest`], for [`Engine::deliver_photo`].
pub struct Photo {
    ticket: u64,
    picture: Option<Picture>,
    bookmark: Bookmark,
}

impl PhotoRequest {
    /// Reads and decodes, which is not for the engine's thread unless time is virtual.
    /// `skipped` is told why each file that it passes over cannot be shown.
    pub fn serve(mut self, skipped: impl FnMut(String)) -> Photo {
        Photo {
            ticket: self.ticket,
            picture: self.album.next(&mut self.bookmark, skipped),
            bookmark: self.bookmark,
        }
    }
}

/// Where a slideshow's pictures go.
struct Place {
    key: RecordKey,
    at: Point,
    /// Of the window that they are centred in, if they are scaled.
    size: Option<Size>,
}

impl Place {
    fn show(&self, engine: &mut Engine, picture: &Picture) {
        let window = Rect::new(self.at, self.size.unwrap_or(picture.size()));
        let area = window.centered(picture.size());
        engine
            .replace_live(self.key, area)
            .picture(picture, area.origin(), Blend::Alpha);
    }
}

struct Listed {
    place: Place,
    interval: Duration,
    pictures: Vec<PictureId>,
}

impl Animation for Listed {
    fn show(
        &mut self,
        engine: &mut Engine,
        elapsed: Duration,
    ) -> Result<Option<Duration>, Refusal> {
        let (count, next) = steps(elapsed, self.interval);
        let key = self.place.key;
        let id = self.pictures[(count % self.pictures.len() as u64) as usize];
        match engine.assets.picture(id) {
            Ok(picture) => self.place.show(engine, &picture),
            // A file under the media folder may be back by the next round.
            Err(refusal) => engine.refuse_step(&[key.opcode.0, key.id as u8], refusal),
        }
        Ok((self.pictures.len() > 1).then_some(next))
    }
}

/// How far a photo frame is with its next photo.
enum Next {
    /// It is to be asked for at this time.
    Unasked(Duration),
    Asked(u64),
    Arrived(Option<Picture>),
    /// It waits for its turn.
    Ready(Picture),
}

struct PhotoFrame {
    place: Place,
    interval: Duration,
    album: Album,
    bookmark: Bookmark,
    /// As it was for the photo on the screen.
    shown: Bookmark,
    next: Next,
    /// When the photo on the screen has had its time.
    turn: Duration,
}

impl PhotoFrame {
    fn ask(&mut self, engine: &mut Engine) {
        engine.photo_tickets += 1;
        self.next = Next::Asked(engine.photo_tickets);
        engine.outputs.push(Output::WantPhoto(PhotoRequest {
            ticket: engine.photo_tickets,
            album: self.album.clone(),
            bookmark: std::mem::take(&mut self.bookmark),
        }));
    }
}

impl Animation for PhotoFrame {
    fn show(
        &mut self,
        engine: &mut Engine,
        elapsed: Duration,
    ) -> Result<Option<Duration>, Refusal> {
        if let Next::Arrived(found) = &mut self.next {
            self.next = match found.take() {
                Some(picture) => {
                    // A photo that comes late still gets its whole time.
                    self.turn = self.turn.max(elapsed);
                    Next::Ready(picture)
                }
                None => Next::Unasked(elapsed + RETRY),
            };
        }
        match &self.next {
            Next::Unasked(time) if elapsed < *time => return Ok(Some(*time)),
            Next::Ready(_) if elapsed < self.turn => return Ok(Some(self.turn)),
            Next::Unasked(_) => self.ask(engine),
            Next::Ready(picture) => {
                engine.note_gap();
                self.place.show(engine, picture);
                self.shown = self.bookmark.clone();
                self.turn += steps(elapsed - self.turn, self.interval).1;
                self.ask(engine);
            }
            Next::Asked(_) | Next::Arrived(_) => {}
        }
        Ok(None)
    }

    fn awaits(&self) -> Option<u64> {
        match self.next {
            Next::Asked(ticket) => Some(ticket),
            _ => None,
        }
    }

    fn receive(&mut self, photo: Photo) {
        self.bookmark = photo.bookmark;
        self.next = Next::Arrived(photo.picture);
    }

    fn progress(&self) -> Progress {
        Progress::Photo(self.shown.clone(), self.turn)
    }

    fn recall(&mut self, progress: Progress) {
        if let Progress::Photo(shown, turn) = progress {
            (self.bookmark, self.shown, self.turn) = (shown.clone(), shown, turn);
            self.next = Next::Unasked(Duration::ZERO);
        }
    }
}

impl Engine {
    pub(in crate::engine) fn start_slideshow(
        &mut self,
        key: RecordKey,
        record: &Slideshow,
    ) -> Result<(), Refusal> {
        let &Slideshow {
            at, size, interval, ..
        } = record;
        let place = Place { key, at, size };
        match &record.slides {
            Slides::Files(pictures) => {
                self.assets
                    .picture(*pictures.first().ok_or(Refusal::NoRecord(key))?)?;
                let listed = Listed {
                    place,
                    interval,
                    pictures: pictures.clone(),
                };
                self.start_animation(key, at, listed);
            }
            Slides::Folder(folder, conversion) => {
                let frame = PhotoFrame {
                    place,
                    interval,
                    album: self.assets.album(folder, *conversion)?,
                    bookmark: Bookmark::default(),
                    shown: Bookmark::default(),
                    next: Next::Unasked(Duration::ZERO),
                    turn: Duration::ZERO,
                };
                self.start_animation(key, at, frame);
            }
        }
        Ok(())
    }

    /// Whether the slideshow that made `request` still runs and waits for it.
    pub fn wants_photo(&self, request: &PhotoRequest) -> bool {
        let mut all = self.page.running.iter();
        all.any(|running| running.animation.awaits() == Some(request.ticket))
    }

    /// Hands a photo to its slideshow, or drops it if that has ended.
    pub fn deliver_photo(&mut self, photo: Photo) {
        let mut all = self.page.running.iter_mut();
        if let Some(running) = all.find(|running| running.animation.awaits() == Some(photo.ticket))
        {
            running.animation.receive(photo);
            running.due = Some(self.now.uptime);
            self.animate();
        }
    }
}
