//! Bundles, made by Python so that they can hold what `panelctl pack` would refuse.

use super::*;

const MAKE: &str = "
import hashlib, json, zipfile
toml = open('panel.toml', 'rb').read()
files = {'panel.toml': toml} | FILES
listed = [
    {'path': path, 'size': len(data), 'sha256': hashlib.sha256(data).hexdigest()}
    for path, data in (files | CLAIMS).items()
]
with zipfile.ZipFile('a.zip', 'w', zipfile.ZIP_DEFLATED, compresslevel=1) as bundle:
    bundle.writestr('.bundle.json', json.dumps({'format': 1, 'files': listed}).ljust(LENGTH))
    for path, data in files.items():
        bundle.writestr(path, data)
";

/// A daemon that takes bundles of up to 65 MB, which is more than its memory.
struct Board {
    bench: Bench,
    _daemon: Process,
}

impl Board {
    fn new() -> Self {
        let bench = Bench::new(Project::new("")).config("update.max_unpacked_mb = 65");
        let bench = bench.capped();
        let mut daemon = Process::spawn(bench.paneld().arg("--pty").arg(bench.path("port")));
        bench.wait_for(&mut daemon);
        Self {
            bench,
            _daemon: daemon,
        }
    }

    /// `files` is a Python dictionary of those beside `panel.toml`.
    #[track_caller]
    fn install(&self, files: &str) -> Outcome {
        self.install_with(files, "{}", 0)
    }

    /// The manifest lists `claims` in place of their namesakes, and is padded to `length`.
    #[track_caller]
    fn install_with(&self, files: &str, claims: &str, length: usize) -> Outcome {
        let script = MAKE.replace("FILES", files).replace("CLAIMS", claims);
        let script = script.replace("LENGTH", &length.to_string());
        let project = &self.bench.project;
        run(command("python3")
            .current_dir(project.folder())
            .args(["-c", &script]))
        .success();
        run(self
            .bench
            .panelctl()
            .arg("install")
            .arg(project.path("a.zip")))
    }
}

#[test]
fn a_zip_bomb_unpacks_to_the_limit_and_no_further_whatever_it_claims() {
    let board = Board::new();
    let zeros = |extra| format!("{{'zeros': bytes((65 << 20) - len(toml) + {extra})}}");
    board
        .install(&zeros(1))
        .failure(&["65 MB", "max_unpacked_mb"]);
    let liar = board.install_with(&zeros(1), "{'zeros': bytes(9)}", 0);
    liar.failure(&["zeros", "wrong size"]);
    board.install(&zeros(0)).success();
}

#[test]
fn a_bundle_may_have_10000_files_and_2_mb_of_manifest_and_no_more() {
    let board = Board::new();
    let files = |count: u32| format!("{{str(n): b'' for n in range({count} - 1)}}");
    board.install(&files(10_001)).failure(&["too many files"]);
    board
        .install_with("{}", "{}", (2 << 20) + 1)
        .failure(&["too many files"]);
    board.install_with(&files(10_000), "{}", 2 << 20).success();
}

#[test]
fn a_path_may_have_255_bytes_and_16_names_and_no_more() {
    let board = Board::new();
    board
        .install("{'a' * 255: b'', 'b/' * 15 + 'b': b''}")
        .success();
    board
        .install("{'a/' + 'a' * 254: b''}")
        .failure(&["255 bytes"]);
    board
        .install("{'b/' * 16 + 'b': b''}")
        .failure(&["16 names"]);
}

#[test]
fn files_of_4_gb_alone_or_together_are_not_packed() {
    for files in [&[("a.bin", 4)][..], &[("a.mp4", 2), ("b.mp4", 2)]] {
        let project = Project::new("");
        for (name, gigabytes) in files {
            let file = std::fs::File::create(project.path(name)).unwrap();
            file.set_len(gigabytes << 30).unwrap();
        }
        let (last, _) = files[files.len() - 1];
        ctl(&project, "pack . -o a.zip").failure(&[last, "under 4 GB"]);
    }
}
