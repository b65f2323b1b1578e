//! What reaches a framebuffer, here a plain file.

use std::fs;

use crate::support::*;

/// What the file holds where nothing has been written.
const UNTOUCHED: u8 = 0x5A;

const RECORDS: &str = "
    picture = [{ id = 0, items = [{ file = 'page.png', at = [0, 0] }] }]
    text = [{ id = 0, at = [7, 61], size = 30, color = '#ffffff' }]
    button = [{ id = 0, file = 'red.png', at = [3, 5] }]";

#[derive(Clone, Copy)]
struct Mode {
    size: [u32; 2],
    format: &'static str,
    stride: usize,
    rotation: u32,
}

const PLAIN: Mode = Mode {
    size: [160, 120],
    format: "rgb565",
    stride: 320,
    rotation: 0,
};

impl Mode {
    fn bench(self) -> Bench {
        let project = Project::new(RECORDS).solid("red.png", [21, 13], RED);
        let bench = Bench::new(project.picture("page.png", &Screen::pattern([160, 120], 1)));
        let Self {
            size,
            format,
            stride,
            rotation,
        } = self;
        let path = bench.path("fb");
        bench.config(&format!(
            "display = {{ device = 'fb:{}', size = {size:?}, pixel_format = '{format}', stride = {stride}, rotation = {rotation} }}",
            path.display()
        ))
    }

    fn plug_in(self, bench: &Bench) {
        fs::write(
            bench.path("new"),
            vec![UNTOUCHED; self.stride * self.size[1] as usize],
        )
        .unwrap();
        fs::rename(bench.path("new"), bench.path("fb")).unwrap();
    }

    fn start(self) -> Panel {
        let bench = self.bench();
        self.plug_in(&bench);
        bench.start()
    }

    /// A pixel's bytes in little-endian memory; `None` is a byte that holds no colour.
    fn pack(self, color: Color) -> Vec<Option<u8>> {
        let [_, r, g, b] = color.to_be_bytes();
        let short =
            |high: u8, low: u8| vec![Some(g >> 2 << 5 | low >> 3), Some(high & 0xF8 | g >> 5)];
        match self.format {
            "rgb565" => short(r, b),
            "bgr565" => short(b, r),
            "rgb888" => vec![Some(b), Some(g), Some(r)],
            "xrgb8888" => vec![Some(b), Some(g), Some(r), None],
            "xbgr8888" => vec![Some(r), Some(g), Some(b), None],
            other => panic!("no model of {other}"),
        }
    }

    /// Waits until the file shows `screen`, turned and centred on black, with its padding untouched.
    #[track_caller]
    fn assert_shows(self, bench: &Bench, screen: &Screen) {
        let glass = screen.on_glass(self.size, self.rotation);
        let mut expected = Vec::new();
        for y in 0..self.size[1] {
            expected.extend((0..self.size[0]).flat_map(|x| self.pack(glass.at(x, y))));
            expected.resize((y as usize + 1) * self.stride, Some(UNTOUCHED));
        }
        let first_difference = || {
            let file = fs::read(bench.path("fb")).unwrap();
            assert_eq!(file.len(), expected.len());
            file.iter()
                .zip(&expected)
                .position(|(byte, wanted)| wanted.is_some_and(|wanted| wanted != *byte))
        };
        let matches = eventually(|| first_difference().is_none());
        assert!(
            matches,
            "{} at {}°: byte {:?} differs",
            self.format,
            self.rotation,
            first_difference()
        );
    }

    /// A page, a small change, and an overlay that comes and goes.
    #[track_caller]
    fn exercise(self) {
        let panel = self.start();
        self.assert_shows(&panel, &Screen::blank());
        self.assert_shows(&panel, &panel.draw(&["80 00", "C0 00 '888'", "A0 00"]));
        self.assert_shows(&panel, &panel.draw(&["C0 00 '1'"]));
        for (step, event) in [("down 5 7", "A0 00 31"), ("up", "A0 00 30")] {
            panel.touch(step, &[event]);
            self.assert_shows(&panel, &panel.screen());
        }
    }
}

#[test]
fn each_pixel_format_equals_the_screenshot_and_padding_is_untouched() {
    for format in ["rgb565", "bgr565", "rgb888", "xrgb8888", "xbgr8888"] {
        Mode {
            format,
            stride: 1024,
            ..PLAIN
        }
        .exercise();
    }
}

#[test]
fn the_picture_turns_clockwise() {
    Mode {
        rotation: 180,
        ..PLAIN
    }
    .exercise();
    for rotation in [90, 270] {
        Mode {
            rotation,
            size: [120, 160],
            ..PLAIN
        }
        .exercise();
    }
}

#[test]
fn a_smaller_project_is_centred() {
    for rotation in [0, 90] {
        Mode {
            rotation,
            size: [200, 180],
            stride: 400,
            ..PLAIN
        }
        .exercise();
    }
}

#[test]
fn the_last_state_of_a_burst_is_shown() {
    let panel = PLAIN.start();
    panel
        .host
        .write(&frames((0..1000).map(|n| format!("C0 00 '{}'", 1000 - n))));
    assert_eq!(panel.host.unread().len(), 1000);
    PLAIN.assert_shows(&panel, &panel.screen());
}

#[test]
fn a_larger_project_is_refused_by_name_on_the_display() {
    let mode = Mode {
        size: [160, 100],
        ..PLAIN
    };
    let panel = mode.start();
    assert_mentions(
        &panel.daemon.wait_for("larger"),
        &["panel.toml", "160x120", "160x100"],
    );
    assert_eq!(panel.host.ask("BE"), "BE 00 55");
    mode.assert_shows(&panel, &panel.screen());
}

#[test]
fn a_display_that_comes_late_shows_what_was_drawn_meanwhile() {
    let panel = PLAIN.bench().start();
    let screen = panel.draw(&["80 00", "C0 00 'late'"]);
    PLAIN.plug_in(&panel);
    PLAIN.assert_shows(&panel, &screen);
    panel.host.hears(&[]);
}
