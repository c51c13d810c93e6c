//! Preparing the mutants, and spreading them over jobs that run them against both suites.

use crate::{
    Args, Mutants,
    bench::{Bench, Judged},
    flaky,
    journal::Journal,
    origins::Origins,
    suites::Suites,
    verdict::Findings,
};
use bt_host::Progress;
use bt_jvm::{Compiler, Sandbox, Shard, in_parallel};
use bt_mutation::{Catalog, Recording, Schemata, Worker, sample, twins};
use bt_stream::{
    Error, Fingerprint, Result, Selector,
    records::{Mutant, Notice, NoticeKind, Test, TestId},
};
use std::{
    collections::{BTreeMap, BTreeSet},
    sync::{
        atomic::{AtomicUsize, Ordering},
        mpsc,
    },
    thread,
};

pub(crate) struct Trial<'a> {
    pub args: &'a Args,
    pub suites: &'a Suites,
    pub origins: &'a Origins<'a>,
    pub inputs: &'a Fingerprint,
}

impl Trial<'_> {
    pub fn run(
        &self,
        mut compiler: Compiler,
        supplied: Vec<Mutant>,
        tests: &[&Test],
        findings: &mut Findings,
    ) -> Result<()> {
        let Trial { args, suites, .. } = self;
        let progress = Progress::waiting("compiling the mutants");
        let catalog = Catalog::gather(&suites.sandboxes[0], &mut compiler)?;
        let count = if let Mutants::Count(count) = args.mutants { count } else { usize::MAX };
        let candidates = if supplied.is_empty() { catalog.mutants() } else { supplied };
        let chosen = sample(self.within_reach(candidates)?, count, args.seed);
        let share = args.shard.unwrap_or(Shard::WHOLE).take(chosen);
        let schemata =
            Schemata::build(&suites.jdk, &suites.sandboxes[0], &mut compiler, &catalog, share)?;
        drop((compiler, progress));
        catalog
            .notices
            .iter()
            .chain(&schemata.notices)
            .try_for_each(|notice| findings.notice(notice))?;
        if schemata.mutants.is_empty() {
            return Ok(());
        }
        let passing = tests.iter().map(|test| test.id.clone()).collect();
        let recordings = self.record(&schemata, &passing)?;
        let judges = self.judges(tests, &recordings, findings)?;
        if args.fail_fast && findings.differ() {
            return Ok(());
        }
        let recordings = [&recordings[0], &recordings[1]];
        let twins = if args.plain {
            BTreeSet::new()
        } else {
            twins([&suites.sandboxes[0], &suites.sandboxes[1]], recordings)
        };
        let bench = Bench { plain: args.plain, schemata: &schemata, recordings, judges, twins };
        let journal = Journal::open(&format!("{} {:?} {:?}", self.inputs, args.shard, suites.jdk))?;
        self.judge_all(&bench, journal, findings)
    }

    /// The tests that pass in both suites when their class runs alone. To do so in one suite only
    /// is a difference.
    fn judges(
        &self,
        tests: &[&Test],
        recordings: &[Recording],
        findings: &mut Findings,
    ) -> Result<BTreeSet<TestId>> {
        let (original, refactored) = (recordings[0].passed(), recordings[1].passed());
        let passes = |test: &Test| (original.contains(&test.id), refactored.contains(&test.id));
        let (judges, others): (Vec<&Test>, Vec<&Test>) =
            tests.iter().partition(|test| passes(test) == (true, true));
        let lopsided: Vec<_> =
            others.iter().copied().filter(|test| passes(test) != (false, false)).collect();
        if !lopsided.is_empty() {
            let (differences, flaky) = flaky::compare_alone(&lopsided, self.suites, self.origins)?;
            findings.flaky(flaky)?;
            differences.iter().try_for_each(|found| findings.difference(&found.difference))?;
        }
        for test in others {
            if findings.trusts(&test.id) {
                findings.notice(&Notice {
                    kind: NoticeKind::Other,
                    subject: test.id.to_string(),
                    message: "it kills no mutants, as it did not pass when its class ran alone"
                        .to_owned(),
                })?;
            }
        }
        Ok(judges.into_iter().map(|test| test.id.clone()).collect())
    }

    fn within_reach(&self, mut mutants: Vec<Mutant>) -> Result<Vec<Mutant>> {
        let (places, root) = (&self.args.mutate, &self.suites.sandboxes[0].project().root);
        let selects = |place: &Selector, mutant: &Mutant| {
            place.matches(
                root,
                &mutant.file,
                mutant.line,
                mutant.edit.as_ref().map_or(0, |edit| edit.column),
            )
        };
        if let Some(idle) =
            places.iter().find(|place| !mutants.iter().any(|mutant| selects(place, mutant)))
        {
            return Err(Error::input(format!(
                "--mutate {idle} matches no mutant; name a file of the main code"
            )));
        }
        mutants.retain(|mutant| {
            places.is_empty() || places.iter().any(|place| selects(place, mutant))
        });
        Ok(mutants)
    }

    fn jobs(&self) -> usize {
        self.args.jobs.map_or_else(bt_host::cores, usize::from)
    }

    fn worker<'w>(&'w self, suite: usize, sandbox: &'w Sandbox, schemata: &Schemata) -> Worker<'w> {
        Worker::new(&self.suites.jdk, &self.suites.sandboxes[suite], sandbox, schemata)
    }

    fn record(&self, schemata: &Schemata, passing: &BTreeSet<TestId>) -> Result<Vec<Recording>> {
        let record = |suite: usize| {
            let sandbox = self.suites.sandboxes[suite].duplicate()?;
            let mut worker = self.worker(suite, &sandbox, schemata);
            Recording::of(
                &mut worker,
                schemata,
                &|test| self.origins.of(test),
                passing,
                self.suites.timeout,
            )
        };
        if self.jobs() > 1 { in_parallel(2, record) } else { (0..2).map(record).collect() }
    }

    /// Each result is saved when it comes, and written as soon as those before it have been.
    fn judge_all(
        &self,
        bench: &Bench,
        mut journal: Journal,
        findings: &mut Findings,
    ) -> Result<()> {
        let mutants = &bench.schemata.mutants;
        let mut ready: BTreeMap<usize, Judged> = BTreeMap::new();
        let mut waiting = Vec::new();
        for (position, prepared) in mutants.iter().enumerate() {
            match journal.recall(&prepared.mutant.id) {
                Some(earlier) => drop(ready.insert(position, earlier)),
                None => waiting.push(position),
            }
        }
        if !ready.is_empty() {
            bt_host::note(format_args!("bt-verify: resuming after {} mutants", ready.len()));
        }
        let progress = Progress::counting("running mutants", waiting.len());
        let (sender, results) = mpsc::channel();
        let next = AtomicUsize::new(0);
        let job = |sender: &mpsc::Sender<(usize, Judged)>| {
            let sandboxes = self.suites.duplicates()?;
            let mut workers =
                [0, 1].map(|suite| self.worker(suite, &sandboxes[suite], bench.schemata));
            while let Some(&position) = waiting.get(next.fetch_add(1, Ordering::Relaxed)) {
                if sender.send((position, bench.judge(&mutants[position], &mut workers)?)).is_err()
                {
                    break;
                }
            }
            Ok(())
        };
        thread::scope(|scope| {
            let jobs = self.jobs().min(waiting.len());
            let running = scope.spawn(move || in_parallel(jobs, |_| job(&sender)));
            let results = results;
            for position in 0..mutants.len() {
                while !ready.contains_key(&position) {
                    let Ok((done, judged)) = results.recv() else { break };
                    journal.save(&judged);
                    ready.insert(done, judged);
                    progress.advance();
                }
                let Some((mutant, unsteady)) = ready.remove(&position) else { break };
                findings.mutant(&mutant, &unsteady)?;
            }
            running.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })?;
        journal.discard();
        Ok(())
    }
}
