//! Strict software models of panel and touch controllers.
//!
//! Pin levels, bus traffic and elapsed time go in; what the glass shows and a list of
//! violations come out. The models use nothing from paneld, so they cannot share a
//! driver's mistake. They refuse some sequences that a real chip might survive.

pub mod dcs;
pub mod glass;
pub mod monitor;
pub mod panel;
pub mod parallel;
pub mod spi;
