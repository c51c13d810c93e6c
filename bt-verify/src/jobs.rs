//! Spreading mutants over jobs, within a time budget.

use crate::{
    journal::Journal,
    judge::{Both, Judge, Judged},
    suites::Suites,
    verdict::Findings,
};
use bt_host::{Progress, note};
use bt_jvm::in_parallel;
use bt_mutation::{Prepared, Worker, lot};
use bt_stream::Result;
use std::{
    collections::BTreeMap,
    sync::{
        atomic::{AtomicUsize, Ordering},
        mpsc,
    },
    thread,
    time::{Duration, Instant},
};

pub(crate) struct Jobs<'a> {
    pub suites: &'a Suites,
    pub judge: &'a Judge<'a>,
    pub count: usize,
    pub budget: Option<Duration>,
    pub seed: u64,
}

impl Jobs<'_> {
    /// Each result is saved when it comes, and written as soon as those before it have been.
    pub fn run(
        &self,
        mutants: &[&Prepared],
        mut journal: Journal,
        findings: &mut Findings,
    ) -> Result<()> {
        let mut ready: BTreeMap<usize, Judged> = BTreeMap::new();
        let mut waiting = Vec::new();
        for (position, prepared) in mutants.iter().enumerate() {
            match journal.recall(&prepared.mutant.id) {
                Some(earlier) => drop(ready.insert(position, earlier)),
                None => waiting.push(position),
            }
        }
        if !ready.is_empty() {
            note(format_args!("bt-verify: resuming after {} mutants", ready.len()));
        }
        if self.budget.is_some() {
            // Those that fit into the time must be a fair sample, and not the first few files.
            waiting.sort_by_cached_key(|position| lot(&mutants[*position].mutant, self.seed));
        }
        let jobs = self.count.min(waiting.len());
        let work: Duration = waiting.iter().map(|at| self.judge.estimate(mutants[*at])).sum();
        let estimate = work.div_f64(jobs.max(1) as f64);
        self.announce(waiting.len(), estimate);
        let share = estimate.min(self.budget.unwrap_or(Duration::MAX));
        let progress = Progress::counting("running mutants", waiting.len());
        let (sender, results) = mpsc::channel();
        let (next, started) = (AtomicUsize::new(0), Instant::now());
        let take = || {
            let turn = next.fetch_add(1, Ordering::Relaxed);
            let has_time = turn == 0 || self.budget.is_none_or(|budget| started.elapsed() < budget);
            waiting.get(turn).filter(|_| has_time).map(|position| (*position, mutants[*position]))
        };
        thread::scope(|scope| {
            let running =
                scope.spawn(move || in_parallel(jobs, |_| self.work(share, &take, &sender)));
            let results = results;
            for position in 0..mutants.len() {
                while !ready.contains_key(&position) {
                    let Ok((done, judged)) = results.recv() else { break };
                    journal.save(&judged);
                    ready.insert(done, judged);
                    progress.advance();
                }
                if let Some((mutant, unsteady)) = ready.remove(&position) {
                    findings.mutant(&mutant, &unsteady)?;
                }
            }
            running.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })?;
        journal.discard();
        Ok(())
    }

    fn work<'m>(
        &self,
        share: Duration,
        take: &impl Fn() -> Option<(usize, &'m Prepared)>,
        results: &mpsc::Sender<(usize, Judged)>,
    ) -> Result<()> {
        let Suites { jdk, original, refactored, .. } = self.suites;
        let copies = Both { original: original.duplicate()?, refactored: refactored.duplicate()? };
        let worker =
            |pristine, copy| Worker::expecting(share, jdk, pristine, copy, self.judge.schemata);
        let mut workers = Both {
            original: worker(original, &copies.original),
            refactored: worker(refactored, &copies.refactored),
        };
        while let Some((position, mutant)) = take() {
            if results.send((position, self.judge.judge(mutant, &mut workers)?)).is_err() {
                break;
            }
        }
        Ok(())
    }

    fn announce(&self, count: usize, estimate: Duration) {
        if count == 0 {
            return;
        }
        let limit = match self.budget {
            Some(budget) if budget < estimate => {
                format!(", so not all may fit into {}", in_words(budget))
            }
            None if estimate > Duration::from_secs(300) => {
                "; --mutants-for sets a limit".to_owned()
            }
            _ => String::new(),
        };
        note(format_args!(
            "bt-verify: {count} mutants will take roughly {}{limit}",
            in_words(estimate)
        ));
    }
}

fn in_words(time: Duration) -> String {
    match time.as_secs().max(1) {
        seconds @ ..120 => format!("{seconds} s"),
        seconds => format!("{} min", (seconds + 30) / 60),
    }
}
