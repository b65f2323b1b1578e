//! The answer to each request.

use futures_util::TryFutureExt;
use http_body_util::Full;
use hyper::body::{Bytes, Incoming};
use hyper::header::{self, HeaderName};
use hyper::http::Result;
use hyper::{Method, Request, Response, StatusCode};
use include_dir::{Dir, include_dir};
use tokio_tungstenite::tungstenite::handshake::server::create_response_with_body;
use tracing::debug;

use super::access::{AccessRules, Denial};
use super::viewer;
use crate::control::Handle;

static PAGE: Dir<'static> = include_dir!("$CARGO_MANIFEST_DIR/src/web/page");

/// Ends each address in the page's files. The token is filled in, since every file needs it.
const TOKEN_MARK: &str = "?token\"";

/// The headers of every answer.
const HEADERS: [(HeaderName, &str); 6] = [
    (
        header::CONTENT_SECURITY_POLICY,
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; \
         connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; \
         require-trusted-types-for 'script'",
    ),
    (header::REFERRER_POLICY, "no-referrer"),
    (header::CACHE_CONTROL, "no-store"),
    (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    (
        HeaderName::from_static("cross-origin-resource-policy"),
        "same-origin",
    ),
    // A connection that is kept open would keep one of the few places for requests.
    (header::CONNECTION, "close"),
];

type Answer = Result<Response<Full<Bytes>>>;

/// What all requests share.
pub struct Site {
    pub access: AccessRules,
    pub handle: Handle,
    pub is_watching: bool,
}

impl Site {
    pub fn answer(&self, request: Request<Incoming>) -> Answer {
        if let Err(denial) = self.access.check(&request) {
            return deny(denial);
        }
        match (request.method(), request.uri().path()) {
            (&Method::GET, "/socket") => self.upgrade(request),
            (&Method::GET | &Method::HEAD, "/") => self.file("index.html"),
            (&Method::GET | &Method::HEAD, path) => self.file(path.trim_start_matches('/')),
            _ => deny((StatusCode::METHOD_NOT_ALLOWED, "Only GET is served.")),
        }
    }

    fn file(&self, name: &str) -> Answer {
        let Some(text) = PAGE.get_file(name).and_then(|file| file.contents_utf8()) else {
            return deny((StatusCode::NOT_FOUND, "There is no such file."));
        };
        let kind = match name.rsplit('.').next() {
            Some("html") => "text/html",
            Some("css") => "text/css",
            Some("svg") => "image/svg+xml",
            _ => "text/javascript",
        };
        let text = text.replace(TOKEN_MARK, &format!("{}\"", self.access.token.query()));
        respond(StatusCode::OK, kind, text)
    }

    fn upgrade(&self, request: Request<Incoming>) -> Answer {
        let Ok(response) = create_response_with_body(&request, Full::default) else {
            return deny((StatusCode::BAD_REQUEST, "This address takes a WebSocket."));
        };
        let (upgrade, handle) = (hyper::upgrade::on(request), self.handle.clone());
        let viewer = viewer::serve(upgrade, handle, self.is_watching);
        tokio::spawn(viewer.inspect_err(|cause| debug!("a viewer has gone: {cause:#}")));
        Ok(response)
    }
}

fn deny((status, words): Denial) -> Answer {
    respond(status, "text/plain", format!("{words}\n"))
}

fn respond(status: StatusCode, kind: &str, body: String) -> Answer {
    let mut response = Response::builder()
        .status(status)
        .header(header::CONTENT_TYPE, format!("{kind}; charset=utf-8"));
    for (name, value) in HEADERS {
        response = response.header(name, value);
    }
    response.body(body.into())
}
