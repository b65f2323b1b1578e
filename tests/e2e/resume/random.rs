//! Random commands and touches, changes of media files, an update card, a kill, and the same screen.

use std::fs;

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed};

use rustix::process::Signal;

use super::Memory;
use crate::support::*;

/// The colour of the update card's plate.
const PLATE: Color = 0x21_24_29;

/// A daemon that runs the installed project, since only such a one takes cards.
struct Board {
    daemon: Process,
    host: Host,
}

impl Board {
    fn start(bench: &Bench) -> Self {
        let daemon = Process::spawn(bench.paneld().arg("--pty").arg(bench.path("port")));
        daemon.wait_for("serving org.paneld");
        let host = Host::open(&bench.path("port"));
        Self { daemon, host }
    }

    /// Sends a command, and waits for all that it causes.
    fn run(&self, body: &[u8]) {
        self.host.write(&frame(&hex(body)));
        self.host.unread();
    }
}

/// Brings a damaged update, and taps its refusal away over a keypad.
fn tap_a_card_away(bench: &Bench, board: &Board, number: u8) {
    board.run(b"\xA4\x00");
    let (draft, card) = (bench.path("draft"), bench.path("cards/card"));
    fs::create_dir(&draft).unwrap();
    fs::write(draft.join("panel-update.zip"), [number]).unwrap();
    let before = board.daemon.stderr().matches("refused a bundle").count();
    fs::rename(draft, &card).unwrap();
    let is_refused = || board.daemon.stderr().matches("refused a bundle").count() > before;
    let red_bar = || bench.screen().count(0xF7_59_52) > 10 && bench.screen().count(PLATE) > 500;
    assert!(
        eventually(|| is_refused() && red_bar()),
        "{}",
        board.daemon.stderr()
    );
    fs::remove_dir_all(card).unwrap();
    bench.ctl("tap 80 60").success();
}

#[test]
fn after_any_commands_and_touches_a_killed_daemon_resumes_the_same_screen() {
    let (memory, project) = (Memory::new(), Project::new(""));
    let mut commands = paneld::harness::fuzz::specimen(project.folder()).unwrap();
    // The reply to BE marks the end of the others.
    commands.retain(|body| body[0] != 0xBE);
    let bench = Bench::new(project);
    let config = memory.config(&format!(
        "keyboard.dictionary = {:?}\nupdate.folders = [{:?}]",
        bench.project.path("pinyin.yaml"),
        bench.path("cards")
    ));
    let bench = bench.config(&config);
    for folder in ["state/media", "cards"] {
        fs::create_dir_all(bench.path(folder)).unwrap();
    }
    std::os::unix::fs::symlink(bench.project.folder(), bench.path("state/project")).unwrap();
    // The specimen's records with the id 7F name this file.
    let set_media = |round: u8| {
        let path = bench.path("state/media/absent.png");
        match ["hand", "quarters"].get(usize::from(round % 3)) {
            Some(art) => _ = fs::copy(bench.project.path(&format!("art/{art}.png")), path).unwrap(),
            None => fs::remove_file(path).unwrap(),
        }
    };
    set_media(0);
    let step = (
        any::<Index>(),
        prop::option::weighted(0.1, [0..200, 0..120]),
    );
    let rounds = prop::collection::vec(prop::collection::vec(step, 30), 8);
    let config = Config {
        cases: 1,
        max_shrink_iters: 0,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    };
    proptest!(config, |(rounds in rounds)| {
        let mut board = Board::start(&bench);
        for (steps, round) in rounds.into_iter().zip(1..) {
            // It ends a hold, and a calibration that would cover all the later rounds.
            board.run(b"\xBD");
            for (command, tap) in steps {
                board.run(command.get::<Vec<u8>>(&commands));
                if let Some([x, y]) = tap {
                    bench.ctl(&format!("tap {x} {y}")).success();
                }
            }
            // Time goes on during a restart, so all that moves is stopped where it is.
            for kind in [0x81, 0x88, 0x92, 0x93, 0x9D, 0xD8, 0xD9, 0x9C, 0xB4, 0xAE, 0xFB] {
                board.run(&[0x9E, kind]);
            }
            // Last, so that they are still in the journal unless they call for a checkpoint.
            match round % 2 {
                0 => tap_a_card_away(&bench, &board, round),
                _ => board.run(b"\xB1\x7F\x00\x20"),
            }
            let before = bench.screen();
            board.daemon.stop_with(Signal::KILL);
            set_media(round);
            board = Board::start(&bench);
            let log = board.daemon.stderr();
            assert!(log.contains("resumed the saved screen"), "{log}");
            bench.screen().assert_is(&before);
        }
    });
}
