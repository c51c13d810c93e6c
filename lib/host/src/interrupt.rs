//! Cleaning up when a signal ends the process.

use crate::platform::{self, Ending};
use std::{
    path::PathBuf,
    sync::{Mutex, MutexGuard, Once, PoisonError},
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

fn clean_up() -> MutexGuard<'static, Leftovers> {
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
