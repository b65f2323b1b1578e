//! The pins of a whole panel, on a board that records each level.

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;
use std::sync::{Condvar, Mutex};
use std::time::Duration;

use tempfile::TempDir;
use tokio::sync::mpsc::Receiver;
use tokio::time::timeout;

use super::*;
use crate::config::Config;
use crate::control::{Call, Handle, Start};
use crate::daemon::panel::Panel;
use crate::hardware::{Bias, HardwareError, I2c, Inputs, Interrupt, Outputs, Pin, Result, Spi};
use crate::project;
use crate::protocol::levetop::frame;
use crate::text_file::settings;

/// Only a hang takes this long.
const HANG_TIMEOUT: Duration = Duration::from_secs(60);

const BUSY: usize = 0;
const READY: usize = 1;
const PINS: &str = "busy_pin = 0\nready_pin = 1";

const PROJECT: &str = "format = 1\n[screen]\nwidth = 64\nheight = 64";

#[derive(Default)]
struct Record {
    /// For each line: H and L for its levels, and a dot where it was let go.
    traces: [String; 2],
    is_broken: bool,
    keeps_outputs: bool,
    failures: usize,
}

#[derive(Clone, Default)]
struct Chip(Arc<(Mutex<Record>, Condvar)>);

impl Chip {
    fn edit<T>(&self, edit: impl FnOnce(&mut Record) -> T) -> T {
        let result = edit(&mut self.0.0.lock().unwrap());
        self.0.1.notify_all();
        result
    }

    fn drive(&self, line: usize, levels: u64) -> Result<()> {
        self.edit(|record| {
            if record.is_broken {
                record.failures += 1;
                return Err(HardwareError {
                    device: "the chip".into(),
                    cause: io::ErrorKind::NotFound.into(),
                    cure: "plug it in",
                });
            }
            record.traces[line].push(if levels == 1 { 'H' } else { 'L' });
            Ok(())
        })
    }

    #[track_caller]
    fn wait(&self, is_done: impl Fn(&Record) -> bool) {
        let (record, changed) = &*self.0;
        let waited =
            changed.wait_timeout_while(record.lock().unwrap(), HANG_TIMEOUT, |r| !is_done(r));
        let (record, wait) = waited.unwrap();
        assert!(!wait.timed_out(), "{:?}", record.traces);
    }

    #[track_caller]
    fn expect(&self, line: usize, trace: &str) {
        self.wait(|record| record.traces[line] == trace);
    }

    fn pins(&self, keys: &str) -> HostPins {
        let board: Arc<dyn Board> = Arc::new(self.clone());
        HostPins::start(&settings::from_str(keys).unwrap(), &board, None).unwrap()
    }
}

struct Line(Chip, usize);

impl Outputs for Line {
    fn set(&mut self, levels: u64) -> Result<()> {
        self.0.drive(self.1, levels)
    }
}

impl Drop for Line {
    fn drop(&mut self) {
        self.0.edit(|record| record.traces[self.1].push('.'));
    }
}

impl Board for Chip {
    fn outputs(&self, pins: &[Pin], levels: u64) -> Result<Box<dyn Outputs>> {
        let line = pins[0].line as usize;
        self.drive(line, levels)?;
        Ok(Box::new(Line(self.clone(), line)))
    }

    fn spi(&self, _: &Path, _: u8) -> Result<Box<dyn Spi>> {
        panic!("the pins need no SPI")
    }

    fn i2c(&self, _: &Path) -> Result<Box<dyn I2c>> {
        panic!("the pins need no I2C")
    }

    fn inputs(&self, _: &[Pin]) -> Result<Box<dyn Inputs>> {
        panic!("the pins are outputs")
    }

    fn interrupt(&self, _: &Pin, _: Bias) -> Result<Box<dyn Interrupt>> {
        panic!("the pins are outputs")
    }

    fn keeps_released_outputs(&self) -> bool {
        self.edit(|record| record.keeps_outputs)
    }

    fn delay(&self, _: Duration) {}
}

struct Rig {
    panel: Panel,
    calls: Receiver<Call>,
    handle: Handle,
    chip: Chip,
    folder: TempDir,
}

impl Rig {
    /// `port` is the key that names the host's port: `pty`, or `device` for one that is missing.
    async fn start(project: &str, port: &str) -> Self {
        Self::start_in(TempDir::new().unwrap(), project, port, "").await
    }

    /// `keys` go at the top of the config.
    async fn start_in(folder: TempDir, project: &str, port: &str, keys: &str) -> Self {
        let (path, chip) = (folder.path(), Chip::default());
        fs::write(path.join("panel.toml"), project).unwrap();
        let config: Config = settings::from_str(&format!(
            "{keys}\nproject = {path:?}\nstate_dir = {:?}
            display.device = 'none'\ntouch.device = 'none'\nbacklight.device = 'none'
            [serial]\n{port} = {:?}\n{PINS}",
            path.join("state"),
            path.join("port"),
        ))
        .unwrap();
        let (handle, calls) = Handle::new();
        let panel = Panel::start(&config, Arc::new(chip.clone()), handle.clone());
        Self {
            panel: panel.await.unwrap(),
            calls,
            handle,
            chip,
            folder,
        }
    }

    async fn step(&mut self) {
        let step = timeout(HANG_TIMEOUT, self.panel.serve(&mut self.calls));
        step.await.unwrap();
    }

    async fn reload(&mut self, project: &str) {
        fs::write(self.folder.path().join("panel.toml"), project).unwrap();
        let handle = self.handle.clone();
        let reload = handle.call(|panel| {
            let (source, environment) = panel.project_source();
            let loaded = project::load(&source, &environment);
            panel.start_project(loaded, Start::Cold).is_ok()
        });
        let (is_loaded, ()) = tokio::join!(reload, self.step());
        assert_eq!(is_loaded.unwrap(), project == PROJECT);
    }
}

#[tokio::test]
async fn ready_rises_once_outlasts_reloads_and_falls_at_exit() {
    let mut rig = Rig::start(PROJECT, "pty").await;
    rig.chip.expect(READY, "LH");
    rig.chip.expect(BUSY, "HL");
    rig.reload(PROJECT).await;
    rig.reload("broken").await;
    rig.panel.stop().await;
    rig.chip.expect(READY, "LHL.");
    rig.chip.expect(BUSY, "HLH.");
}

#[tokio::test]
async fn ready_stays_active_through_a_resume_and_resets_the_host_for_a_cold_start() {
    let run = TempDir::new_in("/dev/shm").unwrap();
    let keys = format!("runtime_dir = {:?}", run.path());
    let mut folder = TempDir::new().unwrap();
    let other = PROJECT.replace("64", "32");
    for (project, levels) in [(PROJECT, "LH"), (PROJECT, "H"), (&other, "LH")] {
        let rig = Rig::start_in(folder, project, "pty", &keys).await;
        rig.chip.expect(READY, levels);
        rig.panel.stop().await;
        rig.chip.expect(READY, &format!("{levels}."));
        folder = rig.folder;
    }
}

#[test]
fn a_ready_line_from_the_store_is_held_only_by_a_resume_with_the_same_wiring() {
    let name = stored_name(&"1".parse().unwrap(), Level::High);
    for (keys, has_resumed, levels) in [
        ("ready_pin = 1", true, ""),
        ("ready_pin = 1", false, "L."),
        ("ready_pin = 1\nready_active = 'low'", true, "LH."),
    ] {
        let (chip, config) = (Chip::default(), settings::from_str(keys).unwrap());
        let board: Arc<dyn Board> = Arc::new(chip.clone());
        let inherited = Inherited::of(&name, tempfile::tempfile().unwrap().into());
        let mut pins = HostPins::start(&config, &board, Some(inherited)).unwrap();
        pins.finish_start(&config, &board, has_resumed).unwrap();
        assert_eq!(pins.held.is_some(), levels.is_empty());
        assert!(pins.describe().starts_with("READY on"));
        drop(pins);
        chip.expect(READY, levels);
    }
}

#[tokio::test]
async fn a_bad_project_or_a_missing_port_never_releases_the_host() {
    for (project, port) in [("broken", "pty"), (PROJECT, "device")] {
        let rig = Rig::start(project, port).await;
        rig.chip.expect(READY, "L");
        assert!(!rig.panel.pins.ready.as_ref().unwrap().is_active);
        assert!(rig.panel.pins.busy.as_ref().unwrap().is_active);
    }
}

#[tokio::test]
async fn correcting_the_project_releases_the_host() {
    let mut rig = Rig::start("broken", "pty").await;
    rig.reload(PROJECT).await;
    rig.chip.expect(READY, "LH");
    rig.chip.expect(BUSY, "HL");
}

#[tokio::test]
async fn busy_lasts_until_the_last_command_of_a_burst_has_run() {
    let mut rig = Rig::start(PROJECT, "pty").await;
    rig.chip.expect(BUSY, "HL");
    let mut burst = Vec::new();
    (0..3).for_each(|_| frame::encode(b"\xCE\x00", &mut burst));
    let flags = rustix::fs::OFlags::RDWR | rustix::fs::OFlags::NOCTTY;
    let port = rustix::fs::open(rig.folder.path().join("port"), flags, 0.into());
    File::from(port.unwrap()).write_all(&burst).unwrap();
    for trace in ["HLH", "HLH", "HLHL"] {
        rig.step().await;
        rig.chip.expect(BUSY, trace);
    }
}

#[test]
fn each_pin_has_its_own_polarity_and_only_busy_tells_of_a_lost_port() {
    for (key, busy, ready) in [
        ("busy_active", ["LH", "LHL"], ["LH", "LHL."]),
        ("ready_active", ["HL", "HLH"], ["HL", "HLH."]),
    ] {
        let chip = Chip::default();
        let mut pins = chip.pins(&format!("{PINS}\n{key} = 'low'"));
        pins.update(true, false);
        chip.expect(BUSY, busy[0]);
        chip.expect(READY, ready[0]);
        pins.update(false, false);
        chip.expect(BUSY, busy[1]);
        assert!(pins.ready.as_ref().unwrap().is_active);
        drop(pins);
        chip.expect(READY, ready[1]);
    }
}

#[test]
fn a_late_chip_is_retried_and_ready_still_starts_inactive() {
    let chip = Chip::default();
    chip.edit(|record| record.is_broken = true);
    let mut pins = chip.pins("ready_pin = 1");
    pins.update(true, false);
    chip.wait(|record| record.failures >= 2);
    assert!(pins.describe().contains("plug it in"));
    chip.edit(|record| record.is_broken = false);
    chip.expect(READY, "LH");
    assert_eq!(pins.describe(), "READY on /dev/gpiochip0 line 1");
}

#[test]
fn a_chip_that_fails_comes_back_at_the_level_that_is_due() {
    let chip = Chip::default();
    let mut pins = chip.pins("busy_pin = 0");
    chip.expect(BUSY, "H");
    chip.edit(|record| record.is_broken = true);
    pins.update(true, false);
    chip.expect(BUSY, "H.");
    chip.edit(|record| record.is_broken = false);
    chip.expect(BUSY, "H.L");
}

#[test]
fn the_log_warns_where_busy_would_keep_its_level_after_a_crash() {
    let warns = |keeps_outputs, keys| {
        let (chip, log) = (Chip::default(), tempfile::NamedTempFile::new().unwrap());
        chip.edit(|record| record.keeps_outputs = keeps_outputs);
        let logger = tracing_subscriber::fmt().with_writer(log.reopen().unwrap());
        tracing::subscriber::with_default(logger.finish(), || chip.pins(keys));
        let log = std::fs::read_to_string(log.path()).unwrap();
        log.contains("dtparam=strict_gpiod")
    };
    assert!(warns(true, PINS));
    assert!(!warns(false, PINS));
    assert!(!warns(true, "ready_pin = 1"));
}
