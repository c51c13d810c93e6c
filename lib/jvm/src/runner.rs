//! Running the test classes of a module, whatever they do to their JVM.

use crate::{
    Isolation, Jdk, Observed, Overlay, Report, RunOptions, Sandbox,
    declarations::Declarations,
    launch::{ClasspathPart, Launch, START_UP},
    patience::{MOST_HANGS, Patience},
    process::{Jvm, Silence},
    reply::{Reply, TestNames, TestResult},
    report::without_identities,
    request::Request,
};
use bt_stream::{
    Result,
    records::{Module, Notice, NoticeKind, Outcome, Test, TestId},
};
use std::{
    collections::{BTreeMap, BTreeSet},
    time::Duration,
};

/// A class that the build tool would hand to a test framework.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct TestClass {
    pub module: String,
    pub name: String,
    /// Its declarations suggest that one of its tests can affect the next: it has changeable static
    /// fields, a fixed order, or one instance for all tests.
    pub shares_state: bool,
}

impl TestClass {
    /// What tells it from all other classes of the project: its module and its name.
    pub fn key(&self) -> (String, String) {
        (self.module.clone(), self.name.clone())
    }
}

/// A test class, or some of its tests, which its framework runs in its own order.
#[derive(Clone, Debug)]
pub struct Batch {
    /// See [`Test::entry_class`].
    pub class: String,
    /// All tests if empty. An id without its index stands for every run of the method.
    pub only: Vec<TestId>,
    /// System properties for this batch.
    pub properties: BTreeMap<String, String>,
    /// For each test, and for each stretch of class-level work.
    pub timeout: Duration,
}

impl Batch {
    pub fn whole(class: &str, timeout: Duration) -> Batch {
        Batch { class: class.to_owned(), only: Vec::new(), properties: BTreeMap::new(), timeout }
    }

    pub fn single(test: &Test, timeout: Duration) -> Batch {
        Batch { only: vec![test.id.clone()], ..Batch::whole(test.entry_class(), timeout) }
    }
}

/// Runs the tests of one module in a compiled sandbox. Batches share static state until a reset.
pub struct Runner<'a> {
    launch: Launch<'a>,
    overlays: Vec<Overlay>,
    jvm: Option<Jvm>,
    /// The JVM has the classes that the next batch is to see.
    loaded: bool,
    has_left_threads: bool,
    pub(crate) patience: Patience,
    /// Those of the listed classes, by module and name.
    pub(crate) declarations: BTreeMap<(String, String), Declarations>,
}

/// How far a batch has come. It outlasts a JVM that a test ends.
#[derive(Default)]
struct BatchState {
    report: Report,
    /// The ids in `report`, as the launcher writes them.
    done: BTreeSet<String>,
    planned: Vec<TestNames>,
    running: Option<TestNames>,
    has_left_threads: bool,
}

/// How a JVM ended its work on a batch.
enum BatchEnd {
    Done,
    OutOfMemory,
    /// The tests would wait for ever.
    Standstill,
    /// The caller's time is up, for which no test is to blame.
    CutShort,
    Silent(Silence),
}

impl<'a> Runner<'a> {
    pub fn new(
        jdk: &'a Jdk,
        sandbox: &'a Sandbox,
        module: &'a Module,
        options: RunOptions,
    ) -> Self {
        let launch = Launch { jdk, sandbox, module, options };
        Runner {
            launch,
            overlays: Vec::new(),
            jvm: None,
            loaded: false,
            has_left_threads: false,
            patience: Patience::default(),
            declarations: BTreeMap::new(),
        }
    }

    /// The module's test classes by name, and a notice for each of another framework.
    pub fn classes(&mut self) -> Result<(Vec<TestClass>, Vec<Notice>)> {
        let mut jvm = self.ready()?;
        jvm.send(&Request::List {})?;
        let (mut classes, mut notices) = (Vec::new(), Vec::new());
        loop {
            match jvm.receive(START_UP)? {
                Ok(Reply::Class { name, shares_objects, has_context, has_companions, statics }) => {
                    let statics = statics.filter(|it| !shares_objects && !it.fields.is_empty());
                    let shares_state = shares_objects || statics.is_some();
                    let class =
                        TestClass { module: self.launch.module.name.clone(), name, shares_state };
                    self.declarations
                        .insert(class.key(), Declarations { has_context, has_companions, statics });
                    classes.push(class);
                }
                Ok(Reply::Foreign { class, framework }) => notices.push(foreign(class, &framework)),
                Ok(Reply::Done) => break,
                Ok(other) => return Err(other.unexpected()),
                Err(_) => return Err(self.launch.failure(jvm)),
            }
        }
        self.jvm = Some(jvm);
        Ok((classes, notices))
    }

    /// Runs the static initialisers of some classes, and says whether all ended well.
    pub fn initialise(&mut self, classes: &[String], timeout: Duration) -> Result<bool> {
        let mut jvm = self.ready()?;
        jvm.send(&Request::Initialise { classes })?;
        self.jvm = matches!(jvm.receive(timeout)?, Ok(Reply::Done)).then_some(jvm);
        Ok(self.jvm.is_some())
    }

    /// Forgets all that tests have done in memory. Later batches see the classes of `overlays`.
    pub fn reset(&mut self, overlays: &[Overlay]) {
        self.overlays = overlays.to_vec();
        self.loaded = false;
        if self.launch.options.isolation == Isolation::Jvm {
            self.stop();
        }
    }

    fn stop(&mut self) {
        if let Some(mut jvm) = self.jvm.take() {
            jvm.stop();
        }
    }

    fn ready(&mut self) -> Result<Jvm> {
        loop {
            let (mut jvm, is_new) = match self.jvm.take() {
                Some(jvm) => (jvm, false),
                None => (self.launch.start(&self.overlays)?, true),
            };
            if self.launch.options.isolation == Isolation::Jvm || self.loaded && !is_new {
                return Ok(jvm);
            }
            if self.load(&mut jvm)? {
                return Ok(jvm);
            } else if is_new {
                return Err(self.launch.failure(jvm));
            }
        }
    }

    /// Has a warm JVM load the project's classes anew, and says whether it could.
    fn load(&mut self, jvm: &mut Jvm) -> Result<bool> {
        let folders = self.launch.classpath(&self.overlays, ClasspathPart::Project)?;
        jvm.send(&Request::Load { folders })?;
        self.loaded = match jvm.receive(START_UP)? {
            Ok(Reply::Done) => true,
            Ok(Reply::WornOut) | Err(_) => false,
            Ok(other) => return Err(other.unexpected()),
        };
        Ok(self.loaded)
    }

    /// Resets a warm JVM at once, and says whether what the tests left in it made that impossible.
    pub(crate) fn wears_out(&mut self) -> Result<bool> {
        let Some(mut jvm) = self.jvm.take() else { return Ok(false) };
        self.jvm = self.load(&mut jvm)?.then_some(jvm);
        Ok(self.jvm.is_none())
    }

    /// Once a test has hung, later ones get only a few times as long as the slowest that has ended.
    /// A slow test may then be taken for one that hangs. After a few hangs, no more tests run.
    pub fn hurry_after_a_hang(&mut self) {
        self.patience.runs_out = true;
    }

    /// A test that hangs or ends the JVM is reported so, and a new JVM takes the tests after it.
    pub fn run(&mut self, batch: &Batch) -> Result<Report> {
        let mut state = BatchState::default();
        while !self.patience.has_run_out() {
            let before = state.done.len();
            let mut jvm = self.ready()?;
            jvm.send(&Request::Run {
                class: &batch.class,
                only: batch.only.iter().map(|id| self.local(id)).collect(),
                done: &state.done,
                properties: self.launch.expanded(&batch.properties),
            })?;
            let end = self.follow(&jvm, batch, &mut state)?;
            let limit = self.limit(batch, &state);
            self.patience.note(&state.report, matches!(end, BatchEnd::Silent(Silence::TimedOut)));
            let (outcome, failure) = match end {
                BatchEnd::Done => {
                    self.jvm = Some(jvm);
                    break;
                }
                BatchEnd::CutShort => break,
                BatchEnd::OutOfMemory if state.done.len() > before => continue,
                BatchEnd::OutOfMemory => (Outcome::Failed, "java.lang.OutOfMemoryError".to_owned()),
                BatchEnd::Standstill => (Outcome::TimedOut, "all its threads wait".to_owned()),
                BatchEnd::Silent(Silence::TimedOut) => {
                    (Outcome::TimedOut, format!("no end after {} s", limit.as_secs()))
                }
                BatchEnd::Silent(Silence::Ended) => {
                    (Outcome::Crashed, format!("the JVM ended with {}", jvm.stop()))
                }
            };
            if self.patience.has_run_out() {
                let message = format!("no later test has run, since {MOST_HANGS} tests have hung");
                let subject = batch.class.clone();
                state.report.notices.push(Notice { kind: NoticeKind::Other, subject, message });
            }
            if !self.charge(batch, &mut state, before, outcome, &failure) {
                break;
            }
        }
        if self.launch.module.run.fork_per_class {
            self.reset(&self.overlays.clone());
        }
        self.has_left_threads = state.has_left_threads;
        Ok(state.report)
    }

    /// Whether the last batch has left threads at work, under [`Isolation::Jvm`].
    pub fn has_left_threads(&self) -> bool {
        self.has_left_threads
    }

    fn limit(&self, batch: &Batch, state: &BatchState) -> Duration {
        if state.running.is_some() { self.patience.limit(batch.timeout) } else { batch.timeout }
    }

    fn follow(&self, jvm: &Jvm, batch: &Batch, state: &mut BatchState) -> Result<BatchEnd> {
        state.planned.clear();
        loop {
            let (limit, left) = (self.limit(batch, state), self.patience.left());
            let reply = match jvm.receive(limit.min(left))? {
                Ok(reply) => reply,
                Err(Silence::TimedOut) if left < limit => return Ok(BatchEnd::CutShort),
                Err(silence) => return Ok(BatchEnd::Silent(silence)),
            };
            let report = &mut state.report;
            match reply {
                Reply::Plan(test) => state.planned.push(test),
                Reply::Start(test) => state.running = Some(test),
                Reply::ThreadsAtWork => state.has_left_threads = true,
                Reply::Unwanted => state.running = None,
                Reply::Test(result) => self.finish(batch, result, state),
                Reply::Outside { observation } => report.outside = observation,
                Reply::Loaded { classes } => report.loaded.extend(classes),
                Reply::Foreign { class, framework } => {
                    report.notices.push(foreign(class, &framework))
                }
                Reply::Remark { message } => {
                    let subject = batch.class.clone();
                    report.notices.push(Notice { kind: NoticeKind::Other, subject, message });
                }
                Reply::Done => return Ok(BatchEnd::Done),
                Reply::Standstill => return Ok(BatchEnd::Standstill),
                Reply::OutOfMemory => return Ok(BatchEnd::OutOfMemory),
                other => return Err(other.unexpected()),
            }
        }
    }

    fn finish(&self, batch: &Batch, result: TestResult, state: &mut BatchState) {
        let TestResult { test: names, outcome, failure, fragments, duration_ms, observation } =
            result;
        state.running.take_if(|running| running.id == names.id);
        let failure = failure.map(|text| without_identities(&self.launch.sandbox.hide(&text)));
        let test = Test { failure, duration_ms, fragments, ..self.test(batch, &names, outcome) };
        state.add(names, test, observation);
    }

    /// Charges the loss of a JVM to the tests concerned, and says whether another should go on.
    fn charge(
        &self,
        batch: &Batch,
        state: &mut BatchState,
        done_before: usize,
        outcome: Outcome,
        failure: &str,
    ) -> bool {
        let running = state.running.take().filter(|test| !state.done.contains(&test.id));
        let mut waiting = std::mem::take(&mut state.planned);
        waiting.retain(|test| !state.has_begun(&test.id));
        let (charged, go_on) = match running {
            Some(test) => (vec![test], true),
            None if waiting.is_empty() => {
                let id = format!("{}#{}", batch.class, Test::CLASS_LEVEL);
                let (class, name) = (batch.class.clone(), Test::CLASS_LEVEL.to_owned());
                (vec![TestNames { id, class, name }], false)
            }
            None if state.done.len() > done_before => (Vec::new(), true),
            // Class-level set-up is at fault, or a test that its runner cannot leave out.
            None => (waiting, false),
        };
        for names in charged {
            let test =
                Test { failure: Some(failure.to_owned()), ..self.test(batch, &names, outcome) };
            state.add(names, test, None);
        }
        go_on
    }

    fn test(&self, batch: &Batch, names: &TestNames, outcome: Outcome) -> Test {
        Test {
            id: TestId::new(self.prefix() + &names.id),
            module: self.launch.module.name.clone(),
            class: names.class.clone(),
            entry: Some(batch.class.clone()).filter(|entry| *entry != names.class),
            name: names.name.clone(),
            method: None,
            outcome,
            failure: None,
            duration_ms: 0,
            fragments: Vec::new(),
        }
    }

    fn prefix(&self) -> String {
        let several = self.launch.sandbox.project().modules.len() > 1;
        if several { format!("{}:", self.launch.module.name) } else { String::new() }
    }

    fn local<'i>(&self, id: &'i TestId) -> &'i str {
        id.as_str().strip_prefix(&self.prefix()).unwrap_or(id.as_str())
    }
}

impl Drop for Runner<'_> {
    fn drop(&mut self) {
        self.stop();
    }
}

impl BatchState {
    fn add(&mut self, names: TestNames, test: Test, observation: Option<String>) {
        if self.done.insert(names.id) {
            self.report.tests.push(Observed { test, observation });
        }
    }

    /// Whether a test is done, or a run of it is if it is a method that makes tests.
    fn has_begun(&self, id: &str) -> bool {
        let runs = format!("{id}[");
        self.done.contains(id) || self.done.iter().any(|done| done.starts_with(&runs))
    }
}

fn foreign(class: String, framework: &str) -> Notice {
    let message = format!("its {framework} tests are left alone");
    Notice { kind: NoticeKind::OtherFramework, subject: class, message }
}
