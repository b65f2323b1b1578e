//! Sound, judged from what the `wav:` output records.

#[cfg(feature = "alsa")]
mod cards;
mod control;
mod faults;
mod files;

use std::cell::Cell;
use std::fs;

use crate::support::*;

/// A panel whose sound is recorded, and a listener for its signals.
struct Studio {
    panel: Panel,
    monitor: Process,
    /// How many frames of the recording, and how many signals, have been looked at.
    frames: Cell<usize>,
    ends: Cell<usize>,
}

impl Studio {
    fn new(project: Project) -> Self {
        Self::with_config(project, "")
    }

    /// `keys` go in `[audio]`.
    fn with_config(project: Project, keys: &str) -> Self {
        let bench = Bench::new(project);
        let path = bench.path("heard.wav");
        let config = format!("[audio]\ndevice = 'wav:{}'\n{keys}", path.display());
        Self::on(bench.config(&config))
    }

    fn on(bench: Bench) -> Self {
        let panel = bench.start();
        Self {
            monitor: panel.bus.signals(),
            panel,
            frames: Cell::new(0),
            ends: Cell::new(0),
        }
    }

    /// Expects the next `ClipEnded` signals, each written as `music 0 finished`.
    #[track_caller]
    fn ends(&self, expected: &[&str]) {
        let (first, mut seen) = (self.ends.get(), Vec::new());
        eventually(|| {
            let text = self.monitor.stdout().replace('"', "");
            let signals = text.split("member=ClipEnded").skip(1 + first);
            let values = |signal: &str| {
                let words = signal.split_whitespace().skip(1).step_by(2);
                words.take(3).collect::<Vec<_>>().join(" ")
            };
            seen = signals.take(expected.len()).map(values).collect();
            seen.len() == expected.len() && text.ends_with("ed\n") || seen == expected
        });
        assert_eq!(seen, expected, "{}", self.panel.daemon.stderr());
        self.ends.set(first + expected.len());
    }

    /// What `panelctl status` says of the output.
    fn state(&self) -> String {
        self.panel.status()["devices"]["audio"].to_string()
    }

    /// Expects the status to come to name this fault.
    #[track_caller]
    fn waits_for_output(&self, words: &str) {
        let is_named = |state: String| state.contains("waiting") && state.contains(words);
        assert!(eventually(|| is_named(self.state())), "{}", self.state());
    }

    /// Expects the status to come to name no fault.
    #[track_caller]
    fn has_output(&self) {
        let is_found = eventually(|| !self.state().contains("waiting"));
        assert!(is_found, "{}", self.state());
    }

    /// How many frames have been recorded.
    fn length(&self) -> usize {
        let file = fs::metadata(self.panel.path("heard.wav"));
        file.map_or(0, |file| file.len() as usize / 4)
    }

    /// Lets so much more be recorded.
    #[track_caller]
    fn listen(&self, seconds: f64) {
        let enough = self.length() + (seconds * SOUND_RATE) as usize;
        assert!(eventually(|| self.length() >= enough), "the sound stopped");
    }

    /// The latest 100 ms of the left channel, while it still plays.
    fn recent(&self) -> Wave {
        let file = fs::read(self.panel.path("heard.wav")).unwrap();
        let [left, _] = Wave::from_bytes(&file[44..]);
        Wave(left.0[left.0.len() - 4410..].to_vec())
    }

    /// Waits until the mixer sleeps, and gives what was recorded since the last call.
    #[track_caller]
    fn take(&self) -> [Wave; 2] {
        assert!(eventually(|| self.is_at_rest()), "the sound goes on");
        let both = Wave::open(&self.panel.path("heard.wav"));
        let first = self.frames.replace(both[0].0.len());
        both.map(|wave| Wave(wave.0[first..].to_vec()))
    }

    /// Whether the mixer is asleep now, and is not woken in the time of five blocks.
    fn is_at_rest(&self) -> bool {
        let before = self.panel.daemon.threads("mixer");
        std::thread::sleep(std::time::Duration::from_millis(50));
        before[0].contains("S (sleeping)") && self.panel.daemon.threads("mixer") == before
    }

    /// Plays sound or music `id` to its end, and gives the left channel.
    #[track_caller]
    fn play(&self, kind: &str, id: usize, how: &str) -> Wave {
        let opcode = if kind == "sound" { "B8" } else { "F9" };
        self.panel.host.send(&[&format!("{opcode} {id:02X}")]);
        self.ends(&[&format!("{kind} {id} {how}")]);
        let [left, _] = self.take();
        left
    }
}

/// A record of `kind` for each file, numbered from 0.
fn records(kind: &str, files: &[&str]) -> String {
    let record = |(id, file)| format!("{{ id = {id}, file = '{file}' }}");
    let all: Vec<_> = files.iter().enumerate().map(record).collect();
    format!("{kind} = [{}]\n", all.join(", "))
}

#[track_caller]
fn assert_near(value: f64, expected: f64, tolerance: f64, what: &str) {
    let is_near = (value - expected).abs() <= tolerance;
    assert!(is_near, "{what} is {value}, not {expected}");
}
