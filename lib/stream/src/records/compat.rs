//! What only programs written against earlier releases use.
#![allow(deprecated)]

use super::{
    Barrier, Depth, DomainCriterion, DomainElement, DomainName, DomainPurity, ElementId,
    Extensions, LifecycleMethod, Local, MethodId, MethodScope, Record, SplitRun, SplitStrategy,
    Suite, Tracing,
};
use crate::{Result, Stream};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::{collections::HashMap, fmt};

/// The same record as [`MethodScope`], for code that knows only a [`Framework`].
#[deprecated = "use `MethodScope`"]
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Scope {
    pub method: MethodId,
    pub framework: Framework,
    /// The locals and parameters of the method's outermost scope.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub locals: Vec<Local>,
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub barriers: Vec<Barrier>,
    /// Other code calls the method, or it overrides or is overridden.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub shared: bool,
    /// It is called from code that may run on several threads at once.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub concurrent: bool,
    /// Jupiter's `@Timeout` applies to it.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub timed: bool,
    /// The class has subclasses in the project.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub extended: bool,
    /// The JUnit 4 runner that the class names or inherits.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub runner: Option<String>,
    /// The set-up methods, those of superclasses first.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub set_up: Vec<LifecycleMethod>,
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub tear_down: Vec<LifecycleMethod>,
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub extensions: Extensions,
}

#[deprecated = "use `MethodScope`"]
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "snake_case")]
pub enum Framework {
    Junit3,
    Junit4,
    Jupiter,
    /// A test of some other framework.
    #[serde(other)]
    Other,
}

impl Record for Scope {
    const TYPE: &'static str = MethodScope::TYPE;
}

impl Scope {
    /// Those of a stream's last trace.
    pub fn by_method(stream: &Stream) -> Result<HashMap<MethodId, Scope>> {
        let keyed = |scope: Scope| (scope.method.clone(), scope);
        stream.each_since::<Tracing, Scope>().map(|scope| scope.map(keyed)).collect()
    }

    /// What forbids a cut before the given constituent, if anything does.
    pub fn barrier(&self, before: usize) -> Option<&Barrier> {
        self.barriers.iter().find(|barrier| (barrier.from..=barrier.to).contains(&before))
    }
}

/// The same record as [`SplitRun`], for code that knows only a [`Strategy`].
#[deprecated = "use `SplitRun`"]
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Splitting {
    pub strategy: Strategy,
    pub depth: Depth,
}

impl Record for Splitting {
    const TYPE: &'static str = SplitRun::TYPE;
}

/// The strategies that look at one method at a time.
#[deprecated = "use `SplitStrategy`"]
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    Serialize,
    Deserialize,
    JsonSchema,
    clap::ValueEnum,
)]
#[serde(rename_all = "snake_case")]
pub enum Strategy {
    /// The fewest cuts that isolate impure constituents and keep the rest pure
    #[serde(alias = "lean")]
    Minimal,
    /// The union of each element's cuts: the paper's Algorithm 1
    Paper,
    /// One assertion in each fragment, whatever the signatures
    Assertion,
}

impl From<Strategy> for SplitStrategy {
    fn from(strategy: Strategy) -> Self {
        match strategy {
            Strategy::Minimal => SplitStrategy::Minimal,
            Strategy::Paper => SplitStrategy::Paper,
            Strategy::Assertion => SplitStrategy::Assertion,
        }
    }
}

/// A kind of element, with the values that one execution of it can take.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    Serialize,
    Deserialize,
    JsonSchema,
    clap::ValueEnum,
)]
#[serde(rename_all = "snake_case")]
#[deprecated = "use `DomainName`"]
pub enum Domain {
    /// `then` or `else`
    If,
    /// `no_exception`, `caught` or `not_caught`
    Try,
    /// The label selected
    Switch,
    /// The arguments at entry to a method
    Call,
}

impl fmt::Display for Domain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Domain::If => "if",
            Domain::Try => "try",
            Domain::Switch => "switch",
            Domain::Call => "call",
        })
    }
}

impl From<Domain> for DomainName {
    fn from(domain: Domain) -> DomainName {
        DomainName::new(domain.to_string())
    }
}

impl Domain {
    fn named(name: &DomainName) -> Option<Domain> {
        clap::ValueEnum::from_str(name.as_str(), false).ok()
    }
}

/// An `if`, `try`, `switch` or chosen method of the main code.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[deprecated = "use `DomainElement`"]
pub struct Element {
    pub id: ElementId,
    pub domain: Domain,
    pub file: String,
    /// Counted from 1.
    pub line: usize,
    /// Counted from 1, in characters.
    pub column: usize,
}

impl Record for Element {
    const TYPE: &'static str = DomainElement::TYPE;
}

impl Element {
    /// There is no answer for an element of another domain than the four.
    pub fn of(element: &DomainElement) -> Option<Element> {
        let DomainElement { id, domain, file, line, column } = element.clone();
        Some(Element { id, domain: Domain::named(&domain)?, file, line, column })
    }
}

impl From<&Element> for DomainElement {
    fn from(Element { id, domain, file, line, column }: &Element) -> DomainElement {
        DomainElement::new(id.clone(), (*domain).into(), file, *line, *column)
    }
}

/// Opens the output of one bt-signature run, and says which elements it is about.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[deprecated = "use `DomainCriterion`"]
pub struct Criterion {
    pub domain: Domain,
    /// Absent when all elements of the domain count.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub elements: Option<Vec<ElementId>>,
}

impl Record for Criterion {
    const TYPE: &'static str = DomainCriterion::TYPE;
}

impl From<&Criterion> for DomainCriterion {
    fn from(criterion: &Criterion) -> DomainCriterion {
        DomainCriterion::new(criterion.domain.into(), criterion.elements.clone())
    }
}

/// How pure a suite is. Skipped tests are not counted.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[deprecated = "use `DomainPurity`"]
pub struct Purity {
    pub domain: Domain,
    pub suite: Suite,
    pub tests: usize,
    pub untouched: usize,
    pub pure: usize,
    pub splittable: usize,
    pub absolutely_impure: usize,
    /// The constituents that ran.
    pub constituents: usize,
    pub impure_constituents: usize,
    pub elements: usize,
    pub executed: usize,
    /// Executed elements on which no test is impure.
    pub purely_covered: usize,
    /// Elements on which at least one test is pure.
    pub one_pure_test: usize,
}

impl Record for Purity {
    const TYPE: &'static str = DomainPurity::TYPE;
}

impl Purity {
    /// The same figures, for a domain that is known to be one of the four.
    pub fn of(domain: Domain, purity: &DomainPurity) -> Purity {
        Purity {
            domain,
            suite: purity.suite,
            tests: purity.tests,
            untouched: purity.untouched,
            pure: purity.pure,
            splittable: purity.splittable,
            absolutely_impure: purity.absolutely_impure,
            constituents: purity.constituents,
            impure_constituents: purity.impure_constituents,
            elements: purity.elements,
            executed: purity.executed,
            purely_covered: purity.purely_covered,
            one_pure_test: purity.one_pure_test,
        }
    }
}
