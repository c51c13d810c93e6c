//! Starting a test JVM as the build tool would.

use crate::{
    JavaSources, Jdk, Overlay, Sandbox, java_sources,
    jdk::join,
    module_path::ModulePath,
    process::{Invocation, Jvm},
    reply::Reply,
    request::Request,
    selection::TestPatterns,
};
use bt_frameworks::{Driver, FRAMEWORKS, simple_names};
use bt_stream::{Error, IoContext, Result, records::Module};
use std::{
    collections::BTreeMap,
    fs,
    path::{Path, PathBuf},
    time::Duration,
};

const COMMON: JavaSources = java_sources!("btjvm": Batch, Chain, Classes, Driver, Hook, JdkState, Label,
    Labelled, Launcher, Outcome, Output, Patterns, ProjectLoader, Request, Run, Settings, Standstill, Threads, Wire);

/// Time for a JVM to start, on a machine that may be busy.
pub(crate) const START_UP: Duration = Duration::from_secs(300);

/// How test JVMs differ from those of the build tool.
#[derive(Clone, Debug, Default)]
pub struct RunOptions {
    /// Classes that every class loader sees, such as the runtime of probes.
    pub boot: Vec<PathBuf>,
    /// They come before the project's own options, which therefore win.
    pub jvm: Vec<String>,
    /// A class in `boot` to be told about tests, through whichever of these static methods it has:
    /// `begin(String name)` and `String end()` around a test, `pause()` and `resume()` between its
    /// fragments, and `open()` and `String close()` around a batch. Several classes, with commas
    /// between them, may share these methods out.
    pub hook: Option<String>,
    pub isolation: Isolation,
}

/// What [`crate::Runner::reset`] throws away.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Isolation {
    /// The JVM. The project is on the class path or the module path, as under the build tool.
    #[default]
    Jvm,
    /// The project's classes and the JDK's global settings. Libraries stay loaded and warm, with
    /// their state. The JVM is replaced only when threads stay at work or it cannot be put back.
    ClassLoader,
}

/// A part of the class path.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ClasspathPart {
    Project,
    Libraries,
    Whole,
}

pub(crate) struct Launch<'a> {
    pub jdk: &'a Jdk,
    pub sandbox: &'a Sandbox,
    pub module: &'a Module,
    pub options: RunOptions,
}

impl Launch<'_> {
    pub fn classpath(&self, overlays: &[Overlay], part: ClasspathPart) -> Result<Vec<PathBuf>> {
        self.entries(overlays, |entry| {
            let of = if Path::new(entry).is_absolute() {
                ClasspathPart::Libraries
            } else {
                ClasspathPart::Project
            };
            part == ClasspathPart::Whole || part == of
        })
    }

    fn entries(&self, overlays: &[Overlay], wanted: impl Fn(&str) -> bool) -> Result<Vec<PathBuf>> {
        let mut entries = Vec::new();
        for entry in self.module.run.classpath.iter().filter(|entry| wanted(entry)) {
            let before = overlays.iter().filter(|overlay| overlay.output == *entry);
            entries.extend(before.map(|overlay| overlay.classes.clone()));
            entries.push(self.sandbox.classpath_entry(entry)?);
        }
        Ok(entries)
    }

    /// The drivers of the module's frameworks, in the order in which they are offered a class.
    fn drivers(&self) -> Result<Vec<&'static Driver>> {
        let setup = &self.sandbox.setup;
        let main = setup.framework(self.module).ok_or_else(|| {
            Error::input(format!(
                "the module `{}` runs no tests that bt can trace",
                self.module.name
            ))
        })?;
        let second = setup.module(&self.module.name).second_framework;
        let frameworks = second.as_deref().and_then(bt_frameworks::named).into_iter().chain([main]);
        Ok(frameworks.filter_map(|it| it.driver.as_ref()).collect())
    }

    /// The launcher's classes, compiled against the project's own releases of its frameworks.
    pub fn launcher(&self) -> Result<PathBuf> {
        let drivers = self.drivers()?;
        let own = drivers.iter().flat_map(|driver| driver.sources);
        let sources = Vec::from_iter(COMMON.iter().chain(own).copied());
        let all = self.classpath(&[], ClasspathPart::Whole)?;
        let all: Vec<&Path> = all.iter().map(PathBuf::as_path).collect();
        // With only the framework's jars in the key, projects share the result.
        let is_needed = |jar: &&Path| {
            let name = jar.file_name().unwrap_or_default().to_string_lossy();
            drivers.iter().any(|driver| name.starts_with(driver.jar_prefix))
                && name.ends_with(".jar")
                && !jar.starts_with(self.sandbox.root())
        };
        let needed: Vec<&Path> = all.iter().copied().filter(is_needed).collect();
        let classes = self.jdk.build_against(&sources, &needed);
        classes.or_else(|_| self.jdk.build_against(&sources, &all))
    }

    pub fn start(&self, overlays: &[Overlay]) -> Result<Jvm> {
        let (sandbox, settings) = (self.sandbox, &self.module.run);
        let (drivers, launcher) = (self.drivers()?, self.launcher()?);
        let setup = sandbox.setup.module(&self.module.name);
        let mut options = vec!["-XX:-OmitStackTraceInFastThrow".to_owned()];
        let mut classpath = match (self.options.isolation, ModulePath::load(sandbox, self.module)) {
            (Isolation::Jvm, Some(modules)) => {
                options.extend(modules.options(sandbox, self.module, overlays)?);
                self.entries(overlays, |entry| !modules.takes(self.module, entry))?
            }
            (Isolation::Jvm, None) => self.classpath(overlays, ClasspathPart::Whole)?,
            (Isolation::ClassLoader, _) => self.classpath(overlays, ClasspathPart::Libraries)?,
        };
        classpath.push(launcher);
        // For tests that start JVMs of their own with the same class path.
        classpath.extend(self.options.boot.iter().cloned());
        options.extend(
            self.options.boot.iter().map(|dir| format!("-Xbootclasspath/a:{}", dir.display())),
        );
        // The JVM refuses two collectors.
        let is_collector =
            |option: &String| option.starts_with("-XX:+Use") && option.ends_with("GC");
        let chosen = settings.jvm.iter().any(is_collector);
        options.extend(
            self.options.jvm.iter().filter(|ours| !(chosen && is_collector(ours))).cloned(),
        );
        options.extend(settings.jvm.iter().map(|option| sandbox.expand(option)));
        options.extend(["-cp".to_owned(), join(classpath)]);
        let working_dir = sandbox.path(&settings.working_dir)?;
        fs::create_dir_all(&working_dir).doing("create", &working_dir)?;
        let environment = settings.environment.iter();
        let invocation = Invocation {
            options,
            main: "btjvm.Launcher",
            working_dir: &working_dir,
            environment: environment
                .map(|(name, value)| (name.clone(), sandbox.expand(value)))
                .collect(),
            options_file: sandbox.spare_path(),
        };
        let mut jvm = Jvm::start(self.jdk, invocation)?;
        let patterns = TestPatterns::new(&settings.includes, &settings.excludes);
        // The drivers of JUnit's releases sort out each other's tests.
        let runs = |other: &Driver| drivers.iter().any(|it| it.jar_prefix == other.jar_prefix);
        let left_alone = FRAMEWORKS.iter().filter(|it| !it.driver.as_ref().is_some_and(runs));
        jvm.send(&Request::Settings {
            drivers: drivers.iter().map(|driver| driver.class).collect(),
            test_folder: sandbox.path(&self.module.test.output)?,
            class_level: simple_names(|marks| marks.class_level).collect(),
            ordering: simple_names(|marks| marks.ordering).collect(),
            foreign: left_alone
                .flat_map(|it| it.marks.tests.iter().map(|mark| (*mark, it.title)))
                .collect(),
            hook: self.options.hook.as_deref(),
            includes: &patterns.includes,
            excludes: &patterns.excludes,
            scans_classes: setup.scans_classes,
            groups: &settings.groups,
            excluded_groups: &settings.excluded_groups,
            engines: &setup.engines,
            excluded_engines: &setup.excluded_engines,
            parameters: self.expanded(&settings.parameters),
            properties: self.expanded(&settings.properties),
        })?;
        match jvm.receive(START_UP)? {
            Ok(Reply::Ready) => Ok(jvm),
            Ok(other) => Err(other.unexpected()),
            Err(_) => Err(self.failure(jvm)),
        }
    }

    /// The same settings, with the sandbox's path in place of the project's.
    pub fn expanded<'m>(&self, map: &'m BTreeMap<String, String>) -> BTreeMap<&'m str, String> {
        map.iter().map(|(key, value)| (key.as_str(), self.sandbox.expand(value))).collect()
    }

    /// The error for a JVM that ended before it came to any test.
    pub fn failure(&self, mut jvm: Jvm) -> Error {
        let how = jvm.stop();
        Error::project(format!(
            "the test JVM of `{}` ended with {how} before any test ran; check its JVM options and \
             class path:\n{}",
            self.module.name,
            self.sandbox.hide(&jvm.last_words())
        ))
    }
}
