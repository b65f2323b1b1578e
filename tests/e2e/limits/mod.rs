//! Each stated limit, just under and just over, in the 64 MB of the smallest board.

mod bundles;
mod daemon;
mod pictures;
mod projects;
mod tools;

use crate::support::*;

/// Runs `panelctl` in the project's folder, with the words of `line`.
#[track_caller]
fn ctl(project: &Project, line: &str) -> Outcome {
    let mut command = capped(panelctl());
    run(command.current_dir(project.folder()).args(line.split(' ')))
}

#[track_caller]
fn check(project: &Project) -> Outcome {
    ctl(project, "check .")
}

#[track_caller]
fn start(project: Project) -> Panel {
    Bench::new(project).capped().start()
}

/// `text`, and a comment that brings it to `length` bytes.
fn padded(text: &str, comment: &str, length: usize) -> String {
    let spaces = " ".repeat(length - text.len() - comment.len());
    [text, comment, &spaces].concat()
}

#[test]
fn the_cap_stops_a_program_that_takes_more() {
    let take = |megabytes: u32| {
        let script = format!("bytearray({megabytes} << 20)");
        run(capped(command("python3")).args(["-c", &script]))
    };
    take(32).success();
    take(64).failure(&["MemoryError"]);
}
