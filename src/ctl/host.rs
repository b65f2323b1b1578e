//! Acting as the host on a serial port.

use std::path::Path;
use std::time::Duration;

use anyhow::{Context, anyhow, bail};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::time::timeout;
use tokio_serial::{ClearBuffer, SerialPort, SerialStream};

use crate::daemon::traffic_line;
use crate::project::Project;
use crate::protocol::frame::{self, IDLE_TIME, Received, Receiver};
use crate::protocol::{Event, Opcode};
use crate::serial_driver;

/// How long a panel may take to answer.
const REPLY_TIME: Duration = Duration::from_secs(3);

/// Calibration answers when the user has finished, or after a minute untouched.
const CALIBRATION_TIME: Duration = Duration::from_secs(400);

/// The host's end of a serial line.
pub struct Host {
    port: SerialStream,
    receiver: Receiver,
    baud: u32,
}

impl Host {
    /// Opens the port, and sends nothing.
    pub fn open(device: &Path, baud: u32) -> anyhow::Result<Self> {
        // Not exclusive: on paneld's pseudo-terminal that mark would outlive us and lock others out.
        let builder = tokio_serial::new(device.to_string_lossy(), baud).exclusive(false);
        let port = SerialStream::open(&builder)
            .with_context(|| format!("cannot open {}", device.display()))?;
        serial_driver::check_baud(&port, baud).map_err(|cause| {
            let device = device.display();
            anyhow!("cannot use {device}: {cause}; give a --baud that this port can make")
        })?;
        serial_driver::ask_for_low_latency(&port);
        Ok(Self {
            port,
            receiver: Receiver::default(),
            baud,
        })
    }

    /// Sends a command and waits for its reply, passing over events.
    pub async fn send(&mut self, body: &[u8]) -> anyhow::Result<Vec<u8>> {
        self.port.clear(ClearBuffer::Input)?;
        let mut bytes = Vec::new();
        frame::encode(body, &mut bytes);
        let calibrates = body.first() == Some(&Opcode::CALIBRATE.0);
        let on_the_wire = Duration::from_secs(10 * bytes.len() as u64) / self.baud;
        let patience = on_the_wire
            + if calibrates {
                CALIBRATION_TIME
            } else {
                REPLY_TIME
            };
        let exchange = async {
            self.port.write_all(&bytes).await?;
            loop {
                if let Received::Frame(reply) = self.receive().await?
                    && answers(body, &reply)
                {
                    return Ok(reply);
                }
            }
        };
        let outcome = timeout(patience, exchange).await;
        outcome
            .ok()
            .context("no reply; check the port, the baud rate and that TX goes to the panel's RX")?
    }

    /// Prints what the panel sends until the port closes.
    pub async fn monitor(&mut self) -> anyhow::Result<()> {
        let no_names = Project::default();
        super::remark("monitoring; press Ctrl-C to stop");
        loop {
            let line = match self.receive().await? {
                Received::Frame(body) => {
                    traffic_line("panel", &body, &no_names.describe_message(&body))
                }
                Received::BadCrc { opcode, nn } => {
                    traffic_line("panel", &[opcode, nn], "damaged frame: bad CRC")
                }
            };
            super::print_stamped(&line)?;
        }
    }

    async fn receive(&mut self) -> anyhow::Result<Received> {
        let mut bytes = [0; 256];
        loop {
            if let Some(received) = self.receiver.pop() {
                return Ok(received);
            }
            let patience = if self.receiver.needs_idle_timer() {
                IDLE_TIME
            } else {
                Duration::MAX
            };
            match timeout(patience, self.port.read(&mut bytes)).await {
                Err(_) => self.receiver.idle(),
                Ok(Ok(0)) => bail!("the port has closed"),
                Ok(count) => self
                    .receiver
                    .push(&bytes[..count.context("the port has failed")?]),
            }
        }
    }
}

/// Whether a body from the panel is the reply to `command`, and not a touch on the same record.
fn answers(command: &[u8], body: &[u8]) -> bool {
    let is_touch = Event::parse(body).is_some_and(|event| event != Event::Started);
    body.first() == command.first() && !is_touch
}
