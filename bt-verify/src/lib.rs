//! Judges a refactored suite, as it lies on disk, against the original.
//!
//! [`verify`] takes its [`Options`], and traces the emitted project afresh, which gives its purity and
//! each test's outcome. `Origins` folds fragments into the tests that they were cut from, so that the
//! outcomes can be compared. A `build_check` may then ask the project's own build. Last, `KillSets`
//! runs mutants against both `Suites`. `Findings` gathers all this into the verdict, and [`merge`]
//! joins the streams of shards.

mod args;
mod build_check;
mod callers;
mod changes;
mod compat;
mod flaky;
mod jobs;
mod journal;
mod judge;
mod kill_sets;
mod merge;
mod origins;
mod outcomes;
mod outline;
mod purity;
mod recordings;
mod suites;
mod verdict;

pub use args::{Mutants, Options};
pub use compat::*;
pub use merge::merge;

use bt_host::{Progress, note};
use bt_stream::{
    Error, Exit, Fingerprint, Result, Sink, Stream,
    records::{
        Emission, Emitted, Mutant, Notice, NoticeKind, Project, Slicing, Test, Tracing,
        Verification,
    },
};
use bt_tracing::{ProbeRequest, TraceOptions};
use origins::Origins;
use std::{collections::BTreeSet, time::Duration};
use suites::{Suites, alongside};
use verdict::Findings;

/// The stage.
pub fn verify(options: &Options, input: &Stream, out: &mut Sink) -> Result<Exit> {
    let project: Project = input.require("bt-instrument")?;
    let request = ProbeRequest::of(input)?;
    if let Some(shard) = input.require::<Tracing>("bt-trace")?.shard {
        return Err(Error::input(format!(
            "the stream holds only shard {shard} of the trace; join all with `bt merge` first"
        )));
    }
    let emission: Emission = input.require("bt-emit")?;
    bt_project::check_fresh(&project)?;
    let tests: Vec<Test> = input.each_since::<Tracing, _>().collect::<Result<_>>()?;
    let emitted: Vec<Emitted> = input.each_since::<Emission, _>().collect::<Result<_>>()?;
    let supplied = supplied_mutants(options, input, &project)?;
    let (refactored, _work) = bt_project::adopt(&project, &emission.dir)?;

    let places: Vec<_> = supplied.iter().map(|mutant| (mutant.place(), &mutant.edit)).collect();
    let inputs = (
        &project.fingerprint,
        &refactored.fingerprint,
        options.mutants,
        options.seed,
        options.mutate.iter().map(ToString::to_string).collect::<Vec<_>>(),
        (options.plain, options.split_only),
        places,
    );
    let inputs = Fingerprint::of(format!("{inputs:?}").as_bytes());
    out.add(&Verification {
        inputs: inputs.clone(),
        shard: options.shard.map(|shard| shard.to_string()),
    })?;
    let mut findings = Findings::new(out, &tests);

    // Mutants need both suites compiled in any case, and tracing leaves a core idle.
    let copy = || Suites::copy(options, [&project, &refactored]);
    let early = (options.mutants != Mutants::Count(0)).then(copy).transpose()?;
    let timeout = Duration::from_secs(options.timeout);
    let mut tracing = TraceOptions::new(timeout);
    tracing.recall = suites::recall(options, &project);
    let trace = || bt_tracing::trace_project(&refactored, &request, tracing);
    let (traced, compiler) = alongside(trace, || early.as_ref().map(Suites::compile));
    let traced = match traced? {
        Ok(traced) => traced,
        Err(rejected) => {
            findings
                .not_compiled(&rejected, outcomes::not_compiled(&rejected, &tests, &emitted))?;
            return findings.conclude(Slicing::is_in(input));
        }
    };
    purity::measure(input, &traced, options.through.as_deref(), findings.out)?;
    let told: BTreeSet<_> =
        input.all::<Notice>()?.into_iter().map(|notice| (notice.kind, notice.subject)).collect();
    let is_news = |notice: &Notice| {
        matches!(notice.kind, NoticeKind::Unprobed | NoticeKind::Other)
            && !told.contains(&(notice.kind, notice.subject.clone()))
    };
    findings.out.add_all(traced.all::<Notice>()?.iter().filter(|notice| is_news(notice)))?;

    findings.out.flush()?;

    let origins = Origins::new(&tests, &emitted);
    let refactored_tests: Vec<Test> = traced.all()?;
    let mut differences = outcomes::compare(&tests, &refactored_tests, &origins);
    drop(traced);
    let compiler = compiler.transpose()?;
    if !differences.is_empty() {
        let late;
        let suites = match &early {
            Some(suites) => suites,
            None => {
                let _progress = Progress::waiting("compiling both suites");
                late = copy()?;
                late.compile()?;
                &late
            }
        };
        findings.flaky(flaky::remove_flaky(&mut differences, suites)?)?;
        differences.iter().try_for_each(|found| findings.difference(&found.difference))?;
    }
    let goes_on = |findings: &Findings| !(options.fail_fast && findings.differ());
    if options.build_check && goes_on(&findings) {
        let check = build_check::Check {
            project: &project,
            emitted_dir: &emission.dir,
            tests: &tests,
            emitted: &emitted,
            origins: &origins,
            flaky: &findings.flaky,
            timeout,
            in_parallel: early.is_some()
                && options.jobs.map_or_else(bt_host::cores, usize::from) > 1,
        };
        findings.build(check.run()?)?;
    }
    if let (Some(suites), Some(compiler), true) = (&early, compiler, goes_on(&findings)) {
        let kill_sets = kill_sets::KillSets {
            options,
            suites,
            origins: &origins,
            inputs: &inputs,
            original: &tests,
            refactored: &refactored_tests,
        };
        kill_sets.compare(compiler, supplied, &mut findings)?;
    }
    for edit in [&project, &refactored].into_iter().filter_map(bt_project::notice_of_edit) {
        bt_host::warn(format_args!("bt-verify: {}: {}", edit.subject, edit.message));
        findings.out.add(&edit)?;
    }
    findings.conclude(Slicing::is_in(input))
}

/// The mutants to run instead of our own, if there are any.
fn supplied_mutants(options: &Options, input: &Stream, project: &Project) -> Result<Vec<Mutant>> {
    let mut supplied: Vec<Mutant> = input.all()?;
    supplied.retain(|mutant| mutant.result.is_none());
    if let Some(export) = &options.pit {
        supplied.extend(bt_mutation::exported_by_pit(project, export)?);
    }
    let mut ids = BTreeSet::new();
    if let Some(twice) = supplied.iter().find(|mutant| !ids.insert(&mutant.id)) {
        return Err(Error::input(format!(
            "two mutants have the id `{}`; give each its own",
            twice.id
        )));
    }
    if matches!(options.mutants, Mutants::Count(count) if (1..supplied.len()).contains(&count)) {
        note(format_args!(
            "bt-verify: running {} of the {} supplied mutants; see --mutants",
            options.mutants,
            supplied.len()
        ));
    }
    Ok(supplied)
}
