//! paneld turns a Linux board and a TFT panel into a serial smart display.
//!
//! This library is the body of the `paneld` and `panelctl` programs. Its only
//! public items are their entry points: the stable interfaces are the serial
//! protocol, the file formats, the command lines and D-Bus.

// These macros panic once their reader, such as `head`, has gone.
#![cfg_attr(not(test), deny(clippy::print_stdout, clippy::print_stderr))]
// Elsewhere only `panelctl` is built, which uses a part of the lower layers. The Linux build finds
// the code that nothing uses.
#![cfg_attr(not(target_os = "linux"), allow(dead_code, unused_imports))]

mod assets;
mod backoff;
mod bundle;
#[cfg(target_os = "linux")]
mod bus;
#[cfg(target_os = "linux")]
mod config;
mod control;
mod ctl;
#[cfg(target_os = "linux")]
mod daemon;
#[cfg(target_os = "linux")]
mod display;
mod durable;
mod engine;
mod file_system;
mod gfx;
#[cfg(target_os = "linux")]
mod hardware;
#[cfg(feature = "harness")]
#[doc(hidden)]
pub mod harness;
#[cfg(target_os = "linux")]
mod input;
mod layers;
#[cfg(target_os = "linux")]
mod link;
mod lru;
#[cfg(target_os = "linux")]
mod media;
#[cfg(target_os = "linux")]
mod os;
mod panics;
mod project;
mod protocol;
mod reader;
mod records;
#[cfg(test)]
mod rig;
#[cfg(any(test, feature = "harness"))]
mod specimen;
#[cfg(test)]
mod testing;
mod text_file;
#[cfg(target_os = "linux")]
mod update;
mod web;

pub use ctl::main as ctl_main;
#[cfg(target_os = "linux")]
pub use daemon::main as daemon_main;
