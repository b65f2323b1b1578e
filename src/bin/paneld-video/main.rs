//! `paneld-video`: decodes one clip or one camera for paneld, which starts it.
//!
//! It is the only program that links FFmpeg, so a bad file can bring down nothing else.

mod camera;
mod clip;
mod confine;
mod daemon;
mod demux;
mod ffi;
mod scale;
mod sound;
mod v4l2;
#[path = "../../media/video/wire.rs"]
mod wire;

use std::fs::File;
use std::io::{self, Write};
use std::os::fd::AsFd;
use std::process::ExitCode;
use std::sync::Arc;

use anyhow::{Context, Result};
use clap::Parser;

use self::daemon::Daemon;
use self::wire::{Report, Source};

/// Decodes video and the camera for paneld, which starts it as needed.
#[derive(Parser)]
#[command(name = "paneld-video", version)]
enum Args {
    /// Takes a job from the daemon on standard input
    #[command(name = wire::SERVE, hide = true)]
    Serve,
    /// Decodes the file on standard input to 16-bit little-endian stereo on standard output
    Sound {
        /// Samples a second
        #[arg(long, value_parser = clap::value_parser!(u32).range(4000..=384_000))]
        rate: u32,
        /// Start again at the end, with no gap
        #[arg(long)]
        repeat: bool,
        /// Take the file for an MP3, which FFmpeg cannot always tell of a very short one
        #[arg(long)]
        mp3: bool,
    },
}

fn main() -> ExitCode {
    // The daemon notices a process that ends, and not a thread.
    std::panic::set_hook(Box::new(|panic| {
        let _ = writeln!(io::stderr(), "paneld-video: {panic}");
        std::process::abort()
    }));
    match run(&Args::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            // `eprintln!` would panic if the reader had gone, which may be the very error.
            let _ = writeln!(io::stderr(), "paneld-video: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run(args: &Args) -> Result<()> {
    confine::limit().context("cannot limit this process")?;
    ffi::start().context("cannot start FFmpeg")?;
    // A plain file, since the standard handle would look for line ends in the sound.
    let output = File::from(io::stdout().as_fd().try_clone_to_owned()?);
    let input = io::stdin().as_fd().try_clone_to_owned()?;
    if let Args::Sound { rate, repeat, mp3 } = *args {
        confine::forbid_opening()?;
        let sound = sound::Sound::open(&Arc::new(input.into()), mp3.then_some(c"mp3"))?;
        return sound.play_alone(sound::Sink::new(output, rate), repeat);
    }
    let (mut daemon, job, file) = Daemon::connect(input)?;
    let outcome = match &job.source {
        Source::Clip { rate, repeat } => {
            confine::forbid_opening()?;
            let sound = sound::Sink::new(output, *rate);
            let file = Arc::new(file.context("the job came with no file")?);
            clip::play(&mut daemon, &job, &file, sound, *repeat)
        }
        Source::Camera { camera, mirror } => camera::show(&mut daemon, &job, camera, *mirror),
    };
    daemon.report(&Report::End {
        time: *outcome.as_ref().unwrap_or(&daemon.last_frame),
        error: outcome.err().map(|error| format!("{error:#}")),
    })?;
    // The sound is the clock, so it must go on until the last frame has been shown.
    daemon.wait_for_close();
    Ok(())
}
