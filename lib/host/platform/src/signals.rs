//! Signals that end the process.

use signal_hook::{
    consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM},
    iterator::Signals,
    low_level::emulate_default_handler,
};
use std::{process, thread};

/// Calls `clean_up` on a thread of its own when the process is told to end, and then ends it by the
/// same signal. What `clean_up` returns is kept to the last.
pub fn on_interrupt<Kept: 'static>(clean_up: fn() -> Kept) {
    let wanted =
        [SIGINT, SIGTERM, SIGHUP, SIGQUIT].into_iter().filter(|signal| !is_ignored(*signal));
    if let Ok(mut signals) = Signals::new(wanted) {
        thread::spawn(move || {
            if let Some(signal) = signals.forever().next() {
                let _kept = clean_up();
                let _ = emulate_default_handler(signal);
                process::exit(128 + signal);
            }
        });
    }
}

/// `nohup` and background jobs ignore a signal on purpose.
fn is_ignored(signal: i32) -> bool {
    // SAFETY: a null action only reads the current one, into a struct for which zeroes are valid.
    unsafe {
        let mut current: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut current) == 0
            && current.sa_sigaction == libc::SIG_IGN
    }
}
