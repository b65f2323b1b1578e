//! FA, FB, AE and AF: video and the camera, as overlays.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Footprint;
use crate::engine::{Engine, Request, Ticket};
use crate::gfx::{Blend, Frame, Highlight, Painter, Picture, Point, Rect, Size, TextBlock};
use crate::project::File;
use crate::project::records::{Camera, Fit, Pane, Video};
use crate::protocol::{RecordKey, Refusal, Window};

/// The frames that an overlay wants. Each goes to [`Engine::deliver_frame`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Feed {
    pub ticket: Ticket,
    pub size: Size,
    pub fit: Fit,
}

/// A window with moving pictures.
#[derive(Serialize, Deserialize)]
struct Viewer {
    ticket: Ticket,
    key: RecordKey,
    window: Rect,
    above: Vec<RecordKey>,
    /// Until the first comes, the screen beneath shows.
    #[serde(skip)]
    frame: Option<Frame>,
}

impl Viewer {
    fn feed(&self, pane: &Pane) -> Feed {
        Feed {
            ticket: self.ticket,
            size: self.window.size(),
            fit: pane.fit,
        }
    }
}

/// The video, and the camera over it.
#[derive(Default, Serialize, Deserialize)]
pub(in crate::engine) struct Viewers {
    video: Option<Viewer>,
    camera: Option<Viewer>,
}

impl Viewers {
    /// Whether each window is one that a command could open on a screen of this size.
    pub fn fit(&self, screen: Size) -> bool {
        let mut windows = (self.video.iter().chain(&self.camera)).map(|viewer| viewer.window);
        windows.all(|window| !window.is_empty() && screen.holds(window.size()))
    }

    /// Whether either window is open.
    pub fn any(&self) -> bool {
        self.video.is_some() || self.camera.is_some()
    }
}

/// How to draw a record again above a video or a held button, with no background of its own.
#[derive(Serialize, Deserialize)]
pub(in crate::engine) enum Raised {
    Pictures(Vec<(Arc<Picture>, Point)>),
    Text(TextBlock),
    HighlightedText(TextBlock, Highlight),
}

impl Raised {
    pub fn text(mut block: TextBlock) -> Self {
        match block.highlight.take() {
            Some(highlight) => Self::HighlightedText(block, highlight),
            None => Self::Text(block),
        }
    }
}

impl Engine {
    /// FB, or FA with its `window`.
    pub(in crate::engine) fn play_video(
        &mut self,
        key: RecordKey,
        record: &Video,
        window: Option<Window>,
    ) -> Result<(), Refusal> {
        self.check_for_decoder()?;
        let (window, repeat) = match window {
            Some(window) => (self.checked(window)?, window.repeat),
            None => (record.pane.window, record.repeat),
        };
        let file: File = record.file.clone().ok_or(Refusal::NoProject)?;
        self.assets.probe_video(&file)?;
        let ticket = self.start_track(key, record.on_end, repeat);
        let (viewer, feed) = self.viewer(ticket, key, &record.pane, window);
        self.viewers.video = Some(viewer);
        self.request(Request::PlayVideo { feed, file, repeat });
        Ok(())
    }

    /// AE. Showing the same one again changes nothing, since a camera is slow to start.
    pub(in crate::engine) fn show_camera(
        &mut self,
        key: RecordKey,
        record: &Camera,
    ) -> Result<(), Refusal> {
        self.check_for_decoder()?;
        if self
            .viewers
            .camera
            .as_ref()
            .is_none_or(|shown| shown.key != key)
        {
            self.hide_camera(None);
            let ticket = self.media.ticket();
            let (viewer, feed) = self.viewer(ticket, key, &record.pane, record.pane.window);
            self.viewers.camera = Some(viewer);
            let mirror = record.mirror;
            self.request(Request::ShowCamera { feed, mirror });
        }
        Ok(())
    }

    /// Hides the camera if it shows for `key`, or with no key whatever it shows for.
    pub(in crate::engine) fn hide_camera(&mut self, key: Option<RecordKey>) {
        let is_meant = |shown: &mut Viewer| key.is_none_or(|key| key == shown.key);
        if let Some(viewer) = self.viewers.camera.take_if(is_meant) {
            self.surface.touch(viewer.window);
            self.request(Request::HideCamera);
        }
    }

    /// Whether a video's window is open.
    pub(in crate::engine) fn shows_video(&self) -> bool {
        self.viewers.video.is_some()
    }

    /// Stops the track if it is a video.
    pub(in crate::engine) fn stop_video(&mut self) {
        if self.shows_video() {
            self.stop_track();
        }
    }

    /// Closes the video's window if it belongs to this playing, which is over.
    pub(in crate::engine) fn close_video(&mut self, ticket: Ticket) {
        if let Some(viewer) = self.viewers.video.take_if(|shown| shown.ticket == ticket) {
            self.surface.touch(viewer.window);
        }
    }

    fn check_for_decoder(&self) -> Result<(), Refusal> {
        self.settings
            .lacks
            .video
            .map_or(Ok(()), |cause| Err(Refusal::Unavailable(cause)))
    }

    /// The window's size decides how much memory its frames take.
    fn checked(&self, window: Window) -> Result<Rect, Refusal> {
        let (size, screen) = (
            Size::new(window.width.into(), window.height.into()),
            self.size(),
        );
        if size.area() == 0 || !screen.holds(size) {
            let cause =
                format!("the window is {size}, and must be from 1x1 to the screen's {screen}");
            return Err(Refusal::Invalid(cause));
        }
        Ok(Rect::new(super::point((window.x, window.y)), size))
    }

    fn viewer(&self, ticket: Ticket, key: RecordKey, pane: &Pane, window: Rect) -> (Viewer, Feed) {
        let viewer = Viewer {
            ticket,
            key,
            window,
            above: pane.above.keys(&self.project.directory),
            frame: None,
        };
        let feed = viewer.feed(pane);
        (viewer, feed)
    }

    /// The request that plays the open window's video from its start.
    pub(in crate::engine) fn video_request(&self, repeat: bool) -> Option<Request> {
        self.check_for_decoder().ok()?;
        let viewer = self.viewers.video.as_ref()?;
        let record = self.project.records.videos.find(viewer.key).ok()?;
        let (feed, file) = (viewer.feed(&record.pane), record.file.clone()?);
        Some(Request::PlayVideo { feed, file, repeat })
    }

    /// Asks for the camera again, if its window is open.
    pub(in crate::engine) fn restart_camera(&mut self) {
        if let Some(viewer) = &self.viewers.camera
            && let Ok(record) = self.project.records.cameras.find(viewer.key)
        {
            let (feed, mirror) = (viewer.feed(&record.pane), record.mirror);
            self.request(Request::ShowCamera { feed, mirror });
        }
    }

    /// Shows a frame, or with none the screen beneath. A stale ticket is ignored.
    pub fn deliver_frame(&mut self, ticket: Ticket, frame: Option<Frame>) {
        let Viewers { video, camera } = &mut self.viewers;
        if let Some(viewer) = video
            .iter_mut()
            .chain(camera)
            .find(|shown| shown.ticket == ticket)
        {
            viewer.frame = frame;
            self.surface.touch(viewer.window);
        }
    }

    /// Notes how a record was drawn, if any window or button wants it above.
    pub(in crate::engine) fn raise(
        &mut self,
        key: RecordKey,
        look: impl FnOnce(&mut Self) -> Raised,
    ) {
        if self.project.records.raised.contains(&key) {
            let look = look(self);
            self.page.raised.insert(key, look);
        }
    }

    /// Draws both overlays, each with what stays above it.
    pub(in crate::engine) fn draw_viewers(&self, painter: &mut Painter<'_>) {
        for viewer in self.viewers.video.iter().chain(&self.viewers.camera) {
            if let Some(frame) = &viewer.frame {
                let mut painter = painter.within(viewer.window);
                frame.draw(&mut painter, viewer.window);
                for key in &viewer.above {
                    self.draw_raised(*key, &mut painter);
                }
            }
        }
    }

    /// Whether a frame hides all of `area`, so that the screen beneath need not be drawn.
    pub(in crate::engine) fn is_behind_video(&self, area: Rect) -> bool {
        let mut viewers = self.viewers.video.iter().chain(&self.viewers.camera);
        viewers.any(|viewer| viewer.frame.is_some() && viewer.window.covers(area))
    }

    /// Draws a record again over an overlay, if it is on the page.
    pub(super) fn draw_raised(&self, key: RecordKey, painter: &mut Painter<'_>) {
        let screen = self.surface.screen();
        match (self.page.raised.get(&key), self.page.footprints.get(&key)) {
            (Some(Raised::Pictures(pictures)), _) => {
                for (picture, at) in pictures {
                    painter.picture(picture, *at, Blend::Alpha);
                }
            }
            (Some(Raised::Text(block)), _) => block.draw(painter),
            (Some(Raised::HighlightedText(block, highlight)), _) => {
                block.draw_over(painter, highlight)
            }
            (None, Some(Footprint::Rect(area))) => painter.within(*area).copy(screen),
            (None, Some(Footprint::Figure(figure))) => figure.draw(painter, Point::ORIGIN),
            (None, Some(Footprint::Arc(..)) | None) => {}
        }
    }
}
