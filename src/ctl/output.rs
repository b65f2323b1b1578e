//! Lines of output that several subcommands print.

use std::fmt::Display;
use std::io::{self, Write};

use anyhow::bail;

use crate::project::describe_reply;
use crate::protocol::hex::Hex;
use crate::protocol::levetop::Status;

/// Prints a line on the standard output. A reader that has gone away is not an error.
pub fn print_line(line: impl Display) {
    let _ = writeln!(io::stdout(), "{line}");
}

/// As [`print_line`], on the standard error.
pub fn eprint_line(line: impl Display) {
    let _ = writeln!(io::stderr(), "{line}");
}

/// Prints a line of traffic after the time of day.
pub fn print_with_time(line: &str) -> io::Result<()> {
    let time = jiff::ZonedDateTime::now().strftime("%H:%M:%S%.3f");
    writeln!(io::stdout(), "{time}  {line}")
}

/// Prints a reply, and fails unless it is a success. `reason` may be empty.
pub fn print_reply(reply: &[u8], reason: &str) -> anyhow::Result<()> {
    // A refusal is reported before a failure to print, since a closed pipe counts as success.
    let printed = writeln!(io::stdout(), "{}  {}", Hex(reply), describe_reply(reply));
    match Status::of(reply) {
        Some(status) if status.is_success() => Ok(printed?),
        _ if reason.is_empty() => bail!("the panel did not answer with success"),
        _ => bail!("refused: {reason}"),
    }
}
