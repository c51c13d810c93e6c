//! From probed sources to `test` and `trace` records.

use crate::{ProbeRequest, Probed, purity::SealedTrace};
use bt_host::Progress;
use bt_jvm::{
    Batch, Compiler, Isolation, Jdk, Rejected, Sandbox, Sets, Setup, Shard, SuiteOptions, Trials,
    Watcher, run_suite,
};
use bt_probes::{Probes, Variant};
use bt_stream::{
    Error, Result, Sink, Stream,
    records::{
        DomainElement, ElementId, MethodScope, Notice, NoticeKind, Project, Test, Trace, Tracing,
    },
};
use std::{
    collections::{BTreeSet, HashSet},
    time::Duration,
};

/// The recorder keeps so many values of one element for each constituent.
const MOST_VALUES: usize = 8;

const SCOPES: Watcher =
    Watcher { sources: bt_probes::SCOPES, class: "btscope.Scopes", sets: Sets::Test };

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TraceOptions {
    pub jobs: usize,
    pub shard: Option<Shard>,
    /// Tests carry on after a failed statement.
    pub keep_going: bool,
    /// The limit for one test.
    pub timeout: Duration,
}

impl TraceOptions {
    /// The whole suite in one JVM, as it is written.
    pub fn new(timeout: Duration) -> TraceOptions {
        TraceOptions { jobs: 1, shard: None, keep_going: false, timeout }
    }
}

/// A project compiled with its probes.
pub struct TracedRun {
    options: TraceOptions,
    jdk: Jdk,
    sandbox: Sandbox,
    probed: Probed,
    scopes: Vec<MethodScope>,
    unprobed: Vec<Notice>,
    /// The elements whose values are not known beforehand.
    open: Vec<DomainElement>,
}

impl TracedRun {
    /// Compiles what bt-instrument described. A file whose probes do not compile is used as it is.
    pub fn compile(options: TraceOptions, input: &Stream) -> Result<Result<TracedRun, Rejected>> {
        let project: Project = input.require("bt-instrument")?;
        bt_project::check_fresh(&project)?;
        let variant = if options.keep_going { Variant::KeepGoing } else { Variant::Plain };
        let probes = Probes::load(input)?.with_variant(variant);
        let jdk = Jdk::of(&project)?;
        let _progress = Progress::waiting("compiling");
        let sandbox = Sandbox::new(&project)?;
        let mut compiler = Compiler::start(&jdk, &sandbox, Some(SCOPES))?;
        let probed = Probed::new(&jdk, probes)?;
        let files =
            project.modules.iter().flat_map(|it| it.main.written().chain(it.test.written()));
        let dropped = match compiler.compile(&probed.changes(files)?)? {
            Ok(dropped) => dropped,
            Err(rejected) => return Ok(Err(rejected)),
        };
        let scopes = compiler.watched()?.map(|file| probed.probes.method_scopes(&file));
        let scopes = scopes.transpose()?.unwrap_or_default();
        drop(compiler);
        let notice = |(subject, error)| Notice {
            kind: NoticeKind::Unprobed,
            subject,
            message: format!("it is used without probes, which do not compile: {error}"),
        };
        let unprobed = dropped.into_iter().map(notice).collect();
        let request = ProbeRequest::of(input)?;
        let domains = request.open_domains();
        let mut open: Vec<DomainElement> =
            if domains.is_empty() { Vec::new() } else { input.all()? };
        open.retain(|element| domains.contains(&element.domain.as_str()));
        Ok(Ok(TracedRun { options, jdk, sandbox, probed, scopes, unprobed, open }))
    }

    /// Runs the tests, and adds all the records of the stage. Gives the notices among them.
    pub fn trace(&self, out: &mut Sink) -> Result<Vec<Notice>> {
        let TraceOptions { jobs, shard, keep_going, timeout } = self.options;
        let run = self.probed.options().for_jvm(Isolation::Jvm);
        let options = SuiteOptions { run, jobs, shard: shard.unwrap_or(Shard::WHOLE), timeout };
        let report = run_suite(&self.jdk, &self.sandbox, &options)?;
        if report.tests.is_empty() && options.shard == Shard::WHOLE {
            return Err(no_tests(self.sandbox.project(), &report.notices));
        }
        let notices = in_order([self.unprobed.clone(), report.notices].concat());
        out.add(&Tracing { shard: shard.map(|shard| shard.to_string()), keep_going })?;
        out.add_all(&self.scopes)?;
        out.add_all(&notices)?;
        let open = HashSet::from_iter(self.open.iter().map(|element| element.id.clone()));
        let mut crowded = BTreeSet::new();
        for observed in report.tests {
            let (test, trace) = self.probed.decode(observed)?;
            let taken = trace.iter().flat_map(|it| &it.constituents).flat_map(|it| &it.elements);
            let full = taken.filter(|(_, values)| values.len() >= MOST_VALUES);
            crowded.extend(full.map(|(element, _)| element.clone()));
            out.add(&test)?;
            out.add_all(&trace.map(|trace| SealedTrace::new(trace, &open)))?;
        }
        let bounded = self.bounded(&crowded);
        out.add_all(&bounded)?;
        Ok([notices, bounded].concat())
    }

    /// Says which elements of the user's own domains took more values than were kept.
    fn bounded(&self, crowded: &BTreeSet<ElementId>) -> Vec<Notice> {
        let is_crowded =
            |it: &&DomainElement| it.domain.as_str() != "call" && crowded.contains(&it.id);
        let message = format!(
            "it takes too many distinct values, so only the first {MOST_VALUES} in each statement of a test are kept; coarsen it in the query"
        );
        let notice = |it: &DomainElement| Notice {
            kind: NoticeKind::Other,
            subject: it.id.to_string(),
            message: message.clone(),
        };
        self.open.iter().filter(is_crowded).map(notice).collect()
    }

    /// Runs batches, each given with its module, in that order and in one JVM for each module. A
    /// test that did not start or end has an empty trace.
    pub fn run(&self, batches: &[(String, Batch)]) -> Result<Vec<(Test, Trace)>> {
        let sandbox = self.sandbox.duplicate()?;
        let mut trials = Trials::new(&self.jdk, &self.sandbox, &sandbox, &self.probed.options());
        let mut runs = Vec::new();
        for (module, batch) in batches {
            let tests = trials.run(Isolation::Jvm, module, batch)?.tests;
            if tests.iter().any(|observed| observed.test.outcome.is_failure()) {
                // What a failed test did not clean up must not fail the next batch.
                trials.begin(&[])?;
            }
            for observed in tests {
                let (test, trace) = self.probed.decode(observed)?;
                let empty = Trace { test: test.id.clone(), constituents: Vec::new() };
                runs.push((test, trace.unwrap_or(empty)));
            }
        }
        Ok(runs)
    }
}

/// The same notices in the same order, however the work was shared out.
pub fn in_order(mut notices: Vec<Notice>) -> Vec<Notice> {
    notices
        .sort_by_cached_key(|notice| (notice.kind, notice.subject.clone(), notice.message.clone()));
    notices.dedup();
    notices
}

fn no_tests(project: &Project, notices: &[Notice]) -> Error {
    let setup = Setup::of(project);
    let idle = setup.modules().find_map(|module| module.idle.clone());
    let cause = if notices.iter().any(|notice| notice.kind == NoticeKind::OtherFramework) {
        "its tests belong to another framework"
    } else if project.modules.iter().all(|module| module.test.sources.is_empty()) {
        "it has no test sources; write some, or name their folder with --classpath and --test-source"
    } else if project.modules.iter().all(|module| setup.framework(module).is_none()) {
        idle.as_deref().unwrap_or("JUnit is not on its test class path")
    } else {
        "no test class matches its includes, excludes and groups; see --include-tests of bt-instrument"
    };
    Error::project(format!("{} has no JUnit tests to run: {cause}", project.root.display()))
}
