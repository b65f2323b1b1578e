//! Picture files of many kinds, against ImageMagick's reading of them.

use std::fs;

use image::{Rgba, RgbaImage};

use crate::support::*;

/// Odd, so that rows need padding and interlacing has ragged passes.
const SIZE: [u32; 2] = [37, 23];

fn project() -> Project {
    let pixel = |x: u32, y: u32| {
        Rgba([x * 7, y * 11, 255 - x * y % 256, (x * 8).min(255)].map(|v| v as u8))
    };
    Project::new("").picture("source.png", RgbaImage::from_fn(SIZE[0], SIZE[1], pixel))
}

/// Draws the file `picture`, and gives the screen and ImageMagick's pixels.
#[track_caller]
fn both_readings(panel: &Panel) -> (Screen, RgbaImage) {
    panel.project.rewrite(
        SCREEN,
        "picture = [{ id = 0, items = [{ file = 'picture', at = [0, 0] }] }]",
    );
    panel.ctl("reload").success();
    panel.host.hears(&["9A 00 00"]);
    panel
        .project
        .convert("picture -auto-orient -set colorspace sRGB PNG32:reference.png");
    (
        panel.draw(&["80 00"]),
        image::open(panel.project.path("reference.png"))
            .unwrap()
            .into_rgba8(),
    )
}

/// Expects opaque pixels to be within `tolerance`, and blended ones within a step and a half more.
#[track_caller]
fn assert_drawn_alike(panel: &Panel, tolerance: u8, kind: &str) {
    let (screen, reference) = both_readings(panel);
    for (x, y, color) in screen.pixels() {
        let [r, g, b, alpha] = reference
            .get_pixel_checked(x, y)
            .map_or([0; 4], |pixel| pixel.0);
        let expected = truncated(blend(Color::from_be_bytes([0, r, g, b]), BACKGROUND, alpha));
        let tolerance = tolerance + if matches!(alpha, 0 | 255) { 0 } else { 13 };
        assert!(
            distance(color, expected) <= tolerance,
            "{kind}: ({x}, {y}) is {color:06X}, not {expected:06X}"
        );
    }
}

#[test]
fn every_colour_type_and_depth_of_png_is_drawn_as_imagemagick_reads_it() {
    let panel = Panel::start(project());
    let grey = "-colorspace Gray";
    let kinds = [
        (0, &[1, 2, 4, 8, 16][..], format!("-alpha off {grey}")),
        (2, &[8, 16], "-alpha off".into()),
        (
            2,
            &[8],
            "-alpha off -fill red -fuzz 30% -opaque blue -fuzz 0 -transparent red".into(),
        ),
        (3, &[1], "-alpha off -colors 2".into()),
        (3, &[2], "-alpha off -colors 4".into()),
        (3, &[4], "-alpha off -colors 16".into()),
        (
            3,
            &[8],
            "-channel A -threshold 50% +channel -colors 200".into(),
        ),
        (4, &[8, 16], grey.into()),
        (6, &[8, 16], String::new()),
    ];
    for (color_type, depths, options) in kinds {
        for (depth, interlace) in depths.iter().flat_map(|&depth| [(depth, 0), (depth, 1)]) {
            let kind = format!(
                "{options} -depth {} -define png:color-type={color_type} -define png:bit-depth={depth} -define png:exclude-chunk=bKGD -interlace {}",
                if color_type == 3 { 8 } else { depth },
                ["none", "PNG"][usize::from(interlace)]
            );
            panel
                .project
                .convert(&format!("source.png {kind} PNG:picture"));
            let file = fs::read(panel.project.path("picture")).unwrap();
            assert_eq!(
                [file[24], file[25], file[28]],
                [depth, color_type, interlace],
                "{kind}"
            );
            assert_drawn_alike(&panel, 0, &kind);
        }
    }
}

#[test]
fn every_kind_of_bmp_is_drawn_as_imagemagick_reads_it() {
    let panel = Panel::start(project());
    for kind in [
        "-alpha off BMP2",
        "-alpha off -colors 16 -type Palette BMP2",
        "-alpha off -monochrome BMP3",
        "-alpha off -colors 16 -type Palette BMP3",
        "-alpha off -colors 200 -type Palette -compress None BMP3",
        "-alpha off -colors 200 -type Palette -compress RLE BMP3",
        "-alpha off BMP3",
        "-alpha off -define bmp:subtype=RGB565 BMP",
        "-alpha off -define bmp:subtype=RGB555 BMP",
        "-alpha off BMP",
        "BMP",
    ] {
        panel.project.convert(&format!("source.png {kind}:picture"));
        assert_drawn_alike(&panel, 0, kind);
    }
}

#[test]
fn every_kind_of_jpeg_is_drawn_much_as_imagemagick_reads_it() {
    let panel = Panel::start(project());
    for kind in [
        "-sampling-factor 4:4:4",
        "-sampling-factor 4:2:0",
        "-interlace JPEG",
        "-colorspace Gray",
    ] {
        panel.project.convert(&format!(
            "-size 37x23 gradient:orange-navy {kind} JPEG:picture"
        ));
        // Decoders may round differently, which truncation can make a whole step.
        assert_drawn_alike(&panel, 9, kind);
    }
}

#[test]
fn a_jpeg_is_turned_as_its_exif_orientation_says() {
    let corners = Screen::filled([48, 32], BLACK)
        .with([0, 0, 16, 16], RED)
        .with([32, 0, 16, 16], GREEN);
    let panel = Panel::start(Project::new("").picture("plain.jpg", &corners));
    let plain = fs::read(panel.project.path("plain.jpg")).unwrap();
    for orientation in 1..=8 {
        let turned = with_orientation(&plain, orientation);
        panel.project.write("picture", turned);
        assert_drawn_alike(&panel, 9, &format!("orientation {orientation}"));
        assert_eq!(
            panel.screen().ink()[2],
            if orientation < 5 { 48 } else { 32 }
        );
    }
}

#[test]
fn a_picture_is_read_by_its_content_and_not_its_extension() {
    let project = Project::new("picture = [{ id = 0, items = [{ file = 'a.jpg', at = [0, 0] }] }]")
        .solid("a.bmp", [9, 9], RED);
    fs::rename(project.path("a.bmp"), project.path("a.jpg")).unwrap();
    Panel::start(project)
        .draw(&["80 00"])
        .assert_is(&Screen::blank().with([0, 0, 9, 9], RED));
}

#[test]
fn an_empty_cut_off_or_damaged_file_is_refused_by_name() {
    for name in ["a.png", "a.bmp", "a.jpg"] {
        let project = Project::new(&format!("image = [{{ id = 0, file = '{name}' }}]"));
        let project = project.picture(name, &Screen::pattern(SIZE, 1));
        project.check().success();
        let whole = fs::read(project.path(name)).unwrap();
        let scrambled: Vec<u8> = whole
            .iter()
            .copied()
            .take(12)
            .chain(noise(1))
            .take(whole.len())
            .collect();
        for file in [
            &[][..],
            &whole[..20],
            &whole[..whole.len() * 3 / 4],
            &scrambled,
        ] {
            project.write(name, file);
            project.check().failure(&["panel.toml:2:", name]);
        }
    }
}

#[test]
fn a_jpeg_needs_its_own_end_and_may_have_a_trailer() {
    let project = Project::new("image = [{ id = 0, file = 'a.jpg' }]");
    let project = project.picture("a.jpg", &Screen::pattern(SIZE, 1));
    let plain = fs::read(project.path("a.jpg")).unwrap();
    // A segment with an end marker inside, as a thumbnail has.
    let photo = [&plain[..2], &bytes("FF E5 00 06 FF D8 FF D9"), &plain[2..]].concat();
    project.write("a.jpg", [&photo[..], b"a camera's notes"].concat());
    project.check().success();
    project.write("a.jpg", &photo[..photo.len() - 100]);
    project.check().failure(&["a.jpg", "cut off"]);
}
