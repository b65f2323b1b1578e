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
use tracing::debug;

use super::messages::{self, Order, Request};
use crate::daemon::handle::Handle;
use crate::daemon::panel::{Scene, TouchOrigin, ViewerId};
use crate::daemon::traffic::Origin;
use crate::engine::Touch;
use crate::gfx::Point;

/// Each may hold two copies of the screen while one is sent.
const MAX_VIEWERS: usize = 4;

/// Room for the longest body in hex.
const MAX_MESSAGE: usize = 32 << 10;

/// The least time from one update to the next.
const FRAME: Duration = Duration::from_millis(25);

/// After an update a viewer rests so many times as long as it kept the engine.
const REST: u32 = 8;

/// The longest time with no update, so that either end notices when the other has gone.
const HEARTBEAT: Duration = Duration::from_secs(10);

/// How long a page may take over a message.
const PATIENCE: Duration = Duration::from_secs(30);

type Socket = WebSocketStream<TokioIo<Upgraded>>;

/// What the next update waits for.
#[derive(Clone, Copy, PartialEq)]
enum Wait {
    /// The page's word that it has drawn the last.
    Page,
    /// Something to tell.
    News,
    /// The end of the rest.
    Turn,
}

struct Viewer {
    id: ViewerId,
    socket: Socket,
    handle: Handle,
    is_watching: bool,
    behind: Arc<Notify>,
    traffic: Receiver<Arc<str>>,
    /// For the next update. A number stands for so many lines that were dropped.
    lines: Vec<Value>,
    /// The tag of a command whose reply comes out of turn, and where it will come.
    late: Option<(u32, Receiver<Vec<u8>>)>,
    known: Option<Scene>,
    wait: Wait,
    /// When the last update left, and when the next may.
    sent: Instant,
    rested: Instant,
}

/// Serves a page until it goes.
pub async fn serve(upgrade: OnUpgrade, handle: Handle, is_watching: bool) {
    if let Err(cause) = attend(upgrade, handle, is_watching).await {
        debug!("a viewer has gone: {cause:#}");
    }
}

async fn attend(upgrade: OnUpgrade, handle: Handle, is_watching: bool) -> anyhow::Result<()> {
    let config = WebSocketConfig::default()
        .read_buffer_size(4096)
        .write_buffer_size(0)
        .max_message_size(Some(MAX_MESSAGE))
        .max_frame_size(Some(MAX_MESSAGE));
    let stream = TokioIo::new(upgrade.await?);
    let mut socket = Socket::from_raw_socket(stream, Role::Server, Some(config)).await;
    let behind = Arc::new(Notify::new());
    let bell = Arc::clone(&behind);
    let join = handle.call(|panel| {
        let id = panel.add_viewer(bell, MAX_VIEWERS)?;
        Some((id, panel.traffic.subscribe()))
    });
    let Some((id, traffic)) = join.await? else {
        let reason = format!("{MAX_VIEWERS} pages are open already. Close one of them.").into();
        let code = CloseCode::Again;
        return Ok(timeout(PATIENCE, socket.close(Some(CloseFrame { code, reason }))).await??);
    };
    let mut viewer = Viewer {
        id,
        socket,
        handle,
        is_watching,
        behind,
        traffic,
        lines: Vec::new(),
        late: None,
        known: None,
        wait: Wait::News,
        sent: Instant::now(),
        rested: Instant::now(),
    };
    let ending = loop {
        if let Err(cause) = viewer.step().await {
            break cause;
        }
    };
    let leave = viewer.handle.call(move |panel| panel.remove_viewer(id));
    leave.await?;
    Err(ending)
}

impl Viewer {
    /// Waits for one thing to happen, and deals with it.
    async fn step(&mut self) -> anyhow::Result<()> {
        let deadline = match self.wait {
            Wait::Page => self.sent + PATIENCE,
            Wait::News => self.sent + HEARTBEAT,
            Wait::Turn => self.rested,
        };
        let wants_news = self.wait == Wait::News;
        tokio::select! {
            message = self.socket.next() => self.hear(message.context("it closed")??).await?,
            () = self.behind.notified(), if wants_news => self.wait = Wait::Turn,
            line = self.traffic.recv(), if wants_news => {
                self.lines.push(match line {
                    Ok(line) => (*line).into(),
                    Err(RecvError::Lagged(dropped)) => dropped.into(),
                    Err(closed) => bail!(closed),
                });
                self.wait = Wait::Turn;
            }
            Some(reply) = late_reply(&mut self.late) => self.say(&reply).await?,
            () = sleep_until(deadline) => match self.wait {
                Wait::Page => bail!("it does not answer"),
                Wait::News | Wait::Turn => self.update().await?,
            },
        }
        Ok(())
    }

    async fn hear(&mut self, message: Message) -> anyhow::Result<()> {
        let Message::Text(text) = message else {
            // Reading on would queue a pong for each ping, however many are unread.
            return Ok(timeout(PATIENCE, self.socket.flush()).await??);
        };
        // The parser's words would quote what the page sent.
        let request = (serde_json::from_str(&text).ok()).context("its message is malformed")?;
        let touch = match request {
            Request::Ready => {
                if self.wait == Wait::Page {
                    self.wait = Wait::News;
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

    async fn run(&mut self, tag: u32, order: Order) -> anyhow::Result<()> {
        let run = self.handle.call(move |panel| {
            let body = order.body(panel.engine.project())?;
            Ok::<_, String>((panel.execute(&body, Origin::Web), panel.late_replies()))
        });
        let message = match run.await? {
            Err(words) => messages::complaint(tag, &words),
            Ok((answer, late)) => match answer.reply {
                Some(reply) => messages::reply(tag, &reply, answer.refusal.as_ref()),
                None => match self.late.replace((tag, late)) {
                    Some((earlier, _)) => messages::complaint(earlier, "it was sent again"),
                    None => return Ok(()),
                },
            },
        };
        self.say(&message).await
    }

    /// Sends the pixels that changed, and then the message that makes the page draw them.
    async fn update(&mut self) -> anyhow::Result<()> {
        let (id, known) = (self.id, self.known.take());
        let fetch = self.handle.call(move |panel| {
            let (began, mut pixels) = (Instant::now(), Vec::new());
            let scene = panel.catch_up(id, |area, canvas| {
                messages::add_pixels(&mut pixels, area, canvas)
            });
            let update = messages::update(panel, &scene, known.as_ref());
            (pixels, update, scene, began.elapsed())
        });
        let (pixels, mut update, scene, work) = fetch.await?;
        self.known = Some(scene);
        self.rested = Instant::now() + FRAME.max(work * REST);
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
        self.say(&update).await?;
        (self.wait, self.sent) = (Wait::Page, Instant::now());
        Ok(())
    }

    async fn say(&mut self, message: &Value) -> anyhow::Result<()> {
        self.send(Message::text(message.to_string())).await
    }

    async fn send(&mut self, message: Message) -> anyhow::Result<()> {
        Ok(timeout(PATIENCE, self.socket.send(message)).await??)
    }
}

/// `None` at once if no reply is awaited.
async fn late_reply(late: &mut Option<(u32, Receiver<Vec<u8>>)>) -> Option<Value> {
    let (tag, replies) = late.as_mut()?;
    let message = match replies.recv().await {
        Ok(reply) => messages::reply(*tag, &reply, None),
        Err(_) => messages::complaint(*tag, "its reply was missed"),
    };
    *late = None;
    Some(message)
}
