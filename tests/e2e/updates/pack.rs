//! `pack`, `keygen` and signatures.

use std::os::unix::fs::{MetadataExt, symlink};

use super::*;

fn pack(bench: &Bench, rest: &str) -> Outcome {
    bench.ctl(&format!("pack {} {rest}", bench.project.folder().display()))
}

fn openssl(bench: &Bench, line: &str) -> String {
    let mut openssl = command("openssl");
    run(openssl.current_dir(bench.path("")).args(line.split(' '))).success()
}

#[test]
fn a_bundle_is_a_zip_of_all_but_dot_files_and_itself_with_true_hashes() {
    let bench = Bench::new(project(1));
    bench.project.write(".git/config", "secret");
    bench.project.write("art/.DS_Store", "junk");
    bench.project.write("说明.txt", "");
    symlink("art/page.png", bench.project.path("alias.png")).unwrap();
    let output = bench.project.path("out.zip").display().to_string();
    for _ in 0..2 {
        pack(&bench, &format!("-o {output}")).success();
    }
    let script = format!(
        "
bundle = zipfile.ZipFile('{output}')
manifest = json.loads(bundle.read('.bundle.json'))
assert manifest['format'] == 1
assert bundle.namelist()[1:] == [file['path'] for file in manifest['files']]
for file in manifest['files']:
    data = bundle.read(file['path'])
    assert (file['size'], file['sha256']) == (len(data), hashlib.sha256(data).hexdigest())
assert bundle.read('alias.png') == bundle.read('art/page.png')
print(json.dumps(bundle.namelist()))"
    );
    let names: Vec<String> = serde_json::from_str(&python(&bench, &script)).unwrap();
    let expected = ".bundle.json alias.png art/page.png panel.toml 说明.txt";
    assert_eq!(names.join(" "), expected);
}

#[test]
fn the_same_files_give_the_same_bytes() {
    let [first, second] = [(); 2].map(|()| Bench::new(project(1)));
    let file = fs::File::open(second.project.path("panel.toml")).unwrap();
    file.set_modified(std::time::UNIX_EPOCH).unwrap();
    first.ctl("keygen key").success();
    let [first, second] = [&first, &second].map(|bench| {
        let key = first.path("key");
        pack(bench, &format!("-o out.zip --sign {}", key.display())).success();
        fs::read(bench.path("out.zip")).unwrap()
    });
    assert!(first == second);
}

#[test]
fn what_would_not_run_is_not_packed() {
    let refuses = |project: Project, words: &[&str]| {
        let bench = Bench::new(project);
        fs::write(bench.path("out.zip"), "earlier").unwrap();
        pack(&bench, "-o out.zip").failure(words);
        assert_eq!(fs::read(bench.path("out.zip")).unwrap(), b"earlier");
    };
    let empty = Project::new("");
    fs::remove_file(empty.path("panel.toml")).unwrap();
    refuses(empty, &["has no panel.toml"]);

    let nested = Project::new("");
    fs::create_dir(nested.path("oven")).unwrap();
    fs::rename(nested.path("panel.toml"), nested.path("oven/panel.toml")).unwrap();
    refuses(nested, &["too deep", "\"oven\""]);

    let image = |file| Project::new(&format!("image = [{{ id = 0, file = '{file}' }}]"));
    refuses(image("lost.png"), &["lost.png", "not a usable project"]);
    let hidden = image(".art/a.png").solid(".art/a.png", [1, 1], RED);
    refuses(hidden, &["dot file", ".art/a.png"]);

    let (linked, other) = (Project::new(""), Project::new(""));
    symlink(other.path("panel.toml"), linked.path("link")).unwrap();
    refuses(linked, &["\"link\" is a link that leaves"]);

    let circular = Project::new("");
    symlink(".", circular.path("again")).unwrap();
    refuses(circular, &["deeper than 16"]);
}

#[test]
fn a_private_key_is_never_replaced_shared_or_packed() {
    let bench = Bench::new(project(1));
    let key = bench.project.path("key");
    let keygen = format!("keygen {}", key.display());
    bench.ctl(&keygen).success();
    assert_eq!(key.metadata().unwrap().mode() & 0o077, 0);
    bench.ctl(&keygen).failure(&["exists already"]);
    let sign = format!("-o out.zip --sign {}", key.display());
    pack(&bench, &sign).failure(&["would give it away"]);
    pack(&bench, &format!("{sign}.pub")).failure(&["not an unencrypted Ed25519 private key"]);
}

#[test]
fn openssl_reads_our_keys_and_verifies_our_signature() {
    let bench = Bench::new(project(1));
    bench.ctl("keygen key").success();
    let public = fs::read_to_string(bench.path("key.pub")).unwrap();
    assert_eq!(openssl(&bench, "pkey -in key -pubout"), public);
    pack(&bench, "-o out.zip --sign key").success();
    python(&bench, "zipfile.ZipFile('out.zip').extractall()");
    let verify =
        "pkeyutl -verify -pubin -inkey key.pub -rawin -in .bundle.json -sigfile .bundle.sig";
    assert_mentions(&openssl(&bench, verify), &["Verified Successfully"]);
}

#[test]
fn a_panel_with_a_key_takes_only_what_that_key_signed() {
    let board = Board::on(Bench::new(project(1)).config("update.public_key = 'key.pub'"));
    pack(&board, "-o plain.zip").success();
    let mut check = board.paneld();
    run(check.current_dir(board.path("")).arg("--check-config")).failure(&["key.pub"]);
    (board.ctl("install plain.zip")).failure(&["cannot read the key", "public_key"]);

    openssl(&board, "genpkey -algorithm ed25519 -out key");
    openssl(&board, "pkey -in key -pubout -out key.pub");
    pack(&board, "-o signed.zip --sign key").success();
    board.ctl("install signed.zip").success();
    board.shows(1);

    board.refuses("plain.zip", &["not signed", "--sign"]);
    board.ctl("keygen other").success();
    pack(&board, "-o other.zip --sign other").success();
    board.refuses("other.zip", &["signature does not match"]);
    let change = "if name == '.bundle.json': data += b' '";
    rewrite(&board, "signed.zip", "changed.zip", change);
    board.refuses("changed.zip", &["signature does not match"]);

    board.pack(&project(2), "later.zip");
    python(&board, "zipfile.ZipFile('later.zip').extractall()");
    openssl(
        &board,
        "pkeyutl -sign -inkey key -rawin -in .bundle.json -out .bundle.sig",
    );
    python(
        &board,
        "with zipfile.ZipFile('later.zip', 'a') as it: it.write('.bundle.sig')",
    );
    board.ctl("install later.zip").success();
    board.shows(2);
}
