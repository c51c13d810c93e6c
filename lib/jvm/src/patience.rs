//! How long to wait for a test. One endless loop in the main code can make hundreds of tests hang.

use crate::Report;
use std::time::{Duration, Instant};

/// This covers the first test of a new JVM, which loads the project's classes.
const LEAST: Duration = Duration::from_secs(3);
const TIMES_THE_SLOWEST: u32 = 5;
/// So many failures say enough about the fault.
pub(crate) const MOST_HANGS: usize = 5;

#[derive(Default)]
pub(crate) struct Patience {
    /// Without this, every test runs and gets the whole limit.
    pub runs_out: bool,
    /// See [`crate::Trials::stop_at`].
    pub until: Option<Instant>,
    hangs: usize,
    slowest: Duration,
}

impl Patience {
    pub fn note(&mut self, report: &Report, has_hung: bool) {
        let times = report.tests.iter().map(|ran| Duration::from_millis(ran.test.duration_ms));
        self.slowest = times.fold(self.slowest, Duration::max);
        self.hangs += usize::from(has_hung);
    }

    pub fn has_run_out(&self) -> bool {
        self.runs_out && self.hangs >= MOST_HANGS
    }

    /// The time until a batch is cut short.
    pub fn left(&self) -> Duration {
        match self.until {
            None => Duration::MAX,
            Some(_) if bt_host::is_interrupted() => Duration::ZERO,
            Some(until) => until.saturating_duration_since(Instant::now()),
        }
    }

    pub fn limit(&self, whole: Duration) -> Duration {
        if self.runs_out && self.hangs > 0 {
            whole.min(LEAST.max(self.slowest * TIMES_THE_SLOWEST))
        } else {
            whole
        }
    }
}
