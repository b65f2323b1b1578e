//! Pictures and GIFs.

use std::fs;

use gif::{Encoder, Frame};

use super::*;

const IMAGE: &str = "image = [{ id = 0, file = 'a.png' }]";
const GIF: &str = "gif = [{ id = 0, file = 'a.gif', at = [0, 0], repeat = false }]";

/// A small file whose header claims `side` pixels each way.
fn claiming(extension: &str, side: u16) -> Vec<u8> {
    let name = format!("a.{extension}");
    let project = Project::new("").solid(&name, [8, 8], RED);
    let mut file = fs::read(project.path(&name)).unwrap();
    match extension {
        "bmp" => file[18..26].copy_from_slice(&u32::from(side).to_le_bytes().repeat(2)),
        "gif" => file[6..10].copy_from_slice(&side.to_le_bytes().repeat(2)),
        "jpg" => {
            let frame = file.windows(2).position(|pair| pair == [0xFF, 0xC0]);
            file[frame.unwrap() + 5..][..4].copy_from_slice(&side.to_be_bytes().repeat(2));
        }
        _ => {
            // The header has a checksum.
            file.clear();
            let encoder = png::Encoder::new(&mut file, side.into(), side.into());
            let mut writer = encoder.write_header().unwrap();
            writer.write_chunk(png::chunk::IDAT, &[0x78, 0x9C]).unwrap();
        }
    }
    file
}

/// A black GIF that ends with a white frame.
fn film(side: u16, frames: usize) -> Vec<u8> {
    let mut encoder = Encoder::new(Vec::new(), side, side, &[0, 0, 0, 255, 255, 255]).unwrap();
    for number in 1..=frames {
        let pixels = vec![u8::from(number == frames); usize::from(side).pow(2)];
        let mut frame = Frame::from_indexed_pixels(side, side, pixels, None);
        frame.delay = 2;
        encoder.write_frame(&frame).unwrap();
    }
    encoder.into_inner().unwrap()
}

#[test]
fn a_picture_may_have_8192_px_a_side_and_no_more() {
    check(&Project::new(IMAGE).solid("a.png", [8192, 1], RED)).success();
    check(&Project::new(IMAGE).solid("a.png", [1, 8193], RED)).failure(&["a.png", "8192"]);
}

#[test]
fn a_photo_may_have_8192_px_a_side_and_no_more() {
    let frame =
        "slideshow = [{ id = 0, folder = 'media:photos', at = [0, 0], interval_ms = 1000 }]";
    let project = Project::new(frame)
        .solid("media/photos/a.png", [8193, 64], RED)
        .solid("media/photos/b.png", [8192, 64], GREEN);
    project.write("a.scenario", "snapshot\nsend 81 00\nwait 100ms\nchanged");
    let notes = ctl(&project, "test . a.scenario").success();
    assert_mentions(&notes, &["a.png", "the limit is 8192"]);
    assert_eq!(notes.matches("skipped").count(), 1, "{notes}");
}

#[test]
fn a_claim_of_60000_px_a_side_is_refused_in_each_format_and_for_each_use() {
    let scaled =
        "slideshow = [{ id = 0, files = ['a.png'], at = [0, 0], size = [9, 9], interval_ms = 9 }]";
    for records in [IMAGE, scaled] {
        let project = Project::new(records);
        for extension in ["png", "jpg", "bmp", "gif"] {
            // Formats are known by their content.
            project.write("a.png", claiming(extension, 60_000));
            // A JPEG that is scaled as it is decoded has only the limit on memory.
            let cause = match (records == scaled, extension) {
                (true, "jpg") => "24 MB of limits.decode_mb",
                _ => "60000x60000, and the limit is 8192",
            };
            check(&project).failure(&["a.png", cause]);
        }
    }
}

#[test]
fn a_picture_may_take_24_mb_to_decode_and_no_more() {
    let project = Project::new(IMAGE);
    // Three bytes for each pixel as it is read, and three as it is converted.
    let with_height = |height| {
        project.save("a.bmp", image::RgbImage::new(2048, height));
        fs::rename(project.path("a.bmp"), project.path("a.png")).unwrap();
        check(&project)
    };
    with_height(2048).success();
    with_height(2049).failure(&["24 MB of limits.decode_mb"]);
    for extension in ["png", "jpg", "bmp", "gif"] {
        project.write("a.png", claiming(extension, 8192));
        check(&project).failure(&["24 MB of limits.decode_mb"]);
    }
}

#[test]
fn a_gif_may_have_5000_frames_and_no_more() {
    let project = Project::new(GIF);
    project.write("a.gif", film(2, 5000));
    let steps = "send 88 00\nwait 99960ms\npixel 0 0 #000000\nwait 20ms\npixel 0 0 #ffffff";
    project.write("a.scenario", steps);
    ctl(&project, "test . a.scenario").success();
    project.write("a.gif", film(2, 5001));
    check(&project).failure(&["a.gif", "more than 5000 frames"]);
}

#[test]
fn a_gif_may_take_13_bytes_of_24_mb_for_each_pixel() {
    let (project, side) = (Project::new(GIF), ((24u32 << 20) / 13).isqrt() as u16);
    project.write("a.gif", film(side, 1));
    check(&project).success();
    project.write("a.gif", film(side + 1, 1));
    check(&project).failure(&["a.gif", "24 MB of limits.decode_mb"]);
}

#[test]
fn a_glyph_that_overflows_the_cache_is_held_once_however_long_the_text() {
    let records = "glyph_text = [{ id = 0, opcode = 0x9F, at = [0, 0], glyphs = { 0 = 'a.png' } }]";
    let bench = Bench::new(Project::new(records).solid("a.png", [1024, 600], RED));
    let panel = bench.config("limits.picture_cache_mb = 1").capped().start();
    let screen = panel.draw(&[&format!("9F 00 '{}'", "0".repeat(4094))]);
    screen.assert_is(&Screen::filled([160, 120], RED));
}

#[test]
fn a_scaled_jpeg_may_be_a_file_of_24_mb_and_no_more() {
    let records =
        "slideshow = [{ id = 0, files = ['a.jpg'], at = [0, 0], size = [9, 9], interval_ms = 9 }]";
    let project = Project::new(records).solid("a.jpg", [8, 8], RED);
    let plain = fs::read(project.path("a.jpg")).unwrap();
    let with_length = |length: usize| {
        // Any number of these may stand before a marker.
        let filler = vec![0xFF; length - plain.len()];
        project.write("a.jpg", [&plain[..2], &filler, &plain[2..]].concat());
        check(&project)
    };
    with_length(24 << 20).success();
    with_length((24 << 20) + 1).failure(&["24 MB of limits.decode_mb"]);
}

#[test]
fn a_small_jpeg_that_claims_a_large_picture_is_refused_before_it_is_decoded() {
    let scaled =
        "slideshow = [{ id = 0, files = ['a.png'], at = [0, 0], size = [9, 9], interval_ms = 9 }]";
    for (records, side) in [(IMAGE, 2000), (scaled, 8000)] {
        let project = Project::new(records);
        project.write("a.png", claiming("jpg", side));
        check(&project).failure(&["a.png", "too little data for its size"]);
    }
}
