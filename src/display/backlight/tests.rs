use std::fs;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::*;
use crate::hardware::Linux;
use crate::text_file::settings;

/// Makes a backlight that is powered down at brightness 1.
fn add(class: &Path, name: &str, max: &str) -> PathBuf {
    let folder = class.join(name);
    fs::create_dir(&folder).unwrap();
    fs::write(folder.join("brightness"), "1\n").unwrap();
    fs::write(folder.join("bl_power"), "4\n").unwrap();
    fs::write(folder.join("max_brightness"), max).unwrap();
    folder
}

fn read<const N: usize>(folder: &Path, files: [&str; N]) -> [String; N] {
    let text = |file| fs::read_to_string(folder.join(file)).unwrap_or_default();
    files.map(|file| text(file).trim().to_owned())
}

fn state(folder: &Path) -> [String; 2] {
    read(folder, ["brightness", "bl_power"])
}

fn start(device: &str, class: &Path) -> Backlight {
    let config = settings::from_str(&format!("device = '{device}'")).unwrap();
    Backlight::start_in(&config, class, Arc::new(Linux), ControllerHandle::default())
}

#[track_caller]
fn eventually(condition: impl Fn() -> bool) {
    let started = Instant::now();
    while !condition() {
        assert!(started.elapsed() < Duration::from_secs(60));
        thread::sleep(Duration::from_millis(2));
    }
}

#[test]
fn levels_span_the_range_and_level_one_is_lit() {
    let class = tempfile::tempdir().unwrap();
    for (max, steps) in [
        ("255", [(1, "17"), (8, "136"), (15, "255")]),
        ("7", [(1, "1"), (8, "4"), (15, "7")]),
        ("1", [(1, "1"), (8, "1"), (15, "1")]),
    ] {
        let folder = add(class.path(), max, max);
        let mut lamp = Sysfs::open(folder.clone()).unwrap();
        for (level, brightness) in steps {
            lamp.set(level).unwrap();
            assert_eq!(state(&folder), [brightness, "0"]);
        }
        lamp.set(0).unwrap();
        assert_eq!(state(&folder), ["0", "4"]);
    }
}

#[test]
fn a_lamp_needs_no_power_switch() {
    let class = tempfile::tempdir().unwrap();
    let folder = add(class.path(), "led", "255\n");
    fs::remove_file(folder.join("bl_power")).unwrap();
    Sysfs::open(folder.clone()).unwrap().set(15).unwrap();
    assert_eq!(state(&folder), ["255", ""]);
}

#[test]
fn a_useless_maximum_is_refused_by_name() {
    let class = tempfile::tempdir().unwrap();
    for (max, words) in [("0", "max_brightness is 0"), ("lots", "not a number")] {
        let error = Sysfs::open(add(class.path(), max, max)).err().unwrap();
        assert!(error.contains(words), "{error}");
    }
}

#[test]
fn the_config_chooses_the_first_or_by_name_or_by_path() {
    let (class, elsewhere) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    let far = add(elsewhere.path(), "c", "30");
    for (device, folder) in [
        ("sysfs:b".to_owned(), add(class.path(), "b", "30")),
        ("auto".to_owned(), add(class.path(), "a", "30")),
        (format!("sysfs:{}", far.display()), far),
    ] {
        let mut backlight = start(&device, class.path());
        backlight.set(200);
        eventually(|| state(&folder) == ["30", "0"]);
    }
    assert_eq!(start("none", class.path()).describe(), "none");
    let error = settings::from_str::<BacklightConfig>("device = 'pwm'").unwrap_err();
    assert!(error.contains("sysfs:NAME"));
}

#[test]
fn a_late_backlight_gets_the_newest_level() {
    let class = tempfile::tempdir().unwrap();
    let mut backlight = start("auto", class.path());
    backlight.set(3);
    backlight.set(5);
    eventually(|| backlight.describe().contains("there is none in"));
    let folder = add(class.path(), "panel", "15");
    eventually(|| state(&folder) == ["5", "0"]);
    eventually(|| backlight.describe().ends_with("panel (0 to 15)"));
}

#[test]
fn slow_hardware_never_blocks_the_caller_and_skips_to_the_newest_level() {
    /// Blocks until the test takes each level.
    struct Slow(SyncSender<u8>);

    impl Lamp for Slow {
        fn describe(&self) -> String {
            "slow".into()
        }

        fn set(&mut self, level: u8) -> Result<(), String> {
            self.0.send(level).map_err(|error| error.to_string())
        }
    }

    let (sender, levels) = mpsc::sync_channel(0);
    let mut backlight = Backlight::spawn("slow".into(), move || Ok(Slow(sender.clone())));
    (0..=15).for_each(|level| backlight.set(level));
    drop(backlight);
    let levels: Vec<_> = levels.iter().collect();
    assert!(levels.len() <= 2 && levels.ends_with(&[15]), "{levels:?}");
}

/// It checks only a least time, so a busy machine cannot make it fail.
#[test]
fn a_lamp_that_fails_at_every_second_level_is_opened_ever_more_slowly() {
    /// Takes one level, and tells the test.
    struct Loose(Option<mpsc::Sender<u8>>);

    impl Lamp for Loose {
        fn describe(&self) -> String {
            "loose".into()
        }

        fn set(&mut self, level: u8) -> Result<(), String> {
            let taken = self.0.take().ok_or("it is loose")?;
            taken.send(level).map_err(|error| error.to_string())
        }
    }

    let (started, (sender, taken)) = (Instant::now(), mpsc::channel());
    let mut backlight = Backlight::spawn("loose".into(), move || Ok(Loose(Some(sender.clone()))));
    for level in 0..5 {
        backlight.set(level);
        taken.recv_timeout(Duration::from_secs(60)).unwrap();
    }
    assert!(started.elapsed() >= Duration::from_millis(100 + 200 + 400 + 800));
}

#[test]
fn a_driver_that_says_it_is_linear_gets_the_curve() {
    let class = tempfile::tempdir().unwrap();
    let folder = add(class.path(), "led", "10000");
    fs::write(folder.join("scale"), "linear\n").unwrap();
    Sysfs::open(folder.clone()).unwrap().set(9).unwrap();
    assert_eq!(state(&folder), ["2813", "0"]);
}

const PWM_FILES: [&str; 3] = ["period", "duty_cycle", "enable"];

/// Makes what exporting channel 1 would.
fn add_channel(chip: &Path, polarity: &str) {
    let draft = chip.join("draft");
    fs::create_dir(&draft).unwrap();
    for file in PWM_FILES {
        fs::write(draft.join(file), "0\n").unwrap();
    }
    fs::write(draft.join("polarity"), polarity).unwrap();
    fs::rename(draft, chip.join("pwm1")).unwrap();
}

fn channel(chip: &Path) -> [String; 3] {
    read(&chip.join("pwm1"), PWM_FILES)
}

#[test]
fn a_pwm_is_exported_and_set_once_its_channel_appears() {
    let chip = tempfile::tempdir().unwrap();
    let (chip, export) = (chip.path(), chip.path().join("export"));
    let mut backlight = start(&format!("pwm:{}:1", chip.display()), chip);
    backlight.set(15);
    eventually(|| backlight.describe().contains("dtoverlay=pwm"));
    fs::write(&export, "").unwrap();
    eventually(|| fs::read_to_string(&export).unwrap() == "1\n");
    add_channel(chip, "normal\n");
    eventually(|| channel(chip) == ["1000000", "1000000", "1"]);
    backlight.set(0);
    eventually(|| channel(chip) == ["1000000", "0", "1"]);
}

#[test]
fn a_pwm_is_inverted_by_its_key_or_its_polarity_but_not_by_both() {
    for (invert, polarity, duty) in [
        (false, "normal\n", "2813"),
        (true, "normal\n", "7187"),
        (false, "inversed\n", "7187"),
        (true, "inversed\n", "2813"),
    ] {
        let chip = tempfile::tempdir().unwrap();
        add_channel(chip.path(), polarity);
        let mut lamp = Pwm::open(chip.path(), 1, 10_000, invert).unwrap();
        lamp.set(1).unwrap();
        lamp.set(9).unwrap();
        assert_eq!(channel(chip.path()), ["10000", duty, "1"]);
    }
}

#[test]
fn a_key_that_does_not_suit_the_device_is_refused_by_name() {
    let display = settings::from_str("controller = 'st7789'\ndc_pin = 25").unwrap();
    for (table, words) in [
        ("device = 'display'", "has a backlight output"),
        ("device = 'gpio:25'", "the display's `dc_pin`"),
        (
            "device = 'gpio:18'\nperiod_ns = 5000",
            "`period_ns` is only",
        ),
        ("device = 'pwm:pwmchip0:0'\nperiod_ns = 0", "at least 1000"),
        ("invert = true", "`invert` is only"),
    ] {
        let config: BacklightConfig = settings::from_str(table).unwrap();
        let error = config.check(&display).unwrap_err();
        assert!(error.contains(words), "{error}");
    }
    let error = settings::from_str::<BacklightConfig>("device = 'pwm:pwmchip0'").unwrap_err();
    assert!(error.contains("pwm:pwmchip0:0"));
}
