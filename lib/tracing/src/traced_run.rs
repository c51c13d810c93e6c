//! From probed sources to `test` and `trace` records.

use crate::{ProbeRequest, Probed, purity::SealedTrace};
use bt_host::{Progress, note};
use bt_java::FileNames;
use bt_jvm::{
    Batch, Compiler, Isolation, Jdk, Rejected, Sandbox, Sets, Setup, Shard, SuiteOptions, Trials,
    Watcher, run_suite,
};
use bt_probes::{Probes, Variant};
use bt_reuse::{Compilation, Recall, SuiteRequest, SuiteRun};
use bt_stream::{
    Error, Result, Sink, Stream,
    records::{
        DomainElement, ElementId, Method, MethodScope, Notice, NoticeKind, Project, Test, Trace,
        Tracing,
    },
};
use std::{
    collections::{BTreeMap, BTreeSet, HashSet},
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
    /// Tests that hang cut the run short. This holds only where a trace can be reused.
    pub hurries: bool,
    pub recall: Recall,
}

impl TraceOptions {
    /// The whole suite in one JVM, as it is written, and nothing of it taken from an earlier run.
    pub fn new(timeout: Duration) -> TraceOptions {
        let recall = Recall::new(true);
        TraceOptions { jobs: 1, shard: None, keep_going: false, timeout, hurries: false, recall }
    }

    fn memo(&self) -> &'static str {
        if self.keep_going { "keep-going" } else { "trace" }
    }
}

/// A project compiled with its probes.
pub struct TracedRun {
    options: TraceOptions,
    jdk: Jdk,
    sandbox: Sandbox,
    probed: Probed,
    compilation: Compilation,
    /// See [`SuiteRequest::labels`].
    labels: BTreeMap<String, String>,
    /// What was asked of bt-instrument.
    request: String,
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
        let (changes, memo) = (probed.changes(files)?, (options.memo(), &options.recall));
        let mut compilation = match bt_reuse::compile((&jdk, &mut compiler), &changes, memo, true)?
        {
            Ok(compilation) => compilation,
            Err(rejected) => return Ok(Err(rejected)),
        };
        let scopes = probed.probes.scopes_of(compilation.watched().map(|(_, line)| line))?;
        drop(compiler);
        let notice = |(subject, error)| Notice {
            kind: NoticeKind::Unprobed,
            subject,
            message: format!("it is used without probes, which do not compile: {error}"),
        };
        let unprobed = std::mem::take(&mut compilation.dropped).into_iter().map(notice).collect();
        let request = ProbeRequest::of(input)?;
        let domains = request.open_domains();
        let mut open: Vec<DomainElement> =
            if domains.is_empty() { Vec::new() } else { input.all()? };
        open.retain(|element| domains.contains(&element.domain.as_str()));
        let (labels, request) = (labels(&project, input)?, format!("{request:?}"));
        Ok(Ok(TracedRun {
            options,
            jdk,
            sandbox,
            probed,
            compilation,
            labels,
            request,
            scopes,
            unprobed,
            open,
        }))
    }

    /// Runs the tests, and adds all the records of the stage. Gives the notices among them.
    pub fn trace(&self, out: &mut Sink) -> Result<Vec<Notice>> {
        let TraceOptions { shard, keep_going, .. } = self.options;
        let report = self.run_suite()?;
        if report.tests.is_empty() && shard.is_none_or(|shard| shard == Shard::WHOLE) {
            return Err(no_tests(self.sandbox.project(), &report.notices));
        }
        let notices = in_order([self.unprobed.clone(), report.notices].concat());
        out.add(&Tracing { shard: shard.map(|shard| shard.to_string()), keep_going })?;
        out.add_all(&self.scopes)?;
        out.add_all(&notices)?;
        let open = HashSet::from_iter(self.open.iter().map(|element| element.id.clone()));
        let mut crowded = BTreeSet::new();
        for (test, trace) in report.tests {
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

    fn run_suite(&self) -> Result<SuiteRun> {
        let TraceOptions { jobs, shard, timeout, .. } = self.options;
        let run = self.probed.options().for_jvm(Isolation::Jvm);
        let decode = |observed| self.probed.decode(observed);
        let request = SuiteRequest {
            jdk: &self.jdk,
            sandbox: &self.sandbox,
            compilation: &self.compilation,
            options: &run,
            timeout,
            hurries: self.options.hurries,
            memo: (self.options.memo(), &self.request),
            labels: &self.labels,
            decode: &decode,
        };
        // With several JVMs, a new class changes which of the others meet.
        if (jobs, shard) == (1, None)
            && let Some(whole) = bt_reuse::run_suite(&request, &self.options.recall)?
        {
            let (reused, all) = (whole.reused, whole.tests.len());
            if reused > 0 {
                note(format_args!(
                    "reused {reused} of {all} tests from the last trace; --fresh runs them all"
                ));
            }
            return Ok(whole);
        }
        let options = SuiteOptions { run, jobs, shard: shard.unwrap_or(Shard::WHOLE), timeout };
        let (report, mut whole) =
            (run_suite(&self.jdk, &self.sandbox, &options)?, SuiteRun::default());
        whole.tests = report.tests.into_iter().map(decode).collect::<Result<_>>()?;
        whole.notices = report.notices;
        Ok(whole)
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

/// The short name of a file, and the ids of its methods, depend on the other files.
fn labels(project: &Project, input: &Stream) -> Result<BTreeMap<String, String>> {
    let (names, files) =
        (FileNames::of(project), project.source_sets().flat_map(|set| set.written()));
    let mut labels =
        BTreeMap::from_iter(files.map(|it| (it.path.clone(), names.short(&it.path).to_owned())));
    for Method { file, id, .. } in input.all()? {
        labels.entry(file).or_default().push_str(id.as_str());
    }
    Ok(labels)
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
        "its tests belong to a framework that the build does not choose, or that bt does not know"
    } else if project.modules.iter().all(|module| module.test.sources.is_empty()) {
        "it has no test sources; write some, or name their folder with --classpath and --test-source"
    } else if project.modules.iter().all(|module| setup.framework(module).is_none()) {
        idle.as_deref()
            .unwrap_or("neither JUnit nor TestNG 6.14 or newer is on its test class path")
    } else {
        "no test class matches its includes, excludes and groups; see --include-tests of bt-instrument"
    };
    Error::project(format!(
        "{} has no JUnit or TestNG tests to run: {cause}",
        project.root.display()
    ))
}
