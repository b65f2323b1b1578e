//! Every scenario file in the repository passes.

use crate::support::{in_repository, play, scenarios_under};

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
