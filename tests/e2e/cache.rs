//! The cache of converted pictures.

use std::fs;

use crate::support::*;

/// 38 kB each in RGB565, so half of 1 MB holds 12.
const COUNT: u32 = 40;

fn page(id: u32) -> Screen {
    Screen::pattern([160, 120], id)
}

fn records(count: u32) -> String {
    let item = |id| format!("{{ file = '{id}.bmp', at = [0, 0] }}");
    (0..count)
        .map(|id| format!("[[picture]]\nid = {id}\nitems = [{}]\n", item(id)))
        .collect()
}

fn album(count: u32) -> Bench {
    let project = Project::new(&records(count));
    let project = (0..count).fold(project, |project, id| {
        project.picture(&format!("{id}.bmp"), &page(id))
    });
    Bench::new(project).config("limits.picture_cache_mb = 1")
}

#[track_caller]
fn assert_draws(panel: &Panel, ids: impl IntoIterator<Item = u32>) {
    for id in ids {
        panel.draw(&[&format!("80 {id:02X}")]).assert_is(&page(id));
    }
}

#[test]
fn pictures_beyond_the_limit_are_drawn_from_the_cache_and_not_decoded_again() {
    let panel = album(COUNT).start();
    for id in 0..COUNT {
        fs::remove_file(panel.project.path(&format!("{id}.bmp"))).unwrap();
    }
    assert_draws(&panel, (0..COUNT).chain([0, 20, 1]));
}

#[test]
fn memory_does_not_grow_with_the_pictures_shown() {
    let resident_kb = |count: u32| {
        let project = Project::with_screen("width = 256\nheight = 256", &records(count));
        let project = project.solid("0.bmp", [256, 256], RED);
        for id in 1..count {
            fs::hard_link(project.path("0.bmp"), project.path(&format!("{id}.bmp"))).unwrap();
        }
        let panel = Bench::new(project)
            .config("limits.picture_cache_mb = 1")
            .start();
        for id in 0..count {
            panel.host.send(&[&format!("80 {id:02X}")]);
        }
        panel.daemon.memory_kb("VmRSS")
    };
    let growth = resident_kb(97).saturating_sub(resident_kb(1));
    assert!(growth < 6_000, "12 MB of pictures take {growth} kB");
}

#[test]
fn the_cache_may_be_deleted_while_the_daemon_runs() {
    let panel = album(COUNT).start();
    fs::remove_dir_all(panel.path("cache")).unwrap();
    assert_draws(&panel, [0, 1, COUNT - 1]);
}

#[test]
fn a_picture_that_is_nowhere_any_more_is_refused_with_05() {
    let panel = album(COUNT).start();
    fs::remove_dir_all(panel.path("cache")).unwrap();
    fs::remove_file(panel.project.path("0.bmp")).unwrap();
    assert_draws(&panel, 1..COUNT);
    panel.refuses(0x05, &["80 00"]);
    panel.daemon.wait_for("0.bmp");
}

#[test]
fn a_damaged_cache_is_made_again() {
    let damages: [fn(Vec<u8>) -> Vec<u8>; 5] = [
        |_| Vec::new(),
        |file| file[..file.len() / 2].to_vec(),
        |file| file[1..].to_vec(),
        |file| vec![0; file.len()],
        |file| noise(1).take(file.len()).collect(),
    ];
    let mut bench = album(2).start().stop();
    for damage in damages {
        let files = bench.converted_files();
        assert_eq!(files.len(), 2);
        for file in files {
            fs::write(&file, damage(fs::read(&file).unwrap())).unwrap();
        }
        let panel = bench.start();
        assert_draws(&panel, 0..2);
        bench = panel.stop();
    }
}

fn mapped_pictures(panel: &Panel) -> usize {
    let maps = fs::read_to_string(format!("/proc/{}/maps", panel.daemon.id())).unwrap();
    maps.matches("/converted-").count()
}

#[test]
fn mapped_pictures_fill_half_of_the_limit() {
    let panel = album(COUNT).start();
    assert_draws(&panel, 0..20);
    assert!((9..=13).contains(&mapped_pictures(&panel)));
}

#[test]
fn a_start_with_a_full_cache_maps_only_the_pictures_that_are_drawn() {
    let panel = album(3).start().stop().start();
    assert_draws(&panel, [1]);
    assert_eq!(mapped_pictures(&panel), 1);
}

#[test]
fn a_cache_that_cannot_be_made_costs_only_a_warning() {
    let bench = album(COUNT);
    fs::write(bench.path("cache"), "a file").unwrap();
    let panel = bench.start();
    panel.daemon.wait_for("--cache-dir");
    assert_draws(&panel, [0, COUNT - 1]);
}

#[test]
fn an_edit_that_keeps_length_and_date_shows_after_a_reload_and_leaves_no_litter() {
    let panel = album(2).start();
    let path = panel.project.path("0.bmp");
    let date = path.metadata().unwrap().modified().unwrap();
    panel.project.save("0.bmp", &page(9));
    fs::File::open(&path).unwrap().set_modified(date).unwrap();
    assert_draws(&panel, [0]);
    panel.ctl("reload").success();
    panel.host.hears(&["9A 00 00"]);
    panel.draw(&["80 00"]).assert_is(&page(9));
    assert_eq!(panel.converted_files().len(), 2);
}
