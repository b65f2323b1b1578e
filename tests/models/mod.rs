//! Strict software models of panel and touch controllers.
//!
//! Pin levels, bus traffic and elapsed time go in; what the glass shows and a list of
//! violations come out. The models use nothing from paneld, so they cannot share a
//! driver's mistake. They refuse some sequences that a real chip might survive.

mod analog;
pub mod dcs;
mod dcs_chip;
pub mod focaltech;
pub mod fx;
pub mod glass;
pub mod gt911;
pub mod hat;
pub mod indexed;
pub mod monitor;
pub mod panel;
pub mod parallel;
pub mod ra8875;
pub mod spi;
pub mod ssd1963;
pub mod touch;
pub mod xpt2046;
