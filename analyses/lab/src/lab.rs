//! A compiled project, and JVMs to run its tests in.

use crate::{
    Files, Probed, Run, Settings, Subject, Traced,
    bench::{
        Bench, IsolationLevel, batch, fails_to_initialise, loses_jvm, same_class, set_by_fragment,
        thrown,
    },
};
use bt_host::{Progress, note};
use bt_jvm::{
    Batch, Changes, Compiler, JavaSources, Jdk, Overlay, Sandbox, TimeLimit, TrialOptions, Trials,
    java_sources,
};
use bt_model::{Detail, Model};
use bt_reuse::Recall;
use bt_stream::{
    Result,
    records::{Notice, NoticeKind, Outcome, Test, TestId},
};
use std::{
    collections::{BTreeMap, HashMap},
    path::PathBuf,
    time::{Duration, Instant},
};

const RUNTIME: JavaSources =
    java_sources!("btlab": Action, Exceptions, Fragment, Lab, LabSwitches, Seen, Watch);

/// The runs of a quicker suite are over before the optimising JIT would pay.
const WORTH_OPTIMISING: Duration = Duration::from_secs(5);

/// Switches make methods long. The JIT is to compile them all the same, and not to dwell on them.
const OPTIMISING: [&str; 5] = [
    "-XX:+IgnoreUnrecognizedVMOptions",
    "-XX:-DontCompileHugeMethods",
    "-XX:FreqInlineSize=40",
    "-XX:LoopOptsCount=5",
    "-XX:-LoopUnswitching",
];

pub struct Lab<'a> {
    pub(crate) subject: &'a Subject<'a>,
    pub(crate) compiler: Compiler<'a>,
    pub(crate) runtime: PathBuf,
    /// Where the classes are compiled. No test runs here.
    pub(crate) pristine: &'a Sandbox,
    pub(crate) bench: Bench<'a>,
    /// For each test, the cheapest level at which it behaves as it did when traced.
    levels: HashMap<TestId, IsolationLevel>,
    /// The time that the trials of a test may take, and the layers with which it was timed.
    allowances: HashMap<TestId, (Duration, Vec<Overlay>)>,
    notices: Vec<Notice>,
}

impl Lab<'_> {
    /// Compiles the project with `probed` in place of its own files, and lends the lab to `work`.
    /// `java` is the analysis's part of the package `btlab`, which those files may call.
    pub fn with<T>(
        subject: &Subject,
        java: JavaSources,
        probed: Files,
        work: impl FnOnce(&mut Lab) -> Result<T>,
    ) -> Result<(T, Vec<Notice>)> {
        let probe = |_| Ok(((), Probed { switched: probed, marked: Files::new() }));
        Lab::open(subject, java, None, probe, |lab, _, ()| work(lab))
    }

    /// Compiles the files that `probe` makes, given the model in this `detail` or an empty one.
    /// `work` gets a second bench, whose JVMs are apart from the lab's.
    pub(crate) fn open<P, T>(
        subject: &Subject,
        java: JavaSources,
        detail: Option<Detail>,
        probe: impl FnOnce(Model) -> Result<(P, Probed)>,
        work: impl FnOnce(&mut Lab, Bench, P) -> Result<T>,
    ) -> Result<(T, Vec<Notice>)> {
        let compiling = Progress::waiting("compiling");
        let jdk = Jdk::of(&subject.project)?;
        let pristine = Sandbox::new(&subject.project)?;
        let (model, mut compiler) = match detail {
            Some(detail) => Model::with_compiler(&jdk, &pristine, detail)?,
            None => (Model::default(), Compiler::start(&jdk, &pristine, None)?),
        };
        let (prepared, Probed { switched: probed, marked: mut fallback }) = probe(model)?;
        let runtime = jdk.build_runtime(&[RUNTIME, java].concat())?;
        let mut changes = Changes { replaced: probed, classpath: vec![runtime.clone()] };
        // Each analysis has its own runtime and probes.
        let memo = format!(
            "lab-{}",
            Vec::from_iter(java.iter().flat_map(|it| it.0.rsplit('/').next())).concat()
        );
        let recall = (memo.as_str(), &Recall::default());
        let mut dropped =
            bt_reuse::compile((&jdk, &mut compiler), &changes, recall, false)??.dropped;
        fallback.retain(|file, _| dropped.contains_key(file));
        let mut plainer = BTreeMap::new();
        if !fallback.is_empty() {
            changes.replaced.extend(fallback);
            plainer = std::mem::replace(&mut dropped, compiler.compile(&changes)??);
            plainer.retain(|file, _| !dropped.contains_key(file));
        }
        let sandbox = pristine.duplicate()?;
        drop(compiling);
        let mut jvm = vec!["-XX:+UseSerialGC".to_owned()];
        let suite_time = subject.tests.iter().map(|it| it.test.duration_ms).sum();
        if Duration::from_millis(suite_time) < WORTH_OPTIMISING {
            jvm.push("-XX:TieredStopAtLevel=1".to_owned());
        } else {
            jvm.extend(OPTIMISING.map(String::from));
        }
        let options = TrialOptions::hooked(runtime.clone(), "btlab.Lab", jvm);
        let bench = || Bench::new(subject, Trials::new(&jdk, &pristine, &sandbox, &options));
        let mut lab = Lab {
            subject,
            compiler,
            runtime: runtime.clone(),
            pristine: &pristine,
            bench: bench(),
            levels: HashMap::new(),
            allowances: HashMap::new(),
            notices: Vec::new(),
        };
        for (file, error) in plainer {
            let message =
                format!("no change is tried in it, as its switches do not compile: {error}");
            lab.notice(NoticeKind::Unprobed, &file, message);
        }
        for (file, error) in dropped {
            let message = format!("it is left out, as its probes do not compile: {error}");
            lab.notice(NoticeKind::Unprobed, &file, message);
        }
        let answer = work(&mut lab, bench(), prepared)?;
        if let Some(notice) = bt_project::notice_of_edit(&subject.project) {
            bt_host::warn(format_args!("{}: {}", notice.subject, notice.message));
            lab.notices.push(notice);
        }
        Ok((answer, std::mem::take(&mut lab.notices)))
    }

    /// Tells the user, once, of something that the analysis has to do without.
    pub fn notice(&mut self, kind: NoticeKind, subject: &str, message: String) {
        let notice = Notice { kind, subject: subject.to_owned(), message };
        if !self.notices.contains(&notice) {
            note(format_args!("{}: {}", notice.subject, notice.message));
            self.notices.push(notice);
        }
    }

    /// Runs a test by itself and undisturbed, and settles how its trials are run. There is no
    /// answer if it does not end as it did when traced, so that no trial of it would mean anything.
    pub fn baseline(&mut self, traced: &Traced, layers: &[Overlay]) -> Result<Option<Run>> {
        let test = &traced.test;
        loop {
            let run = self.time(test, layers)?;
            if ending(&run.test) == ending(test) {
                return Ok(Some(run));
            } else if !self.raise_isolation(test) {
                let message = "it is not used, as it ends differently when run again".to_owned();
                self.notice(NoticeKind::Flaky, test.id.as_str(), message);
                return Ok(None);
            }
        }
    }

    /// As [`Lab::baseline`], for a failing test. One that fails in other words by itself, and as it
    /// was traced after the earlier tests of its class, is run after those from now on.
    pub fn repeats_failure(&mut self, traced: &Traced) -> Result<bool> {
        let test = &traced.test;
        let Some(run) = self.baseline(traced, &[])? else { return Ok(false) };
        if run.test.failure != test.failure
            && !fails_to_initialise(test)
            && !self.needs_earlier_tests(test)
        {
            let level = self.levels.insert(test.id.clone(), IsolationLevel::NewJvm);
            if self.time(test, &[])?.test.failure != test.failure {
                self.levels.insert(test.id.clone(), level.unwrap_or_default());
            }
        }
        Ok(true)
    }

    pub fn needs_earlier_tests(&self, test: &Test) -> bool {
        self.levels.get(&test.id) == Some(&IsolationLevel::NewJvm)
    }

    /// Runs a test at the next level of isolation from now on. Returns false if there is none.
    pub fn raise_isolation(&mut self, test: &Test) -> bool {
        let level = self.levels.entry(test.id.clone()).or_default();
        let before = *level;
        *level = if before == IsolationLevel::Reloaded {
            IsolationLevel::Kept
        } else {
            IsolationLevel::NewJvm
        };
        self.allowances.remove(&test.id);
        *level != before
    }

    /// Runs one test, on untouched files.
    pub fn trial(&mut self, test: &Test, layers: &[Overlay], settings: &Settings) -> Result<Run> {
        let run = self.once(test, layers, settings)?;
        let hung = run.test.outcome == Outcome::TimedOut;
        if let Some((allowed, untouched)) = self.allowances.get(&test.id).filter(|_| hung).cloned()
        {
            // The machine may have become busy since the test was timed.
            self.time(test, &untouched)?;
            if self.allowances[&test.id].0 > allowed * 3 / 2 {
                return self.once(test, layers, settings);
            }
        }
        Ok(run)
    }

    /// Tampering often makes a test hang, so its trials get little more time than it needs.
    fn time(&mut self, test: &Test, layers: &[Overlay]) -> Result<Run> {
        self.allowances.remove(&test.id);
        let start = Instant::now();
        let run = self.once(test, layers, &Settings::new())?;
        let allowed = TimeLimit::Rehearsed(start.elapsed()).duration();
        self.allowances.insert(test.id.clone(), (allowed, layers.to_vec()));
        Ok(run)
    }

    fn once(&mut self, test: &Test, layers: &[Overlay], settings: &Settings) -> Result<Run> {
        let level = self.levels.get(&test.id).copied().unwrap_or_default();
        let mut tests = vec![test];
        if level == IsolationLevel::NewJvm {
            let earlier = self.subject.tests.iter().map(|traced| &traced.test);
            // Settings apply by the method's name, so other runs of that method are left out.
            tests.extend(earlier.take_while(|other| other.id != test.id).filter(|other| {
                same_class(other, test) && other.name != test.name && !loses_jvm(other)
            }));
        }
        let mut batch = batch(&tests, as_traced);
        batch.timeout =
            self.allowances.get(&test.id).map_or(batch.timeout, |(allowed, _)| *allowed);
        set_by_fragment(&mut batch, test, "in", settings);
        self.bench.begin(layers)?;
        let is_used = level == IsolationLevel::Kept && self.bench.trials.keeps(layers);
        let run = self.bench.single(level, test, &batch)?;
        if is_used && ending(&run.test) != ending(test) {
            // The state of earlier trials may be the cause, so the run is repeated in a new JVM.
            self.bench.trials.stop_kept();
            return self.once(test, layers, settings);
        }
        Ok(run)
    }

    /// Runs the traced test classes as the build tool would, until `take` returns false for a run.
    pub fn whole_suite(&mut self, layers: &[Overlay], take: impl FnMut(Run) -> bool) -> Result<()> {
        self.bench.trials.stop_kept();
        self.bench.begin(layers)?;
        let whole = |class: &[&Test]| Some(Batch { only: Vec::new(), ..batch(class, as_traced) });
        self.bench.whole_suite(
            self.subject.budget().end_of_part(1),
            IsolationLevel::NewJvm,
            whole,
            take,
        )?;
        self.bench.begin(&[])
    }
}

fn ending(test: &Test) -> (Outcome, Option<&str>) {
    // Only the first test to meet a failing initialiser gets its exception.
    (test.outcome, thrown(test).filter(|_| !fails_to_initialise(test)))
}

pub(crate) fn as_traced(longest: Duration) -> Duration {
    TimeLimit::Traced(longest).duration()
}
