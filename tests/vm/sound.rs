//! Sound through ALSA and the driver of an emulated ES1370, which QEMU records.

use std::fs::{self, File};
use std::io::{Read, Seek, SeekFrom};

use crate::daemon::Daemon;
use crate::guest::Guest;
use crate::support::*;

/// The guest's clocks, and with them the card and the recording, count its instructions, at 2 ns
/// each, and jump over the time in which it idles. A host that holds QEMU up stops them all together.
const CARD: &str = "-vga none -icount shift=1,sleep=off \
    -audiodev wav,id=air,path=air.wav -device ES1370,audiodev=air,addr=9";

const CARD_ADDRESS: &str = "0000:00:09.0";
const DRIVER: &str = "/sys/bus/pci/drivers/snd_ens1370";

/// The buffer is large, since the programs are built without optimisation.
fn config(device: &str) -> String {
    format!("display.device = 'none'\naudio = {{ device = 'alsa:{device}', buffer_ms = 500 }}")
}

/// What the card gives from one moment on.
struct Recording {
    file: File,
    bytes: Vec<u8>,
}

impl Recording {
    fn from_now(guest: &Guest) -> Self {
        let mut file = File::open(guest.shared("../air.wav")).unwrap();
        // Past the header, and at the start of a frame.
        let start = file.metadata().unwrap().len().max(44) / 4 * 4;
        file.seek(SeekFrom::Start(start)).unwrap();
        let bytes = Vec::new();
        Self { file, bytes }
    }

    /// The left channel so far.
    fn heard(&mut self) -> Wave {
        self.file.read_to_end(&mut self.bytes).unwrap();
        let [left, _] = Wave::from_bytes(&self.bytes);
        left
    }
}

fn card_state(guest: &Guest) -> String {
    guest.try_run("cat /proc/asound/card0/pcm0p/sub0/status").1
}

#[track_caller]
fn wait_for_state(guest: &Guest, state: &str) {
    let has_come = eventually(|| card_state(guest).contains(state));
    assert!(has_come, "{}", card_state(guest));
}

/// Whether the mixer's thread sleeps through 3 s of the guest's time.
fn mixer_sleeps(guest: &Guest) -> bool {
    let switches = "grep ctxt $(grep -l 'Name:.mixer' /proc/$daemon/task/*/status)";
    guest.run(switches) == guest.run(&format!("sleep 3; {switches}"))
}

/// Plays a tone of 2 s at half of full scale, once, and expects all of it.
#[track_caller]
fn assert_plays_whole(guest: &Guest, body: &str, pitch: u32) {
    let mut recording = Recording::from_now(guest);
    guest.host.send(&[body]);
    let has_begun = eventually(|| !recording.heard().sounds().is_empty());
    assert!(has_begun, "{body} is silent");
    assert!(eventually(|| mixer_sleeps(guest)), "{body} never ends");
    // QEMU holds back the last 4 KB of its file, so silence is sent after it.
    let flushed = recording.heard().0.len() + 2048;
    guest.host.send(&["F7 00", "B8 80"]);
    assert!(eventually(|| recording.heard().0.len() > flushed));
    guest.host.send(&["B9", "F7 30"]);
    // A gap would part it in two, and lost samples would break the phase and lower the level.
    let heard = recording.heard().sound();
    let (seconds, level) = (heard.seconds(), heard.level(pitch));
    assert!((seconds - 2.0).abs() < 0.002, "{body} lasts {seconds} s");
    assert!((level - 0.5).abs() < 0.01, "{body} has a level of {level}");
}

#[test]
fn a_late_and_replugged_card_plays_whole_clips_and_recovers_from_an_underrun() {
    let guest = Guest::pc(CARD, "");
    let clips = Project::new("")
        .sound("a.wav", &tone(1000, 0.5), 44_100, 2.0, "")
        .sound("a.mp3", &tone(600, 0.5), 22_050, 2.0, "-q:a 2");
    fs::create_dir_all(guest.shared("state/media")).unwrap();
    for name in ["a.wav", "a.mp3"] {
        fs::copy(clips.path(name), guest.shared("state/media").join(name)).unwrap();
    }
    a_card_that_comes_late_and_comes_again_is_shared_through_dmix(&guest);
    a_card_of_its_own_rests_between_clips_and_recovers_from_an_underrun(&guest);
}

fn a_card_that_comes_late_and_comes_again_is_shared_through_dmix(guest: &Guest) {
    // The card cannot make dmix's usual 48 kHz exactly.
    guest.run("echo 'defaults.pcm.dmix.rate 44100' >/etc/asound.conf");
    let daemon = Daemon::start(guest, &config("default"));
    daemon.wait_for("aplay -L");
    guest.run("modprobe snd-ens1370");
    // Only dmix keeps a silent card running, and only the card's own config asks for dmix.
    wait_for_state(guest, "RUNNING");
    assert!(eventually(|| mixer_sleeps(guest)));

    // This returns only when paneld has let go of the card.
    guest.run(&format!("echo {CARD_ADDRESS} >{DRIVER}/unbind"));
    guest.run(&format!("echo {CARD_ADDRESS} >{DRIVER}/bind"));
    wait_for_state(guest, "RUNNING");
    guest.run("for knob in Master PCM; do amixer -q set $knob 100% unmute; done");
    assert_plays_whole(guest, "B8 00", 1000);
    daemon.stop();
}

fn a_card_of_its_own_rests_between_clips_and_recovers_from_an_underrun(guest: &Guest) {
    let daemon = Daemon::start(guest, &config("hw:0"));
    wait_for_state(guest, "PREPARED");
    assert_plays_whole(guest, "F9 00", 600);
    wait_for_state(guest, "PREPARED");

    guest.host.send(&["B8 80"]);
    wait_for_state(guest, "RUNNING");
    guest.run("kill -STOP $daemon");
    wait_for_state(guest, "XRUN");
    let mut recording = Recording::from_now(guest);
    guest.run("kill -CONT $daemon");
    let is_loud = |level: &f64| (0.45..0.55).contains(level);
    let mut loud_pieces = || {
        recording
            .heard()
            .levels(1000)
            .into_iter()
            .filter(is_loud)
            .count()
    };
    assert!(
        eventually(|| loud_pieces() > 20),
        "it never played a second more"
    );
    assert!(!daemon.log().contains("waiting"), "{}", daemon.log());

    guest.host.send(&["B9"]);
    wait_for_state(guest, "PREPARED");
    guest.run(&format!("echo {CARD_ADDRESS} >{DRIVER}/unbind"));
    daemon.wait_for("waiting");
    daemon.stop();
}
