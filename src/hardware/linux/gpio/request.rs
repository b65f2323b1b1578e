//! A request for lines, in terms that both versions of the kernel's interface share.

use std::{io, os::fd::AsFd};

use crate::hardware::Bias;

/// What `gpioinfo` shows as the user of our lines.
pub const CONSUMER: &str = "paneld";

/// The most lines in one request, in either version.
pub const MAX_LINES: usize = 64;

/// What lines are requested as.
#[derive(Clone, Copy)]
pub enum Purpose {
    /// Outputs, which start at these levels.
    Outputs(u64),
    Inputs,
    /// One input that reports both kinds of edge.
    Edges(Bias),
}

/// The kernel's handle to requested lines. Bit n of the levels is the nth line of the request.
pub trait Request: AsFd + Send {
    fn get(&self) -> io::Result<u64>;

    fn set(&self, levels: u64) -> io::Result<()>;
}
