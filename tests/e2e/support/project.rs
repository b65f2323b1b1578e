//! Projects in temporary folders.

use std::fs;
use std::path::{Path, PathBuf};

use image::{DynamicImage, ImageFormat, Rgba, RgbaImage};
use tempfile::TempDir;

use super::{Color, Outcome, Screen, magick, panelctl, run};

/// The `[screen]` of [`Project::new`], which [`Screen::blank`] matches.
pub const SCREEN: &str = "width = 160\nheight = 120\nbackground = '#101821'";

/// A project's folder.
pub struct Project {
    folder: TempDir,
}

impl Project {
    /// A project of 160x120 that takes UTF-8.
    pub fn new(records: &str) -> Self {
        Self::with_screen(&format!("{SCREEN}\nencoding = 'utf-8'"), records)
    }

    /// `screen` holds the keys of `[screen]`.
    pub fn with_screen(screen: &str, records: &str) -> Self {
        let project = Self {
            folder: TempDir::new().unwrap(),
        };
        project.rewrite(screen, records);
        project
    }

    /// Replaces `panel.toml`. The records start on line 2, before any table, so they may be
    /// written as `text = [{ ... }]`.
    pub fn rewrite(&self, screen: &str, records: &str) {
        self.write(
            "panel.toml",
            format!(
                "format = 1\n{}\n[screen]\n{screen}\n",
                records.trim_start_matches('\n')
            ),
        );
    }

    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder().join(name)
    }

    /// Writes a file, and the folders that lead to it.
    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    /// Writes a picture in the format that its extension names.
    pub fn save(&self, name: &str, picture: impl Into<DynamicImage>) {
        let mut file = std::io::Cursor::new(Vec::new());
        let format = ImageFormat::from_path(name).unwrap();
        picture.into().write_to(&mut file, format).unwrap();
        self.write(name, file.into_inner());
    }

    /// Adds a picture.
    pub fn picture(self, name: &str, picture: impl Into<DynamicImage>) -> Self {
        self.save(name, picture);
        self
    }

    /// Adds a picture of one colour, with no alpha.
    pub fn solid(self, name: &str, size: [u32; 2], color: Color) -> Self {
        self.picture(name, &Screen::filled(size, color))
    }

    /// Runs ImageMagick in the folder, with the words of `line`.
    #[track_caller]
    pub fn convert(&self, line: &str) {
        let words = line.split_whitespace();
        run(magick().current_dir(self.folder()).args(words)).success();
    }

    /// Plays a scenario in virtual time, expects it to pass, and gives what it printed.
    #[track_caller]
    pub fn play(&self, scenario: &str) -> String {
        self.write("test.scenario", scenario);
        let files = [self.folder(), &self.path("test.scenario")];
        run(panelctl().arg("test").args(files)).success()
    }

    /// Runs `panelctl check`.
    pub fn check(&self) -> Outcome {
        run(panelctl().arg("check").arg(self.folder()))
    }
}

/// A scenario's steps that expect pixel (0, 0) to have each colour for exactly its milliseconds.
pub fn timeline(colors: &[(Color, u32)]) -> String {
    let steps = |(color, time): &(Color, u32)| {
        let check = format!("pixel 0 0 #{color:06x}");
        format!("{check}\nwait {}ms\n{check}\nwait 1ms\n", time - 1)
    };
    colors.iter().map(steps).collect()
}

/// A picture of one colour, in upright bands that are 10 px square and have these alphas.
pub fn alpha_bands(color: Color, alphas: &[u8]) -> RgbaImage {
    let [_, red, green, blue] = color.to_be_bytes();
    let pixel = |x, _| Rgba([red, green, blue, alphas[x as usize / 10]]);
    RgbaImage::from_fn(10 * alphas.len() as u32, 10, pixel)
}
