//! The command-line tool.

fn main() -> std::process::ExitCode {
    paneld::ctl_main()
}
