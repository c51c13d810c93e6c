//! Counting signatures into a `purity` record.

use bt_stream::records::{
    Domain, ElementId, Purity, Signature, Suite, TestClass, TestSignature, combine, is_impure,
};
use std::collections::HashMap;

pub struct Tally {
    purity: Purity,
    executed: HashMap<ElementId, Coverage>,
}

#[derive(Default)]
struct Coverage {
    by_pure_test: bool,
    by_impure_test: bool,
}

impl Tally {
    pub fn new(domain: Domain, suite: Suite, elements: usize) -> Tally {
        let purity = Purity {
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
        Tally { purity, executed: HashMap::new() }
    }

    pub fn count(&mut self, test: &TestSignature) {
        let purity = &mut self.purity;
        purity.tests += 1;
        *match test.class {
            TestClass::Untouched => &mut purity.untouched,
            TestClass::Pure => &mut purity.pure,
            TestClass::Splittable => &mut purity.splittable,
            TestClass::AbsolutelyImpure => &mut purity.absolutely_impure,
        } += 1;
        let constituents = || {
            test.constituents
                .iter()
                .filter(|constituent| !constituent.skipped)
                .map(|constituent| &constituent.elements)
        };
        purity.constituents += constituents().count();
        purity.impure_constituents +=
            constituents().filter(|signatures| is_impure(signatures)).count();
        for (element, signature) in combine(constituents()) {
            let coverage = self.executed.entry(element).or_default();
            coverage.by_impure_test |= signature == Signature::Impure;
            coverage.by_pure_test |= signature != Signature::Impure;
        }
    }

    pub fn finish(self) -> Purity {
        Purity {
            executed: self.executed.len(),
            purely_covered: self
                .executed
                .values()
                .filter(|coverage| !coverage.by_impure_test)
                .count(),
            one_pure_test: self.executed.values().filter(|coverage| coverage.by_pure_test).count(),
            ..self.purity
        }
    }
}
