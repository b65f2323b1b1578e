//! Local control over D-Bus.

mod error;
mod interface;
mod monitor;

use std::sync::Arc;
use std::time::Duration;

use tokio::sync::{broadcast, watch};
use tokio::time::sleep;
use tracing::{info, warn};
use zbus::connection::Builder;
use zbus::object_server::InterfaceRef;

use self::interface::Panel1;
use crate::backoff::Backoff;
use crate::control::{Handle, Progress, Signal, State};
use crate::engine::Ending;
use crate::protocol::Opcode;
use crate::update::Updates;

/// The name of the service and of its interface.
pub const NAME: &str = "org.paneld.Panel1";

pub const PATH: &str = "/org/paneld/Panel1";

/// The least time between two signals of changed properties: the counters change with every frame.
const PROPERTY_INTERVAL: Duration = Duration::from_millis(200);

/// Which bus to use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Bus {
    #[default]
    System,
    Session,
    None,
}

impl Bus {
    /// The way to connect, unless this is no bus.
    pub fn builder(self) -> Option<Builder<'static>> {
        match self {
            Self::System => Some(Builder::system()),
            Self::Session => Some(Builder::session()),
            Self::None => None,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::System => "system",
            Self::Session => "session",
            Self::None => "none",
        }
    }
}

/// Serves the panel on `bus` for ever, waiting for the bus if it is late or goes away.
pub async fn serve(bus: Bus, handle: Handle, updates: Arc<Updates>) {
    let mut backoff = Backoff::default();
    while let Some(builder) = bus.builder() {
        let Ok((state, signals)) = handle.call(|panel| panel.listeners().subscribe()).await else {
            return;
        };
        let connect = builder
            .serve_at(PATH, Panel1::new(handle.clone(), updates.clone()))
            .name(NAME)
            .allow_name_replacements(false)
            .replace_existing_names(false)
            .build();
        let cause = match connect.await {
            Ok(connection) => {
                backoff.reset();
                info!("serving {NAME} on the {} bus", bus.name());
                tokio::select! {
                    () = connection.closed() => "the bus has gone".into(),
                    Err(error) = relay(&connection, state, signals) => error.to_string(),
                }
            }
            Err(zbus::Error::NameTaken) => "another paneld has the name".into(),
            // The bus's own text names our connection, so every retry would log it as a new cause.
            Err(error) if error.to_string().contains("Error.AccessDenied") => {
                format!(
                    "its policy does not let this user own {NAME}; install paneld's D-Bus policy"
                )
            }
            Err(error) => error.to_string(),
        };
        let retry = backoff.failed(&cause);
        if retry.is_news {
            warn!(
                "cannot serve the {} bus: {cause}; paneld keeps trying, unless started with --bus none",
                bus.name()
            );
        }
        sleep(retry.delay).await;
    }
}

/// Turns what the panel tells into signals on the bus.
async fn relay(
    connection: &zbus::Connection,
    state: watch::Receiver<State>,
    signals: broadcast::Receiver<Signal>,
) -> zbus::Result<()> {
    let server = connection.object_server();
    let interface = server.interface::<_, Panel1>(PATH).await?;
    let states = relay_state(&interface, state);
    tokio::try_join!(states, relay_signals(&interface, signals)).map(drop)
}

async fn relay_state(
    interface: &InterfaceRef<Panel1>,
    mut state: watch::Receiver<State>,
) -> zbus::Result<()> {
    let mut signalled = state.borrow_and_update().clone();
    while state.changed().await.is_ok() {
        let new = state.borrow_and_update().clone();
        interface::signal_changes(interface.signal_emitter(), &signalled, &new).await?;
        signalled = new;
        sleep(PROPERTY_INTERVAL).await;
    }
    Ok(())
}

async fn relay_signals(
    interface: &InterfaceRef<Panel1>,
    mut signals: broadcast::Receiver<Signal>,
) -> zbus::Result<()> {
    let emitter = interface.signal_emitter();
    loop {
        match signals.recv().await {
            Ok(Signal::Event(body)) => Panel1::event(emitter, &body).await?,
            Ok(Signal::UserCommand(body)) => Panel1::user_command(emitter, &body).await?,
            Ok(Signal::ClipEnded(key, ending)) => {
                let kind = match key.opcode {
                    Opcode::SOUND => "sound",
                    Opcode::MUSIC => "music",
                    _ => "video",
                };
                let how = match ending {
                    Ending::Finished => "finished",
                    Ending::Stopped => "stopped",
                    Ending::Failed(_) => "failed",
                };
                Panel1::clip_ended(emitter, kind, key.id, how).await?
            }
            Ok(Signal::InstallProgress(Progress { stage, percent })) => {
                Panel1::install_progress(emitter, stage, percent).await?
            }
            Err(broadcast::error::RecvError::Lagged(_)) => {}
            Err(broadcast::error::RecvError::Closed) => return Ok(()),
        }
    }
}
