//! The `[serial]` table of the configuration.

use std::path::PathBuf;

use serde::Deserialize;

/// Where the host is connected. With neither path there is no host.
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct SerialConfig {
    /// The serial port, such as `/dev/ttyS1`.
    pub device: Option<PathBuf>,
    /// Where to link a new pseudo-terminal, which is used instead of `device`.
    pub pty: Option<PathBuf>,
    /// The speed of `device`, in bits per second.
    pub baud: u32,
}

impl Default for SerialConfig {
    fn default() -> Self {
        Self {
            device: None,
            pty: None,
            baud: 115_200,
        }
    }
}
