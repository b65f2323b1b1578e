//! The C library in `host/`, `panelctl header`, and the examples that use them.

mod builds;
mod commands;
mod driver;
mod events;
mod examples;
mod header;
mod tutorial;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::*;

const WARNINGS: &str = "-Wall -Wextra -Wpedantic -Wconversion -Wshadow -Werror";

/// Without the system's headers, only the freestanding ones can be included.
const CORTEX_M0: &str =
    "clang --target=thumbv6m-none-eabi -mcpu=cortex-m0 -ffreestanding -nostdlibinc -std=c99 -Os -c";

fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn read(path: &str) -> String {
    fs::read_to_string(in_repository(path)).unwrap()
}

/// The library's C files.
fn sources() -> Vec<PathBuf> {
    let files = fs::read_dir(in_repository("host/src")).unwrap();
    let paths = files.map(|file| file.unwrap().path());
    paths
        .filter(|path| path.extension().unwrap() == "c")
        .collect()
}

/// A compiler, given with its flags, that works in `folder` and allows no warning.
fn compiler(line: &str, folder: &Path) -> Command {
    let mut words = line.split_whitespace();
    let mut compiler = command(words.next().unwrap());
    compiler.args(words).args(WARNINGS.split(' '));
    for headers in ["host/src", "host/extras/posix"] {
        compiler.arg("-I").arg(in_repository(headers));
    }
    compiler.arg("-I.").current_dir(folder);
    compiler
}

/// Builds a C file of the repository with the library, under ASan and UBSan.
#[track_caller]
fn program(source: &str, folder: &Path) -> Command {
    // At a fixed address, since an older ASan crashes at random under a newer kernel's ASLR.
    let line = "cc -std=c99 -g -no-pie -fsanitize=address,undefined -fno-sanitize-recover=all \
        -o program";
    let own = [source, "host/extras/posix/paneld_posix.c"].map(in_repository);
    run(compiler(line, folder).args(own).args(sources())).success();
    let mut program = command(folder.join("program"));
    // Nothing allocates, and the leak checker needs ptrace, which containers may forbid.
    program.env("ASAN_OPTIONS", "detect_leaks=0");
    program
}

/// What `panelctl header` prints for a project.
#[track_caller]
fn header_of(project: &Path) -> String {
    run(panelctl().arg("header").arg(project)).success()
}
