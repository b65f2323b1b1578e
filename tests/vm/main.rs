//! The real binary on real kernel drivers, in QEMU. Run it with `scripts/test-vm`.
//!
//! A boot is slow, so each test takes one guest through several steps.

// Public, because these tests use only a part of each.
#[allow(missing_docs)]
#[path = "../models/mod.rs"]
pub mod models;
#[allow(missing_docs)]
#[path = "../e2e/support/mod.rs"]
pub mod support;

mod buses;
mod camera;
mod daemon;
mod drm;
mod fbdev;
mod gpio;
mod guest;
mod hat;
mod linux_panels;
mod linux_touch;
mod on_linux_drivers;
mod overlay;
mod panels;
mod service;
mod sound;
mod wires;
