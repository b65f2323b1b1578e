//! Cards that come and go, through alsa-lib with a config of the test's own.

use std::io::Read;
use std::os::unix::net::{UnixListener, UnixStream};
use std::time::Instant;

use super::*;

/// Like alsa-lib's own config, it loads what concerns a card once, and only if the card is there.
const LOADS_THE_CARD: &str = "@hooks [{ func load files [ 'CARD' ] errors false }]";

/// A studio whose output is `alsa:default`. Its sound and its music are a tone of 0.3 s.
fn studio(bench: Bench, alsa_config: &str, keys: &str) -> Studio {
    let path = bench.path("alsa.conf");
    fs::write(&path, alsa_config).unwrap();
    let config = format!("[audio]\ndevice = 'alsa:default'\n{keys}");
    Studio::on(bench.env("ALSA_CONFIG_PATH", path).config(&config))
}

fn bench() -> Bench {
    let project = Project::new(&(records("sound", &["a.wav"]) + &records("music", &["a.wav"])));
    Bench::new(project.sound("a.wav", &tone(1000, 0.5), 44_100, 0.3, ""))
}

/// A studio whose card is there while a [`Card`] lives.
fn with_pluggable_card(keys: &str) -> Studio {
    let bench = bench();
    let (library, socket) = (
        bench.stand_in("sound_card", &["-lasound"]),
        bench.path("card"),
    );
    let config = format!("pcm_type.pluggable.lib {library:?}\npcm.default.type pluggable");
    studio(bench.env("CARD_SOCKET", socket), &config, keys)
}

/// The far end of `stand_ins/sound_card.c`.
struct Card(UnixStream);

impl Card {
    /// Returns when paneld has opened it. It can be opened only once.
    #[track_caller]
    fn plug_in(studio: &Studio) -> Self {
        let listener = UnixListener::bind(studio.panel.path("card")).unwrap();
        listener.set_nonblocking(true).unwrap();
        let mut accepted = None;
        eventually(|| {
            accepted = listener.accept().ok();
            accepted.is_some()
        });
        fs::remove_file(studio.panel.path("card")).unwrap();
        let (socket, _) = accepted.expect("the card was never opened");
        socket.set_read_timeout(Some(PATIENCE)).unwrap();
        Self(socket)
    }

    /// The left channel of what it gets next.
    #[track_caller]
    fn listen(&mut self, seconds: f64) -> Wave {
        let mut bytes = vec![0; 4 * (seconds * SOUND_RATE) as usize];
        self.0.read_exact(&mut bytes).expect("the sound stopped");
        let [left, _] = Wave::from_bytes(&bytes);
        left
    }

    /// Passes over silence, and gives the sound that comes within the next `seconds`.
    #[track_caller]
    fn next_sound(&mut self, seconds: f64) -> Wave {
        let mut heard = Wave(Vec::new());
        assert!(eventually(|| {
            heard = self.listen(0.01);
            !heard.sounds().is_empty()
        }));
        heard.0.extend(self.listen(seconds - 0.01).0);
        heard.sound()
    }
}

#[track_caller]
fn assert_is_the_whole_tone(heard: &Wave) {
    assert_near(heard.seconds(), 0.3, 0.001, "the length");
    assert_near(heard.level(1000), 0.5, 0.001, "the level");
}

#[test]
fn a_card_whose_config_comes_after_the_start_is_found_with_no_sound_and_plays() {
    let bench = bench();
    let (card, raw) = (bench.path("card.conf"), bench.path("heard.raw"));
    let config = LOADS_THE_CARD.replace("CARD", card.to_str().unwrap());
    let studio = studio(bench, &config, "");
    studio.waits_for_output("aplay -L");

    let pcm = format!("pcm.default {{ type file slave.pcm {{ type null }} file {raw:?} }}");
    fs::write(&card, pcm).unwrap();
    studio.has_output();
    studio.panel.host.send(&["B8 00"]);
    studio.ends(&["sound 0 finished"]);
    let _folder = studio.panel.stop();
    let [heard, _] = Wave::from_bytes(&fs::read(raw).unwrap());
    assert_is_the_whole_tone(&heard.sound());
}

#[test]
fn music_reaches_a_card_that_comes_late_and_again_when_it_is_replugged() {
    let studio = with_pluggable_card("");
    studio.panel.host.send(&["F9 80"]);
    for _ in 0..2 {
        studio.waits_for_output("aplay -L");
        let mut card = Card::plug_in(&studio);
        studio.has_output();
        assert_near(card.next_sound(0.5).level(1000), 0.5, 0.01, "the level");
    }
}

#[test]
fn a_silent_panel_sleeps_yet_notices_a_replugged_card_and_loses_none_of_the_next_sound() {
    let studio = with_pluggable_card("");
    for _ in 0..2 {
        studio.waits_for_output("aplay -L");
        let mut card = Card::plug_in(&studio);
        studio.has_output();
        studio.panel.host.send(&["B8 00"]);
        assert_is_the_whole_tone(&card.next_sound(0.3));
        studio.ends(&["sound 0 finished"]);

        assert!(eventually(|| studio.is_at_rest()));
        let before = studio.panel.daemon.threads("mixer");
        // Longer than the slowest retry.
        std::thread::sleep(std::time::Duration::from_millis(2500));
        assert_eq!(studio.panel.daemon.threads("mixer"), before);
    }
}

#[test]
fn a_card_that_keeps_running_gets_silence_between_sounds_and_no_faster_than_it_lasts() {
    let studio = with_pluggable_card("keep_running = true");
    let start = Instant::now();
    let mut card = Card::plug_in(&studio);
    assert!(card.listen(1.0).sounds().is_empty());
    assert!(start.elapsed().as_secs_f64() > 0.9);

    studio.panel.host.send(&["B8 00"]);
    assert_is_the_whole_tone(&card.next_sound(1.0));
    drop(card);
    studio.waits_for_output("aplay -L");
    assert!(Card::plug_in(&studio).listen(0.2).sounds().is_empty());
    studio.panel.stop();
}
