//! The library's insides, put together for the benchmarks.

mod scene;
mod spi;

pub use scene::main as play_scene;
