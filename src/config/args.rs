//! The command line of `paneld`.

use std::path::PathBuf;

use crate::bus::Bus;
use crate::display::DisplaySpec;
use crate::media::sound::AudioSpec;
use crate::web::{Token, WebAddress};

/// Turns a Linux board and a TFT panel into a serial smart display.
///
/// Flags override the config file.
#[derive(Debug, clap::Parser)]
#[command(name = "paneld", version)]
pub struct Args {
    /// The config file [default: /etc/paneld/paneld.toml, if it exists]
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,

    /// Check the config file and exit
    #[arg(long)]
    pub check_config: bool,

    /// Bring back the text console after a crash, and exit; for a service's ExecStopPost
    #[arg(long, hide = true, exclusive = true)]
    pub restore_console: bool,

    /// Run this folder instead of the installed project
    #[arg(long, value_name = "DIR")]
    pub project: Option<PathBuf>,

    /// Run the built-in demo on a pseudo-terminal; it needs no files, devices or bus
    #[arg(long, conflicts_with = "project")]
    pub demo: bool,

    /// The host's serial port
    #[arg(long, value_name = "DEVICE")]
    pub serial: Option<PathBuf>,

    /// Its speed [default: 115200]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub baud: Option<u32>,

    /// Instead of a port, make a pseudo-terminal and link it here
    #[arg(long, value_name = "LINK", conflicts_with = "serial")]
    pub pty: Option<PathBuf>,

    /// Where the picture goes: fb:/dev/fb0, drm:auto, drm:/dev/dri/card0, spi:/dev/spidev0.0, parallel or none
    #[arg(long, value_name = "SPEC")]
    pub display: Option<DisplaySpec>,

    /// Where sound goes: alsa:DEVICE, wav:FILE to record it, or none [default: alsa:default with a display]
    #[arg(long, value_name = "SPEC")]
    pub audio: Option<AudioSpec>,

    /// Where to serve D-Bus [default: system]
    #[arg(long)]
    pub bus: Option<Bus>,

    /// Serve the simulator and print its address. ADDRESS is a port, an IP address or both
    #[arg(long, value_name = "ADDRESS", num_args = 0..=1, default_missing_value = "localhost")]
    pub web: Option<WebAddress>,

    /// The secret in the simulator's address [default: a random one]
    #[arg(long, value_name = "TOKEN")]
    pub web_token: Option<Token>,

    /// Reload the project when one of its files is saved, and keep the screen
    #[arg(long, conflicts_with = "demo")]
    pub watch: bool,

    /// The folder for what outlives a power cut
    #[arg(long, value_name = "DIR")]
    pub state_dir: Option<PathBuf>,

    /// The folder for what outlives only a restart of the daemon
    #[arg(long, value_name = "DIR")]
    pub runtime_dir: Option<PathBuf>,

    /// The folder for converted pictures, which may be emptied at any time
    #[arg(long, value_name = "DIR")]
    pub cache_dir: Option<PathBuf>,

    /// Read the kernel's command line from this file
    #[arg(long, value_name = "FILE", hide = true)]
    pub kernel_command_line: Option<PathBuf>,

    /// Log every command, reply and event
    #[arg(short, long)]
    pub verbose: bool,
}
