//! 88 and 89, in virtual time. The GIFs are made here, and ImageMagick decodes them too.

use std::fmt::Write;

use gif::{DisposalMethod, Encoder, Frame};

use crate::support::*;

/// White, red, green and blue.
const PALETTE: [u8; 12] = [255, 255, 255, 255, 0, 0, 0, 255, 0, 0, 0, 255];

const DISPOSALS: [DisposalMethod; 4] = [
    DisposalMethod::Any,
    DisposalMethod::Keep,
    DisposalMethod::Background,
    DisposalMethod::Previous,
];

fn encode([width, height]: [u16; 2], frames: impl IntoIterator<Item = Frame<'static>>) -> Vec<u8> {
    let mut encoder = Encoder::new(Vec::new(), width, height, &PALETTE).unwrap();
    for frame in frames {
        encoder.write_frame(&frame).unwrap();
    }
    encoder.into_inner().unwrap()
}

fn solid(side: u16, color: u8, delay: u16) -> Frame<'static> {
    let pixels = vec![color; usize::from(side).pow(2)];
    Frame {
        delay,
        ..Frame::from_indexed_pixels(side, side, pixels, None)
    }
}

/// Random pixels, a quarter of them clear, for 100 ms.
fn speckled(
    [left, top, width, height]: [u16; 4],
    dispose: DisposalMethod,
    seed: u32,
) -> Frame<'static> {
    let count = usize::from(width) * usize::from(height);
    let pixels: Vec<_> = noise(seed).take(count).map(|byte| byte >> 6).collect();
    Frame {
        left,
        top,
        dispose,
        delay: 10,
        ..Frame::from_indexed_pixels(width, height, pixels, Some(0))
    }
}

/// Plays each GIF twice round over a pattern, and compares every frame with ImageMagick's.
fn assert_plays_as_coalesced(gifs: &[Vec<u8>]) {
    let ground = Screen::pattern([160, 120], 7);
    let mut records =
        "picture = [{ id = 0, items = [{ file = 'ground.png', at = [0, 0] }] }]\n".to_owned();
    let project = Project::new("").picture("ground.png", &ground);
    let mut scenario = "send 80 00\nsnapshot\n".to_owned();
    for (id, gif) in gifs.iter().enumerate() {
        project.write(&format!("{id}.gif"), gif);
        writeln!(
            records,
            "[[gif]]\nid = {id}\nfile = '{id}.gif'\nat = [29, 27]"
        )
        .unwrap();
        project.convert(&format!(
            "ground.png null: ( {id}.gif -coalesce ) -geometry +29+27 -layers composite PNG24:{id}-%d.png"
        ));
        writeln!(scenario, "send 88 {id:02X}").unwrap();
        for frame in [0, 1, 2, 0, 1, 2] {
            writeln!(scenario, "screen {id}-{frame}.png\nwait 100ms").unwrap();
        }
        writeln!(scenario, "changed\nsend 89 {id:02X}\nunchanged").unwrap();
    }
    project.rewrite(SCREEN, &records);
    project.play(&scenario);
}

#[test]
fn every_order_of_disposals_matches_another_decoder_across_the_loop() {
    let places = [[1, 0, 6, 7], [3, 2, 5, 4], [0, 4, 5, 4]];
    let gif = |number: usize| {
        let frame = |index: usize| {
            let dispose = DISPOSALS[number >> (2 * index) & 3];
            speckled(places[index], dispose, (number * 3 + index) as u32)
        };
        encode([8, 8], (0..3).map(frame))
    };
    assert_plays_as_coalesced(&(0..64).map(gif).collect::<Vec<_>>());
}

#[test]
fn interlace_local_palettes_and_frames_past_the_edge_match_another_decoder() {
    // Any pixels are some interlaced picture, and the encoder stores them as they are.
    let interlaced = Frame {
        interlaced: true,
        ..speckled([0, 0, 75, 45], DisposalMethod::Keep, 1)
    };
    let recoloured = Frame {
        palette: Some(vec![0, 0, 0, 255, 255, 0, 0, 255, 255, 132, 130, 132]),
        ..speckled([30, 20, 37, 21], DisposalMethod::Previous, 2)
    };
    let overhanging = speckled([60, 30, 30, 30], DisposalMethod::Background, 3);
    assert_plays_as_coalesced(&[encode([75, 45], [interlaced, recoloured, overhanging])]);
}

/// `rgb.gif` is 10 px square: red for 50 ms, green for 200 and blue for 30.
fn project(records: &str) -> Project {
    let project = Project::new(records);
    let frames = [solid(10, 1, 5), solid(10, 2, 20), solid(10, 3, 3)];
    project.write("rgb.gif", encode([10, 10], frames));
    project.write("small.gif", encode([4, 4], [solid(4, 0, 0)]));
    project
}

#[test]
fn frames_last_their_own_delays_or_the_records_interval() {
    let project = project(
        "gif = [
            { id = 0, file = 'rgb.gif', at = [0, 0] },
            { id = 1, file = 'rgb.gif', at = [0, 0], interval_ms = 40 },
        ]",
    );
    let own = timeline(&[(RED, 50), (GREEN, 200), (BLUE, 30)]).repeat(2);
    let even = timeline(&[(RED, 40), (GREEN, 40), (BLUE, 40)]).repeat(2);
    project.play(&format!(
        "send 88 00\n{own}wait 28s\n{own}send 88 01\n{even}"
    ));
}

#[test]
fn delays_of_0_and_1_last_100_ms_as_in_browsers() {
    let project = project("gif = [{ id = 0, file = 'a.gif', at = [0, 0] }]");
    project.write(
        "a.gif",
        encode([1, 1], [solid(1, 1, 0), solid(1, 2, 1), solid(1, 3, 2)]),
    );
    let steps = timeline(&[(RED, 100), (GREEN, 100), (BLUE, 20), (RED, 100)]);
    project.play(&format!("send 88 00\n{steps}"));
}

#[test]
fn an_image_with_no_control_block_is_a_ground_for_the_next() {
    let project = project("gif = [{ id = 0, file = 'a.gif', at = [0, 0] }]");
    let mut gif = encode([2, 2], [solid(2, 3, 9), solid(1, 1, 5), solid(1, 2, 5)]);
    let control = gif
        .windows(3)
        .position(|start| start == [0x21, 0xF9, 4])
        .unwrap();
    gif.drain(control..control + 8);
    project.write("a.gif", gif);
    let steps = timeline(&[(RED, 50), (GREEN, 50), (RED, 50)]);
    project.play(&format!("send 88 00\npixel 1 1 #0000ff\n{steps}"));
}

#[test]
fn a_gif_that_does_not_repeat_stays_on_its_last_frame_until_it_is_cancelled() {
    let steps = timeline(&[(RED, 50), (GREEN, 200), (BLUE, 5000)]);
    project("gif = [{ id = 0, file = 'rgb.gif', at = [0, 0], repeat = false }]").play(&format!(
        "snapshot\nsend 88 00\n{steps}send 89 00\nunchanged"
    ));
}

#[test]
fn the_key_colour_is_clear_and_the_screen_clips() {
    project("gif = [{ id = 0, file = 'rgb.gif', at = [-5, -5], key = '#00ff00' }]").play(&format!(
        "send 88 00\npixel 4 4 #ff0000\npixel 5 5 #101821\n{}",
        timeline(&[(RED, 50), (BACKGROUND, 200), (BLUE, 30)])
    ));
}

#[test]
fn a_gif_replaces_itself_or_one_at_its_corner_and_runs_beside_others() {
    project(
        "gif = [
            { id = 0, file = 'rgb.gif', at = [0, 0] },
            { id = 1, file = 'small.gif', at = [0, 0] },
            { id = 2, file = 'rgb.gif', at = [20, 0] },
        ]",
    )
    .play(
        "send 88 00\nsend 88 02\nwait 60ms
        send 88 00\npixel 0 0 #ff0000\npixel 20 0 #00ff00
        send 88 01\nwait 200ms
        pixel 0 0 #ffffff\npixel 5 5 #101821\npixel 20 0 #0000ff
        send 89 00\npixel 0 0 #ffffff",
    );
}

#[test]
fn stopping_all_erases_nothing_and_a_page_change_stops_it_too() {
    let project = project(
        "gif = [{ id = 0, file = 'rgb.gif', at = [0, 0] }, { id = 0x81, file = 'rgb.gif', at = [20, 0] }]
        picture = [{ id = 0, items = [{ file = 'page.png', at = [0, 0] }] }]",
    )
    .solid("page.png", [160, 120], YELLOW);
    let stop = |(body, color)| {
        format!(
            "send 88 00\nsend 88 81\nwait 60ms\nsend {body}\nwait 200ms
            pixel 0 0 {color}\npixel 20 0 {color}\n"
        )
    };
    let stops = [
        ("9E 88", "#00ff00"),
        ("88 80", "#00ff00"),
        ("80 00", "#ffff00"),
    ];
    project.play(&stops.map(stop).concat());
}

#[test]
fn a_missing_record_or_a_wrong_length_is_refused_and_an_idle_cancel_is_not() {
    project("gif = [{ id = 0, file = 'rgb.gif', at = [0, 0] }]").play(
        "snapshot
        send 88 01\nexpect 88 01 01
        send 89 01\nexpect 89 01 01
        send 88 00 00\nexpect 88 00 01
        send 89 00\nexpect 89 00 00
        unchanged",
    );
}

#[test]
fn a_loosely_formed_gif_plays_as_in_another_decoder_and_serves_as_a_picture() {
    let frames = (0..3).map(|seed| speckled([0, 0, 8, 8], DisposalMethod::Keep, seed));
    let whole = encode([8, 8], frames);
    let (body, trailer) = whole.split_at(whole.len() - 1);
    let is_control = |at: &usize| whole[*at..].starts_with(&[0x21, 0xF9, 4]);
    let controls: Vec<_> = (0..whole.len()).filter(is_control).collect();
    let before = |frame: usize, extra: &str| {
        let (start, rest) = whole.split_at(controls[frame]);
        [start, &bytes(extra), rest].concat()
    };
    // The unknown extension holds the bytes that begin a picture and end the file.
    let unknown = "21 7A 02 2C 3B 01 00 00";
    let gifs = [
        body.to_vec(),
        [body, &[0], trailer].concat(),
        before(0, "00"),
        before(1, "00 00"),
        before(0, unknown),
        before(2, unknown),
    ];
    assert_plays_as_coalesced(&gifs);

    let project = Project::new("picture = [{ id = 0, items = [{ file = 'a.gif', at = [0, 0] }] }]");
    for gif in gifs {
        project.write("a.gif", gif);
        project.convert("-size 160x120 xc:#101821 a.gif[0] -composite PNG24:first.png");
        project.play("send 80 00\nscreen first.png");
    }
}

#[test]
fn five_thousand_frames_play_and_one_more_is_refused() {
    let project = project("gif = [{ id = 0, file = 'a.gif', at = [0, 0], repeat = false }]");
    let gif = |count: u32| encode([2, 2], (0..count).map(|n| solid(2, (n % 4) as u8, 2)));
    project.write("a.gif", gif(5000));
    project.play(&format!(
        "send 88 00\nwait 99960ms\n{}",
        timeline(&[(GREEN, 20), (BLUE, 999)])
    ));
    project.write("a.gif", gif(5001));
    project.check().failure(&["more than 5000 frames"]);
}

#[test]
fn a_file_that_is_damaged_anywhere_or_claims_too_much_is_a_load_fault() {
    let project = project("gif = [{ id = 0, file = 'a.gif', at = [0, 0] }]");
    let whole = encode([10, 10], [solid(10, 1, 5), solid(10, 2, 5)]);
    let claiming = |side| Frame {
        width: side,
        height: side,
        buffer: vec![2, 0x4C, 1].into(),
        ..Frame::default()
    };
    // The last frame's data holds one pixel, whatever its size.
    let ending_with = |count, side| {
        let mut encoder = Encoder::new(Vec::new(), 10, 10, &PALETTE).unwrap();
        encoder.write_frame(&solid(10, 1, 5)).unwrap();
        for _ in 0..count {
            encoder
                .write_lzw_pre_encoded_frame(&claiming(side))
                .unwrap();
        }
        encoder.into_inner().unwrap()
    };
    for (contents, cause) in [
        (whole[..whole.len() - 5].to_vec(), "damaged or cut off"),
        (ending_with(1, 10), "damaged or cut off"),
        (ending_with(1, 60_000), "limits.decode_mb"),
        (ending_with(200, 2000), "500 million pixels"),
        (encode([60_000, 60_000], [solid(1, 1, 5)]), "60000x60000"),
        (encode([8000, 8000], [solid(1, 1, 5)]), "limits.decode_mb"),
        (encode([10, 10], []), "damaged or cut off"),
        (b"BM, and so on".to_vec(), "not a GIF"),
    ] {
        project.write("a.gif", contents);
        project.check().failure(&["a.gif", cause]);
    }
    project.rewrite(
        SCREEN,
        "gif = [{ id = 0, file = 'media:a.gif', at = [0, 0] }]",
    );
    project
        .check()
        .failure(&["copy it into the project's folder"]);
}

#[test]
fn the_daemon_plays_from_its_cache_and_holds_a_gif_to_gif_mb() {
    let project = project("gif = [{ id = 0, file = 'a.gif', at = [0, 0], repeat = false }]");
    // Each frame takes a little over 0.2 MB.
    let gif = |count| encode([320, 320], (0..count).map(|n| solid(320, n % 4, 2)));
    project.write("a.gif", gif(4));
    let play = |panel: &Panel| {
        panel.host.send(&["88 00"]);
        assert!(eventually(|| panel.screen().count(BLUE) == 160 * 120));
        panel.cache_stamps()
    };
    let panel = Bench::new(project).config("limits.gif_mb = 1").start();
    let converted = play(&panel);
    let panel = panel.stop().start();
    assert_eq!(play(&panel), converted);
    panel.project.write("a.gif", gif(5));
    panel.ctl("reload").failure(&["1 MB of limits.gif_mb"]);
}
