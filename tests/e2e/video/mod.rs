//! Video through the real decoder. The ffmpeg tool makes the clips, and says what they look like.

mod faults;
mod frames;
mod overlay;
mod resume;
mod sound;
mod stand_in;
mod systems;

use std::fs;
use std::process::Command;

use rustix::process::{Pid, Signal, kill_process};

use crate::support::*;

/// H.264 that is quick to make.
const H264: &str = "-c:v libx264 -preset veryfast -pix_fmt yuv420p";

/// Runs ffmpeg in the project's folder, and returns what it wrote to standard output.
#[track_caller]
fn ffmpeg(project: &Project, words: &str) -> Vec<u8> {
    let mut ffmpeg = command("ffmpeg");
    ffmpeg
        .current_dir(project.folder())
        .args(["-nostdin", "-v", "error", "-y"]);
    let output = ffmpeg
        .args(words.split_whitespace())
        .output()
        .expect("install ffmpeg");
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    output.stdout
}

/// A project with `red.mp4`, which is silent and lasts `seconds`.
fn with_red_clip(records: &str, seconds: f32) -> Project {
    let project = Project::new(records);
    ffmpeg(
        &project,
        &format!("-f lavfi -i color=red:160x120:10:d={seconds} {H264} red.mp4"),
    );
    project
}

fn is_red(color: Color) -> bool {
    distance(color, RED) <= 16
}

/// Waits for a screenshot that passes `test`.
#[track_caller]
fn wait_for(panel: &Panel, test: impl Fn(&Screen) -> bool) -> Screen {
    let mut seen = panel.screen();
    let came = eventually(|| {
        test(&seen) || {
            seen = panel.screen();
            false
        }
    });
    assert!(came, "the screen never came:\n{}", panel.daemon.stderr());
    seen
}

/// The daemon's children, zombies included.
fn decoders(panel: &Panel) -> Vec<i32> {
    let parent = panel.daemon.id().to_string();
    let child = |entry: fs::DirEntry| {
        let id = entry.file_name().to_str()?.parse().ok()?;
        let status = fs::read_to_string(entry.path().join("stat")).ok()?;
        (status.rsplit(") ").next()?.split(' ').nth(1)? == parent).then_some(id)
    };
    fs::read_dir("/proc")
        .unwrap()
        .flatten()
        .filter_map(child)
        .collect()
}

/// Signals the daemon's one child, and returns its id.
#[track_caller]
fn signal_decoder(panel: &Panel, signal: Signal) -> i32 {
    let [id] = decoders(panel)[..] else {
        panic!("there is not exactly one decoder");
    };
    kill_process(Pid::from_raw(id).unwrap(), signal).unwrap();
    id
}

/// `paneld-video sound` on one of the project's files.
fn sound_decoder(project: &Project, name: &str) -> Command {
    let mut decoder = command(env!("CARGO_BIN_EXE_paneld-video"));
    decoder
        .current_dir(project.folder())
        .args(["sound", "--rate", "48000"]);
    decoder.stdin(fs::File::open(project.path(name)).unwrap());
    decoder
}
