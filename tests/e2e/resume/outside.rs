//! A resume gives the same screen, even if the media folder or the overlays have changed since.

use super::*;

const RECORDS: &str = "
    picture = [
        { id = 0, items = [{ file = 'media:page.png', at = [0, 0] }] },
        { id = 1, items = [{ file = 'tile.png', at = [0, 0] }] },
    ]
    area = [{ id = 0, at = [0, 0], size = [160, 120], actions = ['CE 00'] }]
    macro = [{ id = 0, actions = ['A2 00'] }]";

fn bench(memory: &Memory, more: &str) -> Bench {
    let bench = memory.bench(
        Project::new(RECORDS).solid("tile.png", [70, 40], BLUE),
        more,
    );
    fs::create_dir_all(bench.path("state/media")).unwrap();
    bench
}

fn page() -> Screen {
    Screen::pattern([160, 120], 1)
}

fn bring_page(bench: &Bench) {
    bench.project.save("page.png", &page());
    fs::copy(
        bench.project.path("page.png"),
        bench.path("state/media/page.png"),
    )
    .unwrap();
}

#[test]
fn a_page_whose_file_has_gone_stays_as_the_screen_and_the_backdrop() {
    let memory = Memory::new();
    let panel = bench(&memory, "").start();
    bring_page(&panel);
    let tiled = panel.draw(&["80 00", "80 01"]);
    panel.tap([80, 60], &[]);
    fs::remove_file(panel.path("state/media/page.png")).unwrap();
    let panel = restarts(panel);
    panel.screen().assert_is(&tiled);
    assert_eq!(panel.host.ask("CD 00"), "CD 00 00");
    panel.draw(&["85 01"]).assert_is(&page());
}

#[test]
fn a_page_that_was_refused_stays_refused_when_its_file_has_come() {
    let memory = Memory::new();
    let panel = bench(&memory, "").start();
    panel.host.expect("80 00", 0x05);
    bring_page(&panel);
    let panel = restarts(panel);
    panel.screen().assert_is(&Screen::blank());
    panel.tap([80, 60], &["A2 00 31", "A2 00 30"]);
}

#[test]
fn a_tap_that_the_update_card_took_presses_nothing_after_a_crash() {
    let memory = Memory::new();
    let bench = bench(&memory, "update.folders = ['card']");
    std::os::unix::fs::symlink(bench.project.folder(), bench.path("state/project")).unwrap();
    fs::create_dir(bench.path("card")).unwrap();
    fs::write(bench.path("card/panel-update.zip"), "damaged").unwrap();
    let start = || {
        let daemon = Process::spawn(bench.paneld().current_dir(bench.path("")));
        daemon.wait_for("serving org.paneld");
        daemon
    };
    let mut daemon = start();
    assert!(eventually(|| bench.screen().count(0xF7_59_52) > 10));
    bench.ctl("tap 80 60").success();
    daemon.stop_with(Signal::KILL);
    let daemon = start();
    assert_mentions(&daemon.stderr(), &["resumed"]);
    assert_mentions(&bench.ctl("send CD 00").success(), &["CD 00 00"]);
}
