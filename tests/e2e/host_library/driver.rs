//! A C program that makes the library's calls one at a time, on a real daemon's port.

use std::io::{PipeWriter, Write, pipe};

use super::*;

const PING: &str = "ping(p)";

/// What one call and the wait for its reply did.
pub struct Answer {
    /// What the library wrote.
    pub sent: Vec<u8>,
    /// Each message, as `driver.c` prints it.
    pub heard: Vec<String>,
    pub status: i32,
}

pub struct Driver {
    process: Process,
    input: PipeWriter,
    calls: Vec<String>,
    /// How much of its output has been looked at.
    seen: usize,
}

impl Driver {
    /// A call is C without its `paneld_`, where `p` is the panel and `R` makes a record.
    pub fn start<'a>(panel: &Panel, calls: impl IntoIterator<Item = &'a str>) -> Self {
        let calls: Vec<String> = calls.into_iter().chain([PING]).map(Into::into).collect();
        let case = |(number, call)| format!("case {number}: return paneld_{call};\n");
        let cases: String = calls.iter().enumerate().map(case).collect();
        fs::write(panel.path("calls.h"), cases).unwrap();
        let mut driver = program("tests/e2e/host_library/driver.c", &panel.path(""));
        let (stdin, input) = pipe().unwrap();
        let mut driver = Self {
            process: Process::spawn_with(driver.arg(panel.path("port")), stdin.into()),
            input,
            calls,
            seen: 0,
        };
        driver.hears(&[]);
        driver
    }

    /// Starts one of the calls that were given to [`Self::start`].
    pub fn begin(&mut self, call: &str) {
        let number = self.calls.iter().position(|it| it == call).unwrap();
        writeln!(self.input, "{number}").unwrap();
    }

    /// Waits for the end of that call.
    #[track_caller]
    pub fn finish(&mut self) -> Answer {
        let mut text = String::new();
        eventually(|| {
            text = self.process.stdout().split_off(self.seen);
            text.contains("= ") && text.ends_with('\n') || !self.process.is_running()
        });
        self.seen += text.len();
        let Some((lines, status)) = text.rsplit_once("= ") else {
            panic!("no answer:\n{text}{}", self.process.stderr());
        };
        let (sent, heard): (Vec<_>, Vec<_>) = lines.lines().partition(|it| it.starts_with("sent"));
        Answer {
            sent: sent.iter().flat_map(|line| bytes(&line[4..])).collect(),
            heard: heard.into_iter().map(Into::into).collect(),
            status: status.trim().parse().unwrap(),
        }
    }

    #[track_caller]
    pub fn call(&mut self, call: &str) -> Answer {
        self.begin(call);
        self.finish()
    }

    /// Expects exactly these messages to be waiting.
    #[track_caller]
    pub fn hears(&mut self, messages: &[&str]) {
        assert_eq!(self.call(PING).heard, [messages, &["reply BE/0"]].concat());
    }
}
