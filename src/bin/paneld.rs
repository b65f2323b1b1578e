//! The daemon.

fn main() -> std::process::ExitCode {
    paneld::daemon_main()
}
