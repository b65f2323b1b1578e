//! End-to-end tests through the real binaries. They are one program, so that it is linked once.
//!
//! They need the packages that `scripts/test` lists.

mod support;

mod cache;
mod ctl;
mod daemon;
mod dbus;
mod faults;
mod formats;
mod framebuffer;
mod framing;
mod gif;
mod habits;
mod host_library;
mod keys;
mod limits;
mod opcodes;
mod pictures;
mod probe;
mod resume;
mod schema;
mod serial;
mod service;
mod settings;
mod shapes;
mod slideshow;
mod sound;
mod system;
mod test_pattern;
mod text;
mod touch;
mod updates;
#[cfg(feature = "video")]
mod video;
mod warnings;
mod web;
mod widgets;
