//! The time that an analysis has, and the work that it left for want of more.

use std::{
    sync::{Mutex, PoisonError},
    time::{Duration, Instant},
};

/// The default has no end.
#[derive(Default)]
pub struct Budget {
    end: Option<Instant>,
    untried: Box<Mutex<Vec<String>>>,
}

impl Budget {
    /// From now on, Ctrl-C and SIGTERM also end the budget, and the process only some seconds later.
    pub fn of(time: Duration) -> Budget {
        bt_host::finish_on_interrupt();
        Budget { end: Instant::now().checked_add(time), untried: Box::default() }
    }

    pub fn is_spent(&self) -> bool {
        self.left() == Some(Duration::ZERO)
    }

    pub fn left(&self) -> Option<Duration> {
        let left = self.end.map(|end| end.saturating_duration_since(Instant::now()));
        if bt_host::is_interrupted() { Some(Duration::ZERO) } else { left }
    }

    /// Whether there is time for some work. If not, it is noted as untried under this name.
    pub fn allows(&self, work: &str) -> bool {
        let is_spent = self.is_spent();
        if is_spent {
            self.leave_out(work);
        }
        !is_spent
    }

    pub(crate) fn leave_out(&self, work: &str) {
        let mut untried = self.untried.lock().unwrap_or_else(PoisonError::into_inner);
        if !untried.iter().any(|known| known == work) {
            untried.push(work.to_owned());
        }
    }

    /// When one of so many equal parts of the time that is left will be over.
    pub(crate) fn end_of_part(&self, parts: u32) -> Option<Instant> {
        Instant::now().checked_add(self.left()? / parts)
    }

    pub fn untried(&self) -> Vec<String> {
        self.untried.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// A sentence on what was not tried, if there is any such work.
    pub fn account(&self) -> Option<String> {
        let cause = match bt_host::is_interrupted() {
            true => "the search was interrupted",
            false => "the time was up (see --budget)",
        };
        let untried = self.untried();
        (!untried.is_empty())
            .then(|| format!("{cause}, so this was not tried: {}", untried.join("; ")))
    }
}
