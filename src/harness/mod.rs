//! The library's insides, put together for the benchmarks and the fuzzer.

#![allow(clippy::print_stdout)]

pub mod fuzz;
mod scene;
mod spi;

pub use scene::main as play_scene;
