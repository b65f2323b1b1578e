//! Follows docs/tutorial.md: it saves the page's files and runs the page's commands.

use super::*;

const HARDWARE: &str = "## On a real microcontroller";

/// Someone at a terminal.
struct Reader {
    bench: Bench,
    folder: PathBuf,
    background: Vec<Process>,
}

impl Reader {
    #[track_caller]
    fn enter(&mut self, line: &str) {
        if let Some(folder) = line.strip_prefix("cd ") {
            self.folder.push(folder);
        } else if let Some(flags) = line.strip_prefix("paneld ") {
            // The test touches the screen through a bus, and may not take a fixed port.
            let flags = flags.replace("--bus none &", "");
            let flags = flags.replace("--web ", "--web 127.0.0.1:0 ");
            let mut paneld = self.bench.paneld();
            paneld.args(flags.split_whitespace());
            let mut daemon = Process::spawn(paneld.current_dir(&self.folder));
            self.bench.wait_for(&mut daemon);
            daemon.wait_for("?token=");
            self.background.push(daemon);
        } else if let Some(line) = line.strip_suffix(" &") {
            let process = Process::spawn(&mut self.shell(&format!("exec {line}")));
            self.background.push(process);
        } else {
            run(&mut self.shell(line)).success();
        }
    }

    fn shell(&self, line: &str) -> Command {
        let programs = Path::new(env!("CARGO_BIN_EXE_panelctl")).parent().unwrap();
        let path = format!("{}:{}", programs.display(), std::env::var("PATH").unwrap());
        let mut shell = command("sh");
        shell.args(["-c", line]).current_dir(&self.folder);
        shell.env("PATH", path).env("PANELD", in_repository(""));
        shell
    }

    /// Saves a file of the page, which must be the finished example's too.
    #[track_caller]
    fn save(&self, name: &str, text: &str) {
        assert_eq!(text, read(&format!("examples/thermostat/{name}")), "{name}");
        fs::write(self.folder.join(name), text).unwrap();
        if name == "panel.toml" {
            // `--watch` shows it, with no host yet.
            self.sees_set_point("--.-°");
        }
    }

    /// Waits for the set point to look as the finished project draws `text`.
    #[track_caller]
    fn sees_set_point(&self, text: &str) {
        let scenario = self.bench.path("expected.scenario");
        let steps = format!("show set_point {text}\nscreen expected.png");
        fs::write(&scenario, steps).unwrap();
        let files = [in_repository("examples/thermostat"), scenario];
        run(panelctl().args(["test", "--update"]).args(files)).success();
        let middle = [70, 110, 150, 50];
        let expected = Screen::open(&self.bench.path("expected.png")).crop(middle);
        let is_shown = eventually(|| self.bench.screen().crop(middle) == expected);
        assert!(is_shown, "{text} is not in {:?}", self.bench.screen());
    }
}

#[test]
fn its_steps_lead_to_a_thermostat_whose_set_point_follows_touches() {
    let bench = Bench::new(Project::new(""));
    let mut reader = Reader {
        folder: bench.path(""),
        bench,
        background: Vec::new(),
    };
    let page = read("docs/tutorial.md");
    let (steps, _) = page.split_once(HARDWARE).unwrap();
    let parts: Vec<_> = steps.split("```").collect();
    for [prose, block] in parts.as_chunks().0 {
        match block.split_once('\n').unwrap() {
            ("sh", lines) => lines.lines().for_each(|line| reader.enter(line)),
            // A file's name is the last code before it.
            (_, text) => reader.save(prose.rsplit('`').nth(1).unwrap(), text),
        }
    }

    reader.sees_set_point("21.0°");
    let taps = [
        ("416 210", "21.5°"),
        ("142 35", "20.0°"),
        ("324 210", "19.5°"),
    ];
    for (place, set_point) in taps {
        reader.bench.ctl(&format!("tap {place}")).success();
        reader.sees_set_point(set_point);
    }
}

#[test]
fn its_firmware_builds_for_a_cortex_m0_with_the_other_main() {
    let (page, program) = (
        read("docs/tutorial.md"),
        read("examples/thermostat/thermostat.c"),
    );
    let (_, hardware) = page.split_once(HARDWARE).unwrap();
    let main = hardware
        .split("```")
        .nth(1)
        .unwrap()
        .trim_start_matches('c');
    let shared =
        &program[program.find("#include \"ui.h\"").unwrap()..program.find("int main").unwrap()];
    let uart = "void uart_open(long); bool uart_write(const uint8_t *, size_t);
        bool uart_has_byte(void); uint8_t uart_read(void);";
    let scratch = Project::new("");
    scratch.write("ui.h", header_of(&in_repository("examples/thermostat")));
    scratch.write(
        "main.c",
        format!("#include \"paneld.h\"\n{uart}\n{shared}{main}"),
    );
    run(compiler(CORTEX_M0, scratch.folder()).arg("main.c")).success();
}
