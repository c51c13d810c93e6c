//! How a split test's framework can run it and report its fragments.

use crate::{completion::surely_completes, cutting::Cutting, imports::Names};
use bt_java::{
    MemberMethod, Node, Source,
    syntax::{annotation, annotation_value, statements},
};
use bt_stream::records::{
    Extensions, Framework, Launcher, LifecycleMethod, Module, Project, Scope,
};
use std::fs;

const DEFAULT_RUNNERS: [&str; 2] =
    ["org.junit.runners.JUnit4", "org.junit.runners.BlockJUnit4ClassRunner"];

/// Jupiter settings that apply to a `@Test` but not to a `@TestFactory`, or that may register anything.
const TEST_ONLY_SETTINGS: [&str; 2] = [
    "junit.jupiter.extensions.autodetection.enabled",
    "junit.jupiter.execution.timeout.test.method.default",
];

const TIMEOUT_SETTINGS: &str = "junit.jupiter.execution.timeout.";

pub struct Style {
    pub reporting: Reporting,
    pub lifecycle: Lifecycle,
    /// Fields cannot carry its locals, so it stays one method and is cut where the statements stand.
    pub in_place: bool,
    /// The test may notice when objects are collected.
    pub watches_lifetimes: bool,
    pub keep_going: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reporting {
    /// A runner around the class's own: JUnit 4, which also runs JUnit 3 classes.
    Runner,
    /// An override of `TestCase.run`, where there is only JUnit 3.
    Result,
    /// The host becomes a `@TestFactory`.
    Factory,
    /// The framework has no room for fragments, for the reason given, and reports the origin.
    Whole(&'static str),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lifecycle {
    /// The class has no set-up and no tear-down.
    Absent,
    /// The first and the last fragment call them.
    Visible,
    /// The framework calls them, for the reason given.
    Framework(&'static str),
}

/// What a style is chosen from.
pub struct Situation<'a> {
    pub project: &'a Project,
    pub cutting: &'a Cutting<'a>,
    pub method: &'a MemberMethod<'a>,
    pub source: &'a Source,
    /// Whether the class declares a method called `run`.
    pub declares_run: bool,
}

impl Situation<'_> {
    pub fn style(&self, names: &Names) -> Style {
        let reporting = self.reporting();
        let watches_lifetimes = names.any_word(mentions_collection);
        let shares_instance = names.is_taken("PER_CLASS") && names.is_taken("CONCURRENT");
        let in_place = self.method.class_node.kind() != "class_declaration"
            || self.cutting.scope.concurrent
            || shares_instance;
        // Going on is wrong after an exception that the test is meant to throw.
        let expects_failure = self.test_sets("expected")
            || names.is_taken("ExpectedException")
            || self.cutting.scope.extensions == Extensions::Intercepting;
        Style {
            reporting,
            lifecycle: self.lifecycle(reporting, watches_lifetimes),
            in_place,
            watches_lifetimes,
            keep_going: self.cutting.keep_going && !in_place && !expects_failure,
        }
    }

    fn test_sets(&self, element: &str) -> bool {
        annotation(self.method.node, "Test", self.source)
            .is_some_and(|test| annotation_value(test, element, self.source).is_some())
    }

    fn reporting(&self) -> Reporting {
        let (scope, module) = (&self.cutting.scope, self.cutting.module);
        if scope.framework == Framework::Jupiter {
            return self.jupiter_obstacle().map_or(Reporting::Factory, Reporting::Whole);
        }
        match version(module, "junit-") {
            _ if self.method.class_node.kind() != "class_declaration" => {
                Reporting::Whole("an interface cannot name a runner")
            }
            _ if self.has_outer_runner() => {
                Reporting::Whole("the runner of an enclosing class runs it")
            }
            // PIT, for one, would find no test in such a class.
            _ if self.cutting.beside_repeated_tests && has_foreign_runner(scope) => {
                Reporting::Whole("tools find the runs of its tests by the type of its runner")
            }
            Some((4, 0..5)) => Reporting::Whole("runners cannot be wrapped before JUnit 4.5"),
            Some((3, _)) | None
                if module.run.launcher == Some(Launcher::Junit3) && self.declares_run =>
            {
                Reporting::Whole("the class overrides run")
            }
            _ if module.run.launcher == Some(Launcher::Junit3) => Reporting::Result,
            Some((3, _)) => Reporting::Whole("the module compiles with JUnit 3 alone"),
            _ => Reporting::Runner,
        }
    }

    /// JUnit's own suites ask each class for its runner; another runner may not.
    fn has_outer_runner(&self) -> bool {
        let outer = std::iter::successors(self.method.class_node.parent(), Node::parent);
        let runners = outer.filter_map(|class| {
            annotation_value(annotation(class, "RunWith", self.source)?, "value", self.source)
        });
        runners
            .map(|runner| self.source.text_of(runner))
            .any(|runner| !runner.ends_with("Enclosed.class") && !runner.ends_with("Suite.class"))
            && annotation(self.method.class_node, "RunWith", self.source).is_none()
    }

    fn jupiter_obstacle(&self) -> Option<&'static str> {
        let scope = &self.cutting.scope;
        if annotation(self.method.node, "Test", self.source).is_none() {
            Some("only a plain @Test can become a factory")
        } else if scope.shared {
            Some("other code calls or overrides the test, so it must stay void")
        } else if scope.extensions == Extensions::Intercepting {
            Some("an extension wraps or watches tests, and would not see a factory")
        } else if has_setting(self.project, self.cutting.module, &TEST_ONLY_SETTINGS) {
            Some("the project's Jupiter settings may treat tests and factories differently")
        } else {
            None
        }
    }

    fn lifecycle(&self, reporting: Reporting, watches_lifetimes: bool) -> Lifecycle {
        let (scope, module) = (&self.cutting.scope, self.cutting.module);
        let same_class = |pair: &[LifecycleMethod]| pair[0].class == pair[1].class;
        let last = statements(self.method.body).pop();
        let tears_down = !scope.tear_down.is_empty();
        Lifecycle::Framework(match scope.framework {
            _ if scope.set_up.is_empty() && !tears_down => return Lifecycle::Absent,
            _ if scope.set_up.iter().chain(&scope.tear_down).any(|method| method.indirect) => {
                "JUnit runs it, as a plain call would not do the same"
            }
            Framework::Jupiter if reporting != Reporting::Factory => {
                "Jupiter runs it around the origin"
            }
            Framework::Jupiter if scope.extensions != Extensions::None => {
                "Jupiter runs it, in turn with the test's extensions"
            }
            Framework::Jupiter
                if scope.timed || has_setting(self.project, module, &[TIMEOUT_SETTINGS]) =>
            {
                "Jupiter runs it, outside the timeout"
            }
            Framework::Jupiter if version(module, "junit-jupiter-api-") < Some((5, 6)) => {
                "Jupiter runs it, and may be too old to leave it out"
            }
            Framework::Junit4 if reporting != Reporting::Runner || has_own_runner(scope) => {
                "the class's own runner runs it"
            }
            _ if self.cutting.keep_going => {
                "JUnit runs it, as the chain goes on after other failures"
            }
            _ if scope.extended => "JUnit runs it, as subclasses may add their own",
            _ if scope.shared => "JUnit runs it, as other code calls or overrides the test",
            _ if self.test_sets("timeout") => "JUnit runs it, outside the timeout's thread",
            _ if self.test_sets("expected") => {
                "JUnit runs it, as its exceptions are not the expected one"
            }
            _ if scope.set_up.windows(2).any(same_class) => {
                "JUnit runs it, as it decides the order of set-up methods"
            }
            _ if scope.tear_down.len() > 1 => {
                "JUnit runs it, as each tear-down must run even if another fails"
            }
            _ if tears_down && watches_lifetimes => {
                "JUnit runs it, after the test's variables are gone"
            }
            _ if tears_down && !last.is_some_and(|last| surely_completes(last, self.source)) => {
                "JUnit runs it, as nothing may follow the last statement"
            }
            _ => return Lifecycle::Visible,
        })
    }
}

fn has_own_runner(scope: &Scope) -> bool {
    scope.runner.as_ref().is_some_and(|runner| !DEFAULT_RUNNERS.contains(&runner.as_str()))
}

/// The runner is JUnit's `Parameterized`, or ours in its place.
pub fn is_parameterized(scope: &Scope) -> bool {
    scope.runner.as_ref().is_some_and(|runner| {
        runner == "org.junit.runners.Parameterized"
            || runner.ends_with(".FragmentRunner.OfParameterized")
    })
}

fn has_foreign_runner(scope: &Scope) -> bool {
    let is_ours = scope.runner.as_ref().is_some_and(|runner| runner.ends_with(".FragmentRunner"));
    has_own_runner(scope) && !is_parameterized(scope) && !is_ours
}

fn mentions_collection(word: &str) -> bool {
    word == "gc"
        || [
            "Gc",
            "GC",
            "Weak",
            "weak",
            "SoftRef",
            "Phantom",
            "ReferenceQueue",
            "Cleaner",
            "inaliz",
            "arbage",
        ]
        .iter()
        .any(|part| word.contains(part))
}

/// From the name of a library's jar, where that tells.
fn version(module: &Module, library: &str) -> Option<(u32, u32)> {
    module.test.classpath.iter().find_map(|entry| {
        let name = entry.rsplit('/').next()?.strip_prefix(library)?;
        let mut numbers = name.trim_start_matches("dep-").split(['.', '-']).map(str::parse);
        Some((numbers.next()?.ok()?, numbers.next()?.ok()?))
    })
}

fn has_setting(project: &Project, module: &Module, settings: &[&str]) -> bool {
    let run = &module.run;
    let file = fs::read_to_string(
        project.copy().join(&module.test.output).join("junit-platform.properties"),
    )
    .or_else(|_| {
        fs::read_to_string(
            project.root.join(&module.dir).join("src/test/resources/junit-platform.properties"),
        )
    });
    let mut given =
        run.parameters.keys().chain(run.properties.keys()).chain(&run.jvm).chain(file.as_ref());
    given.any(|text| settings.iter().any(|setting| text.contains(setting)))
}
