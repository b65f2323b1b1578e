//! Bundles that `pack` would never make.

use std::fs::{self, File};
use std::io::{Cursor, Write};

use ed25519_dalek::{Signer, SigningKey};
use proptest::prelude::*;
use serde_json::json;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use super::*;

type Files<'a> = &'a [(&'a str, &'a [u8])];

const PROJECT: (&str, &[u8]) = ("panel.toml", b"abc");

const OPEN: Rules = Rules {
    key: None,
    limit: 1 << 20,
};

fn manifest(files: Files<'_>) -> Vec<u8> {
    let listed = files.iter().map(|(path, bytes)| {
        json!({ "path": path, "size": bytes.len(), "sha256": digest(*bytes).unwrap().0 })
    });
    let manifest = json!({ "format": 1, "files": listed.collect::<Vec<_>>() });
    manifest.to_string().into()
}

fn writer(entries: Files<'_>) -> ZipWriter<Cursor<Vec<u8>>> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let options = SimpleFileOptions::default().compression_method(CompressionMethod::Deflated);
    for (name, bytes) in entries {
        zip.start_file(name, options).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip
}

fn zip(entries: Files<'_>) -> Vec<u8> {
    writer(entries).finish().unwrap().into_inner()
}

/// A bundle whose manifest has the files `listed`, and which holds the files `held`.
fn bundle(listed: Files<'_>, held: Files<'_>) -> Vec<u8> {
    zip(&[&[(".bundle.json", manifest(listed).as_slice())], held].concat())
}

/// Unpacks into a folder within another, and checks that nothing lands beside it.
fn unpack(bytes: &[u8], rules: Rules) -> Result<Vec<u8>, BundleError> {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(bytes).unwrap();
    let outer = tempfile::tempdir().unwrap();
    let root = outer.path().join("root");
    let outcome = Bundle::open(file, rules).and_then(|mut it| it.unpack(&root, |_| Ok(())));
    let mut entries = fs::read_dir(&outer).unwrap();
    assert!(entries.all(|entry| entry.unwrap().path() == root));
    outcome.map(|()| fs::read(root.join("panel.toml")).unwrap())
}

#[track_caller]
fn assert_refused(bytes: &[u8], rules: Rules, cause: &str) {
    let message = unpack(bytes, rules).unwrap_err().to_string();
    assert!(message.contains(cause), "{cause:?} is not in: {message}");
}

#[test]
fn a_digest_is_the_sha_256_of_the_standard() {
    let abc = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";
    assert_eq!(digest(&b"abc"[..]).unwrap(), (abc.into(), 3));
}

#[test]
fn a_bundle_is_refused_wherever_it_is_cut_off() {
    let whole = bundle(&[PROJECT], &[PROJECT]);
    assert_eq!(unpack(&whole, OPEN).unwrap(), b"abc");
    assert_refused(&[], OPEN, "empty");
    for length in 1..whole.len() {
        assert_refused(&whole[..length], OPEN, "cut off");
    }
}

#[test]
fn what_is_no_bundle_is_told_what_it_lacks() {
    let nested = [("oven/panel.toml", &b"abc"[..])];
    assert_refused(b"format = 1", OPEN, "not a bundle");
    assert_refused(&zip(&[]), OPEN, "empty");
    assert_refused(&zip(&[PROJECT]), OPEN, "no manifest");
    assert_refused(&zip(&nested), OPEN, "too deep, in \"oven\"");
    assert_refused(&bundle(&nested, &nested), OPEN, "too deep, in \"oven\"");
    assert_refused(&bundle(&[], &[]), OPEN, "no panel.toml");
    assert_refused(&zip(&[(".bundle.json", b"{")]), OPEN, "damaged");
    let newer = zip(&[(".bundle.json", br#"{"format": 2, "other": 0}"#)]);
    assert_refused(&newer, OPEN, "format 2");
}

#[test]
fn a_file_must_be_what_the_manifest_says() {
    for other in [&b"abd"[..], b"ab", b"abcd"] {
        let bytes = bundle(&[PROJECT], &[("panel.toml", other)]);
        assert_refused(&bytes, OPEN, "\"panel.toml\" has the wrong size or hash");
    }
}

#[test]
fn entries_and_manifest_must_match_one_to_one() {
    let two = [PROJECT, ("other.toml", b"x")];
    assert_refused(&bundle(&[PROJECT], &two), OPEN, "not in its manifest");
    assert_refused(&bundle(&two, &[PROJECT]), OPEN, "not in the bundle");
    assert_refused(&bundle(&[PROJECT; 2], &[PROJECT]), OPEN, "twice");
    let file_and_folder = [PROJECT, ("a", b""), ("a/b", b"")];
    assert_refused(&bundle(&file_and_folder, &file_and_folder), OPEN, "twice");

    // The writer refuses to repeat a name, so it is changed afterwards.
    let mut repeated = bundle(&[PROJECT], &two);
    while let Some(at) = repeated.windows(10).position(|name| name == b"other.toml") {
        repeated[at..at + 5].copy_from_slice(b"panel");
    }
    assert_refused(&repeated, OPEN, "\"panel.toml\" is in the bundle twice");
}

#[test]
fn no_path_may_leave_the_folder_whether_it_is_listed_or_not() {
    let outside = tempfile::tempdir().unwrap();
    let absolute = format!("{}/x", outside.path().display());
    for path in ["../x", "a/../../x", "..\\x", &absolute] {
        let files = [PROJECT, (path, b"x")];
        assert_refused(&bundle(&files, &files), OPEN, "leaves");
        assert_refused(&bundle(&[PROJECT], &files), OPEN, "leaves");
    }
    assert_eq!(fs::read_dir(outside.path()).unwrap().count(), 0);
    let (long, deep) = ("x".repeat(256), "x/".repeat(16) + "x");
    for path in ["a//b", "./a", "a\nb", ".hidden", &long, &deep] {
        let files = [PROJECT, (path, b"x")];
        assert_refused(&bundle(&files, &files), OPEN, "rename the file");
    }
}

#[test]
fn a_link_is_refused() {
    let listing = manifest(&[PROJECT, ("link", b"../x")]);
    let mut zip = writer(&[(".bundle.json", &listing), PROJECT]);
    zip.add_symlink("link", "../x", SimpleFileOptions::default())
        .unwrap();
    let bytes = zip.finish().unwrap().into_inner();
    assert_refused(&bytes, OPEN, "\"link\" is a link");
}

#[test]
fn the_limit_holds_whatever_the_manifest_claims() {
    let zeros = vec![0; 1 << 20];
    let large = [PROJECT, ("zeros", zeros.as_slice())];
    assert_refused(&bundle(&large, &large), OPEN, "more than 1 MB");

    let mut file = tempfile::tempfile().unwrap();
    let understated = bundle(&[PROJECT, ("zeros", &[0; 10])], &large);
    file.write_all(&understated).unwrap();
    let root = tempfile::tempdir().unwrap();
    let mut bundle = Bundle::open(file, OPEN).unwrap();
    let outcome = bundle.unpack(root.path(), |_| Ok(()));
    assert!(matches!(outcome, Err(BundleError::WrongHash(_))));
    assert!(root.path().join("zeros").metadata().unwrap().len() <= 10);
}

#[test]
fn lists_too_long_for_memory_are_refused() {
    let spaces = vec![b' '; 3 << 20];
    assert_refused(&zip(&[(".bundle.json", &spaces)]), OPEN, "too many");
    let mut too_many_entries = bundle(&[PROJECT], &[PROJECT]);
    let end = too_many_entries.len() - 22;
    too_many_entries[end + 8..end + 12].fill(0xFF);
    assert_refused(&too_many_entries, OPEN, "too many");
}

#[test]
fn a_directory_may_claim_2_mb_and_no_more() {
    // No real directory gets there before its manifest does, so both claims are false.
    for (size, is_too_long) in [(2u32 << 20, false), ((2 << 20) + 1, true)] {
        let mut bytes = bundle(&[PROJECT], &[PROJECT]);
        let end = bytes.len() - 22;
        bytes[end + 12..end + 16].copy_from_slice(&size.to_le_bytes());
        let message = unpack(&bytes, OPEN).unwrap_err().to_string();
        assert_eq!(message.contains("too many"), is_too_long, "{message}");
    }
}

#[test]
fn only_an_ordinary_file_of_a_sane_length_is_read() {
    let (pipe, _writer) = rustix::pipe::pipe().unwrap();
    let folder = tempfile::tempdir().unwrap();
    for file in [pipe.into(), File::open(&folder).unwrap()] {
        let outcome = Bundle::open(file, OPEN);
        assert!(matches!(outcome, Err(BundleError::NotAFile)));
    }
    let sparse = tempfile::tempfile().unwrap();
    sparse.set_len(1 << 30).unwrap();
    let outcome = Bundle::open(sparse, OPEN);
    assert!(matches!(outcome, Err(BundleError::TooLarge { .. })));
}

/// A bundle that holds `held` under a signature of the manifest of `signed`.
fn signed(key: &SigningKey, signed: (&str, &[u8]), held: (&str, &[u8])) -> Vec<u8> {
    let signature = key.sign(&manifest(&[signed])).to_bytes();
    bundle(&[held], &[(".bundle.sig", &signature), held])
}

fn key_and_rules() -> (SigningKey, Rules) {
    let private = SigningKey::from_bytes(&[1; 32]);
    let key = Some(private.verifying_key());
    (private, Rules { key, ..OPEN })
}

#[test]
fn a_key_accepts_only_the_manifest_that_it_signed() {
    let (key, rules) = key_and_rules();
    assert!(unpack(&signed(&key, PROJECT, PROJECT), rules).is_ok());
    assert_refused(&bundle(&[PROJECT], &[PROJECT]), rules, "not signed");
    for bytes in [
        signed(&SigningKey::from_bytes(&[2; 32]), PROJECT, PROJECT),
        signed(&key, PROJECT, ("panel.toml", b"abd")),
        bundle(&[PROJECT], &[(".bundle.sig", b"short"), PROJECT]),
    ] {
        assert_refused(&bytes, rules, "signature does not match");
        assert!(unpack(&bytes, OPEN).is_ok());
    }
}

proptest! {
    #![proptest_config(crate::testing::seeded(400))]

    #[test]
    fn a_damaged_bundle_is_refused_or_gives_the_signed_file(
        changes in prop::collection::vec(any::<(prop::sample::Index, u8)>(), 1..4),
    ) {
        let (key, rules) = key_and_rules();
        let mut bytes = signed(&key, PROJECT, PROJECT);
        for (at, byte) in changes {
            *at.get_mut(&mut bytes) = byte;
        }
        if let Ok(project) = unpack(&bytes, rules) {
            prop_assert_eq!(project, b"abc");
        }
    }
}
