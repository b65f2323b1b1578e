//! Shows that each model follows a right sequence and objects to wrong ones.

#[path = "mod.rs"]
pub mod models;
mod proofs;
