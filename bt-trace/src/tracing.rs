//! From probed sources to `test` and `trace` records.

use crate::Args;
use bt_host::Progress;
use bt_jvm::{
    Batch, Changes, Compiler, Jdk, Observed, Rejected, RunOptions, Runners, Sandbox, Sets, Setup,
    Shard, SuiteOptions, Watcher, run_suite,
};
use bt_probes::{Probes, Variant};
use bt_stream::{
    Error, IoContext, Result, Sink, Stream,
    records::{Notice, NoticeKind, Project, Scope, Test, Trace, Tracing},
};
use std::{fs, path::PathBuf, time::Duration};

const SCOPES: Watcher =
    Watcher { sources: bt_probes::SCOPES, class: "btscope.Scopes", sets: Sets::Test };

/// A project compiled with its probes.
pub struct Compiled {
    args: Args,
    jdk: Jdk,
    sandbox: Sandbox,
    probes: Probes,
    runtime: PathBuf,
    scopes: Vec<Scope>,
    unprobed: Vec<Notice>,
}

/// Compiles what bt-instrument described. A file whose probes do not compile is used as it is.
pub fn compile(args: &Args, input: &Stream) -> Result<Result<Compiled, Rejected>> {
    let project: Project = input.require("bt-instrument")?;
    bt_project::check_fresh(&project)?;
    let variant = if args.keep_going { Variant::KeepGoing } else { Variant::Plain };
    let probes = Probes::load(input)?.with_variant(variant);
    let jdk = Jdk::of(&project)?;
    let _progress = Progress::waiting("compiling");
    let sandbox = Sandbox::new(&project)?;
    let mut compiler = Compiler::start(&jdk, &sandbox, Some(SCOPES))?;
    let runtime = jdk.build_runtime(bt_probes::RUNTIME)?;
    let mut changes = Changes { classpath: vec![runtime.clone()], ..Changes::default() };
    for module in &project.modules {
        for source in module.main.written().chain(module.test.written()) {
            if let Some(probed) = probes.source(&source.path) {
                changes
                    .replaced
                    .insert(source.path.clone(), fs::read(&probed).doing("read", &probed)?);
            }
        }
    }
    let dropped = match compiler.compile(&changes)? {
        Ok(dropped) => dropped,
        Err(rejected) => return Ok(Err(rejected)),
    };
    let scopes =
        compiler.watched()?.map(|file| probes.scopes(&file)).transpose()?.unwrap_or_default();
    drop(compiler);
    let notice = |(subject, error)| Notice {
        kind: NoticeKind::Unprobed,
        subject,
        message: format!("it is used without probes, which do not compile: {error}"),
    };
    let unprobed = dropped.into_iter().map(notice).collect();
    Ok(Ok(Compiled { args: args.clone(), jdk, sandbox, probes, runtime, scopes, unprobed }))
}

impl Compiled {
    /// Runs the tests, and adds all the records of the stage. Gives the notices among them.
    pub fn trace(&self, out: &mut Sink) -> Result<Vec<Notice>> {
        let args = &self.args;
        let options = SuiteOptions {
            run: self.run_options(),
            jobs: args.jobs,
            shard: args.shard.unwrap_or(Shard::WHOLE),
            timeout: Duration::from_secs(args.timeout),
        };
        let report = run_suite(&self.jdk, &self.sandbox, &options)?;
        if report.tests.is_empty() && options.shard == Shard::WHOLE {
            return Err(no_tests(self.sandbox.project(), &report.notices));
        }
        let notices = in_order([self.unprobed.clone(), report.notices].concat());
        out.add(&Tracing {
            shard: args.shard.map(|shard| shard.to_string()),
            keep_going: args.keep_going,
        })?;
        out.add_all(&self.scopes)?;
        out.add_all(&notices)?;
        for observed in report.tests {
            let (test, trace) = self.decode(observed)?;
            out.add(&test)?;
            out.add_all(&trace)?;
        }
        Ok(notices)
    }

    /// Runs batches, each given with its module, in that order and in one JVM for each module. A
    /// test that did not start or end has an empty trace.
    pub fn run(&self, batches: &[(String, Batch)]) -> Result<Vec<(Test, Trace)>> {
        let mut runners = Runners::new(&self.jdk, &self.sandbox, self.run_options());
        let mut runs = Vec::new();
        for (module, batch) in batches {
            let tests = runners.of(module)?.run(batch)?.tests;
            if tests.iter().any(|observed| observed.test.outcome.is_failure()) {
                // What a failed test did not clean up must not fail the next batch.
                runners.reset(&[]);
            }
            for observed in tests {
                let (test, trace) = self.decode(observed)?;
                let empty = Trace { test: test.id.clone(), constituents: Vec::new() };
                runs.push((test, trace.unwrap_or(empty)));
            }
        }
        Ok(runs)
    }

    fn run_options(&self) -> RunOptions {
        RunOptions {
            boot: vec![self.runtime.clone()],
            jvm: self.probes.jvm_options(),
            hook: Some("btprobe.Recorder".to_owned()),
            ..RunOptions::default()
        }
    }

    fn decode(&self, Observed { test, observation }: Observed) -> Result<(Test, Option<Trace>)> {
        let Some(raw) = observation else { return Ok((test, None)) };
        let (method, constituents) = self.probes.decode(&raw)?;
        let trace = Trace { test: test.id.clone(), constituents };
        Ok((Test { method, ..test }, Some(trace)))
    }
}

/// The same notices in the same order, however the work was shared out.
pub(crate) fn in_order(mut notices: Vec<Notice>) -> Vec<Notice> {
    notices
        .sort_by_cached_key(|notice| (notice.kind, notice.subject.clone(), notice.message.clone()));
    notices.dedup();
    notices
}

fn no_tests(project: &Project, notices: &[Notice]) -> Error {
    let idle = Setup::of(project).modules().find_map(|module| module.idle.clone());
    let cause = if notices.iter().any(|notice| notice.kind == NoticeKind::OtherFramework) {
        "its tests belong to another framework"
    } else if project.modules.iter().all(|module| module.test.sources.is_empty()) {
        "it has no test sources; write some, or name their folder with --classpath and --test-source"
    } else if project.modules.iter().all(|module| module.run.launcher.is_none()) {
        idle.as_deref().unwrap_or("JUnit is not on its test class path")
    } else {
        "no test class matches its includes, excludes and groups; see --include-tests of bt-instrument"
    };
    Error::project(format!("{} has no JUnit tests to run: {cause}", project.root.display()))
}
