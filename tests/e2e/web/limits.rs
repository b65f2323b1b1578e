//! The server's limits, just under and just over.

use std::time::Instant;

use super::*;

fn simulator() -> Simulator {
    Simulator::on(Bench::new(project()).capped(), &[])
}

#[test]
fn a_request_may_have_16_kb_and_no_more() {
    let simulator = simulator();
    let (address, token) = (simulator.address(), simulator.token());
    let head =
        format!("GET /?token={token} HTTP/1.1\r\nHost: {address}\r\nConnection: close\r\nX: ");
    let ask = |length: usize| {
        let padding = "x".repeat(length - head.len() - 4);
        simulator.request(&format!("{head}{padding}\r\n\r\n"))
    };
    assert!(ask(16 << 10).starts_with("HTTP/1.1 200"));
    assert!(ask((16 << 10) + 1).starts_with("HTTP/1.1 431"));
}

#[test]
fn past_32_silent_clients_the_next_waits_until_one_is_dropped() {
    let simulator = simulator();
    for (count, must_wait) in [(31, false), (32, true)] {
        let silent = Vec::from_iter((0..count).map(|_| connect(simulator.address())));
        assert!(simulator.request("GET / HTTP/1.0\r\n\r\n").contains(" 40"));
        let is_dropped = |client: &TcpStream| {
            client.set_nonblocking(true).unwrap();
            client.peek(&mut [0]).is_ok()
        };
        assert_eq!(silent.iter().any(is_dropped), must_wait);
    }
}

#[test]
fn a_silent_client_has_10_s_and_a_silent_viewer_30_s() {
    let simulator = simulator();
    let began = Instant::now();
    let (mut client, mut viewer) = (connect(simulator.address()), simulator.viewer());
    viewer.read();
    assert_eq!(client.read(&mut [0]).unwrap(), 0);
    let seconds = began.elapsed().as_secs();
    assert!((10..30).contains(&seconds), "the client had {seconds} s");
    viewer.assert_is_dropped();
    let seconds = began.elapsed().as_secs();
    assert!(seconds >= 30, "the viewer had {seconds} s");
}

#[test]
fn a_message_may_have_32_kb_and_no_more() {
    let simulator = simulator();
    let mut viewer = simulator.viewer();
    let lift = |length: usize| Message::text(format!("{:<length$}", r#"{"type":"up"}"#));
    viewer.0.send(lift(32 << 10)).unwrap();
    viewer.run("BE");
    viewer.0.send(lift((32 << 10) + 1)).unwrap();
    viewer.assert_is_dropped();
}

#[test]
fn refused_requests_leave_nothing_in_the_log() {
    let simulator = simulator();
    simulator.daemon.wait_for("serving org.paneld");
    let before = simulator.daemon.stderr();
    for _ in 0..50 {
        assert!(simulator.request("GET / HTTP/1.0\r\n\r\n").contains(" 40"));
        assert!(simulator.request("\0\r\n\r\n").contains(" 400"));
    }
    assert_eq!(simulator.daemon.stderr(), before);
}
