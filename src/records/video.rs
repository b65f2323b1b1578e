//! Video and the camera, as overlays (opcodes FA, FB, AE and AF).

use std::sync::Arc;

use super::above::Above;
use super::common::{FIT, to_point};
use super::record::{Record, Restored, SavedLayer, Show};
use crate::assets::{File, Fit};
use crate::gfx::{Frame, Painter, Point, Rect, Size};
use crate::layers::{
    Context, Damaged, Depth, Feed, Layer, LayerId, Request, SectionWriter, Surface, Ticket,
};
use crate::protocol::{Actions, Playback, RecordKey, Refusal, Value, Window};
use crate::reader::{FLAG, Fields, POINT, SIZE, VIDEO_FILE};

/// `[[video]]` and `[[camera]]`
pub struct Video {
    window: Rect,
    fit: Fit,
    above: Above,
    source: Source,
}

enum Source {
    Clip(Clip),
    Camera { mirror: bool },
}

struct Clip {
    /// `None` only in a project that is at fault.
    file: Option<File>,
    repeat: bool,
    on_end: Actions,
}

pub fn video(fields: &mut Fields<'_, '_>) -> Video {
    let file = fields.try_required("file", VIDEO_FILE);
    read(fields, |fields| {
        Source::Clip(Clip {
            file,
            repeat: fields.or("repeat", FLAG, false),
            on_end: fields.actions("on_end"),
        })
    })
}

pub fn camera(fields: &mut Fields<'_, '_>) -> Video {
    read(fields, |fields| Source::Camera {
        mirror: fields.or("mirror", FLAG, false),
    })
}

fn read(fields: &mut Fields<'_, '_>, source: impl FnOnce(&mut Fields<'_, '_>) -> Source) -> Video {
    let screen = fields.context.screen;
    let at = fields.or("at", POINT, Point::ORIGIN);
    let rest = |side: i32, start: i32| (side - start.max(0)).max(1);
    let rest = Size::new(rest(screen.width, at.x), rest(screen.height, at.y));
    let size = fields.or("size", SIZE, rest);
    if screen.area() > 0 && !screen.holds(size) {
        let message = format!("a window of {size} is larger than the {screen} screen");
        let cure = "make it smaller; `fit = \"cover\"` crops a picture";
        fields.refuse("size", message, cure);
    }
    fields.covers(Rect::new(at, size));
    Video {
        window: Rect::new(at, size),
        fit: fields.or_default("fit", FIT),
        above: Above::read(fields),
        source: source(fields),
    }
}

impl Record for Video {
    fn show(self: Arc<Self>, show: Show<'_>, cx: &mut Context) -> Result<(), Refusal> {
        let Show { key, value, stack } = show;
        if let Some(cause) = cx.settings.missing_media.video {
            return Err(Refusal::Unavailable(cause));
        }
        let (ticket, window, repeat) = match &self.source {
            // Showing the same one again changes nothing, since a camera is slow to start.
            Source::Camera { .. } if stack.record_mut(key).is_some() => return Ok(()),
            Source::Camera { .. } => {
                stack.close(Depth::CAMERA, cx);
                (cx.player.ticket(), self.window, false)
            }
            Source::Clip(clip) => {
                let (window, repeat) = match value {
                    Value::Window(window) => (checked(window, cx.screen.size)?, window.repeat),
                    _ => (self.window, clip.repeat),
                };
                let file = clip.file.as_ref().ok_or(Refusal::NoProject)?;
                cx.assets.probe_video(file)?;
                stack.close(Depth::VIDEO, cx);
                (cx.start_clip(key, clip.on_end, repeat), window, repeat)
            }
        };
        let viewer = Viewer::new(key, self, (ticket, window));
        cx.outputs.play(viewer.request(repeat));
        stack.add(Box::new(viewer), cx);
        Ok(())
    }

    fn restore(self: Arc<Self>, saved: SavedLayer<'_>, cx: &mut Context) -> Restored {
        let viewer = Viewer::new(saved.key, self, saved.section.read(1)?);
        Damaged::unless(!viewer.window.is_empty() && cx.screen.size.holds(viewer.window.size()))?;
        Ok(Some(Box::new(viewer)))
    }

    fn above_lists(&self) -> Vec<&Above> {
        vec![&self.above]
    }
}

/// The window's size decides how much memory its frames take.
fn checked(window: Window, screen: Size) -> Result<Rect, Refusal> {
    let size = Size::new(window.width.into(), window.height.into());
    if size.area() == 0 || !screen.holds(size) {
        let cause = format!("the window is {size}, and must be from 1x1 to the screen's {screen}");
        return Err(Refusal::Invalid(cause));
    }
    Ok(Rect::new(to_point((window.x, window.y)), size))
}

/// A window with moving pictures.
pub struct Viewer {
    key: RecordKey,
    record: Arc<Video>,
    pub ticket: Ticket,
    window: Rect,
    /// Until the first comes, the screen beneath shows.
    frame: Option<Frame>,
}

impl Viewer {
    fn new(key: RecordKey, record: Arc<Video>, (ticket, window): (Ticket, Rect)) -> Self {
        Self {
            key,
            record,
            ticket,
            window,
            frame: None,
        }
    }

    /// The request that starts its frames.
    pub fn request(&self, repeat: bool) -> Option<Request> {
        let feed = Feed {
            ticket: self.ticket,
            size: self.window.size(),
            fit: self.record.fit,
        };
        match &self.record.source {
            Source::Clip(Clip { file, .. }) => {
                file.clone()
                    .map(|file| Request::PlayVideo { feed, file, repeat })
            }
            &Source::Camera { mirror } => Some(Request::ShowCamera { feed, mirror }),
        }
    }

    /// Shows a frame, or with none the screen beneath.
    pub fn set_frame(&mut self, frame: Option<Frame>, cx: &mut Context) {
        self.frame = frame;
        cx.surface.mark_damaged(self.window);
    }
}

impl Layer for Viewer {
    fn id(&self) -> LayerId {
        match self.record.source {
            Source::Clip(_) => LayerId::of_record(Depth::VIDEO, self.key),
            Source::Camera { .. } => LayerId::of_record(Depth::CAMERA, self.key),
        }
    }

    fn save(&self, snapshot: &mut SectionWriter<'_>) {
        snapshot.add_record(self.key, 1, &(self.ticket, self.window));
    }

    fn draw(&self, painter: &mut Painter<'_>, surface: &Surface) {
        if let Some(frame) = &self.frame {
            let mut painter = painter.within(self.window);
            frame.draw(&mut painter, self.window);
            surface.draw_above(self.record.above.keys(), &mut painter);
        }
    }

    fn hides(&self, area: Rect) -> bool {
        self.frame.is_some() && self.window.covers(area)
    }

    fn close(&self, cx: &mut Context) {
        cx.surface.mark_damaged(self.window);
        match self.record.source {
            Source::Clip(_) => cx.player.control_track(Playback::Stop, &mut cx.outputs),
            Source::Camera { .. } => cx.outputs.play([Request::HideCamera]),
        }
    }
}
