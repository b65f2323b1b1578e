//! Kernels and builds of FFmpeg that differ from this machine's.

use super::*;

const VIDEO: &str = "video = [{ id = 0, file = 'red.mp4', repeat = true }]";
const NO_MEMFD: &str = "-DMISSING=SYS_memfd_create";

#[test]
fn video_plays_on_a_kernel_without_memfd() {
    let bench = Bench::new(with_red_clip(VIDEO, 0.5));
    let panel = bench.preload("old_kernel", &[NO_MEMFD]).start();
    panel.host.send(&["FB 00"]);
    wait_for(&panel, |screen| is_red(screen.at(80, 60)));
}

#[test]
fn with_neither_memfd_nor_a_temporary_folder_the_log_names_both() {
    let bench = Bench::new(with_red_clip(VIDEO, 0.5));
    let flags = [NO_MEMFD, "-DNO_TEMPORARY_FILES"];
    let panel = bench.preload("old_kernel", &flags).start();
    panel.host.send(&["FB 00"]);
    let log = panel.daemon.wait_for("lacks the system call memfd_create");
    assert_mentions(&log, &["/dev/shm", "Read-only file system"]);
}

#[test]
fn an_ffmpeg_that_lists_hardware_decoders_first_still_decodes_in_software() {
    let project = Project::new(VIDEO);
    let sources = "-f lavfi -i color=red:160x120:10:d=0.5 -f lavfi -i sine=d=0.5";
    ffmpeg(&project, &format!("{sources} {H264} -c:a ac3 red.mp4"));
    let panel = Bench::new(project).preload("other_ffmpeg", &[]).start();
    panel.host.send(&["FB 00"]);
    wait_for(&panel, |screen| is_red(screen.at(80, 60)));
    assert!(!panel.daemon.stderr().contains("plays silently"));
}

#[test]
fn ffmpeg_learns_what_the_processor_has_while_it_may_still_open_files() {
    let bench = Bench::new(Project::new("").sound("a.mp3", &tone(500, 0.5), 44_100, 0.3, ""));
    let mut decoder = sound_decoder(&bench.project, "a.mp3");
    decoder.env("LD_PRELOAD", bench.stand_in("other_ffmpeg", &[]));
    let complaints = decoder.output().unwrap().stderr;
    assert_eq!(
        String::from_utf8_lossy(&complaints),
        "the processor is known\n"
    );
}

#[test]
fn libraries_in_lib_paneld_beside_the_program_come_before_the_systems() {
    let prefix = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
    let (program, own) = (
        prefix.path().join("bin/paneld-video"),
        prefix.path().join("lib/paneld"),
    );
    fs::create_dir(prefix.path().join("bin")).unwrap();
    fs::create_dir_all(&own).unwrap();
    fs::hard_link(env!("CARGO_BIN_EXE_paneld-video"), &program).unwrap();
    let libraries = || -> Vec<String> {
        let listing = run(command("ldd").arg(&program)).success();
        let is_ffmpegs = |word: &&str| word.contains("/libav") || word.contains("/libsw");
        listing
            .split(' ')
            .filter(is_ffmpegs)
            .map(Into::into)
            .collect()
    };
    let systems = libraries();
    assert!(systems.len() >= 5, "{systems:?}");
    for path in systems.iter().map(std::path::Path::new) {
        std::os::unix::fs::symlink(path, own.join(path.file_name().unwrap())).unwrap();
    }
    let chosen = libraries();
    assert!(
        chosen.iter().all(|path| path.contains("/lib/paneld/")),
        "{chosen:?}"
    );
}
