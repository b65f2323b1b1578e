//! A whole project: loading `panel.toml`, checking what spans several records, and naming traffic.

mod actions;
mod cures;
mod describe;
mod load;
mod model;
mod room;
mod warnings;

pub use describe::describe_reply;
pub use load::{Loaded, check_fit, json_schema, load};
pub use model::Project;
