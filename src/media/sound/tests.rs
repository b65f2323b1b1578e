//! The mixer with pipes for voices, and a board that records the amplifier's pin.

use std::fs;
use std::io::Write;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use tempfile::TempDir;

use super::*;
use crate::hardware::{self, Bias, HardwareError, I2c, Inputs, Interrupt, Outputs, Pin, Spi};
use crate::text_file::settings;

/// Only a hang takes this long.
const TIMEOUT: Duration = Duration::from_secs(60);

/// Each level of the pin, with the number of frames that had been recorded by then.
#[derive(Clone)]
struct Chip {
    levels: Arc<Mutex<Vec<(u64, usize)>>>,
    is_missing: Arc<AtomicBool>,
    folder: Arc<TempDir>,
}

impl Chip {
    fn new() -> Self {
        Self {
            levels: Arc::default(),
            is_missing: Arc::default(),
            folder: Arc::new(TempDir::new().unwrap()),
        }
    }

    /// A mixer at 8 kHz that records in the chip's folder.
    fn mixer(&self, keys: &str) -> Mixer {
        let path = self.folder.path().join("out.wav");
        let text = format!("device = 'wav:{}'\nrate = 8000\n{keys}", path.display());
        let board = Arc::new(self.clone());
        Mixer::start(&settings::from_str(&text).unwrap(), board, None).unwrap()
    }

    /// The left samples.
    fn recorded(&self) -> Vec<i16> {
        let file = fs::read(self.folder.path().join("out.wav")).unwrap_or_default();
        let frames = file.get(44..).unwrap_or_default().as_chunks::<4>().0;
        let left = |frame: &[u8; 4]| i16::from_le_bytes([frame[0], frame[1]]);
        frames.iter().map(left).collect()
    }

    fn levels(&self) -> Vec<u64> {
        lock(&self.levels).iter().map(|entry| entry.0).collect()
    }
}

impl Outputs for Chip {
    fn set(&mut self, levels: u64) -> hardware::Result<()> {
        lock(&self.levels).push((levels, self.recorded().len()));
        Ok(())
    }
}

impl Board for Chip {
    fn outputs(&self, _: &[Pin], levels: u64) -> hardware::Result<Box<dyn Outputs>> {
        if self.is_missing.load(Ordering::SeqCst) {
            return Err(HardwareError {
                device: "the chip".into(),
                cause: io::ErrorKind::NotFound.into(),
                cure: "plug it in",
            });
        }
        self.clone().set(levels)?;
        Ok(Box::new(self.clone()))
    }

    fn spi(&self, _: &Path, _: u8) -> hardware::Result<Box<dyn Spi>> {
        panic!("the mixer needs no SPI")
    }

    fn i2c(&self, _: &Path) -> hardware::Result<Box<dyn I2c>> {
        panic!("the mixer needs no I2C")
    }

    fn inputs(&self, _: &[Pin]) -> hardware::Result<Box<dyn Inputs>> {
        panic!("the pin is an output")
    }

    fn interrupt(&self, _: &Pin, _: Bias) -> hardware::Result<Box<dyn Interrupt>> {
        panic!("the pin is an output")
    }

    fn delay(&self, _: Duration) {}
}

#[track_caller]
fn wait(condition: impl Fn() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < TIMEOUT, "it never came true");
        thread::sleep(Duration::from_millis(2));
    }
}

/// Plays so many frames of one value. The stream ends when the writer is dropped.
fn play(mixer: &Mixer, frames: usize) -> (Stream, io::PipeWriter) {
    let (reader, mut writer) = io::pipe().unwrap();
    let samples = 1000_i16.to_le_bytes().repeat(2 * frames);
    writer.write_all(&samples).unwrap();
    (mixer.play_stream(reader.into()), writer)
}

#[test]
fn the_amplifier_is_on_from_its_delay_before_a_sound_until_just_after_it() {
    for (active, [off, on]) in [("high", [0, 1]), ("low", [1, 0])] {
        let chip = Chip::new();
        let mixer = chip.mixer(&format!(
            "amplifier_pin = 3\namplifier_active = '{active}'\namplifier_delay_ms = 50"
        ));
        play(&mixer, 800);
        wait(|| chip.levels().len() == 3);
        let recorded = chip.recorded();
        let expected = [(off, 0), (on, 0), (off, recorded.len())];
        assert_eq!(*lock(&chip.levels), expected);
        let delay_then_sound = [[0; 400], [1000; 400], [1000; 400]].concat();
        assert_eq!(recorded[..1200], delay_then_sound);
        assert!(recorded.len() <= 1200 + 3 * 80, "{}", recorded.len());
    }
}

#[test]
fn a_pause_and_the_end_of_the_mixer_turn_the_amplifier_off() {
    let chip = Chip::new();
    let mixer = chip.mixer("amplifier_pin = 3");
    let _endless = play(&mixer, 800);
    wait(|| chip.recorded().contains(&1000));
    mixer.control(Playback::Pause);
    wait(|| chip.levels() == [0, 1, 0]);
    mixer.control(Playback::Resume);
    wait(|| chip.levels() == [0, 1, 0, 1]);
    drop(mixer);
    wait(|| chip.levels() == [0, 1, 0, 1, 0]);
}

#[test]
fn a_late_gpio_chip_is_reported_and_then_found_while_nothing_plays() {
    let chip = Chip::new();
    chip.is_missing.store(true, Ordering::SeqCst);
    let mixer = chip.mixer("amplifier_pin = 3");
    wait(|| mixer.describe().contains("amplifier pin the chip"));
    chip.is_missing.store(false, Ordering::SeqCst);
    wait(|| chip.levels() == [0] && !mixer.describe().contains("waiting"));
    play(&mixer, 80);
    wait(|| chip.levels() == [0, 1, 0]);
}

#[test]
fn a_gpio_chip_that_comes_during_a_sound_turns_the_amplifier_on() {
    let chip = Chip::new();
    chip.is_missing.store(true, Ordering::SeqCst);
    let mixer = chip.mixer("amplifier_pin = 3");
    let _endless = play(&mixer, 800);
    wait(|| chip.recorded().contains(&1000));
    chip.is_missing.store(false, Ordering::SeqCst);
    wait(|| chip.levels() == [1]);
}

#[test]
fn an_output_that_keeps_running_leaves_the_amplifier_off_between_sounds() {
    let chip = Chip::new();
    let mixer = chip.mixer("amplifier_pin = 3\nkeep_running = true");
    wait(|| chip.recorded().len() > 800);
    assert_eq!(chip.levels(), [0]);
    play(&mixer, 80);
    wait(|| chip.levels() == [0, 1, 0]);
    let length = chip.recorded().len();
    wait(|| chip.recorded().len() > length + 800);
    assert_eq!(chip.levels(), [0, 1, 0]);
}

#[test]
fn a_streams_position_is_never_ahead_of_time_and_stops_while_its_pipe_is_empty() {
    let (chip, start) = (Chip::new(), Instant::now());
    let mixer = chip.mixer("");
    let (stream, mut writer) = play(&mixer, 1600);
    wait(|| {
        let position = stream.position();
        assert!(position <= start.elapsed());
        position == Duration::from_millis(200)
    });
    wait(|| chip.recorded().len() > 2400);
    assert_eq!(stream.position(), Duration::from_millis(200));
    writer.write_all(&[0; 4 * 40]).unwrap();
    drop(writer);
    wait(|| stream.position() == Duration::from_millis(205));
}
