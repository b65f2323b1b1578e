//! What `panelctl pack` refuses to put its bundle in place of.

use std::fs;
use std::os::unix::fs::FileTypeExt;
use std::process::Command;

use rustix::fs::{CWD, Mode, mkfifoat};

use crate::support::{Outcome, Scratch};

#[test]
fn a_bundle_replaces_neither_its_key_nor_what_is_no_ordinary_file() {
    let scratch = Scratch::new();
    let panelctl = |line: &str| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_panelctl"));
        Outcome::of(command.args(line.split(' ')).current_dir(scratch.path("")))
    };
    panelctl("new oven").passed();
    panelctl("keygen key").passed();
    let key = fs::read(scratch.path("key")).unwrap();
    panelctl("pack oven --sign key -o oven/../key").fails(1, &["is the private key"]);
    assert_eq!(fs::read(scratch.path("key")).unwrap(), key);

    mkfifoat(CWD, scratch.path("node"), Mode::RUSR | Mode::WUSR).unwrap();
    panelctl("pack oven -o node").fails(1, &["not an ordinary file"]);
    let node = fs::metadata(scratch.path("node")).unwrap();
    assert!(node.file_type().is_fifo());
}
