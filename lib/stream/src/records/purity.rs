//! How pure a suite is, and counting signatures into that.

use super::{
    DomainName, ElementId, Signature, Suite, TestClass, TestSignature, combine, is_impure,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::collections::HashSet;

/// How pure a suite is. Skipped tests are not counted.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "Purity")]
#[non_exhaustive]
pub struct DomainPurity {
    pub domain: DomainName,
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

/// Counts signatures one at a time.
pub struct Tally {
    purity: DomainPurity,
    with_pure_test: HashSet<ElementId>,
    with_impure_test: HashSet<ElementId>,
}

impl Tally {
    pub fn new(domain: DomainName, suite: Suite, elements: usize) -> Tally {
        let purity = DomainPurity {
            domain,
            suite,
            tests: 0,
            untouched: 0,
            pure: 0,
            splittable: 0,
            absolutely_impure: 0,
            constituents: 0,
            impure_constituents: 0,
            elements,
            executed: 0,
            purely_covered: 0,
            one_pure_test: 0,
        };
        Tally { purity, with_pure_test: HashSet::new(), with_impure_test: HashSet::new() }
    }

    pub fn count(&mut self, test: &TestSignature) {
        let purity = &mut self.purity;
        purity.tests += 1;
        // A script that changes signatures need not keep `class` in step.
        *match TestClass::of(&test.constituents) {
            TestClass::Untouched => &mut purity.untouched,
            TestClass::Pure => &mut purity.pure,
            TestClass::Splittable => &mut purity.splittable,
            TestClass::AbsolutelyImpure => &mut purity.absolutely_impure,
        } += 1;
        let ran = || test.constituents.iter().filter(|it| !it.skipped).map(|it| &it.elements);
        purity.constituents += ran().count();
        purity.impure_constituents += ran().filter(|signatures| is_impure(signatures)).count();
        for (element, signature) in combine(ran()) {
            match signature {
                Signature::Absent => false,
                Signature::Pure(_) => self.with_pure_test.insert(element),
                Signature::Impure => self.with_impure_test.insert(element),
            };
        }
    }

    pub fn finish(self) -> DomainPurity {
        let purely_covered = self.with_pure_test.difference(&self.with_impure_test).count();
        DomainPurity {
            executed: purely_covered + self.with_impure_test.len(),
            purely_covered,
            one_pure_test: self.with_pure_test.len(),
            ..self.purity
        }
    }
}
