//! Small wrappers of Linux that several parts share.

pub mod lock;
