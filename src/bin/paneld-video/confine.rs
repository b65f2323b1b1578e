//! Keeps a decoder that has gone wrong from harming the panel.

use std::io;

use rustix::process::{
    Resource, Rlimit, Signal, getrlimit, nice, set_parent_process_death_signal, setrlimit,
};

/// Heap and stacks. H.264 at 1280x720 with 16 reference frames needs about a quarter of it.
const MEMORY: u64 = 256 << 20;

/// How much lower than the daemon's the priority of decoding pictures is.
const NICENESS: i32 = 10;

/// Bounds the memory, and ties this process's life to its parent's.
pub fn limit() -> io::Result<()> {
    set_parent_process_death_signal(Some(Signal::KILL))?;
    // When the board runs out of memory, the kernel should pick this process. /proc may be missing.
    let _ = std::fs::write("/proc/self/oom_score_adj", "1000");
    // Too small for any core. A limit of 0 would still let one be piped to a program.
    lower(Resource::Core, 1)?;
    lower(Resource::Data, MEMORY)
}

/// From here on no file or socket can be opened, whatever a clip refers to.
pub fn forbid_opening() -> io::Result<()> {
    lower(Resource::Nofile, 0)
}

/// Lowers the priority of this thread, and of those that it starts later.
pub fn lower_priority() {
    // Where that is forbidden, the thread merely takes an even share.
    let _ = nice(NICENESS);
}

fn lower(resource: Resource, limit: u64) -> io::Result<()> {
    let limit = Some(limit.min(getrlimit(resource).current.unwrap_or(limit)));
    let both = Rlimit {
        current: limit,
        maximum: limit,
    };
    Ok(setrlimit(resource, both)?)
}
