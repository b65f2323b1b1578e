//! The sketch, the C example and the Python example.

use super::*;

/// Starts a project that ships with paneld. `arguments` name it.
fn start_shipped(arguments: &[&str]) -> (Bench, Process) {
    let bench = Bench::new(Project::new(""));
    let mut command = bench.paneld();
    command.args(arguments).arg("--pty").arg(bench.path("port"));
    let mut daemon = Process::spawn(command.current_dir(in_repository("")));
    bench.wait_for(&mut daemon);
    (bench, daemon)
}

#[test]
fn the_sketch_builds_as_cpp_and_answers_its_button() {
    let header = header_of(&in_repository("examples/starter"));
    assert_eq!(read("host/examples/Oven/ui.h"), header);
    let scratch = Project::new("");
    let folder = scratch.folder();
    run(compiler("cc -std=c99 -r -o library.o", folder).args(sources())).success();
    run(
        compiler("c++ -std=c++11 -o sketch library.o -x c++", folder)
            .arg("-include")
            .arg(in_repository("tests/e2e/host_library/Arduino.h"))
            .arg(in_repository("host/examples/Oven/Oven.ino")),
    )
    .success();

    scratch.write("heard", frames(["A0 00 31", "A0 00 30"]));
    let heard = fs::File::open(scratch.path("heard")).unwrap();
    let output = command(scratch.path("sketch")).stdin(heard).output();
    let idle = ["C0 01 'Standing by'", "B0 00 00 00", "C0 00 '21.5°'"];
    let heating = ["C0 01 'Heating'", "B0 00 00 64", "C0 00 '21.5°'"];
    let expected = frames([&idle[..], &heating, &["C0 00 '22.0°'"]].concat());
    assert_eq!(hex(&output.unwrap().stdout), hex(&expected));
}

#[test]
fn the_c_example_drives_the_demo() {
    let (bench, mut daemon) = start_shipped(&["--demo"]);
    let header = header_of(&in_repository("examples/demo"));
    fs::write(bench.path("ui.h"), header).unwrap();
    let mut example = program("host/extras/posix/demo.c", &bench.path(""));
    let mut example = Process::spawn(example.arg(bench.path("port")));
    example.wait_for("The panel is 800x480");

    // The demo's own page shows 72%; the example shows 10%, and 100% after a tap.
    let has_water_at = |x| bench.screen().at(x, 124) == truncated(0xE7A252);
    assert!(eventually(|| has_water_at(648) && !has_water_at(670)));
    bench.ctl("tap 690 100").success();
    example.wait_for("A2 00 was tapped");
    assert!(eventually(|| has_water_at(750)));

    daemon.terminate().success();
    assert!(!example.finish().success().contains("refused"));
}

#[test]
fn the_python_example_counts_taps_over_the_bus() {
    let (bench, _daemon) = start_shipped(&["--project", "examples/starter"]);
    let script = command(in_repository("examples/host/dbus_counter.py"));
    let example = Process::spawn(bench.bus.serve(script).arg("--session"));
    example.wait_for("Taps: 0");
    for count in ["Taps: 1", "Taps: 2"] {
        bench.ctl("tap 380 200").success();
        example.wait_for(count);
    }
    let shown = bench.screen();
    bench.ctl("show temperature 2").success();
    shown.assert_is(&bench.screen());
}
