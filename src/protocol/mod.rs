//! The protocol.

pub mod frame;
