//! `panelctl test`: scenario files played against the engine, in virtual time.

mod artwork;
mod clips;
#[cfg(feature = "harness")]
pub mod fuzz;
mod inbox;
mod parse;
mod player;
mod screen;
mod step;
pub(super) mod words;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, anyhow, ensure};

use self::player::{PanelSetup, Player};
use self::screen::ExpectedPictures;
use self::step::Line;
use super::loading;
use super::output::{eprint_line, print_line};
use crate::assets::{Environment, system_face};
use crate::engine::Settings;
use crate::project::Project;
use crate::text_file;
use crate::text_file::fault::Report;

/// The exit status when nothing could be played.
const UNUSABLE: u8 = 2;

/// The arguments of `panelctl test`.
#[derive(Debug, clap::Args)]
pub struct Options {
    /// The project's folder
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Each is played from a cold start
    #[arg(required = true, value_name = "SCENARIO")]
    scenarios: Vec<PathBuf>,
    /// Write the pictures that `screen` steps expect
    #[arg(long)]
    update: bool,
    /// Where a mismatch leaves its pictures [default: beside the expected one]
    #[arg(long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// Print every frame, as it would be on the wire
    #[arg(long)]
    trace: bool,
    /// What `media:` stands for [default: the folder `media` in DIR]
    #[arg(long, value_name = "DIR")]
    media: Option<PathBuf>,
    /// A fallback font; the system's are not used. May be repeated
    #[arg(long = "font", value_name = "FILE")]
    fonts: Vec<PathBuf>,
    /// The keyboard's pinyin dictionary [default: the system's]
    #[arg(long, value_name = "FILE")]
    dictionary: Option<PathBuf>,
    /// Accept opcodes 60 to 7F, as `user_commands = true` does
    #[arg(long)]
    user_commands: bool,
}

/// Plays every scenario: 0 if all pass, 1 if one fails, 2 if a file is unusable.
pub fn test(options: &Options) -> ExitCode {
    let (setup, scenarios) = match prepare(options) {
        Ok(prepared) => prepared,
        Err(error) => {
            eprint_line(format_args!("panelctl: {error:#}"));
            return ExitCode::from(UNUSABLE);
        }
    };
    let mut pictures = ExpectedPictures::new(options.update, options.output.clone());
    if options.update {
        pictures.protect(artwork::of(&setup.source, &setup.environment.media));
    }
    let mut failed = 0;
    for (path, lines) in &scenarios {
        match Player::play(&setup, &mut pictures, options.trace, path, lines) {
            Ok(()) => print_line(format_args!("ok      {}", path.display())),
            Err((line, error)) => {
                failed += 1;
                print_line(format_args!("FAILED  {}", path.display()));
                let place = line.map(|line| format!(":{line}")).unwrap_or_default();
                eprint_line(format_args!("{}{place}: {error:#}", path.display()));
            }
        }
    }
    let passed = scenarios.len() - failed;
    print_line(format_args!("{passed} passed, {failed} failed"));
    ExitCode::from(u8::from(failed > 0))
}

/// The file and the steps of one scenario.
type Scenario = (PathBuf, Vec<Line>);

/// Reads and checks the project and all the scenarios.
fn prepare(options: &Options) -> anyhow::Result<(PanelSetup, Vec<Scenario>)> {
    if let Some(media) = &options.media {
        ensure!(media.is_dir(), "--media {} is no folder", media.display());
    }
    let usual_media = || crate::assets::folder_of(&options.folder).join("media");
    let environment = Environment {
        media: options.media.clone().unwrap_or_else(usual_media),
        dictionary: options.dictionary.clone(),
        ..Environment::default()
    };
    let face = |path: &PathBuf| {
        system_face(path).map_err(|error| {
            let (path, cure) = (path.display(), error.cure());
            anyhow!("cannot use the font {path}: {error}; {cure}")
        })
    };
    let settings = Settings {
        fallback_faces: options.fonts.iter().map(face).collect::<Result<_, _>>()?,
        user_commands: options.user_commands,
        ..Settings::default()
    };
    let source = loading::source(&options.folder);
    let project = loading::load(&source, &environment)?.project;
    let mut scenarios = Vec::new();
    for path in &options.scenarios {
        match read(path, &project) {
            Ok(lines) => scenarios.push((path.clone(), lines)),
            Err(error) => eprint_line(format_args!("{error:#}")),
        }
    }
    let unusable = options.scenarios.len() - scenarios.len();
    ensure!(
        unusable == 0,
        "{unusable} scenario(s) cannot be used, so none was played"
    );
    let setup = PanelSetup {
        source,
        environment,
        settings,
    };
    Ok((setup, scenarios))
}

fn read(path: &Path, project: &Project) -> anyhow::Result<Vec<Line>> {
    let shown = path.display().to_string();
    ensure!(
        !path.is_dir(),
        "{shown} is a folder; name the files in it, such as {}",
        path.join("*.scenario").display()
    );
    let text = fs::File::open(path)
        .map_err(Into::into)
        .and_then(text_file::read)
        .with_context(|| format!("cannot read {shown}"))?;
    Ok(parse::scenario(&text, project).map_err(|faults| Report::new(shown, &text, faults))?)
}
