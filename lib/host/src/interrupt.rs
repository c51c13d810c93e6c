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
    pub processes: Vec<Running>,
    pub folders: Vec<PathBuf>,
}

static LEFTOVERS: Mutex<Leftovers> =
    Mutex::new(Leftovers { processes: Vec::new(), folders: Vec::new() });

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
    // Later stages go first, or they would complain that their input is cut off.
    for running in leftovers.processes.iter().rev() {
        running.stop();
        running.wait();
    }
    // Another thread may still be adding files, so one attempt is not always enough.
    for _ in 0..5 {
        leftovers.folders.iter().for_each(|folder| crate::remove_tree(folder));
    }
    let _ = emulate_default_handler(signal);
    std::process::exit(128 + signal);
}

/// A child process, by its id.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Running {
    /// It leads a group of the user's programs.
    Group(u32),
    /// It cleans up after itself.
    Stage(u32),
}

impl Running {
    pub fn stop(self) {
        // SAFETY: neither call takes a pointer, and both fail harmlessly if the process is gone.
        unsafe {
            match self {
                Running::Group(leader) => libc::killpg(leader as libc::pid_t, libc::SIGKILL),
                Running::Stage(id) => libc::kill(id as libc::pid_t, libc::SIGTERM),
            };
        }
    }

    fn wait(self) {
        let (Running::Group(id) | Running::Stage(id)) = self;
        // SAFETY: a null status is allowed.
        unsafe { libc::waitpid(id as libc::pid_t, std::ptr::null_mut(), 0) };
    }
}
