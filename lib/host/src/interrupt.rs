//! Cleaning up when a signal ends the process.

use crate::platform::{self, Ending};
use std::{
    path::PathBuf,
    sync::{
        Mutex, MutexGuard, Once, PoisonError,
        atomic::{AtomicBool, Ordering},
    },
    thread,
    time::Duration,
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
    WATCH.call_once(|| platform::on_interrupt(clean_up));
    LEFTOVERS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// How long a process that has asked for it may go on after a signal.
const GRACE: Duration = Duration::from_secs(10);

static FINISHES: AtomicBool = AtomicBool::new(false);
static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// From now on a signal first sets [`is_interrupted`], so that the process can give what it has.
pub fn finish_on_interrupt() {
    drop(leftovers());
    FINISHES.store(true, Ordering::Relaxed);
}

pub fn is_interrupted() -> bool {
    INTERRUPTED.load(Ordering::Relaxed)
}

fn clean_up() -> MutexGuard<'static, Leftovers> {
    INTERRUPTED.store(true, Ordering::Relaxed);
    if FINISHES.load(Ordering::Relaxed) {
        thread::sleep(GRACE);
    }
    let leftovers = leftovers();
    // Later stages go first, or they would complain that their input is cut off.
    for running in leftovers.processes.iter().rev() {
        running.stop();
        platform::wait(running.id);
    }
    // Another thread may still be adding files, so one attempt is not always enough.
    for _ in 0..5 {
        leftovers.folders.iter().for_each(|folder| crate::remove_tree(folder));
    }
    leftovers
}

/// A child process.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Running {
    pub id: u32,
    /// The group that is killed with it. A stage has none, and is asked to stop.
    pub group: Option<u32>,
}

impl Running {
    pub fn stop(self) {
        match self.group {
            // The child may have made a group of its own, as `timeout` and `setsid` do.
            Some(group) => {
                [group, self.id].into_iter().for_each(|it| platform::stop(it, Ending::KillGroup))
            }
            None => platform::stop(self.id, Ending::Ask),
        }
    }
}
