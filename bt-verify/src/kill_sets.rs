//! Choosing the mutants, and preparing all that is needed to run them against both suites.

use crate::{
    Mutants, Options,
    changes::ChangedTests,
    jobs::Jobs,
    journal::Journal,
    judge::Judge,
    origins::Origins,
    recordings::{Recorder, time_of},
    suites::Suites,
    verdict::Findings,
};
use bt_host::{Progress, note};
use bt_jvm::{Compiler, Shard};
use bt_mutation::{Catalog, Prepared, Schemata, lot, sample};
use bt_stream::{
    Error, Fingerprint, Result, Selector,
    records::{Mutant, Outcome, Sampling, Test},
};
use std::time::Duration;

pub(crate) struct KillSets<'a> {
    pub options: &'a Options,
    pub suites: &'a Suites,
    pub origins: &'a Origins<'a>,
    pub inputs: &'a Fingerprint,
    /// The tests of each suite, as they were traced.
    pub original: &'a [Test],
    pub refactored: &'a [Test],
}

impl KillSets<'_> {
    pub fn compare(
        &self,
        mut compiler: Compiler,
        supplied: Vec<Mutant>,
        findings: &mut Findings,
    ) -> Result<()> {
        let KillSets { options, suites, origins, .. } = *self;
        let shard = options.shard.unwrap_or(Shard::WHOLE);
        let progress = Progress::waiting("compiling the mutants");
        let catalog = Catalog::gather(&suites.original, &mut compiler)?;
        let count = if let Mutants::Count(count) = options.mutants { count } else { usize::MAX };
        let mut mutants =
            self.in_named_files(if supplied.is_empty() { catalog.mutants() } else { supplied })?;
        let changes = ChangedTests::between(suites, self.original, origins);
        let mut sampling = Sampling::default();
        (sampling.available, sampling.chosen) = (mutants.len(), mutants.len().min(count));
        sampling.changed_tests = changes.tests.len();
        sampling.budget_seconds = options.mutants_for.map(|time| time.as_secs());
        if !options.split_only {
            mutants = shard.take(sample(mutants, count, options.seed));
        } else if changes.tests.is_empty() {
            (sampling.reached, sampling.chosen) = (Some(0), 0);
            return findings.out.add(&sampling);
        } else {
            // Only a run with all switches shows which mutants the changed tests reach.
            mutants.sort_by_cached_key(|mutant| lot(mutant, options.seed));
        }
        let schemata = Schemata::build_limited(
            &suites.jdk,
            &suites.original,
            &mut compiler,
            &catalog,
            mutants,
            count,
        )?;
        drop((compiler, progress));
        catalog.notices.iter().chain(&schemata.notices).try_for_each(|it| findings.notice(it))?;
        if schemata.mutants.is_empty() {
            return findings.out.add(&sampling);
        }
        // Tests that fail or differ already would seem to kill every mutant.
        let is_evidence =
            |test: &&Test| test.outcome == Outcome::Passed && findings.trusts(&test.id);
        let tests = Vec::from_iter(self.original.iter().filter(is_evidence));
        let jobs = options.jobs.map_or_else(bt_host::cores, usize::from);
        let recorder =
            Recorder { suites, schemata: &schemata, origins, tests: &tests, in_parallel: jobs > 1 };
        let recordings = if options.split_only {
            recorder.only(&changes.tests, self.refactored)?
        } else {
            recorder.all()?
        };
        let recorded = recordings.original.tests();
        let mut wanted = tests.clone();
        wanted.retain(|it| {
            !options.split_only || changes.tests.contains(&it.id) || recorded.contains(&it.id)
        });
        let passing = recorder.passing(&wanted, &recordings, findings)?;
        if options.fail_fast && findings.differ() {
            return Ok(());
        }
        let mut changed = changes.tests;
        changed.extend(recordings.original.loading(&changes.altered));
        changed.extend(recordings.refactored.loading(&changes.altered));
        let usual_time = time_of(&wanted).max(Duration::from_secs(1));
        let judge = Judge {
            plain: options.plain,
            split_only: options.split_only,
            schemata: &schemata,
            recordings: &recordings,
            passing,
            changed,
            slowdown: recordings.original.time_in_tests().div_duration_f64(usual_time),
        };
        let mut mutants: Vec<&Prepared> = schemata.mutants.iter().collect();
        if options.split_only {
            mutants.retain(|mutant| judge.is_reached(mutant));
            (sampling.reached, sampling.chosen) = (Some(mutants.len()), mutants.len().min(count));
            mutants.truncate(count);
            mutants.sort_by_key(|prepared| prepared.mutant.place());
            mutants = shard.take(mutants);
            note(format_args!(
                "bt-verify: the {} changed tests reach {} of {} mutants",
                sampling.changed_tests,
                sampling.reached.unwrap_or(0),
                sampling.available
            ));
        }
        findings.out.add(&sampling)?;
        let journal =
            Journal::open(&format!("{} {:?} {:?}", self.inputs, options.shard, suites.jdk))?;
        Jobs { suites, judge: &judge, count: jobs, budget: options.mutants_for, seed: options.seed }
            .run(&mutants, journal, findings)
    }

    fn in_named_files(&self, mut mutants: Vec<Mutant>) -> Result<Vec<Mutant>> {
        let (places, root) = (&self.options.mutate, &self.suites.original.project().root);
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
}
