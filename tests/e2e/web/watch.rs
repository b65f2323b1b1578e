//! Which saves `--watch` notices.

use std::fs;

use super::{RECORDS, Simulator, project};
use crate::support::*;

impl Simulator {
    #[track_caller]
    fn wait_for_button(&self, color: Color) {
        let shows = eventually(|| self.bench.screen().at(120, 90) == color);
        assert!(shows, "{}", self.daemon.stderr());
    }
}

#[test]
fn pictures_in_old_and_new_subfolders_are_watched_and_a_reload_is_still_cold() {
    let simulator = Simulator::start(&["--watch"]);
    let (project, host) = (&simulator.bench.project, &simulator.host);
    let paint = |name, color| project.save(name, &Screen::filled([40, 20], color));
    host.send(&["B0 00 00 32"]);
    paint("art/button.png", BLUE);
    simulator.wait_for_button(BLUE);

    simulator.save(&RECORDS.replace("art/", "new/deep/"));
    simulator.daemon.wait_for("new/deep");
    for color in [YELLOW, WHITE] {
        paint("new/deep/button.png", color);
        simulator.wait_for_button(color);
    }
    assert_eq!(simulator.bench.screen().at(40, 5), GREEN);
    host.hears(&[]);

    simulator.bench.ctl("reload").success();
    host.hears(&["9A 00 00"]);
    assert_eq!(simulator.bench.screen().at(40, 5), BACKGROUND);
}

#[test]
fn a_project_that_is_broken_at_the_start_starts_once_it_is_corrected() {
    let project = project();
    project.write("panel.toml", "format = ");
    let simulator = Simulator::on(Bench::new(project), &["--watch"]);
    let shown = simulator.viewer().read()["project"].take();
    assert_eq!(
        (&shown["runs"], &shown["faulty"]),
        (&false.into(), &true.into())
    );
    simulator.save(RECORDS);
    assert_eq!(simulator.host.read(), "9A 00 00");
    simulator.wait_for_button(RED);
}

#[test]
fn a_folder_that_is_replaced_as_a_whole_is_followed() {
    let simulator = Simulator::start(&["--watch"]);
    let folder = simulator.bench.project.folder();
    fs::remove_dir_all(folder).unwrap();
    simulator.daemon.wait_for("ERROR");
    let other = project().solid("art/button.png", [40, 20], BLUE);
    fs::rename(other.folder(), folder).unwrap();
    simulator.wait_for_button(BLUE);
}
