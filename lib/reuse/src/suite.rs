//! Running the test classes that an edit affects, and taking the others from the last run.

use crate::{
    Compilation, Recall,
    edits::{Edits, Snapshot},
    footprint::{Footprint, State},
    schedule::{Arrears, Ledger, Turn, plan},
    surroundings::variables,
    tracking::Tracking,
    tree_watch::TreeWatch,
};
use bt_host::{Memo, Progress};
use bt_jvm::{Batch, Jdk, Observed, RunOptions, Runner, Runners, Sandbox};
use bt_stream::{
    Result,
    records::{Notice, Outcome, Test, Trace},
};
use serde::{Deserialize, Serialize};
use std::{collections::BTreeMap, path::Path, time::Duration};

/// A run starts again if a class turns out to need one that was left out. The last time, all run.
const ATTEMPTS: usize = 3;
const QUICK: Duration = Duration::from_secs(1);

/// A test, with its trace if it started and ended.
pub type TracedTest = (Test, Option<Trace>);

pub struct SuiteRequest<'a> {
    pub jdk: &'a Jdk,
    pub sandbox: &'a Sandbox,
    pub compilation: &'a Compilation,
    pub options: &'a RunOptions,
    /// The limit for one test.
    pub timeout: Duration,
    /// See [`Runner::hurry_after_a_hang`].
    pub hurries: bool,
    /// The name of the memo, and what the traces depend on beside the project.
    pub memo: (&'a str, &'a str),
    /// For each source, what the ids of its probes depend on beside its text.
    pub labels: &'a BTreeMap<String, String>,
    pub decode: &'a dyn Fn(Observed) -> Result<TracedTest>,
}

#[derive(Default)]
#[non_exhaustive]
pub struct SuiteRun {
    pub tests: Vec<TracedTest>,
    pub notices: Vec<Notice>,
    /// How many of the tests did not run again.
    pub reused: usize,
}

/// What the memo holds.
#[derive(Serialize, Deserialize)]
struct History {
    snapshot: Snapshot,
    classes: Vec<ClassRun>,
}

#[derive(Serialize, Deserialize)]
struct ClassRun {
    module: String,
    name: String,
    tests: Vec<TracedTest>,
    notices: Vec<Notice>,
    /// Absent if bt has lost track, as it does when the JVM ends. Such a run is not saved.
    footprint: Option<Footprint>,
}

/// A class's module, by its place in the build, and its name. Classes run in this order.
type Key = (usize, String);

struct Session<'a> {
    request: &'a SuiteRequest<'a>,
    tracking: &'a Tracking,
    snapshot: &'a Snapshot,
    edits: Edits,
    earlier: BTreeMap<Key, ClassRun>,
    /// What the classes that ran in earlier attempts did.
    learnt: BTreeMap<Key, Footprint>,
}

enum Attempt {
    /// Each class with its run, unless the earlier one holds, and the notices of the listing.
    Done(Vec<(Key, Option<ClassRun>)>, Vec<Notice>),
    Again,
    Unwatched,
}

/// Gives what [`bt_jvm::run_suite`] would in one JVM. There is no answer if bt cannot tell what the
/// tests of this project depend on, and then none has run.
pub fn run_suite(request: &SuiteRequest, recall: &Recall) -> Result<Option<SuiteRun>> {
    let SuiteRequest { sandbox, compilation, timeout, memo: (name, key), .. } = *request;
    let project = sandbox.project();
    let is_test =
        |path: &str| project.modules.iter().any(|it| Path::new(path).starts_with(&it.test.output));
    let Some(tracking) = Tracking::of(compilation, is_test) else { return Ok(None) };
    let snapshot = Snapshot::take(sandbox.root(), compilation, request.labels.clone())?;
    let key = format!("{:?}", (&compilation.surroundings, variables(), timeout, key));
    let memo = Memo::new(&project.root, &format!("{name}-tests"), &key)?;
    let history = (!recall.fresh).then(|| serde_json::from_slice::<History>(&memo.load()?).ok());
    let known = history.flatten().and_then(|it| Some((snapshot.since(&it.snapshot)?, it.classes)));
    let (edits, classes) = known.unwrap_or_default();
    let earlier = classes.into_iter().map(|it| (request.key(&it.module, &it.name), it)).collect();
    let mut session = Session {
        request,
        tracking: &tracking,
        snapshot: &snapshot,
        edits,
        earlier,
        learnt: BTreeMap::new(),
    };
    let mut attempts = 0;
    let (runs, notices) = loop {
        attempts += 1;
        if attempts == ATTEMPTS {
            session.earlier.clear();
        }
        match session.attempt()? {
            Attempt::Done(runs, notices) => break (runs, notices),
            Attempt::Again => {}
            Attempt::Unwatched => return Ok(None),
        }
    };
    let (mut whole, mut classes) = (SuiteRun { notices, ..SuiteRun::default() }, Vec::new());
    for (key, run) in runs {
        let reused = || session.earlier.remove(&key).inspect(|it| whole.reused += it.tests.len());
        classes.extend(run.or_else(reused));
    }
    let history = History { snapshot, classes };
    if history.classes.iter().all(|class| class.footprint.is_some()) {
        serde_json::to_vec(&history).into_iter().for_each(|bytes| memo.save(bytes));
    }
    for class in history.classes {
        whole.tests.extend(class.tests);
        whole.notices.extend(class.notices);
    }
    Ok(Some(whole))
}

impl SuiteRequest<'_> {
    fn key(&self, module: &str, class: &str) -> Key {
        let modules = &self.sandbox.project().modules;
        (modules.iter().take_while(|it| it.name != module).count(), class.to_owned())
    }
}

impl Session<'_> {
    fn attempt(&mut self) -> Result<Attempt> {
        let SuiteRequest { jdk, timeout, .. } = *self.request;
        let sandbox = self.request.sandbox.duplicate()?;
        let options = self.tracking.install(jdk, &sandbox, self.request.options)?;
        let Some(mut watch) = TreeWatch::start(sandbox.root(), self.snapshot) else {
            return Ok(Attempt::Unwatched);
        };
        let mut runners = Runners::new(jdk, &sandbox, options);
        let (listed, notices) = runners.classes()?;
        // A footprint does not show which annotations of other classes would now tie them to this one.
        if runners.any_has_companions() {
            return Ok(Attempt::Unwatched);
        }
        let (keys, turns) = self.turns(listed.iter().map(|it| (&it.module, &it.name)));
        let planned = plan(&turns, &self.edits);
        let progress = Progress::counting("running test classes", listed.len());
        let (mut ledger, mut arrears, mut runs) =
            (Ledger::new(&self.edits), Arrears::default(), Vec::new());
        let mut has_lost_track = false;
        for ((key, turn), is_planned) in keys.into_iter().zip(&turns).zip(planned) {
            let is_affected = ledger.affects(turn) || has_lost_track;
            let Some(expected) = &turn.expected else {
                ledger.enter(turn, None, true);
                continue;
            };
            progress.advance();
            if let Some(earlier) = turn.earlier.as_ref().filter(|_| !is_affected && !is_planned) {
                ledger.enter(turn, Some(earlier), false);
                arrears.leave_out(&turn.module, earlier);
                runs.push((key, None));
                continue;
            }
            self.learnt.insert(key.clone(), expected.clone());
            runners.keep_only(&turn.module);
            let runner = runners.of(&turn.module)?;
            let due = arrears.uninitialised.drain(..).filter(|(module, _)| *module == turn.module);
            let due = Vec::from_iter(due.map(|(_, class)| class));
            if expected.reads_any(&arrears.missing)
                || !due.is_empty() && !runner.initialise(&due, timeout)?
            {
                return Ok(Attempt::Again);
            }
            watch.pass_over();
            let run = self.run_class(runner, (&turn.module, &key.1), &mut watch)?;
            // A class of which nothing is known may have read anything.
            let unknown = Footprint { reads_all: true, ..expected.clone() };
            let footprint = run.footprint.as_ref().unwrap_or(&unknown);
            self.learnt.insert(key.clone(), footprint.clone());
            if footprint.reads_any(&arrears.missing) {
                return Ok(Attempt::Again);
            }
            let ends_alike =
                self.earlier.get(&key).is_some_and(|it| it.outcomes().eq(run.outcomes()));
            ledger.enter(turn, Some(footprint), is_affected || !ends_alike);
            has_lost_track |= run.footprint.is_none();
            runs.push((key, Some(run)));
        }
        Ok(Attempt::Done(runs, notices))
    }

    /// The classes of this run and of the last, in order.
    fn turns<'c>(
        &self,
        listed: impl Iterator<Item = (&'c String, &'c String)>,
    ) -> (Vec<Key>, Vec<Turn>) {
        let gone = |(key, run): (&Key, &ClassRun)| {
            let is_forced = run.is_in_doubt();
            (
                key.clone(),
                Turn {
                    module: run.module.clone(),
                    earlier: run.footprint.clone(),
                    expected: None,
                    is_forced,
                },
            )
        };
        let mut turns = BTreeMap::from_iter(self.earlier.iter().map(gone));
        for (module, name) in listed {
            let key = self.request.key(module, name);
            let learnt = self.learnt.get(&key);
            let turn = turns.entry(key).or_insert_with(|| Turn {
                module: module.clone(),
                earlier: None,
                expected: None,
                is_forced: true,
            });
            turn.is_forced |= learnt.is_some();
            turn.expected = Some(
                learnt
                    .or(turn.earlier.as_ref())
                    .map_or_else(|| Footprint::least(module), Clone::clone),
            );
        }
        turns.into_iter().unzip()
    }

    fn run_class(
        &self,
        runner: &mut Runner,
        (module, name): (&str, &str),
        watch: &mut TreeWatch,
    ) -> Result<ClassRun> {
        if self.request.hurries {
            runner.hurry_after_a_hang();
        }
        let report = runner.run(&Batch::whole(name, self.request.timeout))?;
        let ends_jvm = |Observed { test, .. }: &Observed| {
            matches!(test.outcome, Outcome::TimedOut | Outcome::Crashed)
                || test.failure.as_ref().is_some_and(|it| it.contains("OutOfMemoryError"))
        };
        let reported = report.outside.filter(|_| !report.tests.iter().any(ends_jvm));
        let used = reported.and_then(|it| self.tracking.footprint(module, name, &it));
        let is_forked = self.request.sandbox.module(module)?.run.fork_per_class;
        let footprint = used.zip(watch.take()).map(|(mut footprint, (opened, has_written))| {
            footprint.opened = opened;
            footprint.writes.extend(has_written.then(State::files));
            footprint.writes.extend(runner.has_left_threads().then(|| State::jdk(module)));
            if is_forked {
                footprint.forget_memory();
            }
            footprint
        });
        let tests = report.tests.into_iter().map(self.request.decode).collect::<Result<_>>()?;
        Ok(ClassRun {
            module: module.to_owned(),
            name: name.to_owned(),
            tests,
            notices: report.notices,
            footprint,
        })
    }
}

impl ClassRun {
    /// A failure may be chance, or have its cause outside the project. It is taken on trust only
    /// where running it again is slow, and nothing points outside.
    fn is_in_doubt(&self) -> bool {
        let time = Duration::from_millis(self.tests.iter().map(|(test, _)| test.duration_ms).sum());
        let reaches_out = |it: &Footprint| it.reads.contains(&State::libraries(&self.module));
        self.outcomes().any(Outcome::is_failure)
            && (time < QUICK || self.footprint.as_ref().is_none_or(reaches_out))
    }

    fn outcomes(&self) -> impl Iterator<Item = Outcome> {
        self.tests.iter().map(|(test, _)| test.outcome)
    }
}
