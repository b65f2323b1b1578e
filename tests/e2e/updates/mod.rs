//! Packing, installing and rolling back.

mod cards;
mod install;
mod pack;
mod recovery;

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use rustix::process::Signal;

use crate::support::*;

const SIZE: [u32; 2] = [160, 120];

/// The page that the project with this number starts with.
fn page(number: u32) -> Screen {
    Screen::pattern(SIZE, number)
}

fn project(number: u32) -> Project {
    let records = "
        picture = [{ id = 0, items = [{ file = 'art/page.png', at = [0, 0] }] }]
        area = [{ id = 0, at = [0, 0], size = [160, 120] }]
        macro = [{ id = 0, actions = ['80 00', 'A2 00'] }]";
    Project::new(records).picture("art/page.png", &page(number))
}

/// A daemon that runs whatever is installed.
struct Board {
    bench: Bench,
    daemon: Process,
}

impl Board {
    /// Starts with nothing installed. `update` holds the keys of `[update]`.
    fn new(update: &str) -> Self {
        Self::on(Bench::new(Project::new("")).config(&format!("[update]\n{update}")))
    }

    /// With the file `fb` as a display of the projects' size, and more `config`.
    fn with_display(config: &str) -> Self {
        let board = Self::on(Bench::new(Project::new("")).with_display(SIZE, config));
        assert!(eventually(|| board.bus.get("Width") == "160"));
        board
    }

    fn on(bench: Bench) -> Self {
        let daemon = Self::start(&bench, bench.paneld());
        Self { bench, daemon }
    }

    fn start(bench: &Bench, mut paneld: Command) -> Process {
        let folder = bench.path("");
        let mut daemon = Process::spawn(paneld.current_dir(folder).args(["--pty", "port"]));
        // An earlier daemon's name may outlast it by a moment.
        daemon.wait_for("serving org.paneld");
        bench.wait_for(&mut daemon);
        daemon
    }

    fn restart(&mut self, signal: Signal) {
        self.daemon.stop_with(signal);
        self.daemon = Self::start(&self.bench, self.bench.paneld());
    }

    /// Packs a project as `name` in the bench's folder.
    #[track_caller]
    fn pack(&self, project: &Project, name: &str) -> PathBuf {
        let folder = project.folder().display();
        self.ctl(&format!("pack {folder} -o {name}")).success();
        self.path(name)
    }

    #[track_caller]
    fn install(&self, number: u32) {
        self.pack(&project(number), "bundle.zip");
        self.ctl("install bundle.zip").success();
    }

    #[track_caller]
    fn shows(&self, number: u32) {
        self.screen().assert_is(&page(number));
    }

    /// Every name under the state and cache folders, with the target of each link.
    fn listing(&self) -> Vec<String> {
        let mut find = command("find");
        find.current_dir(self.path(""));
        let found = run(find.args(["state", "cache", "-printf", "%p %l\n"])).success();
        let mut lines: Vec<_> = found.lines().map(String::from).collect();
        lines.sort();
        lines
    }

    /// Expects an install to fail with these words and to change nothing.
    #[track_caller]
    fn refuses(&self, bundle: &str, words: &[&str]) {
        let (screen, listing) = (self.screen(), self.listing());
        self.ctl(&format!("install {bundle}")).failure(words);
        self.screen().assert_is(&screen);
        assert_eq!(self.listing(), listing);
    }

    fn slots(&self) -> usize {
        fs::read_dir(self.path("state/projects")).unwrap().count()
    }
}

impl std::ops::Deref for Board {
    type Target = Bench;

    fn deref(&self) -> &Bench {
        &self.bench
    }
}

/// Runs Python, whose zip and hash modules owe nothing to ours, in the bench's folder.
#[track_caller]
fn python(bench: &Bench, script: &str) -> String {
    let script = format!("import hashlib, json, zipfile\n{script}");
    run(command("python3")
        .current_dir(bench.path(""))
        .args(["-c", &script]))
    .success()
}

/// Copies a bundle, with each entry's `data` as the Python statement `change` leaves it.
#[track_caller]
fn rewrite(bench: &Bench, from: &str, to: &str, change: &str) {
    python(
        bench,
        &format!(
            "
with zipfile.ZipFile('{from}') as old, zipfile.ZipFile('{to}', 'w') as new:
    for name in old.namelist():
        data = old.read(name)
        {change}
        new.writestr(name, data)"
        ),
    );
}
