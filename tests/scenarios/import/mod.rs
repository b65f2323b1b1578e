//! `panelctl import`, on an ini written for these tests.

use std::ffi::OsStr;
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::symlink;
use std::path::Path;
use std::process::Command;

use image::codecs::gif::GifEncoder;
use image::{Frame, Rgb, RgbImage, Rgba, RgbaImage};

use crate::support::{Outcome, Scratch, in_repository, panelctl_test};

const INI: &str = include_str!("UartTFT.ini");

/// A folder `old` with numbered files, beside which the project `new` is made.
struct Site(Scratch);

impl Site {
    fn new() -> Self {
        let site = Self(Scratch::new());
        fs::create_dir_all(site.0.path("old/Pic")).unwrap();
        let path = |name| site.0.path(&format!("old/Pic/{name}"));
        for (name, (width, height), color) in [
            ("0_Home.bmp", (160, 120), [0, 0, 255]),
            ("1_设置.BMP", (160, 120), [0, 255, 0]),
            ("2.bmp", (10, 10), [255, 0, 0]),
            ("4.bmp", (4, 6), [255, 255, 255]),
            ("5.bmp", (4, 6), [255, 255, 0]),
            ("6.bmp", (10, 10), [255, 255, 0]),
        ] {
            let mut picture = RgbImage::from_pixel(width, height, Rgb(color));
            if name != "6.bmp" {
                picture.put_pixel(0, 0, Rgb([0; 3]));
            }
            picture.save(path(name)).unwrap();
        }
        let mut black = RgbaImage::from_pixel(10, 10, Rgba([0, 0, 0, 255]));
        black.put_pixel(0, 0, Rgba([0; 4]));
        black.save(path("3.png")).unwrap();
        let frames = [[0, 255, 255, 255], [255, 0, 255, 255]]
            .map(|color| Frame::new(RgbaImage::from_pixel(4, 4, Rgba(color))));
        let mut gif = GifEncoder::new(fs::File::create(path("GIF0.gif")).unwrap());
        gif.encode_frames(frames).unwrap();
        // Two silent samples at 8 kHz.
        let wav = b"RIFF\x28\0\0\0WAVEfmt \x10\0\0\0\x01\0\x01\0\x40\x1F\0\0\x80\x3E\0\0\x02\0\x10\0data\x04\0\0\0\0\0\0\0";
        fs::write(site.0.path("old/00 beep.wav"), wav).unwrap();
        site
    }

    fn panelctl(&self, arguments: &[&str]) -> Outcome {
        let mut command = Command::new(env!("CARGO_BIN_EXE_panelctl"));
        Outcome::of(command.args(arguments).current_dir(self.0.path("")))
    }

    fn import(&self, ini: impl AsRef<[u8]>, flags: &[&str]) -> Outcome {
        fs::write(self.0.path("old/UartTFT.ini"), ini).unwrap();
        self.panelctl(&[&["import", "old/UartTFT.ini", "-o", "new"], flags].concat())
    }

    fn manifest(&self) -> String {
        fs::read_to_string(self.0.path("new/panel.toml")).unwrap()
    }

    fn names(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.0.path(folder)).unwrap();
        let mut names: Vec<_> = entries
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    fn play(&self, scenario: &Path) {
        Outcome::of(&mut panelctl_test(&self.0.path("new"), scenario)).passed();
    }
}

/// The numbers of the lines that the terminal lists with this mark.
fn listed(outcome: &Outcome, mark: &str) -> Vec<usize> {
    let number = |line: &str| {
        let (number, note) = line.strip_prefix("old/UartTFT.ini:")?.split_once(": ")?;
        number.parse().ok().filter(|_| note.starts_with(mark))
    };
    let mut numbers: Vec<_> = outcome.stdout.lines().filter_map(number).collect();
    numbers.dedup();
    numbers
}

#[test]
fn an_imported_project_draws_the_frames_and_sends_the_events() {
    let site = Site::new();
    site.import(INI, &[]).passed();
    fs::remove_dir_all(site.0.path("old")).unwrap();
    assert_eq!(site.panelctl(&["check", "new"]).passed().stderr, "");
    site.play(&in_repository("tests/scenarios/import/frames.txt"));
    assert_eq!(
        site.names("new"),
        [
            "gifs",
            "panel.schema.json",
            "panel.toml",
            "pictures",
            "sounds"
        ]
    );
}

#[test]
fn the_ini_of_an_lt7689_gets_its_pictures_boxes_and_events() {
    let site = Site::new();
    let outcome = site.import(include_str!("lt7689.ini"), &[]).passed();
    assert!(
        outcome.stdout.contains("an LT7689's, since line 8"),
        "{}",
        outcome.stdout
    );
    assert_eq!(listed(&outcome, "NOT CONVERTED"), [23]);
    assert!(site.manifest().contains("`first_page = 1`, since"));
    assert_eq!(site.panelctl(&["check", "new"]).passed().stderr, "");
    site.play(&in_repository("tests/scenarios/import/lt7689.txt"));
}

#[test]
fn exactly_the_guessed_lines_are_listed_and_marked() {
    let site = Site::new();
    let outcome = site.import(INI, &["--font-size", "1=24"]).passed();
    let inferred = [
        3, 4, 13, 14, 15, 17, 21, 22, 23, 24, 25, 29, 30, 35, 36, 37, 38, 39, 40,
    ];
    assert_eq!(listed(&outcome, "INFERRED"), inferred);
    assert_eq!(listed(&outcome, "NOT CONVERTED"), [0; 0]);
    let manifest = site.manifest();
    let button = "\
# line 15: A0h #00: 2, 0, 140, 100, 0x80, 1, 0xBA, 4       // Next page
# INFERRED: the fields are read as picture, mode, x, y, opcode, nn
[[button]]
id = 0
name = \"next_page\"
file = \"pictures/002.bmp\"
at = [140, 100]
actions = [\"picture_1\", \"BA 04\"]
";
    assert!(manifest.contains(button), "{manifest}");
}

#[test]
fn what_would_fail_the_check_is_left_out_with_a_mark() {
    let site = Site::new();
    fs::write(site.0.path("old/Pic/7.bmp"), "no picture").unwrap();
    fs::write(site.0.path("old/0.mp3"), "no sound").unwrap();
    let ini = "[USERCMD]
        9Ah #00: 0x80, 0, 0x9A, 1, 0x80, 7, 0xB0, 0
        9Ah #01: 0x9A, 1
        80h #00: 1, 0, 0, 0
        80h #00: 0, 0, 0, 0
        80h #07: 7, 0, 0, 0
        80h #08: 8, 0, 0, 0
        C0h #00: 0, 0, 0, 0, 0, 0, 8, 8, 1, 0
        F6h #00: 1, 2, 3";
    let outcome = site.import(ini, &["--font-size", "0=200"]).passed();
    assert_eq!(listed(&outcome, "NOT CONVERTED"), [3, 5, 6, 7, 8, 9]);
    assert_eq!(listed(&outcome, "DIFFERS"), [2]);
    let manifest = site.manifest();
    for part in [
        "# NOT CONVERTED: it would fail the check: these macros form a cycle",
        "# NOT CONVERTED: 0.mp3: it would fail the check",
        "# NOT CONVERTED: line 4 defines",
        "# DIFFERS: the step 9A 01 is left out",
    ] {
        assert!(manifest.contains(part), "no {part:?} in:\n{manifest}");
    }
    assert_eq!(
        site.names("new"),
        ["panel.schema.json", "panel.toml", "pictures", "sounds"]
    );
    fs::write(site.0.path("green"), "pixel 80 60 #00ff00").unwrap();
    site.play(&site.0.path("green"));
}

#[test]
fn windows_paths_find_files_in_the_tree_and_none_outside() {
    let site = Site::new();
    let path = |name| site.0.path(name);
    fs::copy(path("old/Pic/2.bmp"), path("outside.bmp")).unwrap();
    symlink("../outside.bmp", path("old/link.bmp")).unwrap();
    symlink("..", path("old/up")).unwrap();
    // 温度.bmp, as unzip leaves it.
    let gbk_name = path("old").join(OsStr::from_bytes(b"\xCE\xC2\xB6\xC8.bmp"));
    fs::copy(path("old/Pic/2.bmp"), gbk_name).unwrap();
    let ini = format!(
        "PIC0 = D:\\Work\\oven\\PIC\\1_设置.bmp
        PIC1 = \".\\pic\\0_HOME.BMP\"
        C:\\温度.bmp
        PIC3 = ..\\outside.bmp
        PIC4 = {}
        PIC5 = link.bmp
        PIC6 = up/outside.bmp
        [USERCMD]
        80h #00: 0, 0, 0, 0, 2, 0, 0, 0",
        path("outside.bmp").display()
    );
    let outcome = site.import(ini, &[]).passed();
    assert_eq!(listed(&outcome, "NOT CONVERTED"), [4, 5, 6, 7]);
    assert_eq!(
        site.names("new/pictures"),
        ["000.bmp", "001-home.bmp", "002.bmp"]
    );
    let scenario = "send 80 00\npixel 159 119 #00ff00\npixel 5 5 #ff0000";
    fs::write(path("frames"), scenario).unwrap();
    site.play(&path("frames"));
}

#[test]
fn an_earlier_import_beside_the_ini_is_not_taken_for_its_pictures() {
    let site = Site::new();
    site.import(INI, &[]).passed();
    let first = site.manifest();
    fs::rename(site.0.path("new"), site.0.path("old/first")).unwrap();
    site.import(INI, &[]).passed();
    assert_eq!(site.manifest(), first);
}

#[test]
fn a_folder_with_something_in_it_is_refused_and_kept() {
    let site = Site::new();
    fs::create_dir(site.0.path("new")).unwrap();
    fs::write(site.0.path("new/panel.toml"), "mine").unwrap();
    site.import(INI, &[]).fails(1, &["not empty"]);
    assert_eq!(site.names("new"), ["panel.toml"]);
    assert_eq!(site.manifest(), "mine");
}

#[test]
fn a_failure_leaves_nothing() {
    let site = Site::new();
    site.import("[INFO]", &[]).fails(1, &["[USERCMD]"]);
    site.import(INI.repeat(1000), &[]).fails(1, &["1 MB"]);
    site.import(INI, &["--size", "wide"]).fails(2, &["480x272"]);
    // This one fails only at the check, once the files are copied.
    let late = ["import", "old/UartTFT.ini", "--size", "8000x8000", "-o"];
    (site.panelctl(&[&late[..], &["new/deep"]].concat())).fails(1, &["more pixels"]);
    assert_eq!(site.names(""), ["old"]);
    fs::create_dir(site.0.path("new")).unwrap();
    (site.panelctl(&[&late[..], &["new"]].concat())).fails(1, &["more pixels"]);
    assert_eq!(site.names("new"), [""; 0]);
}

#[test]
fn files_of_more_than_2_gb_are_refused_and_leave_nothing() {
    let site = Site::new();
    // It is sparse, and the pictures take the sum over the limit.
    let video = fs::File::create(site.0.path("old/0.mp4")).unwrap();
    video.set_len(2 << 30).unwrap();
    site.import(INI, &[]).fails(1, &["limit of 2 GB"]);
    assert_eq!(site.names(""), ["old"]);
}
