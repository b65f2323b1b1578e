//! One open page.
//!
//! It gets an update only once it has drawn the last, so nothing queues up for it anywhere.

use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, bail};
use futures_util::{SinkExt, StreamExt};
use hyper::upgrade::{OnUpgrade, Upgraded};
use hyper_util::rt::TokioIo;
use serde_json::Value;
use tokio::sync::Notify;
use tokio::sync::broadcast::Receiver;
use tokio::sync::broadcast::error::{RecvError, TryRecvError};
use tokio::time::{Instant, sleep_until, timeout};
use tokio_tungstenite::WebSocketStream;
use tokio_tungstenite::tungstenite::Message;
use tokio_tungstenite::tungstenite::protocol::frame::coding::CloseCode;
use tokio_tungstenite::tungstenite::protocol::{CloseFrame, Role, WebSocketConfig};

use super::messages::{self, Command, Request};
use crate::control::{Handle, Origin, Scene, TouchOrigin, ViewerId};
use crate::engine::Touch;
use crate::gfx::Point;

/// Each viewer may hold two copies of the screen while one is sent.
const MAX_VIEWERS: usize = 4;

/// The longest message from a page: enough for the longest body in hex.
const MAX_MESSAGE: usize = 32 << 10;

/// The least time from one update to the next.
const MIN_PAUSE: Duration = Duration::from_millis(25);

/// After an update a viewer pauses this many times as long as the update kept the engine busy.
const PAUSE_FACTOR: u32 = 8;

/// The longest time with no update, so that either end notices when the other has gone.
const HEARTBEAT: Duration = Duration::from_secs(10);

/// How long a page may take to receive or answer a message.
const TIMEOUT: Duration = Duration::from_secs(30);

type Socket = WebSocketStream<TokioIo<Upgraded>>;

/// What the next update waits for.
#[derive(Clone, Copy, PartialEq)]
enum Wait {
    /// The page's message that it has drawn the last update.
    Page,
    /// A change, or a line of traffic.
    Change,
    /// The end of the pause after the last update.
    Pause,
}

struct Viewer {
    id: ViewerId,
    socket: Socket,
    handle: Handle,
    is_watching: bool,
    changed: Arc<Notify>,
    traffic: Receiver<Arc<str>>,
    /// For the next update. A number stands for that many lines that were dropped.
    lines: Vec<Value>,
    /// The tag of a command whose reply comes late, and the channel that brings it.
    late: Option<(u32, Receiver<Vec<u8>>)>,
    /// What the page has been sent so far.
    known: Option<Scene>,
    wait: Wait,
    /// When the last update was sent, and when the next may be.
    sent: Instant,
    pause_end: Instant,
}

/// Serves a page until it is closed. The error says how that happened.
pub async fn serve(upgrade: OnUpgrade, handle: Handle, is_watching: bool) -> anyhow::Result<()> {
    let config = WebSocketConfig::default()
        .read_buffer_size(4096)
        .write_buffer_size(0)
        .max_message_size(Some(MAX_MESSAGE))
        .max_frame_size(Some(MAX_MESSAGE));
    let stream = TokioIo::new(upgrade.await?);
    let mut socket = Socket::from_raw_socket(stream, Role::Server, Some(config)).await;
    let changed = Arc::new(Notify::new());
    let notifier = Arc::clone(&changed);
    let join = handle.call(|panel| {
        let id = panel.add_viewer(notifier, MAX_VIEWERS)?;
        Some((id, panel.listeners().traffic.subscribe()))
    });
    let Some((id, traffic)) = join.await? else {
        let reason = format!("{MAX_VIEWERS} pages are open already. Close one of them.").into();
        let code = CloseCode::Again;
        return Ok(timeout(TIMEOUT, socket.close(Some(CloseFrame { code, reason }))).await??);
    };
    let mut viewer = Viewer {
        id,
        socket,
        handle,
        is_watching,
        changed,
        traffic,
        lines: Vec::new(),
        late: None,
        known: None,
        wait: Wait::Change,
        sent: Instant::now(),
        pause_end: Instant::now(),
    };
    loop {
        if let Err(cause) = viewer.step().await {
            viewer.handle.call(move |it| it.remove_viewer(id)).await?;
            return Err(cause);
        }
    }
}

impl Viewer {
    /// Waits for one thing to happen, and deals with it.
    async fn step(&mut self) -> anyhow::Result<()> {
        let deadline = match self.wait {
            Wait::Page => self.sent + TIMEOUT,
            Wait::Change => self.sent + HEARTBEAT,
            Wait::Pause => self.pause_end,
        };
        let wants_change = self.wait == Wait::Change;
        tokio::select! {
            message = self.socket.next() => self.on_message(message.context("it closed")??).await?,
            () = self.changed.notified(), if wants_change => self.wait = Wait::Pause,
            line = self.traffic.recv(), if wants_change => {
                self.lines.push(match line {
                    Ok(line) => (*line).into(),
                    Err(RecvError::Lagged(dropped)) => dropped.into(),
                    Err(closed) => bail!(closed),
                });
                self.wait = Wait::Pause;
            }
            Some(reply) = late_reply(&mut self.late) => self.send_json(&reply).await?,
            () = sleep_until(deadline) => match self.wait {
                Wait::Page => bail!("it does not answer"),
                Wait::Change | Wait::Pause => self.update().await?,
            },
        }
        Ok(())
    }

    async fn on_message(&mut self, message: Message) -> anyhow::Result<()> {
        let Message::Text(text) = message else {
            // Reading on would queue a pong for each ping, however many are unread.
            return Ok(timeout(TIMEOUT, self.socket.flush()).await??);
        };
        // The parser's error would quote what the page sent.
        let request = serde_json::from_str(&text).ok();
        let request = request.context("its message is malformed")?;
        let touch = match request {
            Request::Ready => {
                if self.wait == Wait::Page {
                    self.wait = Wait::Change;
                }
                return Ok(());
            }
            Request::Run { tag, command } => return self.run(tag, command).await,
            Request::Down { x, y } => Touch::Down(Point::new(x.into(), y.into())),
            Request::Move { x, y } => Touch::Move(Point::new(x.into(), y.into())),
            Request::Up => Touch::Up,
            Request::Cancel => Touch::Cancel,
        };
        let origin = TouchOrigin::Viewer(self.id);
        let call = self.handle.call(move |panel| panel.touch(origin, touch));
        Ok(call.await?)
    }

    async fn run(&mut self, tag: u32, command: Command) -> anyhow::Result<()> {
        let run = self.handle.call(move |panel| {
            let body = command.body(panel.engine().project())?;
            let answer = panel.execute(&body, Origin::Web);
            Ok::<_, String>((answer, panel.listeners().late_replies()))
        });
        let message = match run.await? {
            Err(words) => messages::failure(tag, &words),
            Ok((answer, late)) => match answer.reply {
                Some(reply) => messages::reply(tag, &reply, answer.refusal.as_ref()),
                None => match self.late.replace((tag, late)) {
                    Some((earlier, _)) => messages::failure(earlier, "it was sent again"),
                    None => return Ok(()),
                },
            },
        };
        self.send_json(&message).await
    }

    /// Sends the pixels that changed, and then the message that makes the page draw them.
    async fn update(&mut self) -> anyhow::Result<()> {
        let (id, known) = (self.id, self.known.take());
        let fetch = self.handle.call(move |panel| {
            let (began, mut pixels) = (Instant::now(), Vec::new());
            let scene = panel.catch_up(id, &mut |area, canvas| {
                messages::add_pixels(&mut pixels, area, canvas)
            });
            let update = messages::update(panel, &scene, known.as_ref());
            (pixels, update, scene, began.elapsed())
        });
        let (pixels, mut update, scene, work) = fetch.await?;
        self.known = Some(scene);
        self.pause_end = Instant::now() + MIN_PAUSE.max(work * PAUSE_FACTOR);
        loop {
            self.lines.push(match self.traffic.try_recv() {
                Ok(line) => (*line).into(),
                Err(TryRecvError::Lagged(dropped)) => dropped.into(),
                Err(TryRecvError::Empty | TryRecvError::Closed) => break,
            });
        }
        update["lines"] = std::mem::take(&mut self.lines).into();
        update["watching"] = self.is_watching.into();
        if !pixels.is_empty() {
            self.send(Message::binary(pixels)).await?;
        }
        self.send_json(&update).await?;
        (self.wait, self.sent) = (Wait::Page, Instant::now());
        Ok(())
    }

    async fn send_json(&mut self, message: &Value) -> anyhow::Result<()> {
        self.send(Message::text(message.to_string())).await
    }

    async fn send(&mut self, message: Message) -> anyhow::Result<()> {
        Ok(timeout(TIMEOUT, self.socket.send(message)).await??)
    }
}

/// `None` at once if no reply is awaited.
async fn late_reply(late: &mut Option<(u32, Receiver<Vec<u8>>)>) -> Option<Value> {
    let (tag, replies) = late.as_mut()?;
    let message = match replies.recv().await {
        Ok(reply) => messages::reply(*tag, &reply, None),
        Err(_) => messages::failure(*tag, "its reply was missed"),
    };
    *late = None;
    Some(message)
}
