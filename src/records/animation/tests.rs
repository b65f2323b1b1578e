//! What a scenario cannot bring about or see: stalls, slow photos, damage and deadlines.

use std::fs;
use std::time::Duration;

use tempfile::TempDir;

use crate::assets::{Environment, Source};
use crate::engine::{Engine, Now, Output, PhotoRequest};
use crate::gfx::{Canvas, Color, Point, Rect, Size};
use crate::project;
use crate::testing::{BLUE, GREEN, RED};

const MANIFEST: &str = "
    format = 1
    screen = { width = 100, height = 60 }
    gif = [
        { id = 0, file = 'a.gif', at = [10, 5] },
        { id = 1, file = 'a.gif', at = [10, 5], repeat = false },
    ]
    scroll = [{ id = 0, files = ['media:0'], at = [0, 0], direction = 'up', interval_ms = 20 }]
    slideshow = [{ id = 0, folder = 'media:', at = [0, 0], interval_ms = 1000, fit = 'stretch' }]";

const HOUR: u64 = 3_600_000;

struct Rig {
    engine: Engine,
    media: TempDir,
}

impl Rig {
    /// The GIF is 70x40, and its pixel (40, 35) is red, green and blue for 100 ms each.
    fn new() -> Self {
        let (folder, media) = (TempDir::new().unwrap(), TempDir::new().unwrap());
        fs::write(folder.path().join("panel.toml"), MANIFEST).unwrap();
        let file = fs::File::create(folder.path().join("a.gif")).unwrap();
        let palette = [Color::WHITE, RED, GREEN, BLUE].map(Color::to_rgb);
        let mut encoder = gif::Encoder::new(file, 70, 40, palette.as_flattened()).unwrap();
        for color in 1..=3 {
            let mut pixels = vec![0; 70 * 40];
            pixels[35 * 70 + 40] = color;
            let mut frame = gif::Frame::from_indexed_pixels(70, 40, pixels, None);
            frame.delay = 10;
            encoder.write_frame(&frame).unwrap();
        }
        drop(encoder);
        let environment = Environment {
            media: media.path().into(),
            ..Environment::default()
        };
        let loaded = project::load(&Source::Folder(folder.path().into()), &environment).unwrap();
        let engine = crate::testing::engine(loaded, Now::default());
        Self { engine, media }
    }

    fn with_photos(colors: &[Color]) -> Self {
        let rig = Self::new();
        for (number, color) in colors.iter().enumerate() {
            let png = Canvas::new(Size::new(2, 2), *color).to_png().unwrap();
            fs::write(rig.media.path().join(number.to_string()), png).unwrap();
        }
        rig
    }

    fn send(&mut self, body: [u8; 2]) {
        assert_eq!(self.engine.execute(&body).refusal, None);
    }

    fn jump_to(&mut self, millis: u64) {
        self.engine.advance(Now {
            uptime: Duration::from_millis(millis),
            ..Now::default()
        });
    }

    /// The colour of the GIF's changing pixel, and the deadline in milliseconds.
    fn state(&self) -> (Color, Option<u64>) {
        let color = self.engine.screenshot().get(Point::new(50, 40)).unwrap();
        let deadline = self.engine.deadline();
        (color, deadline.map(|time| time.as_millis() as u64))
    }

    fn request(&mut self) -> Option<PhotoRequest> {
        let mut outputs = self.engine.take_outputs().into_iter();
        outputs.find_map(|output| match output {
            Output::WantPhoto(request) => Some(request),
            _ => None,
        })
    }

    /// Serves the latest request, and gives the number of complaints.
    fn serve(&mut self) -> usize {
        let mut complaints = 0;
        let photo = self.request().unwrap().serve(|_| complaints += 1);
        self.engine.deliver_photo(photo);
        complaints
    }
}

#[test]
fn a_gif_damages_only_the_pixels_that_change_across_the_loop_too() {
    let mut rig = Rig::new();
    rig.send([0x88, 0]);
    rig.engine.take_damage();
    for time in [100, 200, 300, 500] {
        rig.jump_to(time);
        let pixel = Rect::new(Point::new(50, 40), Size::new(1, 1));
        assert_eq!(rig.engine.take_damage().rects(), [pixel], "at {time} ms");
    }
}

#[test]
fn a_gif_is_in_step_after_a_stall_of_an_hour() {
    let mut rig = Rig::new();
    rig.send([0x88, 0]);
    rig.jump_to(HOUR + 130);
    assert_eq!(rig.state(), (GREEN, Some(HOUR + 200)));
}

#[test]
fn a_gif_that_does_not_repeat_ends_on_its_last_frame_even_if_it_is_stalled_past_it() {
    let mut rig = Rig::new();
    rig.send([0x88, 1]);
    rig.jump_to(HOUR);
    assert_eq!(rig.state(), (BLUE, None));
}

#[test]
fn the_next_photo_is_fetched_ahead_and_shown_without_drift() {
    let mut rig = Rig::with_photos(&[RED, GREEN, BLUE]);
    rig.send([0x81, 0]);
    rig.serve();
    rig.jump_to(400);
    rig.serve();
    assert_eq!(rig.state(), (RED, Some(1000)));
    assert_eq!(rig.request(), None);
    rig.jump_to(HOUR + 30);
    rig.serve();
    assert_eq!(rig.state(), (GREEN, Some(HOUR + 1000)));
}

#[test]
fn a_late_photo_is_shown_at_once_and_gets_its_whole_time() {
    let mut rig = Rig::with_photos(&[RED, GREEN]);
    rig.send([0x81, 0]);
    rig.jump_to(2900);
    assert_eq!(rig.state(), (Color::BLACK, None));
    rig.serve();
    rig.serve();
    assert_eq!(rig.state(), (RED, Some(3900)));
}

#[test]
fn a_photo_for_a_slideshow_that_has_ended_or_restarted_is_dropped() {
    for body in [[0x84, 0], [0x81, 0], [0x9E, 0x81], [0xBD, 0]] {
        let mut rig = Rig::with_photos(&[RED]);
        rig.send([0x81, 0]);
        let request = rig.request().unwrap();
        assert!(rig.engine.wants_photo(&request));
        rig.send(body);
        assert!(!rig.engine.wants_photo(&request));
        rig.engine.deliver_photo(request.serve(|_| {}));
        assert_eq!(rig.state(), (Color::BLACK, None), "after {body:02X?}");
    }
}

#[test]
fn a_folder_with_nothing_to_show_is_left_alone_for_a_while_and_a_bad_file_is_tried_once() {
    let mut rig = Rig::new();
    rig.send([0x81, 0]);
    assert_eq!(rig.serve(), 0);
    fs::write(rig.media.path().join("notes.txt"), "no photo").unwrap();
    for (time, complaints) in [(2000, 1), (4000, 0)] {
        assert_eq!(rig.request(), None);
        assert_eq!(rig.state(), (Color::BLACK, Some(time)));
        rig.jump_to(time);
        assert_eq!(rig.serve(), complaints);
    }
}

#[test]
fn the_only_photo_is_not_decoded_or_drawn_again() {
    let mut rig = Rig::with_photos(&[RED]);
    rig.send([0x81, 0]);
    rig.serve();
    rig.engine.take_damage();
    rig.serve();
    rig.jump_to(2000);
    rig.serve();
    assert_eq!(rig.state(), (RED, Some(4000)));
    assert!(!rig.engine.has_damage());
}

#[test]
fn a_scroll_does_not_ask_again_for_a_picture_that_is_in_sight() {
    let mut rig = Rig::with_photos(&[RED]);
    rig.send([0xD9, 0]);
    rig.engine.take_outputs();
    fs::remove_file(rig.media.path().join("0")).unwrap();
    rig.jump_to(20);
    assert_eq!(rig.engine.take_outputs(), []);
    assert_eq!(rig.engine.deadline(), Some(Duration::from_millis(40)));
}
