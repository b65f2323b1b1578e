//! Sound through ALSA and the driver of an emulated ES1370, which QEMU records.

use std::fs;

use crate::daemon::Daemon;
use crate::guest::Guest;
use crate::support::*;

const CARD: &str = "-vga none -audiodev wav,id=air,path=share/air.wav -device ES1370,audiodev=air";

/// The emulated CPU is slow, and shares a real one.
const CONFIG: &str = "
    display.device = 'none'
    audio = { device = 'alsa:default', buffer_ms = 500 }";

/// For how many seconds the card has given `pitch` at half of full scale.
fn heard(guest: &Guest, pitch: u32) -> f64 {
    // QEMU completes the header only as it exits.
    let file = fs::read(guest.shared("air.wav")).unwrap();
    let [left, _] = Wave::from_bytes(file.get(44..).unwrap_or_default());
    let levels = left.levels(pitch).into_iter();
    levels.filter(|level| (0.45..0.55).contains(level)).count() as f64 * 0.05
}

#[test]
fn a_late_card_plays_a_wav_and_an_mp3_and_recovers_from_an_underrun() {
    let guest = Guest::pc(CARD, "");
    let daemon = Daemon::start(&guest, CONFIG);
    let clips = Project::new("")
        .sound("a.wav", &tone(1000, 0.5), 44_100, 2.0, "")
        .sound("a.mp3", &tone(600, 0.5), 22_050, 2.0, "-q:a 2");
    for name in ["a.wav", "a.mp3"] {
        fs::copy(clips.path(name), guest.shared(name)).unwrap();
    }
    guest.run("mkdir -p state/media && cp /share/a.* state/media");
    daemon.wait_for("aplay -L");

    guest.run("modprobe snd-ens1370");
    guest.run("for knob in Master PCM; do amixer -q set $knob 100% unmute; done");
    let card = || guest.run("cat /proc/asound/card0/pcm0p/sub0/status");
    for (body, pitch) in [("B8 00", 1000), ("F9 00", 600)] {
        let play = || {
            let before = heard(&guest, pitch);
            let seconds = || heard(&guest, pitch) - before;
            guest.host.send(&[body]);
            let is_over = || seconds() > 0.2 && card().contains("PREPARED");
            assert!(eventually(is_over), "{} s; {}", seconds(), card());
            assert!(seconds() <= 2.1, "{body}: {} s", seconds());
            seconds()
        };
        // A starved emulator leaves gaps, which spoil the pieces that they fall in.
        assert!((0..5).any(|_| play() >= 1.4), "{body} is always too short");
    }

    guest.host.send(&["B8 80"]);
    assert!(eventually(|| card().contains("RUNNING")));
    guest.run("kill -STOP $daemon");
    assert!(eventually(|| card().contains("XRUN")), "{}", card());
    let before = heard(&guest, 1000);
    guest.run("kill -CONT $daemon");
    assert!(eventually(|| heard(&guest, 1000) > before + 1.0));
    assert_eq!(
        daemon.log().matches("waiting").count(),
        1,
        "{}",
        daemon.log()
    );
    daemon.stop();
}
