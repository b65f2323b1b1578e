//! The checks of each request's host name, origin and token.

use std::net::{Ipv4Addr, Ipv6Addr};

use hyper::header::{HOST, ORIGIN};
use hyper::http::uri::Authority;
use hyper::{Request, StatusCode};

use super::config::Token;

/// A status, and the cause and cure for whoever reads the answer.
pub type Denial = (StatusCode, &'static str);

/// The checks that every request must pass.
pub struct AccessRules {
    pub token: Token,
    names: Vec<String>,
}

impl AccessRules {
    /// Admits this machine's own name, and `hosts`.
    pub fn new(token: Token, own_name: &str, hosts: &[String]) -> Self {
        let short = own_name.split('.').next().unwrap_or_default();
        let mut names = vec!["localhost".into()];
        if !short.is_empty() {
            names.extend([own_name.into(), short.into(), format!("{short}.local")]);
        }
        names.extend_from_slice(hosts);
        Self { token, names }
    }

    pub fn check<B>(&self, request: &Request<B>) -> Result<(), Denial> {
        let mut hosts = request.headers().get_all(HOST).iter();
        let host = hosts.next().and_then(|host| host.to_str().ok());
        let Some(host) = host.filter(|host| hosts.next().is_none() && self.is_ours(host)) else {
            let cause = "paneld does not go by this name. Use its IP address, or add the name to `hosts` in [web].";
            return Err((StatusCode::FORBIDDEN, cause));
        };
        // Only browsers send an origin, and they always do when a page opens a WebSocket.
        let mut origins = request.headers().get_all(ORIGIN).iter();
        if !origins.all(|origin| {
            origin
                .to_str()
                .is_ok_and(|origin| is_same_site(origin, host))
        }) {
            let cause = "Another site may not use this panel.";
            return Err((StatusCode::FORBIDDEN, cause));
        }
        let query = request.uri().query().unwrap_or_default();
        match form_urlencoded::parse(query.as_bytes()).find(|(key, _)| key == "token") {
            Some((_, offered)) if self.token.is(&offered) => Ok(()),
            Some(_) => Err((
                StatusCode::FORBIDDEN,
                "The token is wrong. Open the address that paneld printed at its last start.",
            )),
            None => Err((
                StatusCode::UNAUTHORIZED,
                "The token is missing. Open the whole address that paneld printed, with its ?token=.",
            )),
        }
    }

    /// Another site can point its own name at this machine, so only known names pass. It cannot do
    /// that with an IP address. Any port passes, since a tunnel changes it.
    fn is_ours(&self, host: &str) -> bool {
        let authority = host.parse::<Authority>().ok();
        let Some(authority) = authority.filter(|_| !host.contains('@')) else {
            return false;
        };
        let name = authority.host();
        let in_brackets = name.strip_prefix('[').and_then(|ip| ip.strip_suffix(']'));
        name.parse::<Ipv4Addr>().is_ok()
            || in_brackets.is_some_and(|ip| ip.parse::<Ipv6Addr>().is_ok())
            || self.names.iter().any(|it| it.eq_ignore_ascii_case(name))
    }
}

/// Whether `origin` is this host. A proxy in front may add TLS.
fn is_same_site(origin: &str, host: &str) -> bool {
    let parts = origin.split_once("://");
    matches!(parts, Some(("http" | "https", rest)) if rest.eq_ignore_ascii_case(host))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn admits(host: &str, origin: &str) -> bool {
        let rules = AccessRules::new("a b".parse().unwrap(), "oven", &["oven.test".into()]);
        let request = Request::get("/?token=a%20b").header(HOST, host);
        let request = request.header(ORIGIN, origin).body(()).unwrap();
        rules.check(&request).is_ok()
    }

    #[test]
    fn only_the_boards_addresses_and_own_names_are_admitted() {
        let by_name = |host| admits(host, &format!("http://{host}"));
        for host in [
            "192.0.2.7:8688",
            "[::1]:80",
            "localhost",
            "OVEN:1",
            "oven.local",
            "oven.test",
        ] {
            assert!(by_name(host), "{host}");
        }
        for host in [
            "",
            "oven.example",
            "127.0.0.1.example",
            "localhost.example",
            "a@oven",
        ] {
            assert!(!by_name(host), "{host}");
        }
    }

    #[test]
    fn another_port_or_name_is_another_site() {
        for origin in ["null", "http://oven", "http://oven:2", "http://localhost:1"] {
            assert!(!admits("oven:1", origin), "{origin}");
        }
    }
}
