//! How a split test's framework can run it and report its fragments.

use crate::{
    completion::surely_completes,
    cutting::{Cutting, fragment_of},
    family::Family,
    imports::{Names, words},
    libraries::{has_setting, version},
    lombok,
};
use bt_java::{
    MemberMethod, Source,
    syntax::{annotation, annotation_value, parameter_names, statements},
};
use bt_stream::records::{Extensions, Framework, Launcher, LifecycleMethod, Local, Project, Scope};

const DEFAULT_RUNNERS: [&str; 2] =
    ["org.junit.runners.JUnit4", "org.junit.runners.BlockJUnit4ClassRunner"];

/// Jupiter's own annotations that make a method a test.
pub const JUPITER_TESTS: [&str; 4] = ["Test", "ParameterizedTest", "RepeatedTest", "TestTemplate"];

const AUTODETECTION_SETTING: &str = "junit.jupiter.extensions.autodetection.enabled";
const PARALLEL_SETTING: &str = "junit.jupiter.execution.parallel.enabled";
const TIMEOUT_SETTINGS: &str = "junit.jupiter.execution.timeout.";

pub struct Style {
    pub reporting: Reporting,
    pub lifecycle: Lifecycle,
    /// Fields cannot carry its locals, so it stays one method and is cut where the statements stand.
    pub in_place: bool,
    /// The test may notice when objects are collected.
    pub watches_lifetimes: bool,
    pub keep_going: bool,
    /// What the names of its fields start with.
    pub field_mark: &'static str,
}

/// What the class needs so that its framework runs chains and reports their fragments.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reporting {
    /// A runner around the class's own.
    Junit4,
    /// An override of `TestCase.run`, which any suite calls. Where there is JUnit 4, the runner
    /// comes too, as only a runner is told what is selected.
    Junit3 { with_runner: bool },
    /// An extension on the class.
    Jupiter,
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
    pub family: &'a Family,
    /// Whether the class declares a method called `run`.
    pub declares_run: bool,
}

impl Situation<'_> {
    /// Gives the reason instead, if the fragments could not be tests like any other.
    pub fn style(&self, names: &Names) -> Result<Style, &'static str> {
        let watches_lifetimes = names.any_word(mentions_collection);
        let in_place = self.method.class_node.kind() != "class_declaration"
            || self.cutting.scope.concurrent
            || self.may_share_fields(names);
        let reporting = match self.cutting.scope.framework {
            Framework::Jupiter => self.under_jupiter(in_place)?,
            _ => self.under_runner()?,
        };
        // Going on is wrong after an exception that the test is meant to throw.
        let expects_failure = self.test_sets("expected")
            || names.is_taken("ExpectedException")
            || self.cutting.scope.extensions == Extensions::Intercepting;
        Ok(Style {
            reporting,
            lifecycle: self.lifecycle(watches_lifetimes),
            in_place,
            watches_lifetimes,
            keep_going: self.cutting.keep_going && !in_place && !expects_failure,
            field_mark: lombok::field_mark(self.project, &self.cutting.method.file, |word| {
                names.is_taken(word)
            }),
        })
    }

    /// Whether two runs of the test may use its carrying fields at once. Any superclass, annotation or
    /// setting can make the runs share an instance, so it is enough that they may overlap.
    fn may_share_fields(&self, names: &Names) -> bool {
        let Cutting { scope, plan, module, .. } = self.cutting;
        let crosses_cut = |local: &Local| {
            let home = fragment_of(&plan.cuts, local.declared.unwrap_or(0));
            let is_passed = local.declared.is_none() && local.assigned.is_empty();
            !is_passed
                && local.constant.is_none()
                && local.used.iter().any(|used| fragment_of(&plan.cuts, *used) > home)
        };
        scope.framework == Framework::Jupiter
            && annotation(self.method.node, "Test", self.source).is_none()
            && scope.locals.iter().any(crosses_cut)
            && (names.is_taken("CONCURRENT")
                || has_setting(self.project, module, &[PARALLEL_SETTING]))
    }

    fn test_sets(&self, element: &str) -> bool {
        annotation(self.method.node, "Test", self.source)
            .is_some_and(|test| annotation_value(test, element, self.source).is_some())
    }

    fn under_runner(&self) -> Result<Reporting, &'static str> {
        let (scope, module) = (&self.cutting.scope, self.cutting.module);
        let class = &self.method.class;
        let junit = version(module, "junit-");
        let has_runners =
            module.run.launcher != Some(Launcher::Junit3) && !matches!(junit, Some((3, _)));
        let can_wrap = has_runners && !matches!(junit, Some((4, 0..5)));
        let is_test_case = scope.framework == Framework::Junit3 || self.family.is_test_case(class);
        Err(if self.method.class_node.kind() != "class_declaration" {
            "it is not in a class, so it cannot name the runner that fragments need"
        } else if is_test_case && self.declares_run {
            "its class overrides run, which fragments need to do"
        } else if scope.framework != Framework::Junit3 && !can_wrap {
            "its runner cannot be wrapped before JUnit 4.5"
        } else if self.family.has_outer_runner(class) {
            "the runner of an enclosing class runs it, and would run each fragment by itself"
        } else if self.family.has_unfilterable_runner(class) {
            "its runner cannot leave tests out, and would run each fragment by itself"
        } else if !parameter_names(self.method.node, self.source).is_empty()
            || annotation(self.method.node, "Theory", self.source).is_some()
        {
            "its runner supplies its arguments, and may run it many times as one test"
        } else if self.cutting.beside_repeated_tests
            && (has_foreign_runner(scope) || self.family.has_heir_with_foreign_runner(class))
        {
            // PIT, for one, would find no test in such a class.
            "tools find the runs of its class's tests by the type of its runner, which would change"
        } else if is_test_case {
            return Ok(Reporting::Junit3 { with_runner: can_wrap });
        } else {
            return Ok(Reporting::Junit4);
        })
    }

    fn under_jupiter(&self, in_place: bool) -> Result<Reporting, &'static str> {
        let marks = JUPITER_TESTS.map(|name| annotation(self.method.node, name, self.source));
        if let Some(barrier) = self.cutting.barred_from_chains() {
            return Err(barrier);
        }
        Err(match marks.iter().flatten().count() {
            _ if self.cutting.indices > usize::from(marks[0].is_none()) => {
                "its class is parameterised, and Jupiter calls no extension in time to join fragments there"
            }
            0 if in_place || !self.cutting.plan.nested.is_empty() => {
                "it needs cuts inside a method, which its composed annotation has no room for"
            }
            0 | 1 => return Ok(Reporting::Jupiter),
            _ => "it is marked as two kinds of test",
        })
    }

    fn lifecycle(&self, watches_lifetimes: bool) -> Lifecycle {
        let (scope, module) = (&self.cutting.scope, self.cutting.module);
        let same_class = |pair: &[LifecycleMethod]| pair[0].class == pair[1].class;
        let last = statements(self.method.body).pop();
        let tears_down = !scope.tear_down.is_empty();
        Lifecycle::Framework(match scope.framework {
            _ if scope.set_up.is_empty() && !tears_down => return Lifecycle::Absent,
            _ if scope.set_up.iter().chain(&scope.tear_down).any(|method| method.indirect) => {
                "JUnit runs it, as a plain call would not do the same"
            }
            Framework::Jupiter
                if scope.extensions != Extensions::None
                    || has_setting(self.project, module, &[AUTODETECTION_SETTING]) =>
            {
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
            Framework::Junit4
                if has_own_runner(scope) || self.family.is_test_case(&self.method.class) =>
            {
                "the class's own runner runs it"
            }
            // The runtime would take such a call for a visible one that has lost its hook.
            Framework::Junit3
                if words(self.source.text_of(self.method.body)).any(|word| {
                    (word == "setUp" && scope.set_up.is_empty())
                        || (word == "tearDown" && !tears_down)
                }) =>
            {
                "JUnit runs it, as the test has calls of its own to set-up or tear-down"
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

fn has_foreign_runner(scope: &Scope) -> bool {
    scope.runner.as_deref().is_some_and(crate::family::is_foreign_runner)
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
