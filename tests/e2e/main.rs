//! End-to-end tests through the real binaries. They are one program, so that it is linked once.
//!
//! They need `dbus-daemon`, `imagemagick` and `fonts-wqy-microhei`.

mod support;

mod framing;
mod habits;
mod pictures;
mod serial;
