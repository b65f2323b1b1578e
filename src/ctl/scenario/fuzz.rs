//! The entry point for the fuzzer.

use std::path::Path;
use std::time::Duration;

use super::step::{Action, ScenarioStep, ScreenCheck};
use super::{ExpectedPictures, PanelSetup, Player, parse};
use crate::assets::Source;
use crate::project::Project;
use crate::text_file;
use crate::text_file::fault::Report;

/// Reads a scenario for `project`, and plays it on `source`, which has the same size.
/// Steps that take long, or that would open any file that the text names, are only read.
pub fn try_scenario(bytes: &[u8], project: &Project, source: Source) -> anyhow::Result<()> {
    let text = text_file::read(bytes)?;
    let report = |faults| Report::new("fuzz".into(), &text, faults);
    let mut lines = parse::scenario(&text, project).map_err(report)?;
    lines.retain(|line| match line.step {
        ScenarioStep::Act(Action::Wait(time) | Action::Drag { time, .. }) => {
            time < Duration::from_secs(2)
        }
        ScenarioStep::Check(ScreenCheck::Screen { .. }) => false,
        _ => true,
    });
    let setup = PanelSetup {
        source,
        environment: Default::default(),
        settings: Default::default(),
    };
    let mut pictures = ExpectedPictures::new(false, None);
    Player::play(&setup, &mut pictures, false, Path::new(""), &lines).map_err(|(_, error)| error)
}
