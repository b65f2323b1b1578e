//! The library alone, under each compiler.

use tempfile::TempDir;

use super::*;

#[test]
fn the_checks_that_need_no_daemon_pass_under_the_sanitizers() {
    let folder = TempDir::new().unwrap();
    let mut checks = program("tests/e2e/host_library/checks.c", folder.path());
    assert_eq!(run(&mut checks).success(), "all passed\n");
}

#[test]
fn it_builds_for_a_cortex_m0_and_needs_only_the_compilers_division() {
    let folder = TempDir::new().unwrap();
    let include = |path: &PathBuf| format!("#include {path:?}\n");
    let whole: String = sources().iter().map(include).collect();
    fs::write(folder.path().join("whole.c"), whole).unwrap();
    run(compiler(CORTEX_M0, folder.path()).arg("whole.c")).success();
    let tool = |name, flag| run(command(name).args([flag, "whole.o"]).current_dir(&folder));
    let needed = tool("nm", "--undefined-only").success();
    let is_foreign = |word: &&str| *word != "U" && !word.starts_with("__aeabi_uidiv");
    let foreign: Vec<_> = needed.split_whitespace().filter(is_foreign).collect();
    assert_eq!(foreign, [""; 0]);

    let sizes = tool("size", "--format=berkeley").success();
    let sizes = sizes.split_whitespace().filter_map(|it| it.parse().ok());
    let [code, data, zeroed]: [u32; 3] = sizes.take(3).collect::<Vec<_>>().try_into().unwrap();
    assert!(code < 5 * 1024, "{code} bytes is more than the manual says");
    assert_eq!((data, zeroed), (0, 0));
}

#[test]
fn it_builds_with_no_warning_where_int_has_16_bits_and_when_optimised() {
    let folder = TempDir::new().unwrap();
    let small = "clang --target=msp430 -ffreestanding -nostdlibinc -std=c99 -fsyntax-only";
    for line in [small, "cc -std=c99 -O2 -c"] {
        run(compiler(line, folder.path()).args(sources())).success();
    }
}

#[test]
fn both_manifests_have_the_version_of_the_package() {
    let version = env!("CARGO_PKG_VERSION");
    let json: serde_json::Value = serde_json::from_str(&read("host/library.json")).unwrap();
    assert_eq!(json["version"], version);
    let line = format!("\nversion={version}\n");
    assert_mentions(&read("host/library.properties"), &[&line]);
}
