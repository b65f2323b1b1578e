//! The files that people write: `panel.toml`, the vendor's ini and scenarios.

use std::fs;

use super::bench::Bench;
use super::steps::{EXERCISE, Player};
use crate::ctl::{try_ini, try_scenario};
use crate::specimen::{self, in_repository};

/// A larger screen is checked and not run, since it only makes each input slow.
const MAX_PIXELS: usize = 320 * 240;

const SCREEN: &str = "[screen]\nwidth = 200\nheight = 120\n";

/// Checks a project, and shows each record of one that passes.
pub fn project(bench: &Bench, input: &[u8]) {
    let loaded = match bench.load(input) {
        Ok(loaded) => loaded,
        Err(report) => return assert!(report.to_string().contains("error")),
    };
    let project = &loaded.project;
    assert!(loaded.warnings.errors().next().is_none());
    if project.screen.size.area() > MAX_PIXELS {
        return;
    }
    let mut keys: Vec<_> = project.directory.keys().collect();
    keys.sort();
    let bodies = |key| ["", "10", "10 200", "359"].map(|value| project.command_for(key, value));
    let mut bodies: Vec<_> = keys.into_iter().flat_map(bodies).flatten().collect();
    bodies.dedup();
    let mut player = Player::start(loaded);
    for body in bodies.iter().take(8) {
        player.execute(body);
        player.execute(&[0xB2, 0, 0, 9, 0xFF, 0xFF, 0x7F, 0xFF, 0x80, 0]);
        player.play(&EXERCISE);
    }
}

/// Each record of the specimen as a project of its own, and the gallery with the specimen's files.
pub fn project_seeds(_: &Bench) -> anyhow::Result<Vec<Vec<u8>>> {
    let mut seeds = Vec::new();
    for (table, records) in specimen::manifest()?.parse::<toml::Table>()? {
        for record in records.as_array().into_iter().flatten() {
            seeds.push(format!("format = 1\n{table} = [{record}]\n{SCREEN}").into());
        }
    }
    for folder in fs::read_dir(in_repository("examples/gallery"))? {
        let text = fs::read_to_string(folder?.path().join("panel.toml"))?;
        let parts = text.split('"').map(|part| match part.rsplit_once('.') {
            Some((_, "png")) => "art/stencil.png",
            Some((_, "gif")) => "film.gif",
            _ => part,
        });
        seeds.push(parts.collect::<Vec<_>>().join("\"").into());
    }
    Ok(seeds)
}

/// Converts an ini. What comes out must be TOML, whatever names and comments went in.
pub fn import(_: &Bench, input: &[u8]) {
    let flags = input.last().copied().unwrap_or(0);
    if let Ok(manifest) = try_ini(input, flags) {
        let parsed = toml::de::DeTable::parse(&manifest);
        assert!(parsed.is_ok(), "{parsed:?} in:\n{manifest}");
    }
}

/// The ini of the tests: whole, in UTF-16, and a few lines at a time.
pub fn import_seeds(_: &Bench) -> anyhow::Result<Vec<Vec<u8>>> {
    let ini = fs::read_to_string(in_repository("tests/scenarios/import/UartTFT.ini"))?;
    let lines: Vec<_> = ini.lines().collect();
    let parts = lines.chunks(3).map(|lines| lines.join("\n"));
    let mut seeds: Vec<Vec<u8>> = parts
        .map(|part| format!("[USERCMD]\n{part}\n").into())
        .collect();
    seeds.push(
        ini.encode_utf16()
            .take(400)
            .flat_map(u16::to_le_bytes)
            .collect(),
    );
    seeds.push(ini.into());
    Ok(seeds)
}

/// Reads a scenario for the specimen, and plays it on a project that is quicker to load.
pub fn scenario(bench: &Bench, input: &[u8]) {
    let source = bench.source(format!(
        "format = 1\n\
         area = [{{ id = 0, at = [0, 0], size = [100, 120], actions = ['8B'] }}]\n\
         bar = [{{ id = 0, at = [9, 9], size = [90, 9], direction = 'right', color = '#ff0000' }}]\n\
         sound = [{{ id = 0, file = 'beep.wav', on_end = ['B8 00'] }}]\n{SCREEN}"
    ));
    if let Err(error) = try_scenario(input, &bench.project, source) {
        assert!(!format!("{error:#}").is_empty());
    }
}

/// The widgets' scenarios, a few lines at a time.
pub fn scenario_seeds(_: &Bench) -> anyhow::Result<Vec<Vec<u8>>> {
    let mut seeds = vec![b"format 1\nsend B8 00\nwait 9ms\nscreen a.png region 0 0 9 9".into()];
    for file in fs::read_dir(in_repository("tests/scenarios/widgets"))? {
        let path = file?.path();
        if path.extension().is_some_and(|kind| kind == "scenario") {
            let text = fs::read_to_string(path)?;
            seeds.extend(text.split("\n\n").map(Vec::from));
        }
    }
    Ok(seeds)
}
