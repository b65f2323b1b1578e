//! Random commands and touches, a kill, and the same screen.

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed};

use super::Memory;
use crate::support::*;

/// Sends a command, and waits for all that it causes.
fn run(panel: &Panel, body: &[u8]) {
    panel.host.write(&frame(&hex(body)));
    panel.host.unread();
}

#[test]
fn after_any_commands_and_touches_a_killed_daemon_resumes_the_same_screen() {
    let (memory, project) = (Memory::new(), Project::new(""));
    let mut commands = paneld::harness::fuzz::specimen(project.folder()).unwrap();
    // The reply to BE marks the end of the others.
    commands.retain(|body| body[0] != 0xBE);
    let dictionary = format!("keyboard.dictionary = {:?}", project.path("pinyin.yaml"));
    let bench = memory.bench(project, &dictionary);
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
    let first = std::cell::Cell::new(Some(bench.start()));
    proptest!(config, |(rounds in rounds)| {
        let mut panel = first.take().unwrap();
        for steps in rounds {
            // It ends a hold, and a calibration that would cover all the later rounds.
            run(&panel, b"\xBD");
            for (command, tap) in steps {
                run(&panel, command.get::<Vec<u8>>(&commands));
                if let Some([x, y]) = tap {
                    panel.ctl(&format!("tap {x} {y}")).success();
                }
            }
            // Time goes on during a restart, so all that moves is stopped where it is.
            for kind in [0x81, 0x88, 0x92, 0x93, 0x9D, 0xD8, 0xD9, 0x9C, 0xB4, 0xAE, 0xFB] {
                run(&panel, &[0x9E, kind]);
            }
            let before = panel.screen();
            panel = panel.kill().start();
            let log = panel.daemon.stderr();
            assert!(log.contains("resumed the saved screen"), "{log}");
            panel.screen().assert_is(&before);
        }
    });
}
