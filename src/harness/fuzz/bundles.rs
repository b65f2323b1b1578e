//! Bundles: one that is taken writes what it lists, within its folder and its limit.

use std::fs::{self, File};
use std::io::{Cursor, Write};
use std::path::Path;

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use super::bench::Bench;
use crate::bundle::{Bundle, Contents, Rules, digest};

const LIMIT: u64 = 64 << 10;

/// Starts an input of names and contents, parted by zeros. Zipping those here gets a changed
/// manifest past the zip's checksums. Any other input is the file itself.
const LOOSE: u8 = b'+';

pub fn run(bench: &Bench, input: &[u8]) {
    let path = match input {
        [LOOSE, entries @ ..] => bench.write("bundle.zip", zip(entries).unwrap_or_default()),
        _ => bench.write("bundle.zip", input),
    };
    let rules = Rules {
        key: None,
        limit: LIMIT,
    };
    let mut bundle = match Bundle::open(File::open(path).expect("the bundle"), rules) {
        Ok(bundle) => bundle,
        Err(error) => return assert!(!error.to_string().is_empty()),
    };
    let root = bench.path("unpacked");
    let outcome = bundle.unpack(&root, |done| {
        assert!(done <= LIMIT);
        Ok(())
    });
    if outcome.is_ok() {
        assert_eq!(weigh(&root), (bundle.nodes(), bundle.size()));
    }
    fs::remove_dir_all(root).expect("the unpacked folder");
}

fn zip(entries: &[u8]) -> anyhow::Result<Vec<u8>> {
    let options = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let mut parts = entries.split(|byte| *byte == 0);
    while let Some((name, contents)) = parts.next().zip(parts.next()) {
        zip.start_file(String::from_utf8_lossy(name), options)?;
        zip.write_all(contents)?;
    }
    Ok(zip.finish()?.into_inner())
}

/// How many files and folders lie under `folder`, and their bytes.
fn weigh(folder: &Path) -> (u64, u64) {
    let entries = fs::read_dir(folder).expect("a folder").flatten();
    entries.fold((0, 0), |(nodes, bytes), entry| {
        let meta = entry.metadata().expect("an entry");
        assert!(!meta.is_symlink());
        let (below, size) = match meta.is_dir() {
            true => weigh(&entry.path()),
            false => (0, meta.len()),
        };
        (nodes + 1 + below, bytes + size)
    })
}

pub fn seeds(bench: &Bench) -> anyhow::Result<Vec<Vec<u8>>> {
    let (folder, packed) = (bench.path("small"), bench.path("small.zip"));
    fs::create_dir_all(folder.join("a"))?;
    bench.write("small/panel.toml", "format = 1\n".repeat(9));
    bench.write("small/a/b.png", "x");
    Contents::of(&folder, &packed)?.pack(None, &File::create(&packed)?)?;
    let (sum, _) = digest(&b"x"[..])?;
    let listed = |path| format!(r#"{{"path":"{path}","size":1,"sha256":"{sum}"}}"#);
    let files = [listed("panel.toml"), listed("a/b")].join(",");
    let manifest = format!(r#"{{"format":1,"files":[{files}]}}"#);
    let loose = format!("+.bundle.json\0{manifest}\0panel.toml\0x\0a/b\0x");
    Ok(vec![fs::read(packed)?, loose.into()])
}
