//! Starts and reaps decoders on a thread of its own, since either can take long.

use std::io;
use std::os::fd::OwnedFd;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::sync::{Arc, Mutex};
use std::thread;

use rustix::net::{SendFlags, send};

use super::wire::{Report, SERVE};
use crate::hardware::lock;

/// The decoder's ends of the socket and of the sound's pipe.
pub struct Ends {
    pub socket: OwnedFd,
    pub sound: OwnedFd,
}

/// Only the latest job counts, so a burst of commands starts few processes.
type NextJob = Arc<Mutex<Option<Ends>>>;

/// Keeps at most one decoder running. The kernel ends that with the thread, or the daemon.
pub struct Supervisor {
    next_job: NextJob,
    wake: SyncSender<()>,
}

impl Supervisor {
    /// Starts the thread, but no decoder yet.
    pub fn start(name: &str, program: PathBuf) -> io::Result<Self> {
        let (next_job, (wake, woken)) = (NextJob::default(), sync_channel(1));
        let shared = next_job.clone();
        thread::Builder::new()
            .name(name.into())
            .spawn(move || work(&program, &shared, &woken))?;
        Ok(Self { next_job, wake })
    }

    /// Ends the running decoder, and starts one on `ends` if there are any.
    pub fn replace(&self, ends: Option<Ends>) {
        // Under the lock, so that the thread is never woken for a job that it has already taken.
        let mut next_job = lock(&self.next_job);
        *next_job = ends;
        let _ = self.wake.try_send(());
    }
}

fn work(program: &Path, next_job: &NextJob, woken: &Receiver<()>) {
    let mut running: Option<Child> = None;
    while woken.recv().is_ok() {
        if let Some(mut child) = running.take() {
            // Both fail only for a process that is gone.
            let _ = child.kill();
            let _ = child.wait();
        }
        let ends = {
            let mut next_job = lock(next_job);
            let _ = woken.try_recv();
            next_job.take()
        };
        running = ends.and_then(|ends| spawn(program, ends));
    }
}

/// A failure is reported as the decoder would have reported it.
fn spawn(program: &Path, Ends { socket, sound }: Ends) -> Option<Child> {
    let spawned = socket.try_clone().and_then(|input| {
        Command::new(program)
            .arg(SERVE)
            .stdin(input)
            .stdout(sound)
            .stderr(Stdio::null())
            // Ctrl-C is for the daemon, which would otherwise log a crash as it stops.
            .process_group(0)
            .spawn()
    });
    spawned
        .inspect_err(|error| {
            let error = Some(format!("cannot start {program:?}: {error}"));
            let packet = serde_json::to_vec(&Report::End { time: 0, error });
            let _ = send(&socket, &packet.unwrap_or_default(), SendFlags::NOSIGNAL);
        })
        .ok()
}
