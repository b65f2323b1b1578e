//! What is shown against ffmpeg's own decode.

use super::stand_in::Decoder;
use super::*;

/// Three frames that differ all over, with a border that shows any shear or padding.
const SOURCE: &str = "hue=h=n*100,gblur=sigma=2,drawbox=c=white:t=4";

/// The least PSNR of two pictures that count as the same, in dB.
const ALIKE: f64 = 30.0;

fn psnr(a: &[u8], b: &[u8]) -> f64 {
    let errors = a
        .iter()
        .zip(b)
        .map(|(a, b)| u64::from(a.abs_diff(*b)).pow(2));
    10.0 * (255.0 * 255.0 * a.len() as f64 / errors.sum::<u64>() as f64).log10()
}

fn encode(project: &Project, size: &str, filters: &str, output: &str) {
    let source =
        format!("-f lavfi -i testsrc2=s=352x288:r=25 -vf scale={size},setsar=1,{SOURCE}{filters}");
    ffmpeg(project, &format!("{source} -frames:v 3 {output}"));
}

/// Expects the frames that ffmpeg gives for `name` in a window of `size`, and returns their times.
///
/// A running clock rightly drops frames on a slow machine. So the decoder alone must give each
/// frame of two rounds in order, and the daemon must show one while the clip is paused.
#[track_caller]
fn assert_shows(project: Project, name: &str, size: [u32; 2], fit: &str, filter: &str) -> Vec<u64> {
    let [width, height] = size;
    let raw = "-fps_mode passthrough -pix_fmt rgb24 -f rawvideo -";
    let reference = ffmpeg(&project, &format!("-i {name} -vf {filter} {raw}"));
    let expected: Vec<_> = reference.chunks((width * height * 3) as usize).collect();
    assert_eq!(expected.len(), 3);

    let decoder = Decoder::start(&project.path(name), size, fit);
    let mut times = Vec::new();
    for (index, expected) in expected.repeat(2).into_iter().enumerate() {
        let (time, frame) = decoder.frame();
        let score = psnr(expected, &frame.0);
        assert!(score >= ALIKE, "{name}, frame {index}: {score} dB");
        times.push(time);
    }
    assert!(times.is_sorted_by(|a, b| a < b), "{name}: {times:?}");
    drop(decoder);

    project.rewrite(
        &format!("width = {width}\nheight = {height}\nbackground = '#101821'"),
        &format!("video = [{{ id = 0, file = '{name}', repeat = true, fit = '{fit}' }}]"),
    );
    let panel = Panel::start(project);
    panel.host.write(&frames(["FB 00", "F8 01"]));
    let screen = wait_for(&panel, |screen| screen.at(1, 1) != BACKGROUND);
    let scores: Vec<_> = expected.iter().map(|each| psnr(each, &screen.0)).collect();
    let is_one_of_them = scores.iter().any(|score| *score >= ALIKE);
    assert!(is_one_of_them, "{name} on the screen: {scores:?} dB");
    times
}

#[track_caller]
fn assert_plays(size: [u32; 2], filters: &str, options: &str, name: &str) -> Vec<u64> {
    let (project, [width, height]) = (Project::new(""), size);
    encode(
        &project,
        &format!("{width}:{height}"),
        filters,
        &format!("{options} {name}"),
    );
    assert_shows(project, name, size, "contain", "null")
}

#[test]
fn every_codec_and_container_matches_ffmpeg() {
    for (options, name) in [
        (H264, "a.mp4"),
        (H264, "a.mkv"),
        (H264, "a.h264"),
        (H264, "a.ts"),
        ("-c:v h263 -q:v 2", "a.3gp"),
        ("-c:v mpeg1video -q:v 2", "a.mpg"),
        ("-c:v mpeg2video -q:v 2 -bf 1", "a.vob"),
        ("-c:v mpeg4 -q:v 2 -bf 1", "a.avi"),
    ] {
        let project = Project::new("");
        encode(&project, "176:144", "", &format!("{options} {name}"));
        // H.263's pixels are never square.
        assert_shows(project, name, [176, 144], "stretch", "null");
    }
}

#[test]
fn a_camcorders_transport_stream_and_one_that_starts_within_a_packet_match_ffmpeg() {
    for (name, lead) in [("a.m2ts", 0), ("a.ts", 77), ("a.m2ts", 191)] {
        let project = Project::new("");
        encode(&project, "176:144", "", &format!("{H264} {name}"));
        let whole = fs::read(project.path(name)).unwrap();
        project.write(name, [&whole[whole.len() - lead..], &whole].concat());
        assert_shows(project, name, [176, 144], "stretch", "null");
    }
}

#[test]
fn odd_sizes_show_their_visible_part_with_a_straight_border() {
    assert_plays([750, 133], "", "-c:v libx264 -pix_fmt yuv444p", "a.mp4");
    assert_plays([161, 122], "", "-c:v mpeg4 -q:v 2", "a.mp4");
    assert_plays([854, 480], "", H264, "a.mp4");
    assert_plays([480, 270], "", H264, "a.mp4");
}

#[test]
fn a_picture_of_1280_by_720_is_decoded_either_way_up() {
    for size in ["1280:720", "720:1280"] {
        let project = Project::new("");
        encode(&project, size, "", &format!("{H264} a.mp4"));
        let (_, frame) = Decoder::start(&project.path("a.mp4"), [160, 120], "contain").frame();
        assert!(frame.count(BLACK) < 160 * 120, "{size}");
    }
}

#[test]
fn a_variable_frame_rate_shows_every_frame() {
    let options = format!("{H264} -fps_mode vfr");
    let times = assert_plays([160, 120], ",setpts=N*N*3", &options, "a.mp4");
    assert_eq!(times[..3], [0, 120_000, 480_000]);
}

#[test]
fn colour_range_and_matrix_are_honoured() {
    assert_plays(
        [160, 120],
        ",scale=out_range=pc",
        &format!("{H264} -color_range pc"),
        "a.mp4",
    );
    assert_plays(
        [160, 120],
        ",scale=out_color_matrix=bt709",
        &format!("{H264} -colorspace bt709"),
        "a.mp4",
    );
}

#[test]
fn rotation_metadata_turns_the_picture() {
    for (angle, size) in [(90, [120, 160]), (180, [160, 120]), (270, [120, 160])] {
        let project = Project::new("");
        encode(&project, "160:120", "", &format!("{H264} plain.mp4"));
        ffmpeg(
            &project,
            &format!("-i plain.mp4 -c copy -metadata:s:v rotate={angle} a.mp4"),
        );
        assert_shows(project, "a.mp4", size, "contain", "null");
    }
}

#[test]
fn each_fit_scales_as_it_says_and_counts_the_pixels_shape() {
    for (source, shape, fit, filter) in [
        (
            "1280:720",
            "",
            "contain",
            "scale=320:180:flags=bilinear,pad=320:240:0:30",
        ),
        ("480:240", "", "cover", "crop=320:240"),
        ("160:240", "", "stretch", "scale=320:240:flags=bilinear"),
        (
            "160:120",
            ",setsar=2",
            "contain",
            "scale=320:120:flags=bilinear,pad=320:240:0:60",
        ),
    ] {
        let project = Project::new("");
        encode(&project, source, shape, &format!("{H264} a.mp4"));
        assert_shows(project, "a.mp4", [320, 240], fit, filter);
    }
}

#[test]
fn a_repeat_waits_for_the_picture_if_the_file_states_no_length_and_its_sound_is_shorter() {
    let project = Project::new("");
    // Matroska that is written to a pipe has no length in its header.
    let sources = "-f lavfi -i color=red:160x120:10:d=0.3 -f lavfi -i sine=d=0.05";
    let clip = ffmpeg(
        &project,
        &format!("{sources} {H264} -c:a mp2 -f matroska -"),
    );
    project.write("a.mkv", clip);
    let decoder = Decoder::start(&project.path("a.mkv"), [160, 120], "contain");
    let times = [(); 6].map(|()| decoder.frame().0);
    let is_even = |pair: &[u64]| (100_000..150_000).contains(&pair[1].saturating_sub(pair[0]));
    assert!(times.windows(2).all(is_even), "{times:?}");
}
