//! `panelctl test-pattern`.

use rustix::process::Signal;

use crate::support::*;

const RECORDS: &str = "
    picture = [{ id = 0, items = [{ file = 'red.png', at = [30, 40] }] }]
    area = [{ id = 0, at = [0, 0], size = [160, 120] }]";

fn project() -> Project {
    Project::with_screen(&format!("{SCREEN}\nhold = true"), RECORDS).solid("red.png", [9, 9], RED)
}

/// Starts the 160x120 project on a framebuffer file.
fn on_display(size: [u32; 2]) -> Panel {
    let panel = Bench::new(project()).with_display(size, "").start();
    let display = || panel.status()["devices"]["display"].to_string();
    assert!(eventually(|| !display().contains("waiting")));
    panel
}

/// The middle of the pixels of one colour.
fn middle(screen: &Screen, color: Color) -> [u32; 2] {
    let places = || screen.pixels().filter(|pixel| pixel.2 == color);
    let count = places().count() as u32;
    [
        places().map(|p| p.0).sum::<u32>(),
        places().map(|p| p.1).sum(),
    ]
    .map(|sum| sum / count)
}

#[test]
fn it_fills_the_display_whether_the_project_is_smaller_or_cannot_run() {
    for size @ [width, height] in [[128, 128], [135, 240], [320, 240], [1280, 720]] {
        let panel = on_display(size);
        panel.ctl("test-pattern --no-wait").success();
        let screen = panel.screen();
        assert_eq!(screen.size(), size);
        panel.assert_displays(&screen);
        for (x, y, color) in screen.pixels() {
            match x.min(y).min(width - 1 - x).min(height - 1 - y) {
                0 => assert_eq!(color, WHITE),
                1 => assert!(distance(color, BLACK) < 64),
                _ => {}
            }
        }
        for (third, color) in [RED, GREEN, BLUE].into_iter().enumerate() {
            assert_eq!(middle(&screen, color)[0] * 3 / width, third as u32);
        }
        assert!(middle(&screen, BLACK)[0] < width / 2);
        let ramp = (width / 16..width * 15 / 16).map(|x| screen.at(x, height * 93 / 100));
        let mut greys: Vec<_> = ramp.collect();
        greys.dedup();
        assert!(greys.is_sorted() && greys.len() >= 28, "{greys:06X?}");
    }
}

#[test]
fn touches_are_marked_and_swallowed_until_it_ends() {
    let panel = on_display([320, 240]);
    panel.ctl("test-pattern --no-wait").success();
    assert_eq!(panel.screen().count(YELLOW), 0);
    panel.tap([10, 100], &[]);
    panel.touch("down 150 5", &[]);
    // The project is centred, so its corner is at 80, 60.
    let screen = panel.screen();
    assert_eq!(
        [screen.at(90, 160), screen.at(230, 65), screen.at(240, 65)],
        [YELLOW; 3]
    );
    assert_ne!(screen.at(100, 160), YELLOW);
    panel.assert_displays(&screen);
    panel.host.send(&["A2 00"]);
    panel.tap([65535, 65535], &[]);
    panel.tap([10, 100], &[]);
    panel.ctl("test-pattern --off").success();
    panel.tap([10, 100], &["A2 00 31", "A2 00 30"]);
}

#[test]
fn its_end_reveals_what_was_drawn_or_held_meanwhile() {
    let drawn = Screen::blank().with([30, 40, 9, 9], RED);
    for (size, at) in [([160, 120], [0, 0]), ([200, 140], [20, 10])] {
        let panel = on_display(size);
        for (hold, beneath) in [("8E 01", &Screen::blank()), ("8E 00", &drawn)] {
            panel.ctl("test-pattern --no-wait").success();
            let pattern = panel.screen();
            assert_eq!(panel.host.ask(hold), "8E 00 00");
            panel.draw(&["80 00"]).assert_is(&pattern);
            panel.assert_displays(&pattern);
            panel.ctl("test-pattern --off").success();
            panel.assert_displays(&Screen::filled(size, BLACK).with_picture(at, beneath));
        }
    }
}

#[test]
fn it_ends_by_time_out_by_ctrl_c_and_from_elsewhere() {
    let panel = Panel::start(project());
    panel.ctl("test-pattern --seconds 1").success();
    panel.screen().assert_is(&Screen::blank());
    for is_interrupted in [true, false] {
        let mut command = panel.panelctl();
        let mut tool = Process::spawn(command.args(["test-pattern", "--seconds", "4294967295"]));
        tool.wait_for("Ctrl-C");
        panel.ctl("reload").success();
        assert_eq!(panel.screen().at(0, 0), WHITE);
        if is_interrupted {
            tool.stop_with(Signal::INT).success();
        } else {
            panel.ctl("test-pattern --off").success();
            tool.finish().success();
        }
        panel.screen().assert_is(&Screen::blank());
    }
}
