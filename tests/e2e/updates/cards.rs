//! Updates from cards, here folders that come and go.

use super::*;

const WATCHING: &str = "folders = ['media/cards']";

/// The colours of the overlay's plate, and of its bar for work, success and refusal.
const PLATE: Color = 0x21_24_29;
const WORKING: Color = 0x42_9A_FF;
const INSTALLED: Color = 0x39_C7_73;
const REFUSED: Color = 0xF7_59_52;

impl Board {
    /// Makes a card appear with all its contents at once, as a mount does.
    fn insert(&self, card: &str, bundle: &[u8]) {
        fs::create_dir_all(self.path("media/cards")).unwrap();
        fs::create_dir(self.path("draft")).unwrap();
        fs::write(self.path("draft/panel-update.zip"), bundle).unwrap();
        fs::rename(self.path("draft"), self.path("media/cards").join(card)).unwrap();
    }

    /// Leaves the mount point, as an unmount may, and waits until that is noticed.
    fn take_out(&self, card: &str) {
        let folder = self.path("media/cards").join(card);
        fs::remove_file(folder.join("panel-update.zip")).unwrap();
        (self.daemon).wait_for(&format!("there is no panel-update.zip in {folder:?}"));
    }

    fn bundle(&self, number: u32) -> Vec<u8> {
        fs::read(self.pack(&project(number), "bundle.zip")).unwrap()
    }

    /// Waits for the overlay with a bar of this colour.
    #[track_caller]
    fn overlay(&self, bar: Color) -> Screen {
        let mut screen = self.screen();
        let is_up = eventually(|| {
            screen = self.screen();
            screen.count(bar) > 10 && screen.count(PLATE) > 500
        });
        assert!(is_up, "{}", self.daemon.stderr());
        screen
    }

    /// Waits until the overlay has gone and the project with this number is in sight.
    #[track_caller]
    fn comes_to_show(&self, number: u32) {
        eventually(|| self.screen().pixels().eq(page(number).pixels()));
        self.shows(number);
    }
}

#[test]
fn a_card_is_ignored_unless_the_config_names_its_folder() {
    let mut board = Board::new("");
    board.install(1);
    board.insert("sda1", &board.bundle(2));
    board.restart(Signal::TERM);
    assert!(board.daemon.threads("cards").is_empty());
    board.shows(1);
}

#[test]
fn a_card_shows_progress_and_the_result_and_then_the_new_project() {
    let board = Board::new(&format!("{WATCHING}\npause_ms = 600"));
    board.insert("sda1", &board.bundle(1));
    board.overlay(WORKING);
    let result = board.overlay(INSTALLED);
    let top = [0, 0, 160, 8];
    result.crop(top).assert_is(&page(1).crop(top));
    board.comes_to_show(1);
}

#[test]
fn a_card_left_in_neither_reinstalls_nor_undoes_a_rollback() {
    let mut board = Board::new(WATCHING);
    board.install(1);
    board.daemon.terminate();
    board.insert("sda1", &board.bundle(2));
    board.restart(Signal::TERM);
    board.overlay(INSTALLED);
    for shown in [2, 1] {
        board.restart(Signal::TERM);
        let log = board.daemon.wait_for("installed before");
        assert!(!log.contains("installing"), "{log}");
        board.comes_to_show(shown);
        board.ctl("rollback").success();
    }
}

#[test]
fn the_same_card_repairs_a_panel_whose_project_is_damaged() {
    let mut board = Board::new(WATCHING);
    board.insert("sda1", &board.bundle(1));
    board.overlay(INSTALLED);
    fs::write(board.path("state/project/panel.toml"), "").unwrap();
    board.restart(Signal::TERM);
    board.overlay(INSTALLED);
    board.ctl("tap 80 60").success();
    board.shows(1);
}

#[test]
fn the_overlay_reaches_the_display_and_leaves_no_trace_there() {
    let board = Board::with_display(&format!("update = {{ {WATCHING} }}"));
    board.install(1);
    board.insert("sda1", b"");
    board.assert_displays(&board.overlay(REFUSED));
    board.ctl("tap 80 60").success();
    board.assert_displays(&page(1));
}

#[test]
fn an_earlier_card_is_taken_again_after_another() {
    let board = Board::new(WATCHING);
    for ((card, number), count) in [("a", 1), ("b", 2), ("c", 1)].into_iter().zip(1..) {
        board.insert(card, &board.bundle(number));
        let installs = || {
            board
                .daemon
                .stderr()
                .matches("installed the bundle")
                .count()
        };
        assert!(eventually(|| installs() == count), "{card}");
        board.take_out(card);
    }
    let corner = [0, 0, 160, 8];
    board.screen().crop(corner).assert_is(&page(1).crop(corner));
}

#[test]
fn a_refused_bundle_is_tried_three_times_and_then_only_when_put_back() {
    let mut board = Board::new(WATCHING);
    board.install(1);
    let whole = board.bundle(2);
    board.insert("sda1", &whole[..100]);
    for _ in 0..3 {
        board.daemon.wait_for("cut off");
        board.overlay(REFUSED);
        board.restart(Signal::TERM);
    }
    let log = board.daemon.wait_for("has been tried 3 times");
    assert!(!log.contains("installing"), "{log}");
    board.shows(1);

    board.take_out("sda1");
    board.insert("sdb1", &whole[..100]);
    board.overlay(REFUSED);
    fs::write(board.path("media/cards/sdb1/panel-update.zip"), whole).unwrap();
    board.overlay(INSTALLED);
    board.ctl("tap 80 60").success();
    board.shows(2);
}

#[test]
fn a_tap_on_the_result_dismisses_it_and_reaches_no_control() {
    let board = Board::new(WATCHING);
    board.install(1);
    let host = Host::open(&board.path("port"));
    board.insert("sda1", b"");
    board.overlay(REFUSED);
    host.unread();
    board.ctl("tap 80 60").success();
    board.shows(1);
    host.hears(&[]);
    board.ctl("tap 80 60").success();
    host.hears(&["A2 00 31", "A2 00 30"]);
}

#[test]
fn a_link_or_a_pipe_on_a_card_is_refused() {
    let board = Board::new(WATCHING);
    let bundle = board.pack(&project(1), "bundle.zip");
    let [link, pipe] = ["link", "pipe"].map(|card| {
        fs::create_dir_all(board.path("draft").join(card)).unwrap();
        board.path("draft").join(card).join("panel-update.zip")
    });
    std::os::unix::fs::symlink(bundle, link).unwrap();
    run(command("mkfifo").arg(pipe)).success();
    fs::create_dir(board.path("media")).unwrap();
    fs::rename(board.path("draft"), board.path("media/cards")).unwrap();
    for card in ["link", "pipe"] {
        (board.daemon).wait_for(&format!(
            "{card}/panel-update.zip\": the bundle is a folder, pipe"
        ));
    }
    board.overlay(REFUSED);
}

#[test]
fn waiting_for_a_card_costs_no_wake_ups() {
    let bench = Bench::new(Project::new("")).config(&format!("[update]\n{WATCHING}"));
    fs::create_dir_all(bench.path("media/cards")).unwrap();
    let board = Board::on(bench);
    board.daemon.wait_for("there is no panel-update.zip");
    assert!(eventually(|| {
        let before = board.daemon.threads("cards");
        std::thread::sleep(std::time::Duration::from_secs(3));
        before.len() == 1 && board.daemon.threads("cards") == before
    }));
}

#[test]
fn the_overlay_is_centred_and_on_screen_at_any_size() {
    let board = Board::new(WATCHING);
    let sizes = [[128, 64], [135, 240], [320, 240], [800, 480], [1280, 400]];
    for ([width, height], count) in sizes.into_iter().zip(1..) {
        let screen = format!("width = {width}\nheight = {height}\nbackground = '#101821'");
        board.pack(&Project::with_screen(&screen, ""), "bundle.zip");
        board.ctl("install bundle.zip").success();
        // The last card's overlay may have had its time by now.
        let card = format!("sd{count}");
        board.insert(&card, b"PK");
        let refusals = || board.daemon.stderr().matches("cut off").count();
        assert!(eventually(|| refusals() >= count), "{card}");
        let screen = board.overlay(REFUSED);
        board.take_out(&card);
        let [x, y, across, down] = screen.ink();
        assert!(
            x > 0 && (2 * x + across).abs_diff(width) <= 1,
            "{x} {across}"
        );
        assert!(y > 0 && (2 * y + down).abs_diff(height) <= 1, "{y} {down}");
    }
}
