//! 81 and 84. ImageMagick makes the photos, and is the reference for scaling and turning them.

use std::fs;

use crate::support::*;

/// A frame over the whole screen, with a second for each photo in `media/photos`.
fn photo_frame() -> Project {
    let project = Project::new(
        "slideshow = [{ id = 0, folder = 'media:photos', at = [0, 0], interval_ms = 1000 }]",
    );
    fs::create_dir_all(project.path("media/photos")).unwrap();
    project
}

/// The words that make a picture with another colour in each corner.
fn corners(size: &str) -> String {
    format!(
        "( xc:red xc:lime +append ) ( xc:blue xc:white +append ) -append -filter triangle -resize {size}! -depth 8"
    )
}

/// The words that put a scaled picture in the middle of the screen, as `expected.png`.
const CENTRED: &str =
    "-background #101821 -gravity center -extent 160x120 -strip PNG24:expected.png";

fn listed(more: &str) -> Project {
    Project::new(&format!(
        "slideshow = [
            {{ id = 0, files = ['r.png', 'g.png', 'b.png'], at = [0, 0], interval_ms = 100 }},
            {more}
        ]
        picture = [{{ id = 0, items = [{{ file = 'page.png', at = [0, 0] }}] }}]"
    ))
    .solid("r.png", [20, 20], RED)
    .solid("g.png", [10, 10], GREEN)
    .solid("b.png", [20, 20], BLUE)
    .solid("page.png", [160, 120], YELLOW)
}

#[test]
fn listed_pictures_take_turns_over_the_paint_until_they_are_cancelled() {
    let round = timeline(&[(RED, 100), (GREEN, 100), (BLUE, 100)]);
    listed("").play(&format!(
        "send 80 00\nsnapshot\nsend 81 00\n{round}{round}
        wait 100ms\npixel 9 9 #00ff00\npixel 10 10 #ffff00
        send 84 00\nunchanged\nwait 1s\nunchanged"
    ));
}

#[test]
fn a_slideshow_replaces_itself_or_one_at_its_corner() {
    listed("{ id = 1, files = ['g.png'], at = [0, 0], interval_ms = 100 }").play(
        "send 81 00\nwait 250ms\nsend 81 00\npixel 15 15 #ff0000
        send 81 01\nwait 200ms\npixel 0 0 #00ff00\npixel 15 15 #101821",
    );
}

#[test]
fn stopping_all_erases_nothing_and_a_page_change_stops_both_kinds() {
    let project =
        listed("{ id = 0x81, folder = 'media:', at = [40, 0], size = [8, 8], interval_ms = 100 }")
            .solid("media/1.png", [4, 4], RED)
            .solid("media/2.png", [4, 4], GREEN);
    let stop = |(body, color)| {
        format!(
            "send 81 00\nsend 81 81\nwait 150ms\nsend {body}\nwait 100ms
            pixel 0 0 {color}\npixel 40 0 {color}\n"
        )
    };
    let stops = [
        ("9E 81", "#00ff00"),
        ("81 80", "#00ff00"),
        ("80 00", "#ffff00"),
    ];
    project.play(&stops.map(stop).concat());
}

#[test]
fn a_refusal_leaves_the_running_slideshow_alone() {
    listed(
        "{ id = 1, folder = 'media:gone', at = [0, 0], interval_ms = 100 },
        { id = 2, files = ['media:gone.png'], at = [0, 0], interval_ms = 100 }",
    )
    .play(
        "send 81 00
        send 81 01\nexpect 81 01 05
        send 81 02\nexpect 81 02 05
        send 81 03\nexpect 81 03 01
        send 84 03\nexpect 84 03 01
        send 81 00 00\nexpect 81 00 01
        send 84 01\nexpect 84 01 00
        pixel 0 0 #ff0000\nwait 100ms\npixel 0 0 #00ff00",
    );
}

#[test]
fn a_record_needs_either_files_or_a_folder_that_exists() {
    for (keys, fault) in [
        ("fit = 'cover'", "lacks `files`"),
        (
            "files = ['r.png'], folder = '.'",
            "both `files` and `folder`",
        ),
        ("folder = 'gone'", "there is no file \"gone\""),
        ("folder = 'r.png'", "cannot use \"r.png\""),
        ("folder = '../..'", "leaves the project's folder"),
    ] {
        let record = format!("{{ id = 1, at = [0, 0], interval_ms = 100, {keys} }}");
        listed(&record).check().failure(&[fault]);
    }
}

#[test]
fn each_fit_scales_up_and_down_as_another_program_does() {
    for size in [[480, 240], [20, 30]] {
        for (fit, geometry) in [("contain", ""), ("cover", "^"), ("stretch", "!")] {
            let keys = format!("at = [0, 0], interval_ms = 100, fit = '{fit}'");
            let project = Project::new(&format!(
                "slideshow = [{{ id = 0, files = ['in/a.png'], {keys} }}, {{ id = 1, folder = 'in', {keys} }}]"
            ))
            .picture("in/a.png", &Screen::pattern(size, 3));
            project.convert(&format!(
                "in/a.png -filter triangle -resize 160x120{geometry} {CENTRED}"
            ));
            // One step of RGB565.
            let check = "screen expected.png tolerance 9";
            project.play(&format!(
                "send 81 00\n{check}\nsend 84 00\nsend 81 01\n{check}"
            ));
        }
    }
}

#[test]
fn the_window_reaches_the_far_corner_unless_it_has_a_size() {
    let project = Project::new(
        "slideshow = [
            { id = 0, folder = 'in', at = [100, 20], interval_ms = 100 },
            { id = 1, folder = 'in', at = [10, 20], size = [50, 30], interval_ms = 100 },
        ]",
    )
    .solid("in/a.bmp", [7, 7], RED);
    let expected = Screen::blank()
        .with([100, 40, 60, 60], RED)
        .with([20, 20, 30, 30], RED);
    project.save("expected.png", &expected);
    project.play("send 81 00\nsend 81 01\nscreen expected.png");
}

#[test]
fn every_kind_of_photo_is_read_by_its_content() {
    for how in [
        "-sampling-factor 2x2 JPEG",
        "-sampling-factor 2x1 JPEG",
        "-interlace plane JPEG",
        "-colorspace gray JPEG",
        "-colorspace cmyk JPEG",
        "PNG24",
        "PNG48",
        "PNG8",
        "-colorspace gray PNG",
        "-interlace png PNG24",
        "-alpha set -channel A -evaluate set 50% +channel PNG32",
        "BMP3",
        "BMP2",
        "-colors 200 BMP3",
        "-alpha set BMP",
    ] {
        let project = photo_frame();
        project.convert(&format!("{} {how}:media/photos/a.dat", corners("667x333")));
        project.convert(&format!(
            "media/photos/a.dat -colorspace sRGB -filter triangle -resize 160x120 {CENTRED}"
        ));
        println!("{how}");
        project.play("send 81 00\nscreen expected.png tolerance 17");
    }
}

#[test]
fn each_of_the_eight_orientations_is_honoured() {
    let project = photo_frame();
    project.convert(&format!("{} plain.jpg", corners("600x300")));
    let plain = fs::read(project.path("plain.jpg")).unwrap();
    for orientation in 1..=8 {
        project.write("media/photos/a.jpg", with_orientation(&plain, orientation));
        project.convert(&format!(
            "media/photos/a.jpg -auto-orient +repage -filter triangle -resize 160x120 {CENTRED}"
        ));
        project.play("send 81 00\nscreen expected.png tolerance 17");
    }
}

#[test]
fn photos_go_round_in_name_order_past_bad_files_which_are_named_once() {
    let project = photo_frame()
        .solid("media/photos/e.png", [8, 6], BLUE)
        .solid("media/photos/a.bmp", [8, 6], RED)
        .solid("media/photos/c.png", [8, 6], GREEN)
        .solid("media/photos/.hidden.png", [8, 6], WHITE)
        .solid("media/photos/deeper/a.png", [8, 6], WHITE);
    for kind in ["jpg", "png", "bmp"] {
        project.save(&format!("whole.{kind}"), &Screen::pattern([64, 48], 1));
        let whole = fs::read(project.path(&format!("whole.{kind}"))).unwrap();
        project.write(&format!("media/photos/d.{kind}"), &whole[..whole.len() / 2]);
    }
    // More than one reading of the folder takes in.
    for number in 0..300 {
        project.write(&format!("media/photos/b{number}.txt"), "no photo");
    }
    let round = timeline(&[(RED, 1000), (GREEN, 1000), (BLUE, 1000)]);
    let notes = project.play(&format!("send 81 00\n{round}{round}"));
    assert_eq!(notes.matches("skipped").count(), 303, "{notes}");
    assert_eq!(notes.matches("damaged or cut off").count(), 3, "{notes}");
}

/// A daemon whose media folder is the project's `media`.
fn start(project: Project, config: &str) -> Panel {
    let config = format!(
        "media = {{ folder = {:?} }}\n{config}",
        project.path("media")
    );
    Bench::new(project).config(&config).start()
}

#[test]
fn the_daemon_shows_photos_that_are_added_and_limits_its_complaints() {
    let project = photo_frame();
    for number in 0..200 {
        project.write(&format!("media/photos/{number}.txt"), "no photo");
    }
    let panel = start(project, "");
    panel.host.send(&["81 00"]);
    panel.daemon.wait_for("not a PNG, JPEG, BMP or GIF");
    for (name, color) in [("b", RED), ("a", GREEN)] {
        let photo = Screen::filled([8, 6], color);
        panel
            .project
            .save(&format!("media/photos/{name}.png"), &photo);
        assert!(eventually(|| panel.screen().count(color) == 160 * 120));
    }
    assert!(panel.daemon.stderr().matches("skipped").count() < 100);
}

#[test]
fn twelve_megapixels_show_within_a_few_megabytes_unless_they_are_progressive() {
    let project = photo_frame();
    let write = |how| format!("-fill {how} -write");
    project.convert(&format!(
            "-size 4000x3000 -depth 8 xc:red -type truecolor -sampling-factor 2x2 -write media/photos/a.jpg
            ( +clone -interlace plane -write media/photos/b.jpg +delete ) -interlace none
            {} PNG24:media/photos/c.png {} BMP3:media/photos/d.bmp null:",
            write("lime -colorize 100"),
            write("blue -colorize 100"),
        ),
    );
    let panel = start(project, "limits = { decode_mb = 4 }");
    let before = panel.daemon.memory_kb("VmRSS");
    panel.host.send(&["81 00"]);
    for color in [RED, GREEN, BLUE] {
        assert!(eventually(|| distance(panel.screen().at(80, 60), color) < 9));
    }
    // One whole photo would take 24 MB, even in RGB565.
    let growth = panel.daemon.memory_kb("VmHWM").saturating_sub(before);
    assert!(growth < 16_000, "the photos took {growth} kB");
    let log = panel.daemon.wait_for("b.jpg");
    assert_mentions(&log, &["progressive JPEG", "4 MB of limits.decode_mb"]);
    assert_eq!(log.matches("skipped").count(), 1, "{log}");
}
