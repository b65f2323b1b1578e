//! `panelctl`.

mod args;
mod authoring;
mod body;
mod bundles;
mod header;
mod host;
mod import;
mod loading;
mod manuals;
mod output;
#[cfg(target_os = "linux")]
mod probe;
#[cfg(target_os = "linux")]
mod remote;
mod scenario;

use std::io;
use std::process::ExitCode;

use clap::Parser;

#[cfg(feature = "harness")]
pub use self::{import::fuzz::try_ini, scenario::fuzz::try_scenario};

use self::args::{Cli, Command};
use self::host::Host;
use self::output::eprint_line;

/// Runs the tool with the process's command line.
pub fn main() -> ExitCode {
    crate::panics::abort_unless_guarded();
    let cli = Cli::parse();
    let mut runtime = tokio::runtime::Builder::new_current_thread();
    let runtime = runtime.enable_all().build().map_err(anyhow::Error::from);
    let is_closed_pipe = |error: &io::Error| error.kind() == io::ErrorKind::BrokenPipe;
    match runtime.and_then(|runtime| runtime.block_on(run(cli))) {
        Ok(code) => code,
        // Whoever read our output, such as `head`, has seen enough.
        Err(error) if error.downcast_ref().is_some_and(is_closed_pipe) => ExitCode::SUCCESS,
        Err(error) => {
            eprint_line(format_args!("panelctl: {error:#}"));
            ExitCode::FAILURE
        }
    }
}

async fn run(cli: Cli) -> anyhow::Result<ExitCode> {
    #[cfg(target_os = "linux")]
    let remote = || remote::Remote::connect(cli.bus);
    let done = match cli.command {
        #[cfg(target_os = "linux")]
        Command::Status { json } => remote().await?.status(json).await,
        #[cfg(target_os = "linux")]
        Command::Send(args) if args.port.device.is_none() => remote::send(cli.bus, &args).await,
        Command::Send(args) => host::send(&args).await,
        #[cfg(target_os = "linux")]
        Command::Show { name, value } => remote().await?.show(&name, &value.join(" ")).await,
        #[cfg(target_os = "linux")]
        Command::Touch(phase) => remote().await?.touch(phase).await,
        #[cfg(target_os = "linux")]
        Command::Tap(position) => remote().await?.tap(position).await,
        #[cfg(target_os = "linux")]
        Command::Screenshot { file } => remote().await?.screenshot(&file).await,
        #[cfg(target_os = "linux")]
        Command::Monitor(port) if port.device.is_none() => remote().await?.monitor().await,
        Command::Monitor(port) => Host::open(&port)?.monitor().await,
        #[cfg(target_os = "linux")]
        Command::Reload => remote().await?.reload().await,
        #[cfg(target_os = "linux")]
        Command::Install { bundle } => remote().await?.install(&bundle).await,
        #[cfg(target_os = "linux")]
        Command::Rollback => remote().await?.roll_back().await,
        #[cfg(target_os = "linux")]
        Command::Probe { root } => probe::probe(&root),
        #[cfg(target_os = "linux")]
        Command::TestPattern(args) => remote().await?.test_pattern(args).await,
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
