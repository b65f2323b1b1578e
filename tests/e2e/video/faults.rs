//! Bad files, and decoders that die.

use std::io::ErrorKind;
use std::net::TcpListener;

use super::*;

const RECORDS: &str = "
    video = [
        { id = 0, file = 'red.mp4', repeat = true },
        { id = 1, file = 'media:a.mp4' },
    ]
    camera = [{ id = 0 }]";

/// The project's folder is the media folder too.
fn start(more_config: &str) -> Panel {
    let project = with_red_clip(RECORDS, 0.5);
    let folder = project.folder().to_owned();
    let config = format!(
        "media.folder = {folder:?}\ncamera.device = {:?}\n{more_config}",
        folder.join("camera")
    );
    Bench::new(project).config(&config).start()
}

fn play_red(panel: &Panel) {
    panel.host.send(&["FB 00"]);
    wait_for(panel, |screen| is_red(screen.at(80, 60)));
}

#[test]
fn a_missing_file_or_one_that_is_plainly_no_video_is_status_05() {
    let panel = start("");
    panel.refuses(0x05, &["FB 01"]);
    let whole = fs::read(panel.project.path("red.mp4")).unwrap();
    let noise: Vec<u8> = noise(1).take(5000).collect();
    for contents in [
        &b""[..],
        b"#EXTM3U\nred.mp4\n",
        &noise,
        &whole[..100],
        &whole[..whole.len() - 9],
    ] {
        panel.project.write("a.mp4", contents);
        panel.refuses(0x05, &["FB 01"]);
    }
    panel.daemon.wait_for("without its index");
    assert_eq!(decoders(&panel), [0; 0]);
}

#[test]
fn what_is_found_later_is_a_stop_and_a_log_line() {
    let panel = start("");
    let make = |words: &str| ffmpeg(&panel.project, &format!("-f lavfi -i {words} a.mp4"));
    let expect = |line: &str| {
        panel.host.send(&["FB 01"]);
        panel.daemon.wait_for(line);
        panel.screen().assert_is(&Screen::blank());
    };
    for size in ["1920x1080", "1282x720", "1280x722"] {
        make(&format!("color=red:{size}:d=0.04 {H264}"));
        expect(&format!("{size}, and the limit is 1280x720"));
    }
    make("color=red:64x64:d=0.04 -c:v mjpeg");
    expect("no decoder for mjpeg video");
    make("sine=d=0.1");
    expect("it has no picture");
    make(&format!(
        "testsrc2=160x120:d=3 -f lavfi -i sine=d=3 {H264} -movflags faststart"
    ));
    let whole = fs::read(panel.project.path("a.mp4")).unwrap();
    panel.project.write("a.mp4", &whole[..whole.len() / 3]);
    expect("cut off");
    play_red(&panel);
}

#[test]
fn a_decoder_that_is_killed_or_hangs_loses_only_the_video() {
    let panel = start("");
    for (signal, line) in [
        (Signal::KILL, "ended unexpectedly"),
        (Signal::STOP, "made no progress"),
    ] {
        play_red(&panel);
        signal_decoder(&panel, signal);
        assert!(eventually(|| {
            assert_eq!(panel.host.ask("BE"), "BE 00 5A");
            panel.daemon.stderr().contains(line)
        }));
        panel.screen().assert_is(&Screen::blank());
        assert!(eventually(|| decoders(&panel).is_empty()));
    }
    play_red(&panel);
}

#[test]
fn the_decoder_is_confined_and_dies_with_the_daemon_even_when_hung() {
    let mut panel = start("");
    play_red(&panel);
    let id = signal_decoder(&panel, Signal::STOP);
    let read =
        |id: i32, name: &str| fs::read_to_string(format!("/proc/{id}/{name}")).unwrap_or_default();
    let limits = read(id, "limits")
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ");
    assert_mentions(&limits, &["Max data size 268435456", "Max open files 0 0"]);
    let niceness = |id| {
        read(id, "stat")
            .split(' ')
            .nth(18)
            .unwrap()
            .parse::<i32>()
            .unwrap()
    };
    assert_eq!(
        niceness(id),
        (niceness(panel.daemon.id() as i32) + 10).min(19)
    );
    panel.daemon.stop_with(Signal::KILL);
    assert!(eventually(|| read(id, "cmdline").is_empty()));
}

#[test]
fn a_playlist_opens_neither_another_file_nor_a_connection() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    listener.set_nonblocking(true).unwrap();
    let url = format!("http://{}/a.ts", listener.local_addr().unwrap());
    let project = Project::new("");
    ffmpeg(&project, "-f lavfi -i sine=d=1 a.ts");
    assert!(
        !sound_decoder(&project, "a.ts")
            .output()
            .unwrap()
            .stdout
            .is_empty()
    );
    for target in ["a.ts", &url] {
        for list in [
            format!("#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\n{target}\n#EXT-X-ENDLIST\n"),
            format!("ffconcat version 1.0\nfile {target}\n"),
        ] {
            project.write("list", list);
            let output = sound_decoder(&project, "list").output().unwrap();
            assert_mentions(&String::from_utf8_lossy(&output.stderr), &["is no MP4"]);
            assert!(!output.status.success() && output.stdout.is_empty());
        }
    }
    assert_eq!(listener.accept().unwrap_err().kind(), ErrorKind::WouldBlock);
}

#[test]
fn ffmpegs_own_messages_for_a_fault_are_passed_on() {
    let project = Project::new("");
    project.write("a.mp3", "no sound at all");
    let ours = sound_decoder(&project, "a.mp3").output().unwrap().stderr;
    let cause = "(Invalid data found when processing input)";
    assert_mentions(&String::from_utf8_lossy(&ours), &[cause]);
}

#[test]
fn without_the_program_the_commands_answer_02_and_the_log_names_the_feature() {
    let panel = start("media.video_program = '/nonexistent/paneld-video'");
    panel.refuses(
        0x02,
        &["FB 00", "FA 00 00 00 00 00 00 10 00 10 00", "AE 00"],
    );
    panel.daemon.wait_for("--features video");
}

#[test]
fn a_missing_camera_is_logged_and_tried_again() {
    let panel = start("");
    panel.draw(&["AE 00"]).assert_is(&Screen::blank());
    panel.daemon.wait_for("check `device` under [camera]");
    panel.project.write("camera", "");
    panel
        .daemon
        .wait_for("no single-planar V4L2 capture device");
    panel.host.send(&["AF 00"]);
    panel.refuses(0x01, &["AE 01", "AF 01"]);
}

#[test]
fn only_the_decoder_links_ffmpeg() {
    let links = |program| {
        run(command("ldd").arg(program))
            .success()
            .contains("libavcodec")
    };
    assert!(links(env!("CARGO_BIN_EXE_paneld-video")));
    assert!(!links(env!("CARGO_BIN_EXE_paneld")));
}
