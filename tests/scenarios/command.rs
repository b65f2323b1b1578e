//! What makes `panelctl test` pass or fail, and what it then says and writes.

use std::fs;

use image::{Rgb, RgbImage};

use crate::support::*;

const MAGENTA: Rgb<u8> = Rgb([255, 0, 255]);

#[test]
fn a_reply_of_success_may_be_expected_or_not() {
    play_text("send 80 00\nsend BE\nsend 80 01\nexpect 80 01 00\nexpect nothing").passed();
    play_text("expect 9A 00 00\nsend BD\nexpect 9A 00 00\nsend BF\nexpect BF ?? ...").passed();
}

#[test]
fn a_refusal_that_nothing_expects_fails_at_its_line_with_its_reason() {
    let parts = ["ui.scenario:2:", "no picture 99", "expect 80 63 01"];
    play_text("wait 1s\nsend 80 63\nsend 80 00").fails(1, &parts);
    play_text("wait 1s\nsend 80 63\npixel 0 0 #000000").fails(1, &parts);
}

#[test]
fn an_event_that_nothing_expects_fails_in_words() {
    let tap = "show button\ntap 160 100\n";
    let released = "A0 00 30 (button 0 (button) released)";
    play_text(format!("{tap}expect A0 00 31")).fails(1, &[":2:", released]);
    play_text(format!("{tap}expect A0 00 30")).fails(1, &[":3:", released, "pressed"]);
    play_text(format!("{tap}expect nothing")).fails(1, &["expected nothing", "pressed"]);
}

#[test]
fn each_check_can_fail() {
    for (text, complaint) in [
        ("wait 1s\nexpect A0 00 31", "but got nothing"),
        ("send CD 00\nexpect CD 01 00", "but got CD 00 00"),
        ("send CD 00\nexpect CD ??", "but got CD 00 00"),
        ("send CD 00\nexpect user CD 00 00", "but got CD 00 00"),
        ("send 80 00\nwait 1s\nexpect 80 00 00", "but got nothing"),
        (
            "show right\ndrag 20 25 70 25\nexpect last 94 00 00",
            "but got 94 00 32",
        ),
        ("pixel 5 6 #ff0000", "expected #ff0000 at 5, 6"),
        ("pixel 5 6 not #000000", "anything but #000000"),
        ("pixel 5 6 #100000 tolerance 15", "but got #000000"),
        ("snapshot\nchanged", "there is none"),
        ("snapshot\nshow patch\nunchanged", "800 pixel(s) differ"),
        ("send BA 03\nbacklight 15", "it is at 3"),
        ("send 8B\nwait 1min\nexpect 8B 00 01", "expect failed 8B"),
    ] {
        play_text(text).fails(1, &[complaint]);
    }
    play_text("pixel 5 6 #100000 tolerance 16").passed();
}

#[test]
fn a_mismatch_writes_the_actual_picture_and_marks_the_difference() {
    let scratch = Scratch::new();
    let black = RgbImage::new(200, 120);
    black.save(scratch.path("a.png")).unwrap();
    scratch.play("screen a.png", &[]).passed();
    let words = "800 pixel(s) differ; the first, at 20, 20, is #ffff00 instead of #000000";
    for (flags, folder) in [(&[][..], ""), (&["--output", "out"], "out/")] {
        let [actual, diff] = ["actual", "diff"].map(|what| format!("{folder}a.{what}.png"));
        (scratch.play("show patch\nscreen a.png", flags)).fails(1, &[words, &actual, &diff]);
        let open = |name: &str| image::open(scratch.path(name)).unwrap().into_rgb8();
        assert_eq!(open(&actual)[(20, 20)], Rgb([255, 255, 0]));
        for (x, y, pixel) in open(&diff).enumerate_pixels() {
            let is_patch = (20..60).contains(&x) && (20..40).contains(&y);
            assert_eq!(*pixel == MAGENTA, is_patch);
        }
        assert_eq!(open("a.png"), black);
    }
}

#[test]
fn update_writes_a_region_that_then_passes() {
    let scratch = Scratch::new();
    let text = "show patch\nscreen 'new/a.png' region 20 20 40 20".replace('\'', "\"");
    scratch
        .play(&text, &[])
        .fails(1, &["no such file", "--update"]);
    scratch.play(&text, &["--update"]).passed();
    let written = image::open(scratch.path("new/a.png")).unwrap().into_rgb8();
    assert_eq!(written, RgbImage::from_pixel(40, 20, Rgb([255, 255, 0])));
    scratch.play(&text, &[]).passed();
    (scratch.play("screen new/a.png", &[])).fails(1, &["it is 40x20", "200x120"]);
    fs::write(scratch.path("new/a.png"), "not a picture").unwrap();
    scratch.play(&text, &[]).fails(1, &["cannot compare"]);
}

#[test]
fn update_does_not_hide_two_steps_that_disagree_about_one_file() {
    let text = "screen a.png\nshow patch\nscreen a.png";
    Scratch::new().play(text, &["--update"]).fails(1, &[":3:"]);

    let scratch = Scratch::new();
    fs::create_dir(scratch.path("more")).unwrap();
    fs::write(scratch.path("more/next"), "show patch\nscreen ../a.png").unwrap();
    (scratch.play("screen a.png", &["more/next", "--update"]))
        .fails(1, &["more/next:2:", "an earlier step"]);
}

/// A project of 8x8 whose pictures 0 and 1 are `art.png` and `media:card.png`, both magenta.
fn project_with_art() -> Scratch {
    let scratch = Scratch::new();
    let manifest = "format = 1
        screen = { width = 8, height = 8 }
        picture = [
            { id = 0, items = [{ file = 'Art.PNG', at = [0, 0] }] },
            { id = 1, items = [{ file = 'media:card.png', at = [0, 0] }] },
        ]";
    fs::write(scratch.path("panel.toml"), manifest).unwrap();
    fs::create_dir(scratch.path("media")).unwrap();
    for name in ["art.png", "media/card.png"] {
        let picture = RgbImage::from_pixel(8, 8, MAGENTA);
        picture.save(scratch.path(name)).unwrap();
    }
    scratch
}

#[test]
fn update_leaves_the_projects_own_pictures_alone() {
    let scratch = project_with_art();
    let update = |text: &str| {
        fs::write(scratch.path("ui.scenario"), text).unwrap();
        let mut command = panelctl_test(&scratch.path(""), &scratch.path("ui.scenario"));
        Outcome::of(command.arg("--update"))
    };
    for name in ["art.png", "media/card.png"] {
        let before = fs::read(scratch.path(name)).unwrap();
        update(&format!("screen {name}")).fails(1, &["the project draws that file"]);
        assert_eq!(fs::read(scratch.path(name)).unwrap(), before);
    }
    update("send 80 00\nscreen art.png\nscreen other.png").passed();
}

#[test]
fn the_media_folder_is_found_when_the_manifest_is_named_in_place_of_its_folder() {
    let scratch = project_with_art();
    let scenario = scratch.path("ui.scenario");
    fs::write(&scenario, "send 80 01\npixel 0 0 #ff00ff").unwrap();
    Outcome::of(&mut panelctl_test(&scratch.path("panel.toml"), &scenario)).passed();
}

#[test]
fn two_mismatches_of_one_name_each_keep_their_picture() {
    let scratch = Scratch::new();
    fs::create_dir(scratch.path("more")).unwrap();
    fs::write(scratch.path("more/next"), "screen a.png").unwrap();
    let [first, second] = ["out/a.actual.png", "out/a.2.actual.png"];
    let flags = ["more/next", "--output", "out"];
    (scratch.play("show patch\nscreen a.png", &flags)).fails(1, &[first, second]);
    let patch = |name| image::open(scratch.path(name)).unwrap().into_rgb8()[(20, 20)].0;
    assert_eq!([first, second].map(patch), [[255, 255, 0], [0; 3]]);
}

#[test]
fn each_scenario_starts_cold_and_one_failure_does_not_stop_the_rest() {
    let scratch = Scratch::new();
    fs::write(scratch.path("next"), "pixel 0 0 #000000").unwrap();
    let outcome = scratch.play("show blue_page\nsend 80 63", &["next"]);
    let verdicts = "FAILED  ui.scenario\nok      next\n1 passed, 1 failed\n";
    assert_eq!((outcome.code, &*outcome.stdout), (Some(1), verdicts));
}

#[test]
fn endless_waiting_is_cut_short() {
    play_text("show in_left\nwait 24h\nwait 24h").passed();
    play_text("show roll_small\nwait 24h").fails(1, &[":2:", "100000 times"]);
}

#[test]
fn the_trace_has_whole_frames_with_text_in_the_projects_encoding() {
    let text = "send 80 00\nwait 1.5s\nsend C0 00 \"温\"";
    let trace = Scratch::new().play(text, &["--trace"]).passed().stdout;
    // The first is a published frame, and CE C2 is GBK.
    for line in [
        "0.000  host   AA 80 00 1B 98 E4 1B 11 EE  picture 0 (blue_page)\n",
        "1.500  host   AA C0 00 CE C2 ",
    ] {
        assert!(trace.contains(line), "{trace}");
    }
}

#[test]
fn flags_stand_in_for_the_config() {
    let scratch = Scratch::new();
    let picture = RgbImage::from_pixel(8, 8, MAGENTA);
    picture.save(scratch.path("absent.png")).unwrap();
    let media = "send 9F 7F \"A\"\npixel 0 0 #ff00ff";
    scratch.play(media, &[]).fails(1, &["9F 7F 05"]);
    scratch.play(media, &["--media", "."]).passed();

    // With no font for them, two characters are the same box.
    let chinese = "show label 温\nsnapshot\nshow label 度\nchanged";
    scratch.play(chinese, &[]).fails(1, &[":4:"]);
    scratch.play(chinese, &["--font", CHINESE_FONT]).passed();

    let user = "send 7F 01 02\nexpect 7F 01 00\n";
    let flags = ["--user-commands"];
    scratch
        .play(user, &flags)
        .fails(1, &["expect user 7F 01 02"]);
    (scratch.play(format!("{user}expect user 7F 01 02"), &flags)).passed();
}

#[test]
fn what_cannot_be_used_is_named_and_exits_with_2() {
    let scratch = Scratch::new();
    for (flags, complaint) in [
        (&["absent"][..], "cannot read absent"),
        (&["."], "is a folder"),
        (&["--font", "ui.scenario"], "cannot use the font"),
        (&["--media", "absent"], "is no folder"),
    ] {
        scratch.play("wait 1s", flags).fails(2, &[complaint]);
    }
    let mut no_project = panelctl_test(&scratch.path(""), &scratch.path("ui.scenario"));
    Outcome::of(&mut no_project).fails(2, &["not a usable project"]);
}
