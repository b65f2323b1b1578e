//! Every scenario file in the repository passes.

use crate::support::*;

fn play_all(folder: &str) {
    let scenarios = scenarios_under(&in_repository(folder));
    assert!(!scenarios.is_empty(), "{folder} has no scenarios");
    let failures: Vec<String> = (scenarios.iter())
        .map(|scenario| play(scenario, &[]))
        .filter(|outcome| outcome.code != Some(0))
        .map(|outcome| outcome.stdout + &outcome.stderr)
        .collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn every_scenario_of_the_examples_passes() {
    play_all("examples");
}

#[test]
fn every_widget_follows_the_protocol_reference() {
    play_all("tests/scenarios/widgets");
}

#[test]
fn the_manuals_example_passes_on_the_starter_project() {
    let manual = std::fs::read_to_string(in_repository("docs/testing.md")).unwrap();
    let example = manual
        .split("```")
        .nth(1)
        .unwrap()
        .trim_start_matches("text");
    let scratch = Scratch::new();
    let scenario = scratch.path("start.scenario");
    std::fs::write(&scenario, example).unwrap();
    let mut command = panelctl_test(&in_repository("examples/starter"), &scenario);
    Outcome::of(command.arg("--update")).passed();
}
