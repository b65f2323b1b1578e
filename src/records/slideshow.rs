//! Pictures in turn, from a list or from a folder (opcodes 81 and 84).
//!
//! A folder's photos take seconds to decode. So each is asked for with a [`PhotoRequest`], one
//! ahead of the photo that is showing.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::animation::{Animation, NextFrame, Running, steps};
use super::common::{FIT, corner};
use crate::assets::{Bookmark, Conversion, File, PictureId, ScaleTarget};
use crate::gfx::{Blend, Picture, Point, Rect, Size};
use crate::layers::{Context, Damaged, Depth, Output, Photo, PhotoRequest, Stack};
use crate::protocol::{RecordKey, Refusal};
use crate::reader::{Fields, Folder, INTERVAL, List, PictureFile, SIZE};

/// The least time before a folder that had nothing new is read again.
const RETRY: Duration = Duration::from_secs(2);

/// `[[slideshow]]`
pub struct Slideshow {
    slides: Slides,
    at: Point,
    /// Of the window, if the pictures are scaled to one.
    size: Option<Size>,
    interval: Duration,
}

/// Where a slideshow's pictures come from.
enum Slides {
    Files(Vec<PictureId>),
    /// It is read while the slideshow runs.
    Folder(File, Conversion),
}

pub fn slideshow(fields: &mut Fields<'_, '_>) -> Slideshow {
    let (screen, at) = (fields.context.screen, corner(fields));
    let (size, fit) = (fields.optional("size", SIZE), fields.optional("fit", FIT));
    let rest = Size::new((screen.width - at.x).max(1), (screen.height - at.y).max(1));
    let size = size.or((fit.is_some() || fields.has("folder")).then_some(rest));
    let conversion = Conversion {
        window: size.map(|size| ScaleTarget {
            size,
            fit: fit.unwrap_or_default(),
        }),
        ..fields.pictures().0
    };
    let files = List(PictureFile(conversion), 1..=256);
    if !fields.has("folder") {
        fields.refuse_if_missing("files", &files);
    } else if fields.has("files") {
        let message = "a slideshow has both `files` and `folder`";
        fields.refuse("folder", message, "keep one");
    }
    let files = fields.or_default("files", files);
    Slideshow {
        slides: match fields.optional("folder", Folder) {
            Some(folder) => Slides::Folder(folder, conversion),
            None => Slides::Files(files),
        },
        at,
        size,
        interval: fields.required("interval_ms", INTERVAL),
    }
}

/// How far a slideshow has come in its folder. One with a list needs none of this.
#[derive(Default, Serialize, Deserialize)]
pub struct Progress {
    /// The place in the folder of the photo on the screen.
    shown: Bookmark,
    /// When that photo has had its time.
    turn: Duration,
    /// The place of the photo that was read last, if that is a later one.
    #[serde(skip)]
    read: Option<Bookmark>,
    #[serde(skip)]
    next: Next,
}

/// How far the next photo has come.
#[derive(Default)]
enum Next {
    #[default]
    Unasked,
    /// It is to be asked for again at this time.
    Retry(Duration),
    Asked(u64),
    Arrived(Option<Picture>),
    /// It waits for its turn.
    Ready(Picture),
}

impl Slideshow {
    fn draw_picture(&self, key: RecordKey, picture: &Picture, cx: &mut Context) {
        let window = Rect::new(self.at, self.size.unwrap_or(picture.size()));
        let area = window.centered(picture.size());
        let mut painter = cx.surface.replace_item(key, area, Rect::EMPTY);
        painter.picture(picture, area.origin(), Blend::Alpha);
    }
}

impl Animation for Slideshow {
    type State = Progress;

    fn corner(&self) -> Point {
        self.at
    }

    fn start(&self, key: RecordKey, cx: &mut Context) -> Result<Progress, Refusal> {
        match &self.slides {
            Slides::Files(ids) => {
                _ = cx
                    .assets
                    .picture(*ids.first().ok_or(Refusal::NoRecord(key))?)?
            }
            Slides::Folder(folder, _) => cx.assets.probe_folder(folder)?,
        }
        Ok(Progress::default())
    }

    fn draw(running: &mut Running<Self>, elapsed: Duration, cx: &mut Context) -> NextFrame {
        let (key, record, progress) = (running.key, &running.record, &mut running.state);
        let (folder, conversion) = match &record.slides {
            Slides::Folder(folder, conversion) => (folder, *conversion),
            Slides::Files(pictures) => {
                let (count, next) = steps(elapsed, record.interval);
                let id = pictures[(count % pictures.len() as u64) as usize];
                match cx.assets.picture(id) {
                    Ok(picture) => record.draw_picture(key, &picture, cx),
                    // A file under the media folder may be back by the next round.
                    Err(refusal) => cx.outputs.refuse(key, refusal),
                }
                return Ok((pictures.len() > 1).then_some(next));
            }
        };
        if let Next::Arrived(found) = &mut progress.next {
            progress.next = match found.take() {
                Some(picture) => {
                    // A photo that comes late still gets its whole time.
                    progress.turn = progress.turn.max(elapsed);
                    Next::Ready(picture)
                }
                None => Next::Retry(elapsed + RETRY),
            };
        }
        match &progress.next {
            Next::Retry(time) if elapsed < *time => return Ok(Some(*time)),
            Next::Ready(_) if elapsed < progress.turn => return Ok(Some(progress.turn)),
            Next::Asked(_) | Next::Arrived(_) => return Ok(None),
            Next::Unasked | Next::Retry(_) => {}
            Next::Ready(picture) => {
                cx.outputs.is_unrepeatable = true;
                record.draw_picture(key, picture, cx);
                progress.shown = progress.read.take().unwrap_or_default();
                progress.turn += steps(elapsed - progress.turn, record.interval).1;
            }
        }
        let ticket = cx.player.photo_ticket();
        progress.next = Next::Asked(ticket);
        cx.outputs.push(Output::WantPhoto(PhotoRequest {
            ticket,
            album: cx.assets.album(folder, conversion)?,
            bookmark: progress.read.take().unwrap_or(progress.shown.clone()),
        }));
        Ok(None)
    }

    fn resume(running: &mut Running<Self>, cx: &Context) -> Result<(), Damaged> {
        if let Slides::Folder(..) = running.record.slides {
            // It must ask for its next photo again.
            running.due = Some(cx.clock.uptime());
        }
        Damaged::unless(cx.clock.could_wait_for(running.state.turn))
    }
}

fn awaits(running: &Running<Slideshow>, ticket: u64) -> bool {
    matches!(running.state.next, Next::Asked(asked) if asked == ticket)
}

/// Whether the slideshow that made `request` still runs and waits for it.
pub fn wants_photo(request: &PhotoRequest, stack: &Stack) -> bool {
    stack.all().any(|running| awaits(running, request.ticket))
}

/// Hands a photo to its slideshow, or drops it if that has ended.
pub fn deliver_photo(photo: Photo, stack: &mut Stack, cx: &mut Context) {
    let Some(running) = stack.all_mut().find(|it| awaits(it, photo.ticket)) else {
        return;
    };
    running.state.read = Some(photo.bookmark);
    running.state.next = Next::Arrived(photo.picture);
    running.due = Some(cx.clock.uptime());
    stack.advance(Depth::ITEM..=Depth::ITEM, cx);
}
