//! The kinds of file.

use super::*;

#[test]
fn every_kind_of_file_keeps_its_pitch_length_and_level() {
    let kinds = [
        ("u8.wav", 8_000, 1, "-c:a pcm_u8"),
        ("s16.wav", 44_100, 2, ""),
        ("s24.wav", 96_000, 2, "-c:a pcm_s24le"),
        ("s32.wav", 192_000, 1, "-c:a pcm_s32le"),
        ("float.wav", 48_000, 2, "-c:a pcm_f32le"),
        ("mulaw.wav", 11_025, 1, "-c:a pcm_mulaw"),
        ("alaw.wav", 16_000, 1, "-c:a pcm_alaw"),
        ("ima.wav", 44_100, 2, "-c:a adpcm_ima_wav"),
        ("ms.wav", 44_100, 2, "-c:a adpcm_ms"),
        ("surround.wav", 48_000, 6, ""),
        ("unsized.wav", 22_050, 1, "-seekable 0"),
        ("mpeg1.mp3", 44_100, 2, "-b:a 192k"),
        ("mpeg2.mp3", 22_050, 1, "-q:a 2"),
        ("mpeg25.mp3", 8_000, 1, "-q:a 2"),
    ];
    let mut project = Project::new(&records("sound", &kinds.map(|kind| kind.0)));
    for (name, rate, channels, options) in kinds {
        let formula = vec![tone(1000, 0.5); channels].join("|");
        project = project.sound(name, &formula, rate, 0.3, options);
    }
    let studio = Studio::new(project);
    for (id, (name, ..)) in kinds.into_iter().enumerate() {
        let heard = studio.play("sound", id, "finished").sound();
        // ADPCM fills its last block with silence, and rings into it.
        assert_near(heard.seconds(), 0.3, 0.004, &format!("{name}'s length"));
        assert_near(heard.level(1000), 0.5, 0.02, &format!("{name}'s level"));
    }
    studio.panel.host.hears(&[]);
}

#[test]
fn stereo_at_the_mixers_rate_comes_out_sample_for_sample() {
    let formula = [tone(440, 0.9), tone(700, 0.3)].join("|");
    let project = Project::new(&records("music", &["a.wav"]));
    let studio = Studio::new(project.sound("a.wav", &formula, 44_100, 0.205, ""));
    studio.panel.host.send(&["F9 00"]);
    studio.ends(&["music 0 finished"]);
    let sources = Wave::open(&studio.panel.project.path("a.wav"));
    for (heard, source) in studio.take().iter().zip(sources) {
        assert!(heard.sound().0 == source.sound().0);
    }
}

#[test]
fn cover_art_is_passed_over_and_takes_no_memory() {
    let project = Project::new(&records("music", &["plain.mp3", "art.mp3"]));
    // Noise does not compress, and is full of bytes that look like the start of a frame.
    let pixels = noise(1).take(3 * 2000 * 2000).collect();
    let art = "-i art.bmp -map 0 -map 1 -c:v copy -q:a 2";
    let project = project
        .picture(
            "art.bmp",
            image::RgbImage::from_raw(2000, 2000, pixels).unwrap(),
        )
        .sound("plain.mp3", &tone(500, 0.5), 44_100, 0.3, "")
        .sound("art.mp3", &tone(500, 0.5), 44_100, 0.3, art);
    assert!(fs::metadata(project.path("art.mp3")).unwrap().len() > 12_000_000);
    let studio = Studio::new(project);
    studio.play("music", 0, "finished");
    let before = studio.panel.daemon.memory_kb("VmHWM");
    let heard = studio.play("music", 1, "finished").sound();
    assert_near(heard.seconds(), 0.3, 0.002, "the length");
    assert_near(heard.level(500), 0.5, 0.02, "the level");
    assert!(studio.panel.daemon.memory_kb("VmHWM") < before + 4000);
}

#[test]
fn an_mp3_of_varying_bit_rate_with_no_length_in_its_header_plays_to_its_end() {
    let formula = format!("if(lt(t,0.5),random(0)-0.5,{})", tone(500, 0.5));
    let project = Project::new(&records("music", &["a.mp3"]));
    let project = project.sound("a.mp3", &formula, 44_100, 1.5, "-q:a 2 -write_xing 0");
    let heard = Studio::new(project).play("music", 0, "finished");
    let levels = heard.levels(500);
    let tone = levels.iter().filter(|level| **level > 0.45).count();
    assert!((19..=20).contains(&tone), "{levels:?}");
}

#[test]
fn mp3_files_that_were_joined_play_one_after_the_other() {
    let pixels = noise(1).take(3 * 200 * 200).collect();
    let art = "-i art.bmp -map 0 -map 1 -c:v copy -q:a 2";
    let project = Project::new(&records("music", &["joined.mp3"]))
        .picture(
            "art.bmp",
            image::RgbImage::from_raw(200, 200, pixels).unwrap(),
        )
        .sound(
            "a.mp3",
            &tone(500, 0.5),
            44_100,
            0.3,
            "-write_id3v1 1 -metadata title=A",
        )
        .sound("b.mp3", &tone(900, 0.5), 44_100, 0.2, art)
        .sound("c.mp3", &tone(700, 0.5), 44_100, 0.2, "-id3v2_version 0")
        .sound("other.mp3", &tone(700, 0.5), 22_050, 0.2, "");
    let read = |name| fs::read(project.path(name)).unwrap();
    let [a, b, c, other] = ["a.mp3", "b.mp3", "c.mp3", "other.mp3"].map(read);
    let parts = ["a.mp3", "b.mp3", "c.mp3"].map(|name| decoded_by_ffmpeg(&project, name).0);
    project.write("joined.mp3", [&a[..], &b, &c].concat());
    let studio = Studio::new(project);
    let heard = studio.play("music", 0, "finished");
    assert_sounds_like(&heard, &Wave(parts.concat()), 0.02, "joined.mp3");

    let (panel, junk) = (&studio.panel, noise(2).take(50_000).collect());
    panel
        .project
        .write("joined.mp3", [a.clone(), junk].concat());
    let heard = studio.play("music", 0, "finished");
    assert_sounds_like(&heard, &Wave(parts[0].clone()), 0.02, "before junk");

    panel.project.write("joined.mp3", [a, other].concat());
    studio.play("music", 0, "failed");
    panel.daemon.wait_for("different rates or channels");
}

#[test]
fn a_wav_with_an_unusual_header_plays_as_in_ffmpeg() {
    // The coding, and the length and bits of the new format chunk.
    let kinds = [
        ("pcm_alaw", 16, 8),
        ("pcm_mulaw", 20, 8),
        ("pcm_s16le", 20, 16),
        ("pcm_s16le", 16, 12),
        ("pcm_f32le", 20, 32),
        ("pcm_s24le", 16, 20),
    ];
    let project = Project::new(&records("sound", &["a.wav"]));
    let studio = Studio::new(project.sound("a.wav", "0", 44_100, 0.1, ""));
    let project = &studio.panel.project;
    let plays_as_in_ffmpeg = |file: Vec<u8>, what: &str| {
        project.write("a.wav", file);
        let heard = studio.play("sound", 0, "finished");
        assert_sounds_like(&heard, &decoded_by_ffmpeg(project, "a.wav"), 0.0001, what);
    };
    let plain = |coding| {
        let options = format!("-c:a {coding} -bitexact");
        let source = Project::new("").sound("a.wav", &tone(1000, 0.5), 44_100, 0.1, &options);
        fs::read(source.path("a.wav")).unwrap()
    };
    for (coding, length, bits) in kinds {
        let file = plain(coding);
        let mut format = file[20..36].to_vec();
        if format[..2] == [0xFE, 0xFF] {
            // The extensible form has the coding further on.
            format[..2].copy_from_slice(&file[44..46]);
        }
        format[14] = bits;
        format.resize(length, 0);
        let header = [&file[..16], &(length as u32).to_le_bytes(), &format].concat();
        let rest = &file[20 + usize::from(file[16])..];
        plays_as_in_ffmpeg(
            [&header, rest].concat(),
            &format!("{coding} {length} {bits}"),
        );
    }
    // A recorder that was stopped before it could fill in the length.
    let mut file = plain("pcm_s16le");
    file[40..44].fill(0);
    plays_as_in_ffmpeg(file.clone(), "a length of 0");

    project.write(
        "a.wav",
        [&file[..44], &bytes("'LIST' 04 00 00 00 'INFO'")].concat(),
    );
    assert!(studio.play("sound", 0, "finished").sounds().is_empty());
}

/// The left channel of a mono file at the mixer's rate.
fn decoded_by_ffmpeg(project: &Project, name: &str) -> Wave {
    let mut ffmpeg = command("ffmpeg");
    ffmpeg.args(["-nostdin", "-y", "-v", "error", "-i", name, "-vn"]);
    ffmpeg.args(["-af", "pan=stereo|c0=c0|c1=c0", "-f", "s16le", "raw"]);
    run(ffmpeg.current_dir(project.folder())).success();
    let [left, _] = Wave::from_bytes(&fs::read(project.path("raw")).unwrap());
    left
}

/// Compares sample for sample, from the first that is heard to the last.
#[track_caller]
fn assert_sounds_like(heard: &Wave, expected: &Wave, tolerance: f64, what: &str) {
    let (heard, expected) = (heard.sound(), expected.sound());
    assert_eq!(heard.0.len(), expected.0.len(), "the length of {what}");
    let errors = heard.0.iter().zip(&expected.0).map(|(a, b)| (a - b).abs());
    let worst = errors.fold(0.0, f64::max);
    assert_near(worst, 0.0, tolerance, &format!("the error in {what}"));
}

#[cfg(feature = "video")]
#[test]
fn ffmpegs_mp3_decoder_plays_a_clip_that_is_too_short_for_it_to_recognise() {
    let bare = "-id3v2_version 0 -write_xing 0";
    let project = Project::new(&records("sound", &["a.mp3"]));
    let project = project.sound("a.mp3", &tone(440, 0.5), 8_000, 0.06, bare);
    let studio = Studio::with_config(project, "mp3_decoder = 'ffmpeg'");
    let levels = studio.play("sound", 0, "finished").levels(440);
    assert!(levels.iter().any(|level| *level > 0.25), "{levels:?}");
}

/// Each file holds whole waves, so that a gap or a lost sample would break the phase.
fn assert_repeats_without_a_gap(keys: &str, files: &[(&str, u32, f64)]) {
    let names: Vec<_> = files.iter().map(|file| file.0).collect();
    let mut project = Project::new(&records("music", &names));
    for (name, rate, seconds) in files {
        project = project.sound(name, &tone(1000, 0.5), *rate, *seconds, "-q:a 0");
    }
    let studio = Studio::with_config(project, keys);
    for (id, name) in names.iter().enumerate() {
        studio.panel.host.send(&[&format!("F9 8{id}")]);
        studio.listen(0.2);
        assert!(eventually(|| studio
            .recent()
            .0
            .iter()
            .any(|sample| *sample > 0.4)));
        studio.listen(1.5);
        studio.panel.host.send(&["F8 00"]);
        studio.ends(&[&format!("music {id} stopped")]);
        let heard = studio.take()[0].sound();
        assert!(heard.seconds() > 1.4, "{name}");
        assert_near(heard.level(1000), 0.5, 0.01, &format!("{name}'s level"));
        // The tone itself moves by 0.071.
        assert!(heard.steepest() < 0.09, "{name}: {}", heard.steepest());
    }
}

#[test]
fn a_repeat_has_no_gap_or_click() {
    let files = [
        ("long.wav", 48_000, 0.4),
        ("tiny.wav", 8_000, 0.001),
        ("long.mp3", 44_100, 0.4),
        ("short.mp3", 32_000, 0.1),
    ];
    assert_repeats_without_a_gap("", &files);
}

#[cfg(feature = "video")]
#[test]
fn ffmpegs_mp3_decoder_repeats_without_a_gap_too() {
    assert_repeats_without_a_gap("mp3_decoder = 'ffmpeg'", &[("a.mp3", 44_100, 0.4)]);
}

#[cfg(feature = "video")]
#[test]
fn ffmpegs_mp3_decoder_keeps_pitch_length_and_level() {
    let project = Project::new(&records("music", &["a.mp3"]));
    let project = project.sound("a.mp3", &tone(1000, 0.5), 48_000, 0.3, "-q:a 2");
    let studio = Studio::with_config(project, "mp3_decoder = 'ffmpeg'");
    let heard = studio.play("music", 0, "finished").sound();
    assert_near(heard.seconds(), 0.3, 0.004, "the length");
    assert_near(heard.level(1000), 0.5, 0.02, "the level");
}
