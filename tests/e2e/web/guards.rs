//! What the server refuses.

use std::net::TcpListener;

use super::{Simulator, project};
use crate::support::*;

const UPGRADE: &str = "Connection: Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Version: 13\r\n\
    Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n";

impl Simulator {
    fn get(&self, target: &str, headers: &str) -> String {
        self.request(&format!("GET {target} HTTP/1.1\r\n{headers}\r\n"))
    }
}

#[track_caller]
fn assert_status(answer: &str, status: u16) {
    assert!(
        answer.starts_with(&format!("HTTP/1.1 {status} ")),
        "{answer}"
    );
}

#[test]
fn every_route_needs_the_token_our_host_and_our_origin() {
    let simulator = Simulator::start(&["--verbose"]);
    let (address, token) = (simulator.address(), simulator.token());
    assert!(address.starts_with("127.0.0.1:") && token.len() == 32);
    let ours = format!("Host: {address}\r\n");
    for (path, more) in [
        ("/", ""),
        ("/main.js", ""),
        ("/x", ""),
        ("/socket", UPGRADE),
    ] {
        let get = |query: &str, headers: &str| {
            simulator.get(&format!("{path}{query}"), &format!("{headers}{more}"))
        };
        let query = format!("?token={token}");
        assert_status(&get("", &ours), 401);
        assert_status(&get("?token=", &ours), 403);
        assert_status(&get(&format!("?token={}x", &token[..31]), &ours), 403);
        assert_status(&get(&query, ""), 403);
        for headers in [
            format!("{ours}Origin: http://other.example\r\n"),
            format!("{ours}Origin: null\r\n"),
            "Host: other.example\r\nOrigin: http://other.example\r\n".into(),
        ] {
            let answer = get(&query, &headers);
            assert_status(&answer, 403);
            assert!(!answer.contains(token));
        }
    }
    let target = format!("/?token={token}");
    let page = simulator.get(&target, &format!("{ours}Origin: http://{address}\r\n"));
    assert_status(&page, 200);
    assert_mentions(&page, &["default-src 'none'", "no-referrer", "no-store"]);
    let own_name = std::fs::read_to_string("/proc/sys/kernel/hostname").unwrap();
    let by_name = format!("Host: {}:1\r\n", own_name.trim());
    assert_status(&simulator.get(&target, &by_name), 200);
    let climb = format!("/../mod.rs?token={token}");
    assert_status(&simulator.get(&climb, &ours), 404);
    let huge = format!("{ours}Filler: {}\r\n", "x".repeat(40_000));
    assert_status(&simulator.get(&target, &huge), 431);
    assert!(!simulator.daemon.stderr().contains(token));
}

#[test]
fn the_config_can_set_the_address_the_token_and_more_names() {
    let config = "web = { address = '0', token = 'sesame', hosts = ['oven.test'] }";
    let bench = Bench::new(project()).config(config);
    let host = Host::plug_in(&bench.path("port"));
    let (daemon, url) = Simulator::spawn(&bench, &[]);
    let simulator = Simulator {
        daemon,
        host,
        bench,
        url,
    };
    assert_status(&simulator.get("/?token=sesame", "Host: oven.test\r\n"), 200);
}

#[test]
fn flags_that_cannot_work_are_refused_with_a_cure() {
    let bench = Bench::new(project());
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = taken.local_addr().unwrap().to_string();
    run(bench.paneld().args(["--web", &address])).failure(&[&address, "another port"]);
    run(bench.paneld().args(["--web-token", "x"])).failure(&["add --web"]);
    run(bench.paneld().arg("--watch")).failure(&["--project"]);
    for flags in [["--web", "oven:80"], ["--web-token", ""]] {
        assert_eq!(run(bench.paneld().args(flags)).code, Some(2));
    }
}
