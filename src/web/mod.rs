//! The simulator: a page, and a WebSocket that keeps it up to date.

mod access;
mod config;
mod messages;
mod records;
mod routes;
mod viewer;

use std::io::{self, Write};
use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr};
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, anyhow};
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::TokioIo;
use tokio::net::{TcpListener, TcpSocket, TcpStream};
use tokio::sync::Semaphore;
use tracing::info;

pub use config::{Token, WebAddress, WebConfig};

use self::access::AccessRules;
use self::routes::Site;
use crate::control::Handle;

/// How many requests are served at once. More wait in the kernel.
const MAX_REQUESTS: usize = 32;

/// The time for one request and its answer.
const REQUEST_TIME: Duration = Duration::from_secs(10);

/// The most bytes of a request's head. No body is ever read.
const MAX_HEAD: usize = 16 << 10;

/// A socket that is bound and not yet served.
pub struct Server {
    listener: TcpListener,
    address: SocketAddr,
    access: AccessRules,
}

impl Server {
    /// Takes the port, if the config asks for one. `host_name` is this machine's name.
    pub async fn bind(config: &WebConfig, host_name: &str) -> anyhow::Result<Option<Self>> {
        let Some(WebAddress { socket, has_port }) = config.address else {
            return Ok(None);
        };
        let listener = match TcpListener::bind(socket).await {
            Err(error) if error.kind() == io::ErrorKind::AddrInUse && !has_port => {
                TcpListener::bind((socket.ip(), 0)).await
            }
            bound => bound,
        };
        let listener = listener.map_err(|error| {
            let new_socket = || match socket {
                SocketAddr::V4(_) => TcpSocket::new_v4(),
                SocketAddr::V6(_) => TcpSocket::new_v6(),
            };
            let cure = if error.kind() == io::ErrorKind::AddrNotAvailable {
                "give --web an address of this machine, or 0.0.0.0"
            } else if new_socket().is_err() {
                // No `ErrorKind` stands for an address family that is forbidden.
                "a service needs `RestrictAddressFamilies=AF_INET AF_INET6`"
            } else {
                "give --web another port, or 0 for any"
            };
            anyhow!("cannot serve the simulator on {socket}: {error}; {cure}")
        })?;
        let token = config.token.clone().map_or_else(Token::random, Ok);
        let token = token.context("cannot make a token from /dev/urandom; give --web-token")?;
        Ok(Some(Self {
            address: listener.local_addr()?,
            listener,
            access: AccessRules::new(token, host_name, &config.hosts),
        }))
    }

    /// Prints the page's address, and serves it from now on.
    pub fn start(self, handle: Handle, is_watching: bool) {
        info!("simulator: listening on {}", self.address);
        let mut address = self.address;
        if address.ip().is_unspecified() {
            address.set_ip(match address {
                SocketAddr::V4(_) => Ipv4Addr::LOCALHOST.into(),
                SocketAddr::V6(_) => Ipv6Addr::LOCALHOST.into(),
            });
        }
        // Standard output may be closed.
        let _ = writeln!(
            io::stdout(),
            "http://{address}/{}",
            self.access.token.query()
        );
        let site = Site {
            access: self.access,
            handle,
            is_watching,
        };
        tokio::spawn(accept(self.listener, Arc::new(site)));
    }
}

async fn accept(listener: TcpListener, site: Arc<Site>) {
    let permits = Arc::new(Semaphore::new(MAX_REQUESTS));
    while let Ok(permit) = Arc::clone(&permits).acquire_owned().await {
        let Ok((stream, _)) = listener.accept().await else {
            // Out of descriptors, most likely. Trying again at once would spin.
            tokio::time::sleep(Duration::from_millis(250)).await;
            continue;
        };
        let request = tokio::time::timeout(REQUEST_TIME, serve(stream, Arc::clone(&site)));
        tokio::spawn(async move {
            // A failure is the client's own, and anybody could fill the log with them.
            let _ = request.await;
            drop(permit);
        });
    }
}

/// Ends with the answer, or when the connection has become a WebSocket.
async fn serve(stream: TcpStream, site: Arc<Site>) -> anyhow::Result<()> {
    stream.set_nodelay(true)?;
    let service = service_fn(|request| std::future::ready(site.answer(request)));
    let connection = http1::Builder::new()
        .max_buf_size(MAX_HEAD)
        .half_close(true)
        .auto_date_header(false)
        .header_read_timeout(None)
        .serve_connection(TokioIo::new(stream), service);
    Ok(connection.with_upgrades().await?)
}
