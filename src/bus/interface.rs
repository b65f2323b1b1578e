//! The members of `org.paneld.Panel1`.

use std::borrow::Cow;
use std::collections::HashMap;
use std::os::fd::OwnedFd;
use std::sync::Arc;
use std::time::Duration;

use zbus::Variant;
use zbus::fdo;
use zbus::message::Header;
use zbus::object_server::{Interface, SignalEmitter};

use super::error::Error;
use super::monitor;
use crate::control::{Handle, Origin, Start, State, Stopped, TouchOrigin};
use crate::engine::{MAX_BRIGHTNESS, Touch};
use crate::gfx::Point;
use crate::protocol::levetop::Answer;
use crate::protocol::levetop::frame::check_length;
use crate::protocol::{Opcode, Refusal};
use crate::update::Updates;

/// How many monitors may watch at once.
const MAX_MONITORS: usize = 8;

pub struct Panel1 {
    handle: Handle,
    updates: Arc<Updates>,
}

impl Panel1 {
    pub fn new(handle: Handle, updates: Arc<Updates>) -> Self {
        Self { handle, updates }
    }

    /// The reply to a command, however late it comes, and the reason if it is a refusal.
    async fn execute(&self, body: Vec<u8>) -> Result<(Vec<u8>, Option<Refusal>), Stopped> {
        let run = self.handle.call(move |panel| {
            let answer = panel.execute(&body, Origin::Local);
            (answer, panel.listeners().late_replies())
        });
        let (Answer { reply, refusal }, mut late) = run.await?;
        match reply {
            Some(reply) => Ok((reply, refusal)),
            None => Ok((late.recv().await.map_err(|_| Stopped)?, None)),
        }
    }

    async fn state(&self) -> fdo::Result<State> {
        Ok(self.handle.call(|panel| panel.state()).await?)
    }
}

fn checked(body: Vec<u8>) -> Result<Vec<u8>, Error> {
    check_length(body.len()).map_err(|error| Error::InvalidValue(error.to_string()))?;
    Ok(body)
}

#[zbus::interface(name = "org.paneld.Panel1")]
impl Panel1 {
    /// Runs the body of one frame and returns the body of its reply.
    #[zbus(out_args("reply"))]
    async fn send(&self, body: Vec<u8>) -> Result<Vec<u8>, Error> {
        Ok(self.execute(checked(body)?).await?.0)
    }

    /// As Send, and also says why the command was refused, if it was.
    #[zbus(out_args("reply", "reason"))]
    async fn send_verbose(&self, body: Vec<u8>) -> Result<(Vec<u8>, String), Error> {
        let (reply, refusal) = self.execute(checked(body)?).await?;
        let reason = refusal.map(|refusal| refusal.to_string());
        Ok((reply, reason.unwrap_or_default()))
    }

    /// Runs a record by its name. The value is empty for a record that takes none.
    async fn show(&self, name: String, value: String) -> Result<(), Error> {
        let show = self.handle.call(move |panel| {
            if !panel.engine().has_project() {
                return Ok(Some(Refusal::NoProject));
            }
            let body = checked(panel.engine().project().command(&name, &value)?)?;
            Ok::<_, Error>(panel.execute(&body, Origin::Local).refusal)
        });
        show.await??
            .map_or(Ok(()), |refusal| Err(Error::Refused(refusal.to_string())))
    }

    /// Acts as a finger. The phase is down, move, up or cancel; up lifts it where it last was.
    async fn touch(
        &self,
        #[zbus(header)] header: Header<'_>,
        phase: String,
        x: u16,
        y: u16,
    ) -> Result<(), Error> {
        let at = Point::new(x.into(), y.into());
        let touch = match phase.as_str() {
            "down" => Touch::Down(at),
            "move" => Touch::Move(at),
            "up" => Touch::Up,
            "cancel" => Touch::Cancel,
            _ => {
                let cause = "the phase is \"down\", \"move\", \"up\" or \"cancel\"";
                return Err(Error::InvalidValue(cause.into()));
            }
        };
        let client = header.sender().map(ToString::to_string);
        let origin = TouchOrigin::Bus(client.unwrap_or_default());
        let call = self.handle.call(move |panel| panel.touch(origin, touch));
        Ok(call.await?)
    }

    /// The screen with its overlays, as a PNG file.
    #[zbus(out_args("png"))]
    async fn screenshot(&self) -> Result<Vec<u8>, Error> {
        let canvas = self.handle.call(|it| it.engine().screenshot()).await?;
        let png = tokio::task::spawn_blocking(move || canvas.to_png());
        let png = png.await.map_err(|_| Stopped)?;
        png.map_err(|error| Error::Failed(error.to_string()))
    }

    /// Sends a body to the host as a frame.
    async fn send_to_host(&self, body: Vec<u8>) -> Result<(), Error> {
        let body = checked(body)?;
        let call = self.handle.call(move |panel| panel.send_to_host(&body));
        Ok(call.await?)
    }

    /// Reads the project again and starts it cold. If it is faulty, the running one stays.
    async fn reload(&self) -> Result<(), Error> {
        let outcome = self.handle.reload(Start::Cold).await?;
        outcome.map_err(|report| Error::BadProject(report.to_string()))
    }

    /// Checks a bundle, which must be an ordinary file, then switches to its project and starts it.
    async fn install(&self, bundle: zbus::OwnedFd) -> Result<(), Error> {
        Ok(self.updates.install(OwnedFd::from(bundle).into()).await?)
    }

    /// Swaps the installed project for the previous one and starts that.
    async fn rollback(&self) -> Result<(), Error> {
        Ok(self.updates.roll_back().await?)
    }

    /// Covers the display with the test pattern for so many seconds. 0 ends it.
    async fn test_pattern(&self, seconds: u32) -> Result<(), Error> {
        let time = Duration::from_secs(seconds.into());
        let call = self.handle.call(move |panel| panel.show_test_pattern(time));
        Ok(call.await?)
    }

    /// A socket that yields a line of text for each command, reply and event.
    #[zbus(out_args("socket"))]
    async fn monitor(&self) -> Result<zbus::OwnedFd, Error> {
        let lines = self.handle.call(|panel| {
            let traffic = &panel.listeners().traffic;
            (traffic.monitors() < MAX_MONITORS).then(|| traffic.subscribe())
        });
        let too_many = || Error::Refused(format!("{MAX_MONITORS} monitors are running already"));
        let lines = lines.await?.ok_or_else(too_many)?;
        let socket = monitor::start(lines).map_err(|error| Error::Failed(error.to_string()))?;
        Ok(socket.into())
    }

    /// A body that the panel sent to the host unprompted.
    #[zbus(signal)]
    pub async fn event(emitter: &SignalEmitter<'_>, body: &[u8]) -> zbus::Result<()>;

    /// A command with an opcode from 60 to 7F, if the config passes those on.
    #[zbus(signal)]
    pub async fn user_command(emitter: &SignalEmitter<'_>, body: &[u8]) -> zbus::Result<()>;

    /// A "sound", "music" or "video" has "finished", "failed" or been "stopped".
    #[zbus(signal)]
    pub async fn clip_ended(
        emitter: &SignalEmitter<'_>,
        kind: &str,
        id: u16,
        how: &str,
    ) -> zbus::Result<()>;

    /// An install or a rollback is "unpacking", "checking", "switching" or "done".
    #[zbus(signal)]
    pub async fn install_progress(
        emitter: &SignalEmitter<'_>,
        stage: &str,
        percent: u8,
    ) -> zbus::Result<()>;

    /// The backlight level, from 0 to 15.
    #[zbus(property)]
    async fn brightness(&self) -> fdo::Result<u8> {
        Ok(self.state().await?.brightness)
    }

    #[zbus(property)]
    async fn set_brightness(&self, level: u8) -> fdo::Result<()> {
        if level > MAX_BRIGHTNESS {
            let cause = format!("the brightness runs from 0 to {MAX_BRIGHTNESS}");
            return Err(fdo::Error::InvalidArgs(cause));
        }
        self.execute(vec![Opcode::BRIGHTNESS.0, level]).await?;
        Ok(())
    }

    /// The volume, from 0 to 48.
    #[zbus(property)]
    async fn volume(&self) -> fdo::Result<u8> {
        Ok(self.state().await?.volume)
    }

    #[zbus(property)]
    async fn set_volume(&self, level: u8) -> fdo::Result<()> {
        let (_, refusal) = self.execute(vec![Opcode::VOLUME.0, level]).await?;
        refusal.map_or(Ok(()), |why| Err(fdo::Error::InvalidArgs(why.to_string())))
    }

    /// The width of the project's screen.
    #[zbus(property)]
    async fn width(&self) -> fdo::Result<u16> {
        Ok(self.state().await?.size.width as u16)
    }

    /// The height of the project's screen.
    #[zbus(property)]
    async fn height(&self) -> fdo::Result<u16> {
        Ok(self.state().await?.size.height as u16)
    }

    /// The project's folder, or "demo".
    #[zbus(property)]
    async fn project(&self) -> fdo::Result<String> {
        Ok(self.state().await?.devices.project.clone())
    }

    /// Why the project is not running, a fault a line. Empty while it runs.
    #[zbus(property)]
    async fn project_error(&self) -> fdo::Result<String> {
        Ok(self.state().await?.devices.project_error.clone())
    }

    /// Whether the test pattern is up.
    #[zbus(property(emits_changed_signal = "false"))]
    async fn shows_test_pattern(&self) -> fdo::Result<bool> {
        let call = self.handle.call(|it| it.engine().shows_test_pattern());
        Ok(call.await?)
    }

    /// The encoding of the project's text on the wire.
    #[zbus(property(emits_changed_signal = "false"))]
    async fn encoding(&self) -> fdo::Result<String> {
        let call = self.handle.call(|it| it.engine().project().screen.encoding);
        Ok(call.await?.to_string())
    }

    /// The version of paneld.
    #[zbus(property(emits_changed_signal = "const"))]
    async fn version(&self) -> &str {
        env!("CARGO_PKG_VERSION")
    }

    /// Each device and its state, in words.
    #[zbus(property(emits_changed_signal = "false"))]
    async fn devices(&self) -> fdo::Result<HashMap<String, String>> {
        let devices = self.state().await?.devices;
        let all = [
            ("serial", &devices.serial),
            ("pins", &devices.pins),
            ("display", &devices.display),
            ("touch", &devices.touch),
            ("keys", &devices.keys),
            ("backlight", &devices.backlight),
            ("audio", &devices.audio),
        ];
        Ok(all.map(|(name, state)| (name.into(), state.clone())).into())
    }

    /// Valid frames from the host.
    #[zbus(property)]
    async fn frames(&self) -> fdo::Result<u64> {
        Ok(self.state().await?.counters.frames)
    }

    /// Frames from the host with a wrong CRC.
    #[zbus(property)]
    async fn crc_errors(&self) -> fdo::Result<u64> {
        Ok(self.state().await?.counters.crc_errors)
    }

    /// Bytes from the host that were in no valid frame.
    #[zbus(property)]
    async fn discarded_bytes(&self) -> fdo::Result<u64> {
        Ok(self.state().await?.counters.discarded_bytes)
    }

    /// Replies and events that the host did not take in time.
    #[zbus(property)]
    async fn dropped_replies(&self) -> fdo::Result<u64> {
        Ok(self.state().await?.counters.dropped_replies)
    }
}

/// The properties that signal their changes.
fn watched(state: &State) -> [(&'static str, Variant<'_>); 10] {
    [
        ("Brightness", state.brightness.into()),
        ("Volume", state.volume.into()),
        ("Width", (state.size.width as u16).into()),
        ("Height", (state.size.height as u16).into()),
        ("Project", state.devices.project.as_str().into()),
        ("ProjectError", state.devices.project_error.as_str().into()),
        ("Frames", state.counters.frames.into()),
        ("CrcErrors", state.counters.crc_errors.into()),
        ("DiscardedBytes", state.counters.discarded_bytes.into()),
        ("DroppedReplies", state.counters.dropped_replies.into()),
    ]
}

/// Sends one signal for all the properties that differ.
pub async fn signal_changes(
    emitter: &SignalEmitter<'_>,
    old: &State,
    new: &State,
) -> zbus::Result<()> {
    let old = watched(old);
    let differs = |property: &_| !old.contains(property);
    let changed: HashMap<_, _> = watched(new).into_iter().filter(differs).collect();
    if changed.is_empty() {
        return Ok(());
    }
    fdo::Properties::properties_changed(emitter, Panel1::name(), changed, Cow::Borrowed(&[])).await
}
