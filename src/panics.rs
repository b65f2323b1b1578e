//! What a panic does. In a decoder it becomes an error for that file; elsewhere it aborts.
//!
//! The decoders are third-party crates, and read untrusted files such as those on an SD card.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::process;

thread_local! {
    static IS_GUARDED: Cell<bool> = const { Cell::new(false) };
    static CAUGHT: Cell<usize> = const { Cell::new(0) };
}

/// Runs a decoder, and returns an error if it panics. Whatever it was changing must then be dropped.
pub fn guard<T>(decode: impl FnOnce() -> T) -> Result<T, String> {
    let was_guarded = IS_GUARDED.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(decode));
    IS_GUARDED.set(was_guarded);
    outcome.map_err(|payload| {
        CAUGHT.set(CAUGHT.get().wrapping_add(1));
        let formatted = payload.downcast_ref::<String>().map(String::as_str);
        let message = formatted.or(payload.downcast_ref::<&str>().copied());
        let line = message.and_then(|message| message.lines().next());
        format!("the decoder gave up: {:.100}", line.unwrap_or("no reason"))
    })
}

/// Whether a panic of this thread will end in a [`guard`].
pub fn is_guarded() -> bool {
    IS_GUARDED.get()
}

/// How many panics the guards of this thread have caught.
#[cfg(feature = "harness")]
pub fn caught() -> usize {
    CAUGHT.get()
}

/// From now on any other panic aborts. Otherwise a thread could die and leave a panel that looks
/// alive, which systemd would not restart.
pub fn abort_unless_guarded() {
    let report = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        if !is_guarded() {
            report(panic);
            process::abort();
        }
    }));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_guard_gives_the_first_line_of_a_panic_and_ends_with_its_work() {
        let outcome = guard(|| {
            assert_eq!(guard(|| 7), Ok(7));
            assert!(is_guarded());
            panic!("bad {}\nand more", 7)
        });
        assert_eq!(outcome, Err("the decoder gave up: bad 7".into()));
        assert!(!is_guarded());
    }

    /// The panic hook is global, so the test runs itself again in a new process.
    #[test]
    #[cfg(not(target_arch = "arm"))]
    fn a_panic_outside_a_guard_aborts_from_any_thread() {
        use std::os::unix::process::ExitStatusExt;
        use std::thread;

        if std::env::var_os("PANELD_PANIC").is_some() {
            abort_unless_guarded();
            assert!(guard(|| panic!("in a decoder")).is_err());
            drop(thread::spawn(|| panic!("in a driver")).join());
            return;
        }
        let name = thread::current().name().unwrap().to_owned();
        let output = process::Command::new("sh")
            .args(["-c", "ulimit -c 0; exec \"$0\" --exact --nocapture \"$1\""])
            .arg(std::env::current_exe().unwrap())
            .arg(name)
            .env("PANELD_PANIC", "")
            .output()
            .unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.signal(), Some(libc::SIGABRT), "{said}");
        assert!(
            said.contains("in a driver") && !said.contains("in a decoder"),
            "{said}"
        );
    }
}
