//! The saved screen in the runtime folder, from which the next run goes on.

mod file;
mod recorder;
mod side_file;
mod store;

pub use recorder::Recorder;
pub use side_file::SideFile;
pub use store::SnapshotStore;
