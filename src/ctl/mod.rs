//! `panelctl`.

mod args;
mod authoring;
mod body;
mod bundles;
mod header;
mod host;
mod import;
mod manuals;
mod probe;
mod remote;
mod scenario;

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::bail;
use clap::Parser;

#[cfg(feature = "harness")]
pub use self::{import::fuzz::try_ini, scenario::fuzz::try_scenario};

use self::args::{Cli, Command, Phase, Place, Port};
use self::host::Host;
use self::remote::Remote;
use crate::bus::Bus;
use crate::project::describe_reply;
use crate::protocol::Status;
use crate::protocol::frame::check_length;
use crate::protocol::hex::Hex;

/// Runs the tool with the process's command line.
pub fn main() -> ExitCode {
    crate::panics::abort_unless_guarded();
    let cli = Cli::parse();
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build();
    match runtime
        .map_err(Into::into)
        .and_then(|runtime| runtime.block_on(run(cli)))
    {
        Ok(code) => code,
        // Whoever read our output, such as `head`, has seen enough.
        Err(error)
            if error
                .downcast_ref::<io::Error>()
                .is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe) =>
        {
            ExitCode::SUCCESS
        }
        Err(error) => {
            remark(format_args!("panelctl: {error:#}"));
            ExitCode::FAILURE
        }
    }
}

async fn run(Cli { bus, command }: Cli) -> anyhow::Result<ExitCode> {
    let remote = || Remote::connect(bus);
    let done = match command {
        Command::Status { json } => remote().await?.status(json).await,
        Command::Send {
            body,
            encoding,
            port,
        } => {
            let needs_project = port.device.is_none() && body.iter().any(body::Argument::has_text);
            let encoding = match encoding {
                None if needs_project => remote().await?.encoding().await?,
                given => given.unwrap_or_default(),
            };
            send(bus, &port, &body::encode(&body, encoding)?).await
        }
        Command::Show { name, value } => remote().await?.show(&name, &value.join(" ")).await,
        Command::Touch(Phase::Down(place)) => remote().await?.touch("down", place).await,
        Command::Touch(Phase::Move(place)) => remote().await?.touch("move", place).await,
        Command::Touch(Phase::Up) => remote().await?.touch("up", Place::default()).await,
        Command::Touch(Phase::Cancel) => remote().await?.touch("cancel", Place::default()).await,
        Command::Tap(place) => {
            let remote = remote().await?;
            remote.touch("down", place).await?;
            remote.touch("up", place).await
        }
        Command::Screenshot { file } => remote().await?.screenshot(&file).await,
        Command::Monitor { port } => match &port.device {
            Some(device) => Host::open(device, port.baud)?.monitor().await,
            None => remote().await?.monitor().await,
        },
        Command::Reload => remote().await?.reload().await,
        Command::Install { bundle } => remote().await?.install(&bundle).await,
        Command::Rollback => remote().await?.roll_back().await,
        Command::Probe { root } => probe::probe(&root),
        Command::TestPattern { off: true, .. } => remote().await?.set_test_pattern(0).await,
        Command::TestPattern {
            seconds,
            no_wait: true,
            ..
        } => remote().await?.set_test_pattern(seconds).await,
        Command::TestPattern { seconds, .. } => remote().await?.attend_test_pattern(seconds).await,
        Command::New { folder } => authoring::new(&folder),
        Command::Schema => authoring::schema(),
        Command::Check { folder, headers } => authoring::check(&folder, &headers),
        Command::Header { folder, prefix } => header::print(&folder, &prefix),
        Command::Import(options) => import::import(&options),
        Command::Manuals { folder } => manuals::write(&folder),
        Command::Pack {
            folder,
            output,
            sign,
        } => bundles::pack(&folder, &output, sign.as_deref()),
        Command::Keygen { key } => bundles::keygen(&key),
        Command::Test(options) => return Ok(scenario::test(&options)),
    };
    done.map(|()| ExitCode::SUCCESS)
}

async fn send(bus: Bus, port: &Port, body: &[u8]) -> anyhow::Result<()> {
    check_length(body.len())?;
    let (reply, reason) = match &port.device {
        Some(device) => (
            Host::open(device, port.baud)?.send(body).await?,
            String::new(),
        ),
        None => Remote::connect(bus).await?.send(body).await?,
    };
    // A refusal outranks a failure to print, which may be passed over as a closed pipe.
    let printed = writeln!(io::stdout(), "{}  {}", Hex(&reply), describe_reply(&reply));
    match Status::of(&reply) {
        Some(status) if status.is_success() => Ok(printed?),
        _ if reason.is_empty() => bail!("the panel did not answer with success"),
        _ => bail!("refused: {reason}"),
    }
}

/// Prints a line on the standard error, if anyone still reads that.
fn remark(line: impl Display) {
    let _ = writeln!(io::stderr(), "{line}");
}

/// Prints a line of traffic after the time of day.
fn print_stamped(line: &str) -> io::Result<()> {
    writeln!(
        io::stdout(),
        "{}  {line}",
        jiff::ZonedDateTime::now().strftime("%H:%M:%S%.3f")
    )
}
