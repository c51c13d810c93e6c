//! Running the test classes of a module, whatever they do to their JVM.

use crate::{
    Isolation, Jdk, Observed, Overlay, Report, RunOptions, Sandbox,
    launch::{Launch, Part, START_UP},
    process::{Jvm, Message, Silence},
    report::{outcome, without_identities},
};
use bt_stream::{
    Result,
    records::{FragmentOutcome, Module, Notice, NoticeKind, Outcome, Test, TestId},
};
use std::{
    collections::{BTreeMap, BTreeSet, btree_map::Entry},
    time::Duration,
};

/// A class that the build tool would hand to JUnit.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct TestClass {
    pub module: String,
    pub name: String,
    /// Its declarations suggest that one of its tests can affect the next: it has changeable static
    /// fields, a fixed order, or one instance for all tests.
    pub shares_state: bool,
}

/// A test class, or some of its tests, which JUnit runs in its own order.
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
}

/// A batch in the hands of one JVM after another.
#[derive(Default)]
struct Progress {
    report: Report,
    /// The ids in `report`, as the launcher writes them.
    done: BTreeSet<String>,
    planned: Vec<Message>,
    running: Option<Message>,
    fragments: Vec<FragmentOutcome>,
}

/// A JVM's last word on a batch.
enum Ending {
    Done,
    /// It asks to be replaced.
    Retired,
    /// The tests would wait for ever.
    Standstill,
}

impl<'a> Runner<'a> {
    pub fn new(
        jdk: &'a Jdk,
        sandbox: &'a Sandbox,
        module: &'a Module,
        options: RunOptions,
    ) -> Self {
        let launch = Launch { jdk, sandbox, module, options };
        Runner { launch, overlays: Vec::new(), jvm: None, loaded: false }
    }

    /// The module's test classes by name, and a notice for each of another framework.
    pub fn classes(&mut self) -> Result<(Vec<TestClass>, Vec<Notice>)> {
        let folder = self.launch.sandbox.path(&self.launch.module.test.output)?;
        let mut jvm = self.ready()?;
        jvm.send(&Message::new("list").plain([folder.display()]));
        let (mut classes, mut notices) = (Vec::new(), Vec::new());
        loop {
            let Ok(message) = jvm.receive(START_UP) else { return Err(self.launch.failure(jvm)) };
            match message.field(0) {
                "class" => classes.push(TestClass {
                    module: self.launch.module.name.clone(),
                    name: message.field(1).to_owned(),
                    shares_state: message.field(2) == "true",
                }),
                "foreign" => notices.push(foreign(&message)),
                _ => break,
            }
        }
        self.jvm = Some(jvm);
        Ok((classes, notices))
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
            let folders = self.launch.classpath(&self.overlays, Part::Project)?;
            jvm.send(&Message::new("load").plain(folders.iter().map(|folder| folder.display())));
            self.loaded = jvm.receive(START_UP).is_ok_and(|reply| reply.field(0) == "done");
            if self.loaded {
                return Ok(jvm);
            } else if is_new {
                return Err(self.launch.failure(jvm));
            }
        }
    }

    /// A test that hangs or ends the JVM is reported so, and a new JVM takes the tests after it.
    pub fn run(&mut self, batch: &Batch) -> Result<Report> {
        let mut progress = Progress::default();
        loop {
            let before = progress.done.len();
            let mut jvm = self.ready()?;
            let only = batch.only.iter().map(|id| self.local(id));
            jvm.send(
                &Message::new("run")
                    .with("class", [&batch.class])
                    .with("only", only)
                    .with("done", &progress.done)
                    .with("property", self.launch.pairs(&batch.properties)),
            );
            let (outcome, failure) = match self.follow(&jvm, batch, &mut progress) {
                Ok(Ending::Done) => {
                    self.jvm = Some(jvm);
                    break;
                }
                Ok(Ending::Retired) if progress.done.len() > before => continue,
                Ok(Ending::Retired) => (Outcome::Failed, "java.lang.OutOfMemoryError".to_owned()),
                Ok(Ending::Standstill) => (Outcome::TimedOut, "all its threads wait".to_owned()),
                Err(Silence::TimedOut) => {
                    (Outcome::TimedOut, format!("no end after {} s", batch.timeout.as_secs()))
                }
                Err(Silence::Ended) => {
                    (Outcome::Crashed, format!("the JVM ended with {}", jvm.stop()))
                }
            };
            if !self.charge(batch, &mut progress, before, outcome, &failure) {
                break;
            }
        }
        if self.launch.module.run.fork_per_class {
            self.reset(&self.overlays.clone());
        }
        Ok(progress.report)
    }

    fn follow(&self, jvm: &Jvm, batch: &Batch, progress: &mut Progress) -> Result<Ending, Silence> {
        progress.planned.clear();
        progress.fragments.clear();
        loop {
            let message = jvm.receive(batch.timeout)?;
            match message.field(0) {
                "plan" => progress.planned.push(message),
                "start" => progress.running = Some(message),
                "unwanted" => progress.running = None,
                "fragment" => progress.fragments.push(FragmentOutcome {
                    name: message.field(1).to_owned(),
                    outcome: outcome(message.field(2)),
                }),
                "test" => {
                    progress.running.take_if(|running| running.field(1) == message.field(1));
                    let mut test = self.test(batch, &message, outcome(message.field(4)));
                    test.failure = message
                        .optional(5)
                        .map(|text| without_identities(&self.launch.sandbox.hide(&text)));
                    test.duration_ms = message.field(6).parse().unwrap_or(0);
                    test.fragments = std::mem::take(&mut progress.fragments);
                    progress.add(&message, test, message.optional(7));
                }
                "outside" => progress.report.outside = message.optional(1),
                "loaded" => progress.report.loaded.extend(message.rest().iter().cloned()),
                "foreign" => progress.report.notices.push(foreign(&message)),
                "remark" => progress.report.notices.push(Notice {
                    kind: NoticeKind::Other,
                    subject: batch.class.clone(),
                    message: message.field(1).to_owned(),
                }),
                "done" => return Ok(Ending::Done),
                "standstill" => return Ok(Ending::Standstill),
                _ => return Ok(Ending::Retired),
            }
        }
    }

    /// Charges the loss of a JVM to the tests concerned, and says whether another should go on.
    fn charge(
        &self,
        batch: &Batch,
        progress: &mut Progress,
        done_before: usize,
        outcome: Outcome,
        failure: &str,
    ) -> bool {
        let running = progress.running.take().filter(|test| !progress.done.contains(test.field(1)));
        let mut waiting = std::mem::take(&mut progress.planned);
        waiting.retain(|test| !progress.has_begun(test.field(1)));
        let (charged, go_on) = match running {
            Some(test) => (vec![test], true),
            None if waiting.is_empty() => {
                let id = format!("{}#{}", batch.class, Test::CLASS_LEVEL);
                (vec![Message::new("plan").plain([&id, &batch.class, Test::CLASS_LEVEL])], false)
            }
            None if progress.done.len() > done_before => (Vec::new(), true),
            // Class-level set-up is at fault, or a test that its runner cannot leave out.
            None => (waiting, false),
        };
        for message in charged {
            let test =
                Test { failure: Some(failure.to_owned()), ..self.test(batch, &message, outcome) };
            progress.add(&message, test, None);
        }
        go_on
    }

    /// The test that a message names in its first three fields.
    fn test(&self, batch: &Batch, message: &Message, outcome: Outcome) -> Test {
        Test {
            id: TestId::new(self.prefix() + message.field(1)),
            module: self.launch.module.name.clone(),
            class: message.field(2).to_owned(),
            entry: Some(batch.class.clone()).filter(|entry| entry != message.field(2)),
            name: message.field(3).to_owned(),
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

impl Progress {
    fn add(&mut self, message: &Message, test: Test, observation: Option<String>) {
        if self.done.insert(message.field(1).to_owned()) {
            self.report.tests.push(Observed { test, observation });
        }
    }

    /// Whether a test is done, or a run of it is if it is a method that makes tests.
    fn has_begun(&self, id: &str) -> bool {
        let runs = format!("{id}[");
        self.done.contains(id) || self.done.iter().any(|done| done.starts_with(&runs))
    }
}

fn foreign(message: &Message) -> Notice {
    Notice {
        kind: NoticeKind::OtherFramework,
        subject: message.field(1).to_owned(),
        message: format!("its {} tests are left alone", message.field(2)),
    }
}

/// A [`Runner`] for each module of a sandbox, started when first needed.
pub struct Runners<'a> {
    jdk: &'a Jdk,
    sandbox: &'a Sandbox,
    options: RunOptions,
    overlays: Vec<Overlay>,
    started: BTreeMap<String, Runner<'a>>,
}

impl<'a> Runners<'a> {
    pub fn new(jdk: &'a Jdk, sandbox: &'a Sandbox, options: RunOptions) -> Self {
        Runners { jdk, sandbox, options, overlays: Vec::new(), started: BTreeMap::new() }
    }

    pub fn of(&mut self, module: &str) -> Result<&mut Runner<'a>> {
        Ok(match self.started.entry(module.to_owned()) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => {
                let module = self.sandbox.module(module)?;
                let mut runner = Runner::new(self.jdk, self.sandbox, module, self.options.clone());
                runner.reset(&self.overlays);
                entry.insert(runner)
            }
        })
    }

    /// See [`Runner::reset`].
    pub fn reset(&mut self, overlays: &[Overlay]) {
        self.overlays = overlays.to_vec();
        self.started.values_mut().for_each(|runner| runner.reset(overlays));
    }

    /// The test classes of all modules, in the order in which they run; see [`Runner::classes`].
    pub fn classes(&mut self) -> Result<(Vec<TestClass>, Vec<Notice>)> {
        let (mut classes, mut notices) = (Vec::new(), Vec::new());
        for module in &self.sandbox.project().modules {
            if module.run.launcher.is_some() && !module.test.sources.is_empty() {
                let (own, foreign) = self.of(&module.name)?.classes()?;
                classes.extend(own);
                notices.extend(foreign);
                // A large project has too many modules to keep a JVM for each.
                if self.started.len() > 1 {
                    self.started.remove(&module.name);
                }
            }
        }
        Ok((classes, notices))
    }

    /// Stops the JVMs of all other modules.
    pub fn keep_only(&mut self, module: &str) {
        self.started.retain(|name, _| name == module);
    }
}
