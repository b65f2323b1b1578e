//! Bad files, and outputs that do not work.

use std::os::unix::fs::PermissionsExt;

use super::*;

/// A project whose sound 0 is `a.wav`, and whose music 0 is `a.mp3`. Each lasts 1 s.
fn project() -> Project {
    Project::new(&(records("sound", &["a.wav"]) + &records("music", &["a.mp3"])))
        .sound("a.wav", &tone(500, 0.5), 44_100, 1.0, "-bitexact")
        .sound("a.mp3", &tone(500, 0.5), 44_100, 1.0, "-b:a 128k")
}

#[test]
fn a_missing_or_corrupt_file_is_refused_and_what_plays_goes_on() {
    let studio = Studio::new(project());
    let Panel { host, daemon, .. } = &studio.panel;
    let project = &studio.panel.project;
    let wav = fs::read(project.path("a.wav")).unwrap();
    let with = |at: usize, bytes: &[u8]| [&wav[..at], bytes, &wav[at + bytes.len()..]].concat();
    host.send(&["B8 80"]);
    for (contents, cause) in [
        (noise(7).take(100_000).collect(), "not a WAV or MP3"),
        (Vec::new(), "ends too soon"),
        (wav[..30].to_vec(), "ends too soon"),
        (with(24, &[0; 4]), "its rate is 0 Hz"),
        (with(22, &[200]), "200 channels"),
        (with(20, &[0x31]), "of a rare kind"),
    ] {
        project.write("a.mp3", contents);
        host.expect("F9 00", 5);
        daemon.wait_for(cause);
        project
            .check()
            .failure(&["a.mp3", cause, "export it again"]);
    }
    fs::remove_file(project.path("a.mp3")).unwrap();
    host.expect("F9 00", 5);
    host.expect("F9 01", 1);
    host.expect("B8 01", 1);
    host.expect("F8 03", 1);
    host.send(&["F8 00", "F8 01", "F8 02"]);
    studio.listen(0.2);
    assert_near(studio.recent().level(500), 0.5, 0.02, "the effect");
}

#[test]
fn a_cut_off_file_plays_what_it_has_and_then_stops_with_a_log_line() {
    let project = project();
    for name in ["a.wav", "a.mp3"] {
        let whole = fs::read(project.path(name)).unwrap();
        project.write(name, &whole[..whole.len() / 2 + 1]);
    }
    let studio = Studio::new(project);
    for (body, kind, name) in [("B8 80", "sound", "a.wav"), ("F9 80", "music", "a.mp3")] {
        studio.panel.host.send(&[body]);
        studio.ends(&[&format!("{kind} 0 failed")]);
        assert_near(studio.take()[0].sound().seconds(), 0.48, 0.04, name);
        let line = format!("{name}\": it is damaged, or of a rare kind (it ends too soon)");
        studio.panel.daemon.wait_for(&line);
    }
    studio.panel.host.hears(&[]);
}

#[test]
fn sixteen_damaged_packets_in_a_row_are_passed_over_and_no_more() {
    // Each packet stands alone and has 384 bytes, and nothing comes before the first.
    let options = "-b:a 128k -reservoir 0 -write_xing 0 -id3v2_version 0";
    let project = Project::new(&records("music", &["a.mp3"]));
    let project = project.sound("a.mp3", &tone(500, 0.5), 48_000, 1.0, options);
    let mut file = fs::read(project.path("a.mp3")).unwrap();
    let studio = Studio::new(project);
    for (count, how) in [(16, "finished"), (17, "failed")] {
        for packet in file.chunks_mut(384).skip(10).take(count) {
            assert_eq!(packet[..2], [0xFF, 0xFB]);
            // Side information that claims more values than a granule has.
            packet[6..21].fill(0xFF);
        }
        studio.panel.project.write("a.mp3", &file);
        studio.play("music", 0, how);
    }
}

#[test]
fn an_empty_file_that_repeats_ends_at_once() {
    let project = project();
    let wav = fs::read(project.path("a.wav")).unwrap();
    project.write("a.wav", [&wav[..40], &[0; 4]].concat());
    let studio = Studio::new(project);
    studio.panel.host.send(&["B8 80"]);
    studio.ends(&["sound 0 finished"]);
    assert!(studio.take()[0].sounds().is_empty());
}

#[test]
fn no_damage_to_a_files_start_brings_the_panel_down() {
    let kinds = [
        ("a.wav", "-c:a pcm_s24le"),
        ("b.wav", "-c:a adpcm_ms"),
        ("c.wav", "-c:a adpcm_ima_wav"),
        ("d.mp3", "-id3v2_version 0 -write_xing 0"),
        ("e.mp3", "-id3v2_version 0"),
    ];
    let mut project = Project::new(&records("sound", &kinds.map(|kind| kind.0)));
    for (name, options) in kinds {
        project = project.sound(name, &tone(500, 0.5), 22_050, 0.05, options);
    }
    let panel = Panel::start(project);
    for (id, (name, _)) in kinds.into_iter().enumerate() {
        let whole = fs::read(panel.project.path(name)).unwrap();
        for (at, byte) in (0..64).flat_map(|at| [0, 3, 0xFF].map(|byte| (at, byte))) {
            let mut damaged = whole.clone();
            damaged[at] = byte;
            panel.project.write(name, damaged);
            let reply = panel.host.ask(&format!("B8 {id:02X}"));
            assert!(reply.ends_with("00") || reply.ends_with("05"), "{reply}");
            // So that the mixer starts to decode it before the next one takes its place.
            std::thread::sleep(std::time::Duration::from_millis(12));
        }
    }
    let log = panel.daemon.stderr();
    assert!(!log.contains("panicked"), "{log}");
}

#[test]
fn a_decoder_that_fails_or_hangs_is_ended_while_the_host_is_served() {
    for (script, cause) in [
        ("echo no luck >&2; exit 3", "no luck"),
        ("exec sleep 600", "it gave no sound for 5s"),
    ] {
        let project = project();
        project.write("decoder", format!("#!/bin/sh\n{script}\n"));
        let program = project.path("decoder");
        fs::set_permissions(&program, fs::Permissions::from_mode(0o755)).unwrap();
        let keys = format!("mp3_decoder = 'ffmpeg'\n[media]\nvideo_program = {program:?}");
        let studio = Studio::with_config(project, &keys);
        studio.panel.host.send(&["F9 00", "F7 20", "BA 01"]);
        studio.ends(&["music 0 failed"]);
        studio.panel.daemon.wait_for(cause);
        assert!(eventually(|| studio
            .panel
            .daemon
            .threads("decoder")
            .is_empty()));
    }
}

#[test]
fn an_output_that_is_missing_is_a_state_and_is_tried_again_by_the_next_sound() {
    let bench = Bench::new(project());
    let path = bench.path("late/heard.wav");
    let studio = Studio::on(bench.config(&format!("audio.device = 'wav:{}'", path.display())));
    let panel = &studio.panel;
    let state = || panel.status()["devices"]["audio"].to_string();
    panel.host.send(&["B8 00"]);
    studio.ends(&["sound 0 finished"]);
    assert_mentions(&state(), &["waiting", "writable folder"]);

    fs::create_dir(panel.path("late")).unwrap();
    panel.host.send(&["B8 00"]);
    studio.ends(&["sound 0 finished"]);
    assert!(!state().contains("waiting"));
    assert!(eventually(|| studio.is_at_rest()));
    assert_near(
        Wave::open(&path)[0].sound().seconds(),
        1.0,
        0.002,
        "the length",
    );
}

#[test]
fn music_that_began_before_its_output_came_is_heard_with_no_further_command() {
    let bench = Bench::new(project());
    let path = bench.path("late/heard.wav");
    let studio = Studio::on(bench.config(&format!("audio.device = 'wav:{}'", path.display())));
    studio.panel.host.send(&["F9 80"]);
    studio.waits_for_output("writable folder");
    fs::create_dir(studio.panel.path("late")).unwrap();
    studio.has_output();
    assert!(eventually(|| fs::metadata(&path).unwrap().len() > 88_200));
    studio.panel.host.send(&["F8 00"]);
    assert!(eventually(|| studio.is_at_rest()));
    assert_near(
        Wave::open(&path)[0].sound().level(500),
        0.5,
        0.03,
        "the level",
    );
}

#[test]
fn a_wrong_audio_setting_is_named() {
    let bench = Bench::new(Project::new("")).config("audio.rate = 100");
    run(bench.paneld().arg("--check-config")).failure(&["rate = 100", "8000 to 96000"]);
    let bench = bench.config("");
    let complaint = |spec| run(bench.paneld().args(["--check-config", "--audio", spec]));
    assert_eq!(complaint("speaker").code, Some(2));
    let card = complaint("alsa:hw:9");
    match cfg!(feature = "alsa") {
        true => drop(card.success()),
        false => assert_mentions(&card.stderr, &["without the feature `alsa`"]),
    }
}

#[test]
fn a_clip_that_fails_and_starts_itself_again_does_so_twice_a_second() {
    let project = Project::new("sound = [{ id = 0, file = 'a.wav', on_end = ['B8 00'] }]");
    let project = project.sound("a.wav", &tone(500, 0.5), 48_000, 1.0, "");
    project.write("a.wav", &fs::read(project.path("a.wav")).unwrap()[..200]);
    let studio = Studio::new(project);
    let began = std::time::Instant::now();
    studio.panel.host.send(&["B8 00"]);
    studio.ends(&["sound 0 failed"; 3]);
    assert!(began.elapsed().as_millis() >= 1000);
}
