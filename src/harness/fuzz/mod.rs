//! The bodies of the fuzz targets. Each takes any bytes, and panics only if it has found a fault.
//!
//! `scripts/fuzz` runs them under libFuzzer, and the tests run them on their seeds.

mod bench;
mod bundles;
mod decoders;
mod frames;
mod saved;
mod steps;
mod tape;
#[cfg(test)]
mod tests;
mod texts;

use std::fs;
use std::path::Path;

use self::bench::Bench;
use crate::panics;

/// One thing to fuzz.
pub struct Target {
    name: &'static str,
    run: fn(&Bench, &[u8]),
    /// Inputs to start from.
    seeds: fn(&Bench) -> anyhow::Result<Vec<Vec<u8>>>,
}

const TARGETS: [Target; 8] = [
    Target::new("frames", frames::run, frames::seeds),
    Target::new("commands", steps::run, steps::seeds),
    Target::new("project", texts::project, texts::project_seeds),
    Target::new("import", texts::import, texts::import_seeds),
    Target::new("bundle", bundles::run, bundles::seeds),
    Target::new("saved", saved::run, saved::seeds),
    Target::new("scenario", texts::scenario, texts::scenario_seeds),
    Target::new("decoders", decoders::run, decoders::seeds),
];

thread_local! {
    static BENCH: Bench = Bench::new().expect("the specimen loads");
}

impl Target {
    const fn new(
        name: &'static str,
        run: fn(&Bench, &[u8]),
        seeds: fn(&Bench) -> anyhow::Result<Vec<Vec<u8>>>,
    ) -> Self {
        Self { name, run, seeds }
    }

    /// The one that `scripts/fuzz` calls `name`.
    pub fn named(name: &str) -> Option<Self> {
        TARGETS.into_iter().find(|target| target.name == name)
    }

    /// Tries one input. A panic that paneld would survive in a guard is a finding too.
    pub fn run(&self, input: &[u8]) {
        let before = panics::caught();
        BENCH.with(|bench| (self.run)(bench, input));
        assert_eq!(panics::caught(), before, "a guard has caught a panic");
    }

    /// Writes each of its seeds as a file in `folder`.
    pub fn write_seeds(&self, folder: &Path) -> anyhow::Result<()> {
        for (number, seed) in BENCH.with(self.seeds)?.iter().enumerate() {
            fs::write(folder.join(format!("seed-{number}")), seed)?;
        }
        Ok(())
    }
}

/// Writes the project with every kind of record into `folder`, and gives commands of every kind.
pub fn specimen(folder: &Path) -> anyhow::Result<Vec<Vec<u8>>> {
    crate::specimen::write(folder)?;
    Ok(BENCH.with(|bench| bench.commands.clone()))
}
