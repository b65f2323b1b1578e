//! How D-Bus, the web server and updates reach a running panel, on any operating system.
//!
//! Whatever owns an engine implements [`PanelControl`], with the help of the other types here,
//! and runs the calls of a [`Handle`].

mod handle;
mod listeners;
mod mirror;
mod panel;
mod state;
mod touch;
mod traffic;

pub use handle::{Call, Handle, Stopped};
pub use listeners::Listeners;
pub use mirror::{Mirror, Scene, ViewerId};
pub use panel::{LoadResult, PanelControl, Start};
pub use state::{Counters, Devices, Progress, Signal, State};
pub use touch::{TouchOrigin, TouchOwner};
pub use traffic::{Origin, traffic_line};
