//! How a split test's framework can run it and report its fragments.

use crate::{
    completion::surely_completes,
    cutting::{Cutting, fragment_of},
    family::Family,
    imports::Names,
    lombok,
};
use bt_java::{
    Edit, MemberMethod, Source,
    syntax::{annotation, annotation_value, field, statements, words},
};
use bt_stream::records::{Extensions, LifecycleMethod, Local, Project};
use std::collections::HashSet;

pub struct Style {
    pub lifecycle: Lifecycle,
    /// Fields cannot carry its locals, so it stays one method and is cut where the statements stand.
    pub in_place: bool,
    /// The test may notice when objects are collected.
    pub watches_lifetimes: bool,
    pub keep_going: bool,
    /// What the names of its fields start with.
    pub field_mark: &'static str,
}

/// What one framework needs in order to run chains and report their fragments.
pub trait Chaining {
    /// Why the runtime cannot work where the test is, though standalone fragments can.
    fn barrier(&self, _: &Cutting) -> Option<&'static str> {
        None
    }

    /// Why the fragments could not be tests like any other.
    fn objection(&self, situation: &Situation, in_place: bool) -> Option<&'static str>;

    /// Whether two runs of the test may overlap in time.
    fn may_overlap(&self, _: &Situation, _: &Names) -> bool {
        false
    }

    /// Why the framework must call set-up and tear-down itself.
    fn keeps_lifecycle(&self, situation: &Situation) -> Option<&'static str>;

    /// The name of the annotation that makes a fragment a test.
    fn test_mark(
        &self,
        situation: &Situation,
        has_parts: bool,
        names: &mut Names,
    ) -> Option<String>;

    /// Whether fragments repeat this annotation of their origin, so as to be selected along with it.
    fn repeats(&self, annotation: &str) -> bool;

    /// What a class needs, once, so that its fragments are reported.
    fn class_edits(&self, situation: &Situation, names: &mut Names) -> Vec<Edit>;

    /// An annotation for an origin whose fragments call set-up and tear-down.
    fn lifecycle_mark(&self, _: &mut Names) -> Option<String> {
        None
    }

    /// What the class of such an origin needs, once.
    fn lifecycle_edit(&self, _: &Situation, _: &mut Names) -> Option<Edit> {
        None
    }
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
    pub chaining: &'a dyn Chaining,
    pub project: &'a Project,
    pub cutting: &'a Cutting<'a>,
    pub method: &'a MemberMethod<'a>,
    pub source: &'a Source,
    pub family: &'a Family,
    pub file: &'a FileTraits<'a>,
}

/// What is asked of a file for each of its tests, and so is found out once.
pub struct FileTraits<'a> {
    /// Its tests may notice when objects are collected.
    watches_lifetimes: bool,
    /// The classes that override the `run` of JUnit 3.
    pub overriding_run: HashSet<&'a str>,
}

impl<'a> FileTraits<'a> {
    pub fn of(methods: &'a [MemberMethod], source: &Source) -> Self {
        let is_run = |method: &&MemberMethod| {
            source.text_of(method.name) == "run"
                && field(method.node, "parameters", source).contains("TestResult")
        };
        let distinct: HashSet<&str> = words(source.text()).collect();
        FileTraits {
            watches_lifetimes: distinct.into_iter().any(mentions_collection),
            overriding_run: methods.iter().filter(is_run).map(|it| it.class.as_str()).collect(),
        }
    }
}

impl Situation<'_> {
    /// Gives the reason instead, if the fragments could not be tests like any other.
    pub fn style(&self, names: &Names) -> Result<Style, &'static str> {
        let watches_lifetimes = self.file.watches_lifetimes;
        let in_place = self.method.class_node.kind() != "class_declaration"
            || self.cutting.scope.concurrent
            || self.may_share_fields(names);
        if let Some(reason) = self.chaining.objection(self, in_place) {
            return Err(reason);
        }
        // Going on is wrong after an exception that the test is meant to throw.
        let expects_failure = self.test_sets("expected")
            || names.is_taken("ExpectedException")
            || self.cutting.scope.extensions == Extensions::Intercepting;
        Ok(Style {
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
        let Cutting { scope, plan, .. } = self.cutting;
        let crosses_cut = |local: &Local| {
            let home = fragment_of(&plan.cuts, local.declared.unwrap_or(0));
            let is_passed = local.declared.is_none() && local.assigned.is_empty();
            !is_passed
                && local.constant.is_none()
                && local.used.iter().any(|used| fragment_of(&plan.cuts, *used) > home)
        };
        scope.locals.iter().any(crosses_cut) && self.chaining.may_overlap(self, names)
    }

    fn test_sets(&self, element: &str) -> bool {
        annotation(self.method.node, "Test", self.source)
            .is_some_and(|test| annotation_value(test, element, self.source).is_some())
    }

    fn lifecycle(&self, watches_lifetimes: bool) -> Lifecycle {
        let scope = &self.cutting.scope;
        let same_class = |pair: &[LifecycleMethod]| pair[0].class == pair[1].class;
        let last = statements(self.method.body).pop();
        let tears_down = !scope.tear_down.is_empty();
        Lifecycle::Framework(match self.chaining.keeps_lifecycle(self) {
            _ if scope.set_up.is_empty() && !tears_down => return Lifecycle::Absent,
            _ if scope.set_up.iter().chain(&scope.tear_down).any(|method| method.indirect) => {
                "JUnit runs it, as a plain call would not do the same"
            }
            Some(reason) => reason,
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
