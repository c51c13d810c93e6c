//! The measures of each suspect statement.

use crate::{
    Blame, Coverage, Formula,
    mutation::Impact,
    weights::{Measure, Measures},
    words::{share, words},
};
use bt_lab::{Program, Spectrum, SwitchKind, TestCode, Traced, Watched};
use std::collections::{BTreeMap, HashMap};

pub struct Evidence<'e> {
    pub program: &'e Program<'e>,
    pub coverage: &'e Coverage,
    pub watched: &'e [Watched<'e>],
    pub tests: &'e [(&'e Traced, TestCode)],
    /// By statement, for those that have been mutated.
    pub impacts: BTreeMap<usize, Impact>,
    pub blame: &'e Blame,
}

/// By statement.
type Table = BTreeMap<usize, Measures>;

fn mean<T>(all: &[T], measure: impl Fn(&T) -> f64) -> f64 {
    all.iter().map(measure).sum::<f64>() / all.len().max(1) as f64
}

impl Evidence<'_> {
    pub fn measures(&self) -> Table {
        let suspects = self.coverage.suspects().chain(self.blame.culprits.iter().copied());
        let mut table: Table = suspects.map(|one| (one, Measures::new())).collect();
        self.add_coverage(&mut table);
        self.add_failures(&mut table);
        self.add_names(&mut table);
        self.add_impacts(&mut table);
        self.add_flags(&mut table);
        table
    }

    /// The outcome of a statement's conditions that is more suspicious than the statement, if one is.
    pub fn outcome(&self, statement: usize) -> Option<(usize, bool, f64)> {
        let coverage = self.coverage;
        let switches = self.program.contexts[statement].switches.iter().copied();
        let conditions = switches.filter(|switch| {
            matches!(
                self.program.switches[*switch].kind,
                SwitchKind::Condition | SwitchKind::Clause
            )
        });
        let scored = |switch, value| {
            let scores = [&coverage.tests, &coverage.fragments]
                .map(|one| one.outcome(switch, value).ochiai());
            (switch, value, (scores[0] + scores[1]) / 2.0)
        };
        let outcomes = conditions.flat_map(|switch| [scored(switch, false), scored(switch, true)]);
        // Of equals it takes the first, which is the whole condition.
        let best = outcomes.rev().max_by(|a, b| a.2.total_cmp(&b.2));
        best.filter(|(.., score)| *score > coverage.score(statement, Formula::Ochiai))
    }

    /// Whether only passing fragments of the failing tests execute a statement, and yet its mutants
    /// show that a later fragment fails on what it left. Splitting does not clear such a statement.
    pub fn leaves_state(&self, statement: usize) -> bool {
        self.coverage.fragments.statement(statement).failed == 0
            && self.impacts.get(&statement).is_some_and(|impact| impact.reaches_failure)
    }

    /// The counts by fragments, or by whole tests for a statement that splitting does not clear.
    fn spectrum(&self, statement: usize) -> Spectrum {
        let Coverage { tests, fragments, .. } = self.coverage;
        if self.leaves_state(statement) { tests } else { fragments }.statement(statement)
    }

    fn add_coverage(&self, table: &mut Table) {
        let coverage = self.coverage;
        let score = |statement: usize| {
            let own = (coverage.tests.statement(statement).ochiai()
                + self.spectrum(statement).ochiai())
                / 2.0;
            self.outcome(statement).map_or(own, |(.., score)| score.max(own))
        };
        let mut scores: Vec<f64> = table.keys().copied().map(score).collect();
        scores.sort_by(|a, b| b.total_cmp(a));
        for (&statement, measures) in table {
            let own = score(statement);
            let above = scores.partition_point(|other| *other > own + 1e-9);
            let through = scores.partition_point(|other| *other >= own - 1e-9);
            let fragments = self.spectrum(statement);
            measures.extend([
                (Measure::Ochiai, coverage.tests.statement(statement).ochiai()),
                (Measure::CoverageRank, (above + 1 + through) as f64 / 2.0),
                (
                    Measure::FailingFragments,
                    fragments.failed as f64 / fragments.all_failed.max(1) as f64,
                ),
            ]);
        }
    }

    fn add_failures(&self, table: &mut Table) {
        let watched = self.watched;
        let order = |one: &Watched| -> HashMap<usize, usize> {
            let mut order = HashMap::new();
            for (back, details) in one.details[..=one.first_failure()].iter().rev().enumerate() {
                let mut ran = Vec::from_iter(&details.statements);
                ran.retain(|(statement, _)| back == 0 || self.leaves_state(**statement));
                ran.sort_by_key(|(_, executed)| std::cmp::Reverse(executed.last));
                for (statement, _) in ran {
                    let nth = order.len() + 1;
                    order.entry(*statement).or_insert(nth);
                }
            }
            order
        };
        let orders: Vec<_> = watched.iter().map(order).collect();
        for (statement, measures) in table {
            let recency = |order: &HashMap<usize, usize>| {
                order.get(statement).map_or(0.0, |nth| (*nth as f64).sqrt().recip())
            };
            let is_on_stack = |one: &Watched| {
                one.crashes() && one.details[one.first_failure()].stack.contains(statement)
            };
            measures.insert(Measure::Recency, mean(&orders, recency));
            measures.insert(Measure::Stack, mean(watched, |one| is_on_stack(one).into()));
        }
    }

    fn add_names(&self, table: &mut Table) {
        let tests = self.tests;
        let names: Vec<_> = tests.iter().map(|(traced, _)| words(&traced.test.name)).collect();
        let bodies: Vec<_> = tests.iter().map(|(_, code)| words(&code.method)).collect();
        let classes: Vec<(&str, &str)> = tests
            .iter()
            .map(|(one, _)| one.test.class.rsplit_once('.').unwrap_or(("", &one.test.class)))
            .collect();
        let mut in_method: HashMap<usize, f64> = HashMap::new();
        for (&statement, measures) in table.iter_mut() {
            let (context, method) =
                (&self.program.contexts[statement], self.program.method_of(statement));
            let (own, of_method) = (words(&context.text), words(&method.name));
            let class = method.classes.first().map_or("", String::as_str);
            let tokens = context.text.split(|character: char| !character.is_alphanumeric());
            measures.extend([
                (Measure::TestName, mean(&names, |name| share(name, &own))),
                (Measure::MethodName, mean(&names, |name| share(&of_method, name))),
                (Measure::TestedClass, mean(&classes, |(_, test)| is_test_of(test, class).into())),
                (
                    Measure::TestedPackage,
                    mean(&classes, |(package, _)| (*package == method.package).into()),
                ),
                (Measure::Length, tokens.filter(|token| !token.is_empty()).count() as f64),
            ]);
            let best = in_method.entry(context.method).or_default();
            *best = best.max(mean(&bodies, |body| share(&own, body)));
        }
        for (&statement, measures) in table {
            measures
                .insert(Measure::TestWords, in_method[&self.program.contexts[statement].method]);
        }
    }

    /// Each is left out where it does not hold.
    fn add_flags(&self, table: &mut Table) {
        let compares = |statement: usize| {
            let method = &self.program.method_of(statement).name;
            let is_about = |(traced, code): &(&Traced, TestCode)| {
                code.method.contains(&format!(".{method}("))
                    || traced.test.name.to_lowercase().contains(&method.to_lowercase())
            };
            // The main code has not called it if it is the outermost of the last statements to run.
            let is_outermost = |one: &Watched| {
                let stack = &one.details[one.first_failure()].stack;
                stack.last().is_some_and(|it| {
                    ["equals", "hashCode", "toString"].contains(&&*self.program.method_of(*it).name)
                })
            };
            matches!(&**method, "equals" | "hashCode" | "toString")
                && !self.tests.iter().any(is_about)
                && self.watched.iter().any(is_outermost)
        };
        for (statement, measures) in table {
            let flags = [
                (Measure::Changed, self.blame.changed.contains(statement)),
                (Measure::Culprit, self.blame.culprits.contains(statement)),
                (Measure::Comparing, compares(*statement)),
            ];
            measures
                .extend(flags.into_iter().filter(|(_, holds)| *holds).map(|(flag, _)| (flag, 1.0)));
        }
    }

    fn add_impacts(&self, table: &mut Table) {
        let strength = |impact: &Impact| impact.cure.as_ref().map_or(0.0, |cure| cure.strength());
        let commonness = self.impacts.values().map(strength).sum::<f64>().max(1.0).sqrt();
        for (statement, impact) in &self.impacts {
            table.entry(*statement).or_default().extend([
                (Measure::Cure, strength(impact)),
                (Measure::RareCure, strength(impact) / commonness),
                (Measure::Dependence, impact.changes_value.into()),
            ]);
        }
    }
}

fn is_test_of(test: &str, class: &str) -> bool {
    let subject = ["TestCase", "Tests", "Test"].iter().find_map(|end| test.strip_suffix(end));
    subject.or(test.strip_prefix("Test")) == Some(class)
}
