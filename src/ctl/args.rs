//! The command line of `panelctl`.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};

use super::{body, scenario};
use crate::protocol::WireEncoding;

/// Controls a running paneld, and makes and checks its projects.
#[derive(Debug, Parser)]
#[command(name = "panelctl", version)]
pub struct Cli {
    /// The bus that paneld serves
    #[arg(
        long,
        global = true,
        default_value = "system",
        value_name = "system|session",
        hide_possible_values = true
    )]
    #[cfg(target_os = "linux")]
    pub bus: crate::bus::Bus,

    #[command(subcommand)]
    pub command: Command,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Show the project, the devices and the link's counters
    #[cfg(target_os = "linux")]
    Status {
        /// Print one JSON object
        #[arg(long)]
        json: bool,
    },
    /// Send one command and print its reply; a refusal is a failure
    Send(SendArgs),
    /// Run a record by its name
    #[cfg(target_os = "linux")]
    Show {
        name: String,
        /// Its text or number, if it takes one
        #[arg(allow_hyphen_values = true)]
        value: Vec<String>,
    },
    /// Act as a finger
    #[command(subcommand)]
    #[cfg(target_os = "linux")]
    Touch(TouchPhase),
    /// Touch the screen and let go
    #[cfg(target_os = "linux")]
    Tap(Position),
    /// Save the screen as a PNG file
    #[cfg(target_os = "linux")]
    Screenshot {
        #[arg(value_name = "FILE.png")]
        file: PathBuf,
    },
    /// Print the traffic as it passes, decoded
    Monitor(Port),
    /// Read the project again
    #[cfg(target_os = "linux")]
    Reload,
    /// Check a bundle and switch to its project; the project before is kept
    #[cfg(target_os = "linux")]
    Install {
        /// A file that `pack` made
        bundle: PathBuf,
    },
    /// Swap the installed project for the one before
    #[cfg(target_os = "linux")]
    Rollback,
    /// List this board's devices, each with the config line that uses it; none is opened
    #[cfg(target_os = "linux")]
    Probe {
        /// Look for /sys, /proc and /dev in this folder
        #[arg(long, value_name = "DIR", default_value = "/", hide = true)]
        root: PathBuf,
    },
    /// Show a picture that reveals a wrong offset, rotation, colour order or inversion, and mark touches
    #[cfg(target_os = "linux")]
    TestPattern(TestPatternArgs),
    /// Make a small working project
    New {
        #[arg(value_name = "DIR")]
        folder: PathBuf,
    },
    /// Print the JSON Schema of panel.toml, for an editor
    Schema,
    /// Check a project and decode its files
    Check {
        #[arg(value_name = "DIR")]
        folder: PathBuf,
        /// Warn of edits that break firmware built with this header [default: any in DIR]
        #[arg(long = "header", value_name = "FILE")]
        headers: Vec<PathBuf>,
    },
    /// Print a project's names as a header for the C library
    Header {
        #[arg(value_name = "DIR")]
        folder: PathBuf,
        /// What each macro starts with
        #[arg(long, default_value = "UI", value_parser = super::header::prefix)]
        prefix: String,
    },
    /// Make a project from the vendor's UartTFT.ini and its pictures
    Import(super::import::Options),
    /// Check a project and put it in one file, for `install` or a card
    Pack {
        #[arg(value_name = "DIR")]
        folder: PathBuf,
        /// The file to write; a card needs the name panel-update.zip
        #[arg(short, long, value_name = "BUNDLE")]
        output: PathBuf,
        /// Sign it with this Ed25519 private key
        #[arg(long, value_name = "KEY")]
        sign: Option<PathBuf>,
    },
    /// Make a pair of keys for signing bundles
    Keygen {
        /// The file for the private key; the public one gets this name and .pub
        key: PathBuf,
    },
    /// Play scenario files against a project in virtual time, with no daemon
    Test(scenario::Options),
    /// Write the manual pages and shell completions into a folder such as /usr/local/share
    Manuals {
        #[arg(value_name = "DIR")]
        folder: PathBuf,
    },
}

#[cfg(target_os = "linux")]
#[derive(Debug, Subcommand)]
pub enum TouchPhase {
    /// Put the finger down
    Down(Position),
    /// Move it
    Move(Position),
    /// Lift it
    Up,
    /// End the touch without confirming anything
    Cancel,
}

/// A pixel of the project's screen.
#[cfg(target_os = "linux")]
#[derive(Clone, Copy, Debug, Default, Args)]
pub struct Position {
    pub x: u16,
    pub y: u16,
}

#[derive(Debug, Args)]
pub struct Port {
    /// Act as the host on this serial port, to paneld or to a real chip
    #[arg(long = "port", value_name = "DEVICE")]
    pub device: Option<PathBuf>,
    /// The port's speed
    #[arg(long, value_name = "N", default_value_t = 115_200, value_parser = clap::value_parser!(u32).range(1..))]
    pub baud: u32,
}

#[derive(Debug, Args)]
pub struct SendArgs {
    /// The body without start, CRC and tail, such as: 80 00, or with text: C0 00 '"21.5"'
    #[arg(required = true, value_name = "HEX", value_parser = body::Argument::parse)]
    pub body: Vec<body::Argument>,
    /// The encoding of quoted text [default: the project's, or with --port gbk]
    #[arg(long, value_name = "NAME", value_parser = body::encoding)]
    pub encoding: Option<WireEncoding>,
    #[command(flatten)]
    pub port: Port,
}

#[cfg(target_os = "linux")]
#[derive(Debug, Args)]
pub struct TestPatternArgs {
    /// How long to show it, unless Ctrl-C ends it sooner
    #[arg(long, value_name = "N", default_value_t = 120, value_parser = clap::value_parser!(u32).range(1..))]
    pub seconds: u32,
    /// Leave it up and return at once
    #[arg(long)]
    pub no_wait: bool,
    /// End it now
    #[arg(long, conflicts_with_all = ["seconds", "no_wait"])]
    pub off: bool,
}
