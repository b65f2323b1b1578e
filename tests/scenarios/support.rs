//! Running `panelctl test`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

/// From fonts-wqy-microhei, which `scripts/test` installs.
pub const CHINESE_FONT: &str = "/usr/share/fonts/truetype/wqy/wqy-microhei.ttc";

/// How a run ended.
pub struct Outcome {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().expect("the program runs");
        Self {
            code: output.status.code(),
            stdout: String::from_utf8_lossy(&output.stdout).into(),
            stderr: String::from_utf8_lossy(&output.stderr).into(),
        }
    }

    #[track_caller]
    pub fn passed(self) -> Self {
        assert_eq!(self.code, Some(0), "{}{}", self.stdout, self.stderr);
        self
    }

    /// Expects this exit status, and a message that mentions each of `parts`.
    #[track_caller]
    pub fn fails(self, code: i32, parts: &[&str]) {
        assert_eq!(self.code, Some(code), "{}{}", self.stdout, self.stderr);
        for part in parts {
            assert!(
                self.stderr.contains(part),
                "no {part:?} in:\n{}",
                self.stderr
            );
        }
    }
}

/// A folder for scenarios that are played against the project in `widgets`.
pub struct Scratch(TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Saves `text` as `ui.scenario` and plays it, with this folder as the working one.
    pub fn play(&self, text: impl AsRef<[u8]>, flags: &[&str]) -> Outcome {
        fs::write(self.path("ui.scenario"), text).unwrap();
        let project = in_repository("tests/scenarios/widgets");
        let mut command = panelctl_test(&project, Path::new("ui.scenario"));
        Outcome::of(command.args(flags).current_dir(&self.0))
    }
}

/// Plays a scenario that needs no files.
pub fn play_text(text: impl AsRef<[u8]>) -> Outcome {
    Scratch::new().play(text, &[])
}

pub fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Whether `scripts/gallery` asks for generated files to be written.
pub fn is_updating() -> bool {
    std::env::var_os("PANELD_UPDATE").is_some()
}

pub fn panelctl_test(project: &Path, scenario: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_panelctl"));
    command.arg("test").args([project, scenario]);
    command
}

/// Plays a scenario of the repository against the nearest project at or above its folder.
pub fn play(scenario: &Path, flags: &[&str]) -> Outcome {
    let project = (scenario.ancestors())
        .find(|folder| folder.join("panel.toml").is_file())
        .unwrap_or_else(|| panic!("no panel.toml beside or above {scenario:?}"));
    let mut command = panelctl_test(project, scenario);
    Outcome::of(command.args(["--font", CHINESE_FONT]).args(flags))
}

/// Every scenario in or under a folder, in the order of their paths.
pub fn scenarios_under(folder: &Path) -> Vec<PathBuf> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            found.extend(scenarios_under(&path));
        } else if path.extension().is_some_and(|end| end == "scenario") {
            found.push(path);
        }
    }
    found.sort();
    found
}
