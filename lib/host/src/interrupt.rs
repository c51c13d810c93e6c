//! Cleaning up when a signal ends the process.

use signal_hook::{
    consts::{SIGHUP, SIGINT, SIGTERM},
    iterator::Signals,
    low_level::emulate_default_handler,
};
use std::{
    path::PathBuf,
    sync::{Mutex, MutexGuard, Once, PoisonError},
    thread,
};

/// What must not outlive the process.
pub(crate) struct Leftovers {
    pub groups: Vec<u32>,
    pub folders: Vec<PathBuf>,
}

static LEFTOVERS: Mutex<Leftovers> =
    Mutex::new(Leftovers { groups: Vec::new(), folders: Vec::new() });

/// Locks the list. While it is held a signal waits, and after a signal it is never released.
pub(crate) fn leftovers() -> MutexGuard<'static, Leftovers> {
    static WATCH: Once = Once::new();
    WATCH.call_once(|| {
        let wanted = [SIGINT, SIGTERM, SIGHUP].into_iter().filter(|signal| !is_ignored(*signal));
        if let Ok(mut signals) = Signals::new(wanted) {
            thread::spawn(move || signals.forever().next().map(clean_up_and_die));
        }
    });
    LEFTOVERS.lock().unwrap_or_else(PoisonError::into_inner)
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

fn clean_up_and_die(signal: i32) {
    let leftovers = leftovers();
    leftovers.groups.iter().copied().for_each(kill_group);
    // Another thread may still be adding files, so one attempt is not always enough.
    for _ in 0..5 {
        leftovers.folders.iter().for_each(|folder| crate::remove_tree(folder));
    }
    let _ = emulate_default_handler(signal);
    std::process::exit(128 + signal);
}

pub(crate) fn kill_group(leader: u32) {
    // SAFETY: `killpg` takes no pointers, and fails harmlessly if the group is gone.
    unsafe { libc::killpg(leader as libc::pid_t, libc::SIGKILL) };
}
