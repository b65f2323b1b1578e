//! Acting as the host on a serial port.

use std::time::Duration;

use anyhow::{Context, bail};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::time::timeout;
use tokio_serial::{ClearBuffer, SerialPort, SerialStream};

use super::args::{Port, SendArgs};
use super::body;
use super::output::{eprint_line, print_reply, print_with_time};
use crate::control::traffic_line;
use crate::project::Project;
use crate::protocol::levetop::frame::{self, IDLE_TIME, Received, Receiver};
use crate::protocol::levetop::parse_event;
use crate::protocol::{Event, Opcode};

/// How long a panel may take to answer.
const REPLY_TIME: Duration = Duration::from_secs(3);

/// Calibration answers when the user has finished, or after a minute untouched.
const CALIBRATION_TIME: Duration = Duration::from_secs(400);

/// `panelctl send --port`.
pub async fn send(args: &SendArgs) -> anyhow::Result<()> {
    let body = body::encode(&args.body, args.encoding.unwrap_or_default())?;
    print_reply(&Host::open(&args.port)?.send(&body).await?, "")
}

/// The host's end of a serial line.
pub struct Host {
    port: SerialStream,
    receiver: Receiver,
    baud: u32,
}

impl Host {
    /// Opens the port, and sends nothing.
    pub fn open(&Port { ref device, baud }: &Port) -> anyhow::Result<Self> {
        let device = device.as_ref().context("give --port, such as COM3")?;
        let shown = device.display();
        let builder = tokio_serial::new(device.to_string_lossy(), baud);
        // On paneld's pseudo-terminal, exclusive use would outlive us and lock others out.
        #[cfg(target_os = "linux")]
        let builder = builder.exclusive(false);
        let port = SerialStream::open(&builder).with_context(|| format!("cannot open {shown}"))?;
        // Given a rate that it cannot make, a Linux driver uses another. Windows fails to open.
        #[cfg(target_os = "linux")]
        if let Err(cause) = crate::os::serial_driver::check_baud(&port, baud) {
            bail!("cannot use {shown}: {cause}; give a --baud that this port can make");
        }
        #[cfg(target_os = "linux")]
        crate::os::serial_driver::ask_for_low_latency(&port);
        Ok(Self {
            port,
            receiver: Receiver::default(),
            baud,
        })
    }

    /// Sends a command and waits for its reply, ignoring events.
    async fn send(&mut self, body: &[u8]) -> anyhow::Result<Vec<u8>> {
        self.port.clear(ClearBuffer::Input)?;
        let mut bytes = Vec::new();
        frame::encode(body, &mut bytes);
        let calibrates = body.first() == Some(&Opcode::CALIBRATE.0);
        let on_the_wire = Duration::from_secs(10 * bytes.len() as u64) / self.baud;
        let to_answer = match calibrates {
            true => CALIBRATION_TIME,
            false => REPLY_TIME,
        };
        let exchange = async {
            self.port.write_all(&bytes).await?;
            loop {
                if let Received::Frame(reply) = self.receive().await?
                    && is_reply_to(body, &reply)
                {
                    return Ok(reply);
                }
            }
        };
        let outcome = timeout(on_the_wire + to_answer, exchange).await;
        outcome
            .ok()
            .context("no reply; check the port, the baud rate and that TX goes to the panel's RX")?
    }

    /// Prints what the panel sends until the port closes.
    pub async fn monitor(&mut self) -> anyhow::Result<()> {
        let no_names = Project::default();
        eprint_line("monitoring; press Ctrl-C to stop");
        loop {
            let line = match self.receive().await? {
                Received::Frame(body) => {
                    traffic_line("panel", &body, &no_names.describe_message(&body))
                }
                Received::BadCrc { opcode, nn } => {
                    traffic_line("panel", &[opcode, nn], "damaged frame: bad CRC")
                }
            };
            print_with_time(&line)?;
        }
    }

    async fn receive(&mut self) -> anyhow::Result<Received> {
        let mut bytes = [0; 256];
        loop {
            if let Some(received) = self.receiver.pop() {
                return Ok(received);
            }
            let time_limit = match self.receiver.needs_idle_timer() {
                true => IDLE_TIME,
                false => Duration::MAX,
            };
            match timeout(time_limit, self.port.read(&mut bytes)).await {
                Err(_) => self.receiver.idle(),
                Ok(Ok(0)) => bail!("the port has closed"),
                Ok(Ok(count)) => self.receiver.push(&bytes[..count]),
                Ok(Err(error)) => return Err(error).context("the port has failed"),
            }
        }
    }
}

/// Whether a body from the panel is the reply to `command`, and not a touch on the same record.
fn is_reply_to(command: &[u8], body: &[u8]) -> bool {
    let is_touch = parse_event(body).is_some_and(|event| event != Event::Started);
    body.first() == command.first() && !is_touch
}
