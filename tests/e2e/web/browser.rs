//! Headless Chromium, driven through its DevTools protocol.

use std::fs;
use std::process::Command;

use serde_json::{Value, json};
use tempfile::TempDir;

use super::Client;
use crate::support::*;

const FLAGS: [&str; 11] = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-dev-shm-usage",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--remote-debugging-port=0",
    "--window-size=1280,900",
];

/// A browser with one page.
pub struct Browser {
    client: Client,
    session: Value,
    calls: u32,
    /// Uncaught exceptions and breaches of the page's policy.
    pub errors: Vec<String>,
    _process: Process,
    _profile: TempDir,
}

fn chromium() -> Command {
    let is_installed = |name: &&str| {
        let output = Command::new(name).arg("--version").output();
        output.is_ok_and(|output| output.status.success())
    };
    let name = (["chromium", "chromium-browser", "google-chrome"].into_iter()).find(is_installed);
    command(name.expect("Chromium is missing; install chromium"))
}

impl Browser {
    /// Opens the simulator, and waits until it is live.
    pub fn open(url: &str) -> Self {
        let profile = TempDir::new().unwrap();
        let mut command = chromium();
        command.args(FLAGS).env("XDG_CONFIG_HOME", profile.path());
        command.arg(format!("--user-data-dir={}", profile.path().display()));
        if rustix::process::geteuid().is_root() {
            command.arg("--no-sandbox");
        }
        let process = Process::spawn(command.arg("about:blank"));
        let contact = || fs::read_to_string(profile.path().join("DevToolsActivePort"));
        let is_up = eventually(|| contact().is_ok_and(|text| text.contains("/devtools/")));
        assert!(is_up, "Chromium did not start:\n{}", process.stderr());
        let contact = contact().unwrap();
        let (port, path) = contact.trim().split_once('\n').unwrap();
        let mut browser = Self {
            client: Client::open(&format!("127.0.0.1:{port}"), path),
            session: "".into(),
            calls: 0,
            errors: Vec::new(),
            _process: process,
            _profile: profile,
        };
        let target = browser.call("Target.createTarget", json!({ "url": "about:blank" }));
        let wish = json!({ "targetId": target["targetId"], "flatten": true });
        browser.session = browser.call("Target.attachToTarget", wish)["sessionId"].take();
        browser.call("Runtime.enable", json!({}));
        browser.call("Log.enable", json!({}));
        browser.call("Page.navigate", json!({ "url": url }));
        browser.wait_for("document.body?.dataset.state", "live");
        browser
    }

    /// Calls a method of the protocol. The result is null while the page is being replaced.
    pub fn call(&mut self, method: &str, params: Value) -> Value {
        self.calls += 1;
        let mut call = json!({ "id": self.calls, "method": method, "params": params });
        if self.session != "" {
            call["sessionId"] = self.session.clone();
        }
        self.client.send(call);
        loop {
            let mut message = self.client.read();
            if message["id"] == self.calls {
                return message["result"].take();
            }
            if message["method"] == "Runtime.exceptionThrown"
                || message["params"]["entry"]["source"] == "security"
            {
                self.errors.push(message.to_string());
            }
        }
    }

    /// The value of a JavaScript expression, in which `$` finds an element.
    pub fn eval(&mut self, expression: &str) -> Value {
        let expression = format!("($ => {expression})(what => document.querySelector(what))");
        let params = json!({ "expression": expression, "returnByValue": true });
        self.call("Runtime.evaluate", params)["result"]["value"].take()
    }

    /// Waits until an expression has a value.
    #[track_caller]
    pub fn wait_for(&mut self, expression: &str, wanted: impl Into<Value>) {
        let wanted = wanted.into();
        if !eventually(|| self.eval(expression) == wanted) {
            let (found, text) = (self.eval(expression), self.eval("document.body.innerText"));
            panic!(
                "{expression} is {found}, not {wanted}\n{text}\n{:?}",
                self.errors
            );
        }
    }

    /// Waits until an element visibly holds `text`.
    #[track_caller]
    pub fn wait_for_text(&mut self, selector: &str, text: &str) {
        let element = format!("$({selector:?})");
        let holds =
            format!("{element}.checkVisibility() && {element}.innerText.includes({text:?})");
        self.wait_for(&holds, true);
    }

    /// Waits until a pixel of the page's screen has a colour.
    #[track_caller]
    pub fn wait_for_pixel(&mut self, [x, y]: [u32; 2], color: Color) {
        let bytes = format!("$('#screen').getContext('2d').getImageData({x}, {y}, 1, 1).data");
        let pixel = format!("{bytes}.slice(0, 3).reduce((sum, byte) => sum * 256 + byte)");
        self.wait_for(&pixel, color);
    }

    /// Clicks at a share of an element's width and height.
    pub fn click_at(&mut self, selector: &str, [across, down]: [f64; 2]) {
        let rect = self.eval(&format!("$({selector:?}).getBoundingClientRect().toJSON()"));
        let number = |name: &str| rect[name].as_f64().unwrap();
        let x = number("left") + across * number("width");
        let y = number("top") + down * number("height");
        for kind in ["mousePressed", "mouseReleased"] {
            let event = json!({ "type": kind, "x": x, "y": y, "button": "left", "clickCount": 1 });
            self.call("Input.dispatchMouseEvent", event);
        }
    }

    pub fn click(&mut self, selector: &str) {
        self.click_at(selector, [0.5, 0.5]);
    }

    /// Presses and releases a key, by its name in JavaScript.
    pub fn press(&mut self, key: &str) {
        let text = if key == "Enter" { "\r" } else { "" };
        for kind in ["keyDown", "keyUp"] {
            let event = json!({ "type": kind, "key": key, "text": text });
            self.call("Input.dispatchKeyEvent", event);
        }
    }

    /// Replaces a field's text, and presses Enter.
    pub fn enter(&mut self, selector: &str, text: &str) {
        self.eval(&format!(
            "[$({selector:?}).focus(), $({selector:?}).select()]"
        ));
        self.call("Input.insertText", json!({ "text": text }));
        self.press("Enter");
    }
}
