//! Plays a script of commands from frame bytes to pixels, and measures each step.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, anyhow, bail};
use clap::Parser;
use rustix::time::{ClockId, clock_gettime};

use super::spi::Counter;
use crate::assets::{Environment, Source};
use crate::display::Inline;
use crate::engine::{Engine, Now, Output, Saved, Settings};
use crate::gfx::Color;
use crate::project;
use crate::protocol::hex;
use crate::protocol::levetop::frame::{self, Received, Receiver};

#[derive(Parser)]
#[command(name = "paneld-bench")]
enum Task {
    /// Print the CPU nanoseconds of a step, for each round
    Scene {
        #[command(flatten)]
        scene: Scene,
        /// Where the framebuffer is saved at the end, as PPM
        picture: PathBuf,
        #[arg(long, default_value_t = 5)]
        rounds: u32,
    },
    /// Print the bytes that each step sends to an ILI9341, and those of the pixels that it changed
    Spi(Scene),
}

#[derive(clap::Args)]
#[group(skip)]
struct Scene {
    project: PathBuf,
    /// Lines of `setup` or `step`, each with items parted by `;`: a body in hex, or `wait MS`
    script: PathBuf,
    /// Map converted pictures from this folder, as the daemon does
    #[arg(long)]
    cache_dir: Option<PathBuf>,
}

enum Item {
    Frame(Vec<u8>),
    Wait(Duration),
}

#[derive(Default)]
struct Script {
    setup: Vec<Vec<Item>>,
    steps: Vec<Vec<Item>>,
}

impl Script {
    fn read(path: &Path) -> anyhow::Result<Self> {
        let text = fs::read_to_string(path).with_context(|| format!("cannot read {path:?}"))?;
        let mut script = Self::default();
        for line in text.lines().filter(|line| !line.trim().is_empty()) {
            let (lines, items) = match line.split_once(' ') {
                Some(("setup", items)) => (&mut script.setup, items),
                Some(("step", items)) => (&mut script.steps, items),
                _ => bail!("{line:?} is neither `setup` nor `step`"),
            };
            lines.push(items.split(';').map(item).collect::<Result<_, _>>()?);
        }
        anyhow::ensure!(!script.steps.is_empty(), "{path:?} has no steps");
        Ok(script)
    }
}

fn item(text: &str) -> anyhow::Result<Item> {
    if let Some(time) = text.trim().strip_prefix("wait ") {
        return Ok(Item::Wait(Duration::from_millis(time.parse()?)));
    }
    let mut bytes = Vec::new();
    frame::encode(&hex::parse(text.trim())?, &mut bytes);
    Ok(Item::Frame(bytes))
}

/// All of the daemon's work for a command but its system calls.
struct Player {
    receiver: Receiver,
    engine: Engine,
    display: Inline,
    now: Now,
    replies: Vec<u8>,
}

impl Player {
    /// Starts the project and plays the script's setup.
    fn start(
        scene: &Scene,
        script: &Script,
        display: impl FnOnce(&Engine) -> anyhow::Result<Inline>,
    ) -> anyhow::Result<Self> {
        let environment = Environment {
            cache: scene.cache_dir.clone(),
            ..Environment::default()
        };
        let loaded = project::load(&Source::Folder(scene.project.clone()), &environment)
            .map_err(|report| anyhow!("{report}"))?;
        let mut engine = Engine::new(Settings::default(), Saved::default(), Now::default());
        engine.load(loaded.project, loaded.library);
        let mut player = Self {
            receiver: Receiver::default(),
            display: display(&engine)?,
            engine,
            now: Now::default(),
            replies: Vec::new(),
        };
        player.play(&script.setup)?;
        Ok(player)
    }

    fn play(&mut self, lines: &[Vec<Item>]) -> anyhow::Result<()> {
        lines.iter().try_for_each(|items| self.step(items))
    }

    fn step(&mut self, items: &[Item]) -> anyhow::Result<()> {
        self.replies.clear();
        for item in items {
            match item {
                Item::Frame(bytes) => self.receiver.push(bytes),
                Item::Wait(time) => self.now.uptime += *time,
            }
            self.engine.advance(self.now);
            while let Some(Received::Frame(body)) = self.receiver.pop() {
                let answer = self.engine.execute(&body);
                if let Some(refusal) = answer.refusal {
                    bail!("{} was refused: {refusal}", hex::Hex(&body));
                }
                frame::encode(&answer.reply.unwrap_or_default(), &mut self.replies);
            }
            self.engine.journal().entries.clear();
            for output in self.engine.take_outputs() {
                if let Output::StepRefused { body, refusal } = output {
                    bail!("the step {} was refused: {refusal}", hex::Hex(&body));
                }
            }
        }
        let (damage, engine) = (self.engine.take_damage(), &self.engine);
        let (size, finished) = (engine.view_size(), engine.finished_screen());
        (self.display).present(size, damage, finished, |area, to| engine.compose(area, to))
    }
}

fn cpu_nanoseconds() -> i64 {
    let time = clock_gettime(ClockId::ThreadCPUTime);
    time.tv_sec * 1_000_000_000 + time.tv_nsec
}

fn time(scene: &Scene, picture: &Path, rounds: u32) -> anyhow::Result<()> {
    let script = Script::read(&scene.script)?;
    let mut player = Player::start(scene, &script, |engine| Inline::framebuffer(engine.size()))?;
    player.play(&script.steps)?;
    for _ in 0..rounds {
        let began = cpu_nanoseconds();
        player.play(&script.steps)?;
        let spent = cpu_nanoseconds() - began;
        println!("{}", spent / script.steps.len() as i64);
    }
    let size = player.engine.size();
    let mut file = format!("P6\n{} {}\n255\n", size.width, size.height).into_bytes();
    for pixel in player.display.into_memory().as_chunks().0 {
        file.extend(Color(u16::from_ne_bytes(*pixel)).to_rgb());
    }
    fs::write(picture, file).with_context(|| format!("cannot write {picture:?}"))
}

fn count_bytes(scene: &Scene) -> anyhow::Result<()> {
    let (script, counter) = (Script::read(&scene.script)?, Counter::default());
    let open = |_: &Engine| Inline::on_bus(&Counter::display()?, Arc::new(counter.clone()));
    let mut player = Player::start(scene, &script, open)?;
    for items in &script.steps {
        let (old, sent) = (player.engine.screenshot(), counter.bytes());
        player.step(items)?;
        let new = player.engine.screenshot();
        let pairs = old.pixels().iter().zip(new.pixels());
        let changed = pairs.filter(|(old, new)| old != new).count();
        println!("{} {}", counter.bytes() - sent, 2 * changed);
    }
    Ok(())
}

/// Runs `paneld-bench` with the process's command line.
pub fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Scene {
            scene,
            picture,
            rounds,
        } => time(&scene, &picture, rounds),
        Task::Spi(scene) => count_bytes(&scene),
    }
}
