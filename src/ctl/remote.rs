//! The subcommands that talk to a running daemon.

mod updates;

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Write};
use std::os::fd::OwnedFd;
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, anyhow, bail};
use serde::Serialize;
use tokio::signal::unix::{SignalKind, signal};
use zbus::proxy::CacheProperties;

use super::args::{Position, SendArgs, TestPatternArgs, TouchPhase};
use super::body;
use super::output::{eprint_line, print_reply, print_with_time};
use crate::bus::Bus;
use crate::protocol::WireEncoding;

/// How often `test-pattern` asks whether the pattern has ended.
const PATTERN_POLL: Duration = Duration::from_millis(250);

const PATTERN_GUIDE: &str = "\
The panel should show:
  a thin white line on all four edges     if not, change `offset` or `size`
  the arrow pointing up                   if not, change `rotation`
  text that reads from left to right      if not, change `mirror_x` or `mirror_y`
  BLACK as black and WHITE as white       if not, change `invert`
  RED, GREEN and BLUE in those colours    if not, change `color_order` or `pixel_format`
  a cross under your finger               if not, change `swap_xy`, `invert_x` or `invert_y`
Press Ctrl-C to end it.";

#[zbus::proxy(
    interface = "org.paneld.Panel1",
    default_service = "org.paneld.Panel1",
    default_path = "/org/paneld/Panel1"
)]
trait Panel1 {
    fn send_verbose(&self, body: &[u8]) -> zbus::Result<(Vec<u8>, String)>;
    fn show(&self, name: &str, value: &str) -> zbus::Result<()>;
    fn touch(&self, phase: &str, x: u16, y: u16) -> zbus::Result<()>;
    fn screenshot(&self) -> zbus::Result<Vec<u8>>;
    fn reload(&self) -> zbus::Result<()>;
    fn install(&self, bundle: zbus::OwnedFd) -> zbus::Result<()>;
    fn rollback(&self) -> zbus::Result<()>;
    fn monitor(&self) -> zbus::Result<zbus::OwnedFd>;
    fn test_pattern(&self, seconds: u32) -> zbus::Result<()>;

    #[zbus(signal)]
    fn install_progress(&self, stage: &str, percent: u8) -> zbus::Result<()>;

    #[zbus(property)]
    fn shows_test_pattern(&self) -> zbus::Result<bool>;
    #[zbus(property)]
    fn encoding(&self) -> zbus::Result<String>;
    #[zbus(property)]
    fn version(&self) -> zbus::Result<String>;
    #[zbus(property)]
    fn project(&self) -> zbus::Result<String>;
    #[zbus(property)]
    fn project_error(&self) -> zbus::Result<String>;
    #[zbus(property)]
    fn width(&self) -> zbus::Result<u16>;
    #[zbus(property)]
    fn height(&self) -> zbus::Result<u16>;
    #[zbus(property)]
    fn brightness(&self) -> zbus::Result<u8>;
    #[zbus(property)]
    fn volume(&self) -> zbus::Result<u8>;
    #[zbus(property)]
    fn devices(&self) -> zbus::Result<BTreeMap<String, String>>;
    #[zbus(property)]
    fn frames(&self) -> zbus::Result<u64>;
    #[zbus(property)]
    fn crc_errors(&self) -> zbus::Result<u64>;
    #[zbus(property)]
    fn discarded_bytes(&self) -> zbus::Result<u64>;
    #[zbus(property)]
    fn dropped_replies(&self) -> zbus::Result<u64>;
}

/// What `status` prints.
#[derive(Serialize)]
struct Status {
    version: String,
    project: String,
    project_error: Option<String>,
    width: u16,
    height: u16,
    brightness: u8,
    volume: u8,
    devices: BTreeMap<String, String>,
    frames: u64,
    crc_errors: u64,
    discarded_bytes: u64,
    dropped_replies: u64,
}

/// `panelctl send` without `--port`. Text is in the running project's encoding unless one is given.
pub async fn send(bus: Bus, args: &SendArgs) -> anyhow::Result<()> {
    let has_text = args.body.iter().any(body::Argument::has_text);
    let encoding = match args.encoding {
        None if has_text => Remote::connect(bus).await?.encoding().await?,
        given => given.unwrap_or_default(),
    };
    let body = body::encode(&args.body, encoding)?;
    let remote = Remote::connect(bus).await?;
    let (reply, reason) = remote.explain(remote.proxy.send_verbose(&body).await)?;
    print_reply(&reply, &reason)
}

/// A connection to the daemon.
pub struct Remote {
    proxy: Panel1Proxy<'static>,
    bus: Bus,
}

impl Remote {
    pub async fn connect(bus: Bus) -> anyhow::Result<Self> {
        let Some(builder) = bus.builder() else {
            bail!("this command needs a bus; give --bus system or --bus session");
        };
        let connection = builder.build().await.map_err(|error| {
            anyhow!(
                "cannot reach the {} bus: {error}; give --bus the one that paneld serves",
                bus.name()
            )
        })?;
        let proxy = Panel1Proxy::builder(&connection)
            .cache_properties(CacheProperties::No)
            .build()
            .await?;
        Ok(Self { proxy, bus })
    }

    /// Turns a failed call into a message that names the cause and the cure.
    fn explain<T>(&self, outcome: zbus::Result<T>) -> anyhow::Result<T> {
        use zbus::DBusError;
        let (name, message) = match outcome {
            Ok(value) => return Ok(value),
            Err(zbus::Error::MethodError(name, message, _)) => {
                (name.to_string(), message.unwrap_or_default())
            }
            Err(zbus::Error::FDO(error)) => (error.name().to_string(), error.to_string()),
            Err(other) => return Err(other.into()),
        };
        let bus = self.bus.name();
        match name.strip_prefix("org.freedesktop.DBus.Error.") {
            Some("ServiceUnknown" | "NameHasNoOwner") => {
                bail!(
                    "paneld is not running on the {bus} bus; start it, or give --bus the one that it serves"
                )
            }
            Some("AccessDenied") => {
                bail!("the {bus} bus refused the call; run as root or join the paneld group")
            }
            _ => bail!("{message}"),
        }
    }

    pub async fn status(&self, json: bool) -> anyhow::Result<()> {
        let status = self.explain(self.read_status().await)?;
        let mut out = io::stdout().lock();
        if json {
            return Ok(writeln!(out, "{}", serde_json::to_string_pretty(&status)?)?);
        }
        let mut row = |name: &str, value: String| writeln!(out, "{name:<12}{value}");
        row("paneld", status.version)?;
        let (project, width, height) = (status.project, status.width, status.height);
        match status.project_error {
            None => row("project", format!("{project}, {width}x{height}"))?,
            Some(faults) => {
                row("project", format!("{project}, not running:"))?;
                faults.lines().try_for_each(|fault| row("", fault.into()))?;
            }
        }
        for (name, state) in status.devices {
            row(&name, state)?;
        }
        row("brightness", status.brightness.to_string())?;
        row("volume", status.volume.to_string())?;
        let link = format!(
            "{} frames, {} CRC errors, {} discarded bytes, {} dropped replies",
            status.frames, status.crc_errors, status.discarded_bytes, status.dropped_replies
        );
        Ok(row("link", link)?)
    }

    async fn read_status(&self) -> zbus::Result<Status> {
        let proxy = &self.proxy;
        Ok(Status {
            version: proxy.version().await?,
            project: proxy.project().await?,
            project_error: Some(proxy.project_error().await?).filter(|faults| !faults.is_empty()),
            width: proxy.width().await?,
            height: proxy.height().await?,
            brightness: proxy.brightness().await?,
            volume: proxy.volume().await?,
            devices: proxy.devices().await?,
            frames: proxy.frames().await?,
            crc_errors: proxy.crc_errors().await?,
            discarded_bytes: proxy.discarded_bytes().await?,
            dropped_replies: proxy.dropped_replies().await?,
        })
    }

    /// The encoding of the running project's text.
    async fn encoding(&self) -> anyhow::Result<WireEncoding> {
        let label = self.explain(self.proxy.encoding().await)?;
        body::encoding(&label).map_err(anyhow::Error::msg)
    }

    pub async fn show(&self, name: &str, value: &str) -> anyhow::Result<()> {
        self.explain(self.proxy.show(name, value).await)
    }

    pub async fn touch(&self, phase: TouchPhase) -> anyhow::Result<()> {
        let (phase, Position { x, y }) = match phase {
            TouchPhase::Down(position) => ("down", position),
            TouchPhase::Move(position) => ("move", position),
            TouchPhase::Up => ("up", Position::default()),
            TouchPhase::Cancel => ("cancel", Position::default()),
        };
        self.explain(self.proxy.touch(phase, x, y).await)
    }

    pub async fn tap(&self, Position { x, y }: Position) -> anyhow::Result<()> {
        self.explain(self.proxy.touch("down", x, y).await)?;
        self.explain(self.proxy.touch("up", x, y).await)
    }

    pub async fn screenshot(&self, file: &Path) -> anyhow::Result<()> {
        let png = self.explain(self.proxy.screenshot().await)?;
        fs::write(file, png).with_context(|| format!("cannot write {}", file.display()))
    }

    pub async fn reload(&self) -> anyhow::Result<()> {
        self.explain(self.proxy.reload().await)
            .context("the project was not reloaded")
    }

    /// Shows the test pattern for this many seconds. 0 ends it.
    async fn set_test_pattern(&self, seconds: u32) -> anyhow::Result<()> {
        self.explain(self.proxy.test_pattern(seconds).await)
    }

    /// Unless `args` say otherwise, shows the pattern and waits for its end. A signal ends it early.
    pub async fn test_pattern(&self, args: TestPatternArgs) -> anyhow::Result<()> {
        let seconds = if args.off { 0 } else { args.seconds };
        if args.off || args.no_wait {
            return self.set_test_pattern(seconds).await;
        }
        let mut interrupt = signal(SignalKind::interrupt())?;
        let mut terminate = signal(SignalKind::terminate())?;
        self.set_test_pattern(seconds).await?;
        eprint_line(PATTERN_GUIDE);
        while self.explain(self.proxy.shows_test_pattern().await)? {
            tokio::select! {
                () = tokio::time::sleep(PATTERN_POLL) => continue,
                _ = interrupt.recv() => {}
                _ = terminate.recv() => {}
            }
            return self.set_test_pattern(0).await;
        }
        Ok(())
    }

    pub async fn monitor(&self) -> anyhow::Result<()> {
        let socket = self.explain(self.proxy.monitor().await)?;
        eprint_line("monitoring; press Ctrl-C to stop");
        for line in BufReader::new(File::from(OwnedFd::from(socket))).lines() {
            print_with_time(&line?)?;
        }
        bail!("paneld has stopped")
    }
}
