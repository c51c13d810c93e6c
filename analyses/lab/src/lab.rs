//! A compiled project, and JVMs to run its tests in.

use crate::{Run, Settings, Subject, Traced};
use bt_host::{Progress, note};
use bt_jvm::{
    Batch, Changes, Compiler, Isolation, JavaSources, Jdk, Overlay, Report, Sandbox, TimeLimit,
    TrialOptions, Trials, java_sources,
};
use bt_stream::{
    Result,
    records::{Notice, NoticeKind, Outcome, Test, TestId},
};
use std::{
    collections::{BTreeMap, HashMap},
    path::PathBuf,
    time::{Duration, Instant},
};

const RUNTIME: JavaSources = java_sources!("btlab": Lab, Fragment);

/// The contents of source files, by their paths in the project.
pub type Files = BTreeMap<String, Vec<u8>>;

/// How a test is run: in the cheapest of these ways in which it behaves as it did when traced.
#[derive(Clone, Copy, Default, PartialEq)]
enum Way {
    /// On newly loaded classes of the project, with the libraries kept warm.
    #[default]
    Reloaded,
    /// On classes that stay loaded, since some mocking libraries remember classes by name. A run
    /// that ends otherwise than the traced one is repeated in a new JVM.
    Kept,
    /// In a new JVM, after the earlier tests of its class.
    InOrder,
}

pub struct Lab<'a> {
    pub(crate) subject: &'a Subject<'a>,
    pub(crate) compiler: Compiler<'a>,
    pub(crate) runtime: PathBuf,
    /// Where the classes are compiled. No test runs here.
    pub(crate) pristine: &'a Sandbox,
    trials: Trials<'a>,
    ways: HashMap<TestId, Way>,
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
        Lab::with_fallback(subject, java, (probed, Files::new()), work)
    }

    /// As [`Lab::with`]. A probed file that does not compile gives way to the one in `fallback`.
    pub(crate) fn with_fallback<T>(
        subject: &Subject,
        java: JavaSources,
        (probed, mut fallback): (Files, Files),
        work: impl FnOnce(&mut Lab) -> Result<T>,
    ) -> Result<(T, Vec<Notice>)> {
        let compiling = Progress::waiting("compiling");
        let jdk = Jdk::of(&subject.project)?;
        let pristine = Sandbox::new(&subject.project)?;
        let mut compiler = Compiler::start(&jdk, &pristine, None)?;
        let runtime = jdk.build_runtime(&[RUNTIME, java].concat())?;
        let mut changes = Changes { replaced: probed, classpath: vec![runtime.clone()] };
        let mut dropped = compiler.compile(&changes)??;
        fallback.retain(|file, _| dropped.contains_key(file));
        let mut plainer = BTreeMap::new();
        if !fallback.is_empty() {
            changes.replaced.extend(fallback);
            plainer = std::mem::replace(&mut dropped, compiler.compile(&changes)??);
            plainer.retain(|file, _| !dropped.contains_key(file));
        }
        let sandbox = pristine.duplicate()?;
        drop(compiling);
        // Most runs are over before the optimising JIT would pay.
        let jvm = ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"].map(String::from).into();
        let options = TrialOptions::hooked(runtime.clone(), "btlab.Lab", jvm);
        let mut lab = Lab {
            subject,
            compiler,
            runtime: runtime.clone(),
            pristine: &pristine,
            trials: Trials::new(&jdk, &pristine, &sandbox, &options),
            ways: HashMap::new(),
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
        let answer = work(&mut lab)?;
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
            } else if !self.take_more_care(test) {
                let message = "it is not used, as it ends differently when run again".to_owned();
                self.notice(NoticeKind::Flaky, test.id.as_str(), message);
                return Ok(None);
            }
        }
    }

    /// Has a test run more as it was when traced from now on. Returns false if that cannot be.
    pub fn take_more_care(&mut self, test: &Test) -> bool {
        let way = self.ways.entry(test.id.clone()).or_default();
        let before = *way;
        *way = if before == Way::Reloaded { Way::Kept } else { Way::InOrder };
        self.allowances.remove(&test.id);
        *way != before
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
        let way = self.ways.get(&test.id).copied().unwrap_or_default();
        let mut tests = vec![test];
        if way == Way::InOrder {
            let earlier = self.subject.tests.iter().map(|traced| &traced.test);
            // Settings go by the method's name, so its other runs must stay out.
            tests.extend(earlier.take_while(|other| other.id != test.id).filter(|other| {
                same_class(other, test) && other.name != test.name && !loses_jvm(other)
            }));
        }
        let mut batch = batch(&tests);
        batch.timeout =
            self.allowances.get(&test.id).map_or(batch.timeout, |(allowed, _)| *allowed);
        batch.properties.insert("bt.lab.test".to_owned(), test.name.clone());
        let property =
            |(key, words): (&String, &String)| (format!("bt.lab.in.{key}"), words.clone());
        batch.properties.extend(settings.iter().map(property));
        self.trials.begin(layers)?;
        let is_used = way == Way::Kept && self.trials.keeps(layers);
        let runs = decode(match way {
            Way::Reloaded => self.trials.run(Isolation::ClassLoader, &test.module, &batch)?,
            Way::Kept => self.trials.run_kept(layers, &test.module, &batch)?,
            Way::InOrder => self.trials.run(Isolation::Jvm, &test.module, &batch)?,
        })?;
        let run = runs.into_iter().find(|run| run.test.id == test.id).unwrap_or_else(|| Run {
            test: Test { outcome: Outcome::Skipped, failure: None, ..test.clone() },
            fragments: Vec::new(),
        });
        if is_used && ending(&run.test) != ending(test) {
            self.trials.stop_kept();
            return self.once(test, layers, settings);
        }
        Ok(run)
    }

    /// Runs some tests undisturbed and at little cost, with the project's classes loaded once.
    pub fn together(&mut self, tests: &[&Test], layers: &[Overlay]) -> Result<Vec<Run>> {
        self.trials.begin(layers)?;
        let mut runs = Vec::new();
        for class in tests.chunk_by(|a, b| same_class(a, b)) {
            let report =
                self.trials.run(Isolation::ClassLoader, &class[0].module, &batch(class))?;
            runs.extend(decode(report)?);
        }
        Ok(runs)
    }

    /// Runs the traced test classes as the build tool would, until `take` returns false for a run.
    pub fn whole_suite(
        &mut self,
        layers: &[Overlay],
        mut take: impl FnMut(Run) -> bool,
    ) -> Result<()> {
        let tests: Vec<&Test> = self.subject.tests.iter().map(|traced| &traced.test).collect();
        let classes: Vec<&[&Test]> = tests.chunk_by(|a, b| same_class(a, b)).collect();
        let progress = Progress::counting("running test classes", classes.len());
        self.trials.stop_kept();
        self.trials.begin(layers)?;
        for class in classes {
            let whole = Batch { only: Vec::new(), ..batch(class) };
            let report = self.trials.run(Isolation::Jvm, &class[0].module, &whole)?;
            if !decode(report)?.into_iter().all(&mut take) {
                break;
            }
            progress.advance();
        }
        self.trials.begin(&[])
    }
}

/// The outcome, and the class of what was thrown.
fn ending(test: &Test) -> (Outcome, Option<&str>) {
    (test.outcome, test.failure.as_ref().and_then(|failure| failure.split(':').next()))
}

pub(crate) fn same_class(a: &Test, b: &Test) -> bool {
    a.module == b.module && a.entry_class() == b.entry_class()
}

fn loses_jvm(test: &Test) -> bool {
    matches!(test.outcome, Outcome::TimedOut | Outcome::Crashed)
}

fn batch(tests: &[&Test]) -> Batch {
    let longest = tests.iter().map(|test| test.duration_ms).max().unwrap_or(0);
    let timeout = TimeLimit::Traced(Duration::from_millis(longest)).duration();
    let only = tests.iter().map(|test| test.id.clone()).collect();
    Batch { only, ..Batch::whole(tests[0].entry_class(), timeout) }
}

fn decode(report: Report) -> Result<Vec<Run>> {
    report.tests.into_iter().map(Run::decode).collect()
}
