//! What is known of each controller and module before it is opened. The config chooses from this.

pub(super) mod dcs;
pub(super) mod init;
pub(super) mod kind;
pub(super) mod module;
pub(super) mod tables;
pub(super) mod timings;
