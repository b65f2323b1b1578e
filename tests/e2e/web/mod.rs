//! The simulator and `--watch`: in headless Chromium, and as a plain client.

mod browser;
mod guards;
mod limits;
mod page;
mod viewers;
mod watch;

use std::io::{ErrorKind, Read, Write};
use std::net::TcpStream;

use serde_json::{Value, json};
use tokio_tungstenite::tungstenite::{self, Message, WebSocket};

use crate::support::*;

const RECORDS: &str = "
button = [{ id = 3, name = 'start', file = 'art/button.png', at = [100, 80] }]
bar = [{ id = 0, name = 'power', at = [0, 0], size = [100, 10], direction = 'right', color = '#00ff00' }]
text = [{ id = 0, name = '<img src=x>', at = [0, 20], size = 16, color = '#ffffff' }]
macro = [{ id = 0, actions = ['start'] }]";

fn project() -> Project {
    Project::new(RECORDS).solid("art/button.png", [40, 20], RED)
}

/// A daemon that serves the simulator on a free port, and a host on its `--serial` port.
struct Simulator {
    daemon: Process,
    host: Host,
    bench: Bench,
    /// As it was printed.
    url: String,
}

impl Simulator {
    fn start(flags: &[&str]) -> Self {
        Self::on(Bench::new(project()), flags)
    }

    fn on(bench: Bench, flags: &[&str]) -> Self {
        let host = Host::plug_in(&bench.path("port"));
        let (daemon, url) = Self::spawn(&bench, &[&["--web", "0"], flags].concat());
        host.unread();
        Self {
            daemon,
            host,
            bench,
            url,
        }
    }

    fn spawn(bench: &Bench, flags: &[&str]) -> (Process, String) {
        let mut daemon = Process::spawn(bench.paneld_on("--serial").args(flags));
        bench.wait_for(&mut daemon);
        daemon.wait_for("?token=");
        let url = daemon.stdout().trim().to_owned();
        (daemon, url)
    }

    /// The IP address and the port.
    fn address(&self) -> &str {
        self.url.split('/').nth(2).unwrap()
    }

    fn token(&self) -> &str {
        self.url.split_once("?token=").unwrap().1
    }

    /// Sends a request's head as it is, and gives the whole answer.
    fn request(&self, head: &str) -> String {
        let mut stream = connect(self.address());
        stream.write_all(head.as_bytes()).unwrap();
        let mut answer = Vec::new();
        // A request that was not read to its end ends in a reset.
        let _ = stream.read_to_end(&mut answer);
        String::from_utf8(answer).unwrap()
    }

    fn viewer(&self) -> Client {
        let (address, token) = (self.address(), self.token());
        Client::open(address, &format!("/socket?token={token}"))
    }

    /// Saves `panel.toml` as many editors do: beside it, and then by a rename.
    fn save(&self, records: &str) {
        let project = &self.bench.project;
        let text = format!("format = 1{records}\n[screen]\n{SCREEN}\nencoding = 'utf-8'\n");
        project.write(".panel.toml.new", text);
        std::fs::rename(project.path(".panel.toml.new"), project.path("panel.toml")).unwrap();
    }
}

fn connect(address: &str) -> TcpStream {
    let stream = TcpStream::connect(address).unwrap();
    stream.set_read_timeout(Some(PATIENCE)).unwrap();
    stream.set_nodelay(true).unwrap();
    stream
}

/// A WebSocket that carries JSON.
struct Client(WebSocket<TcpStream>);

impl Client {
    fn open(address: &str, path: &str) -> Self {
        let url = format!("ws://{address}{path}");
        Self(tungstenite::client(url, connect(address)).unwrap().0)
    }

    fn send(&mut self, message: Value) {
        self.0.send(Message::text(message.to_string())).unwrap();
    }

    /// The next message that is not pixels.
    fn read(&mut self) -> Value {
        loop {
            if let Message::Text(text) = self.0.read().unwrap() {
                return serde_json::from_str(&text).unwrap();
            }
        }
    }

    /// Expects the server to end the connection.
    #[track_caller]
    fn assert_is_dropped(&mut self) {
        let error = std::iter::repeat_with(|| self.0.read()).find_map(Result::err);
        let has_timed_out = matches!(
            error,
            Some(tungstenite::Error::Io(error)) if error.kind() == ErrorKind::WouldBlock
        );
        assert!(!has_timed_out, "the connection is still open");
    }

    /// Runs a body in hex, and gives the reply.
    fn run(&mut self, command: &str) -> Value {
        self.send(json!({ "type": "run", "tag": 1, "command": command }));
        let mut messages = std::iter::repeat_with(|| self.read());
        messages.find(|message| message["type"] == "reply").unwrap()
    }
}
