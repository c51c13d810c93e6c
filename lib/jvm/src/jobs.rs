//! Spreading work over threads.

use bt_stream::Result;
use std::{panic::resume_unwind, thread};

/// Runs `job(0)` to `job(jobs - 1)` at once, and gives their answers or the first error.
pub fn in_parallel<T: Send>(
    jobs: usize,
    job: impl Fn(usize) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    thread::scope(|scope| {
        let job = &job;
        let threads: Vec<_> = (0..jobs).map(|index| scope.spawn(move || job(index))).collect();
        threads
            .into_iter()
            .map(|thread| thread.join().unwrap_or_else(|panic| resume_unwind(panic)))
            .collect()
    })
}
