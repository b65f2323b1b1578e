//! The `[web]` table.

use std::fmt;
use std::io;
use std::net::{IpAddr, Ipv4Addr, SocketAddr};
use std::str::FromStr;

use subtle::ConstantTimeEq;

use crate::text_file::settings::{Section, TEXT, Table, parsed};

/// The port where none is given.
const USUAL_PORT: u16 = 8688;

const LOOPBACK: IpAddr = IpAddr::V4(Ipv4Addr::LOCALHOST);

/// The longest token, in bytes.
const MAX_TOKEN: usize = 256;

/// The `[web]` table.
#[derive(Clone, Debug, Default)]
pub struct WebConfig {
    /// With none, nothing is served.
    pub address: Option<WebAddress>,
    /// With none, a random one is made at each start.
    pub token: Option<Token>,
    /// More names by which the board may be reached.
    pub hosts: Vec<String>,
}

impl Section for WebConfig {
    fn read(table: &mut Table<'_>) -> Self {
        Self {
            address: table.optional("address", parsed()),
            token: table.optional("token", parsed()),
            hosts: table.list("hosts", TEXT),
        }
    }
}

/// Where to listen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WebAddress {
    pub socket: SocketAddr,
    /// Whether the port was named. If not, any free one will do when the usual one is taken.
    pub has_port: bool,
}

impl FromStr for WebAddress {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let on = |ip, port: Option<u16>| Self {
            socket: SocketAddr::new(ip, port.unwrap_or(USUAL_PORT)),
            has_port: port.is_some(),
        };
        let port = text.strip_prefix("localhost:").or(text.strip_prefix(':'));
        if text == "localhost" {
            Ok(on(LOOPBACK, None))
        } else if let Ok(port) = port.unwrap_or(text).parse() {
            Ok(on(LOOPBACK, Some(port)))
        } else if let Ok(socket) = text.parse() {
            let has_port = true;
            Ok(Self { socket, has_port })
        } else {
            let cure = "write a port, an IP address or both, such as 8688 or 0.0.0.0:8688";
            Ok(on(text.parse().or(Err(cure))?, None))
        }
    }
}

/// The secret that each request must bring.
#[derive(Clone)]
pub struct Token(String);

impl Token {
    /// 128 random bits from the operating system.
    pub(super) fn random() -> io::Result<Self> {
        let mut bytes = [0; 16];
        getrandom::fill(&mut bytes).map_err(|error| io::Error::other(error.to_string()))?;
        Ok(Self(format!("{:032x}", u128::from_le_bytes(bytes))))
    }

    /// Compares in constant time, which can reveal only whether the length is right.
    pub(super) fn is(&self, offered: &str) -> bool {
        self.0.as_bytes().ct_eq(offered.as_bytes()).into()
    }

    /// `?token=` and the token, in characters that are safe in an address, HTML and JavaScript.
    pub(super) fn query(&self) -> String {
        let encoded: String = form_urlencoded::byte_serialize(self.0.as_bytes()).collect();
        format!("?token={encoded}")
    }
}

impl FromStr for Token {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.len() {
            1..=MAX_TOKEN => Ok(Self(text.into())),
            _ => Err(format!(
                "a token has 1 to {MAX_TOKEN} bytes; leave it out to get a random one"
            )),
        }
    }
}

impl fmt::Debug for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Token(..)")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_address_is_loopback_unless_it_names_another() {
        for (text, socket) in [
            ("localhost", "127.0.0.1:8688"),
            ("0", "127.0.0.1:0"),
            (":81", "127.0.0.1:81"),
            ("localhost:81", "127.0.0.1:81"),
            ("0.0.0.0", "0.0.0.0:8688"),
            ("[::1]:81", "[::1]:81"),
        ] {
            let address: WebAddress = text.parse().unwrap();
            assert_eq!(address.socket.to_string(), socket);
        }
        for text in ["", "65536", "board:80", "localhost:"] {
            assert!(text.parse::<WebAddress>().is_err(), "{text}");
        }
    }

    #[test]
    fn a_token_cannot_break_out_of_the_page_or_into_a_log() {
        let token: Token = "\"<a>&'".parse().unwrap();
        assert_eq!(token.query(), "?token=%22%3Ca%3E%26%27");
        assert_eq!(format!("{token:?}"), "Token(..)");
    }
}
