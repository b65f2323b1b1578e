//! A video's sound, and the decoder's runs with no picture.

use std::io::Read;
use std::process::Stdio;

use super::*;

/// The left channel of 16-bit stereo.
fn left(bytes: &[u8]) -> Vec<i16> {
    let pairs = bytes.chunks_exact(4);
    pairs
        .map(|pair| i16::from_le_bytes([pair[0], pair[1]]))
        .collect()
}

/// Expects ffmpeg's `sine`, which has an eighth of full scale, at 48 kHz.
#[track_caller]
fn assert_tone(samples: &[i16], hertz: f64, seconds: f64) {
    // A loaded machine may leave gaps, which are no part of the tone.
    let blocks = samples
        .chunks(48)
        .filter(|block| block.iter().any(|each| each.abs() > 1000));
    let tone: Vec<i16> = blocks.flatten().copied().collect();
    let length = tone.len() as f64 / 48_000.0;
    let rises = tone
        .windows(2)
        .filter(|pair| pair[0] < 0 && pair[1] >= 0)
        .count();
    let power = tone
        .iter()
        .map(|each| f64::from(*each).powi(2))
        .sum::<f64>()
        / tone.len() as f64;
    let (pitch, peak) = (rises as f64 / length, (2.0 * power).sqrt());
    assert!((length - seconds).abs() < 0.05, "{length} s");
    assert!((pitch / hertz - 1.0).abs() < 0.03, "{pitch} Hz");
    assert!((peak / 4096.0 - 1.0).abs() < 0.1, "a peak of {peak}");
}

#[test]
fn a_videos_sound_is_played_whole_whether_it_is_longer_or_shorter_than_the_picture() {
    for (picture, codecs, name) in [
        (0.4, H264, "a.mp4"),
        (1.6, "-c:v mpeg2video -c:a mp2", "a.mpg"),
    ] {
        let project = Project::new(&format!("video = [{{ id = 0, file = '{name}' }}]"));
        let sources = format!("-f lavfi -i color=red:160x120:d={picture} -f lavfi -i sine=880:d=1");
        ffmpeg(&project, &format!("{sources} {codecs} {name}"));
        let wav = project.path("heard.wav");
        let config = format!(
            "audio = {{ device = 'wav:{}', rate = 48000 }}",
            wav.display()
        );
        let panel = Bench::new(project).config(&config).start();
        let signals = panel.bus.signals();
        panel.host.send(&["FB 00"]);
        signals.wait_for("\"finished\"");
        let bench = panel.stop();
        assert_tone(
            &left(&ffmpeg(&bench.project, "-i heard.wav -f s16le -")),
            880.0,
            1.0,
        );
    }
}

#[test]
fn a_video_with_sound_repeats_with_no_output_to_play_it_on() {
    let project = Project::new("video = [{ id = 0, file = 'a.mp4', repeat = true }]");
    let sources =
        "-f lavfi -i color=red:160x120:d=0.4,negate=enable=gte(t\\,0.2) -f lavfi -i sine=d=0.4";
    ffmpeg(&project, &format!("{sources} {H264} a.mp4"));
    let panel = Panel::start(project);
    panel.host.send(&["FB 00"]);
    for color in [RED, 0x00FFFF].repeat(4) {
        wait_for(&panel, |screen| distance(screen.at(80, 60), color) < 40);
    }
}

#[test]
fn an_mp3_with_cover_art_decodes_alone_and_repeats_with_no_gap() {
    let project = Project::new("").solid("cover.png", [32, 32], RED);
    ffmpeg(
        &project,
        "-f lavfi -i sine=1000:d=1 -i cover.png -map 0 -map 1 -c:v copy a.mp3",
    );
    let once = left(&sound_decoder(&project, "a.mp3").output().unwrap().stdout);
    assert_tone(&once, 1000.0, 1.0);
    assert!(once.len().abs_diff(48_000) <= 2, "{}", once.len());

    let mut decoder = sound_decoder(&project, "a.mp3");
    let mut child = decoder
        .arg("--repeat")
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let mut bytes = vec![0; 3 * 48_000 * 4];
    child.stdout.take().unwrap().read_exact(&mut bytes).unwrap();
    child.wait().unwrap();
    let is_loud = |block: &[i16]| block.iter().any(|each| each.abs() > 2000);
    assert!(left(&bytes).chunks(48).all(is_loud));
}
