//! paneld turns a Linux board and a TFT panel into a serial smart display.
//!
//! This library is the body of the `paneld` and `panelctl` programs. Its only
//! public items are their entry points: the stable interfaces are the serial
//! protocol, the file formats, the command lines and D-Bus.

// These macros panic once their reader, such as `head`, has gone.
#![cfg_attr(not(test), deny(clippy::print_stdout, clippy::print_stderr))]

mod backoff;
mod bundle;
mod bus;
mod config;
mod control;
mod ctl;
mod daemon;
mod display;
mod durable;
mod engine;
mod gfx;
mod hardware;
#[cfg(feature = "harness")]
#[doc(hidden)]
pub mod harness;
mod input;
mod link;
mod lru;
mod media;
mod memory_file;
mod os;
mod panics;
mod project;
mod protocol;
#[cfg(test)]
mod rig;
mod serial_driver;
#[cfg(any(test, feature = "harness"))]
mod specimen;
mod system_call;
#[cfg(test)]
mod testing;
mod text_file;
mod update;
mod web;

pub use ctl::main as ctl_main;
pub use daemon::main as daemon_main;
