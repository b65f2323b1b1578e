//! `panelctl check`, on the mistakes that a new user makes.

mod cures;
mod warnings;

use std::fs;
use std::process::Command;

use image::{Rgb, RgbImage};

use crate::support::{Outcome, Scratch};

/// The first six lines of every project here. Records follow them.
const HEAD: &str = "format = 1\n[screen]\nwidth = 160\nheight = 120\nencoding = 'utf-8'\n\n";

/// A project's folder, with a picture of 40x20 called `a.png`.
struct Project(Scratch);

impl Project {
    fn new() -> Self {
        let folder = Scratch::new();
        let picture = RgbImage::from_pixel(40, 20, Rgb([0, 0, 255]));
        picture.save(folder.path("a.png")).unwrap();
        Self(folder)
    }

    fn panelctl(&self, arguments: &[&str]) -> Outcome {
        let mut command = Command::new(env!("CARGO_BIN_EXE_panelctl"));
        Outcome::of(command.args(arguments).current_dir(self.0.path("")))
    }

    fn check(&self, manifest: &str) -> Outcome {
        fs::write(self.0.path("panel.toml"), manifest).unwrap();
        self.panelctl(&["check", "."])
    }
}

/// The messages and cures of a report, without the lines that it quotes.
fn prose(report: &str) -> String {
    let is_prose = |line: &&str| !line.contains(" |") && !line.contains("-->");
    report
        .lines()
        .filter(is_prose)
        .collect::<Vec<_>>()
        .join("\n")
}
