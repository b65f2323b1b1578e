//! Mixing, volume, pausing and stopping, and what a clip's end sets off.

use super::*;

const RECORDS: &str = "
    sound = [{ id = 0, file = 'beep.wav' }, { id = 1, file = 'beep.wav', on_end = ['BA 03'] }]
    music = [{ id = 0, file = 'hum.wav' }, { id = 1, file = 'hum.wav', on_end = ['BA 05', 'B8 01'] }]
    picture = [{ id = 0, items = [{ file = 'page.png', at = [0, 0] }] }]";

const HUM: u32 = 200;
const BEEP: u32 = 1500;

/// The hum lasts 1 s and the beep 0.3 s.
fn project(level: f64) -> Project {
    Project::new(RECORDS)
        .solid("page.png", [160, 120], RED)
        .sound("hum.wav", &tone(HUM, level), 44_100, 1.0, "")
        .sound("beep.wav", &tone(BEEP, level), 22_050, 0.3, "")
}

/// A studio in which the hum repeats.
fn humming(level: f64) -> Studio {
    let studio = Studio::new(project(level));
    studio.panel.host.send(&["F9 80"]);
    studio.listen(0.3);
    studio
}

fn beep_over_hum(level: f64) -> Wave {
    let studio = humming(level);
    studio.panel.host.send(&["B8 00"]);
    studio.ends(&["sound 0 finished"]);
    studio.listen(0.2);
    studio.panel.host.send(&["F8 00"]);
    studio.take()[0].sound()
}

#[test]
fn an_effect_mixes_over_music_without_disturbing_it() {
    let heard = beep_over_hum(0.4);
    assert_near(heard.level(HUM), 0.4, 0.01, "the music");
    let beep = heard.level(BEEP) * heard.seconds();
    assert_near(
        beep,
        0.4 * 0.3,
        0.004,
        "the effect's level times its length",
    );
}

#[test]
fn a_mix_that_is_too_loud_is_clipped_and_does_not_wrap() {
    let heard = beep_over_hum(0.9);
    assert!(heard.0.contains(&-1.0));
    assert!(heard.steepest() < 0.25, "{}", heard.steepest());
}

#[test]
fn each_step_of_volume_is_a_decibel_and_zero_is_silence() {
    let studio = Studio::new(project(0.8));
    for (level, expected) in [("2A", 0.4009), ("1C", 0.08), ("30", 0.8)] {
        studio.panel.host.send(&[&format!("F7 {level}")]);
        let heard = studio.play("sound", 0, "finished").sound();
        assert_near(heard.level(BEEP) / expected, 1.0, 0.01, level);
    }
    studio.panel.bus.set("Volume", "byte:0").success();
    studio.panel.host.expect("F7 31", 1);
    let heard = studio.play("sound", 0, "finished");
    assert!(heard.seconds() >= 0.3 && heard.0.iter().all(|sample| *sample == 0.0));
}

#[test]
fn changing_the_volume_pausing_and_stopping_make_no_click() {
    // At a constant level any step would show, wherever it fell.
    let project = Project::new(&records("music", &["a.wav"]));
    let studio = Studio::new(project.sound("a.wav", "0.9", 44_100, 0.1, ""));
    for bodies in [&["F7 00", "F9 80"][..], &["F7 30"], &["F7 10"], &["F7 30"]] {
        studio.panel.host.send(bodies);
        studio.listen(0.2);
    }
    studio.panel.host.send(&["F8 01"]);
    let [mut heard, _] = studio.take();
    studio.panel.host.send(&["F8 02"]);
    studio.listen(0.2);
    studio.panel.host.send(&["F8 00"]);
    heard.0.extend(&studio.take()[0].0);
    heard.0.push(0.0);
    assert!(heard.0.iter().any(|sample| *sample > 0.89));
    assert!(heard.steepest() < 0.003, "{}", heard.steepest());
}

#[test]
fn a_pause_loses_nothing_and_leaves_effects_alone() {
    let project = Project::new(&(records("music", &["a.wav"]) + &records("sound", &["b.wav"])))
        .sound("a.wav", &tone(HUM, 0.5), 44_100, 4.0, "")
        .sound("b.wav", &tone(BEEP, 0.5), 44_100, 0.3, "");
    let studio = Studio::new(project);
    studio.panel.host.send(&["F9 00"]);
    studio.listen(0.2);
    studio.panel.host.send(&["F8 01", "F8 01"]);
    let before = studio.take()[0].sound();
    let effect = studio.play("sound", 0, "finished").sound();
    assert!(effect.level(BEEP) > 0.49 && effect.level(HUM) < 0.01);
    studio.panel.host.send(&["F8 02"]);
    studio.ends(&["music 0 finished"]);
    let after = studio.take()[0].sound();
    assert_near(before.seconds() + after.seconds(), 4.0, 0.003, "the length");
}

#[test]
fn each_stop_command_stops_only_its_own_kind() {
    for (stop, stopped, gone, left) in [("B9", "sound", BEEP, HUM), ("F8 00", "music", HUM, BEEP)] {
        let studio = humming(0.4);
        studio.panel.host.send(&["B8 80", stop]);
        studio.ends(&[&format!("{stopped} 0 stopped")]);
        studio.listen(0.3);
        let heard = studio.recent();
        assert!(
            heard.level(left) > 0.38 && heard.level(gone) < 0.01,
            "{stop}"
        );
    }
}

#[test]
fn sound_outlasts_a_page_change_but_not_a_reset_or_a_reload() {
    let studio = humming(0.4);
    studio.panel.host.send(&["B8 81", "80 00"]);
    studio.listen(0.3);
    assert!(studio.recent().level(HUM) > 0.38 && studio.recent().level(BEEP) > 0.38);
    studio.panel.reset();
    studio.ends(&["sound 1 stopped", "music 0 stopped"]);
    studio.take();

    studio.panel.host.send(&["F9 81"]);
    studio.listen(0.1);
    studio.panel.bus.call("Reload", &[]).success();
    studio.ends(&["music 1 stopped"]);
    studio.take();
    assert_eq!(studio.panel.bus.get("Brightness"), "15");
}

#[test]
fn the_end_of_a_clip_runs_its_actions_and_tells_the_host_nothing() {
    let studio = Studio::new(project(0.4));
    studio.panel.host.send(&["F9 01"]);
    studio.ends(&["music 1 finished", "sound 1 finished"]);
    assert_eq!(studio.panel.bus.get("Brightness"), "3");
    studio.panel.host.hears(&[]);
}

#[test]
fn a_burst_of_effects_is_answered_and_leaves_no_thread_behind() {
    let studio = Studio::new(project(0.4));
    studio.panel.host.send(&["B8 80"; 500]);
    studio.panel.host.send(&["B9"]);
    studio.take();
    assert!(eventually(|| studio
        .panel
        .daemon
        .threads("decoder")
        .is_empty()));
}

#[test]
fn the_recording_is_whole_after_sigterm_in_mid_sound() {
    let mut studio = humming(0.4);
    studio.panel.daemon.terminate().success();
    let [heard, _] = Wave::open(&studio.panel.path("heard.wav"));
    assert_eq!(heard.0.len() + 11, studio.length(), "the header is stale");
    assert_near(heard.sound().level(HUM), 0.4, 0.02, "the level");
}

#[test]
fn a_slider_can_set_the_volume_and_shows_what_the_host_set() {
    let panel = Panel::start(Project::new(
        "[[slider]]\nid = 0\nat = [10, 10]\nsize = [101, 10]\ndirection = 'right'
        color = '#ff0000'\ntrack = '#000000'\nsets_volume = true",
    ));
    let screen = panel.draw(&["F7 0C", "94 00"]);
    assert_eq!([screen.at(33, 15), screen.at(37, 15)], [RED, BLACK]);
    panel.tap([60, 15], &["94 00 32"]);
    assert_eq!(panel.bus.get("Volume"), "24");
}

#[test]
fn clips_end_in_virtual_time_in_a_scenario() {
    project(0.4).play(
        "send F9 01\nwait 600ms\nsend F8 01\nwait 10s\nsend F8 02\nwait 390ms\nbacklight 15
        wait 20ms\nbacklight 5\nwait 280ms\nbacklight 5\nwait 20ms\nbacklight 3
        send F9 81\nwait 100s\nsend F8 00\nwait 10s\nbacklight 3",
    );
}
