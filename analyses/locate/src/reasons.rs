//! Why a statement is suspected, in words.

use crate::{
    coverage::Coverage,
    evidence::Evidence,
    mutation::CuringMutant,
    weights::{Measure, Measures},
};
use bt_lab::{Spectrum, SwitchKind, Verb};

/// A measure that adds less than this to the statement's sum is not worth a mention.
const NOTABLE: f64 = 0.25;
/// Coverage is always mentioned, as if it added this much.
const COVERAGE: f64 = 1.0;
const LONGEST_CODE: usize = 60;

pub fn by_coverage(coverage: &Coverage, statement: usize) -> String {
    format!("it runs in {}", counted(coverage.fragments.statement(statement)))
}

fn counted(Spectrum { failed, passed, all_failed, all_passed }: Spectrum) -> String {
    format!(
        "{failed} of {all_failed} failing and {passed} of {all_passed} passing tests or fragments"
    )
}

impl Evidence<'_> {
    /// The weightiest first.
    pub fn reasons(&self, statement: usize, measures: &Measures) -> Vec<String> {
        let coverage = self.coverage;
        let covered = match self.outcome(statement) {
            _ if self.leaves_state(statement) => {
                "it runs in a passing fragment, and a later one fails on what it left".to_owned()
            }
            Some((switch, value, _)) => {
                let spectrum = coverage.fragments.outcome(switch, value);
                format!("{} is {value} in {}", self.code(switch), counted(spectrum))
            }
            None if coverage.is_prerequisite(statement) => {
                "it gives a value that a failing test may use, before that test runs".to_owned()
            }
            None => by_coverage(coverage, statement),
        };
        let mut reasons = vec![(COVERAGE, covered)];
        let cure = self.impacts.get(&statement).and_then(|impact| impact.cure.as_ref());
        reasons.extend(cure.map(|cure| (f64::MAX, self.cured(cure))));
        let since = &self.blame.since;
        if measures.contains_key(&Measure::Culprit) {
            let others = match self.blame.hunks.len() - 1 {
                0 => String::new(),
                1 => ", and one other,".to_owned(),
                count => format!(", and {count} others,"),
            };
            reasons.push((
                f64::INFINITY,
                format!(
                    "the failing tests pass when the change here since {since}{others} is undone"
                ),
            ));
        } else if measures.contains_key(&Measure::Changed) {
            reasons.push((Measure::Changed.weigh(1.0), format!("it has changed since {since}")));
        }
        for (&measure, &value) in measures {
            let words = match measure {
                Measure::Dependence if cure.is_none() => {
                    "what the failing assertion sees depends on it"
                }
                Measure::Recency if value >= 1.0 => "it is the last to run before the failure",
                Measure::Recency if value >= 0.4 => "it runs shortly before the failure",
                Measure::Stack => "it is on the stack of the exception",
                Measure::TestName => "it has words of the failing test's name",
                Measure::MethodName => "the failing test is named after its method",
                Measure::TestedClass => "the failing test is for its class",
                _ => continue,
            };
            reasons.extend(
                Some((measure.weigh(value), words.to_owned()))
                    .filter(|(weight, _)| *weight >= NOTABLE),
            );
        }
        reasons.sort_by(|a, b| b.0.total_cmp(&a.0));
        reasons.into_iter().map(|(_, words)| words).collect()
    }

    fn cured(&self, cure: &CuringMutant) -> String {
        let code = self.code(cure.action.switch);
        let change = match &cure.action.verb {
            Verb::Force(value) | Verb::Bypass(value) if code != format!("`{}`", !value) => {
                format!("{code} is made {value}")
            }
            Verb::Add(amount) if *amount > 0 => format!("{code} is {amount} more"),
            Verb::Add(amount) => format!("{code} is {} less", -amount),
            Verb::Tidy => format!("{code} is trimmed and put in lower case"),
            Verb::Empty => format!("{code} is another string"),
            _ if self.program.switches[cure.action.switch].kind == SwitchKind::Skip => {
                "it is left out".to_owned()
            }
            _ => format!("{code} is switched"),
        };
        let what =
            if cure.passed >= 1.0 { "the failure goes away" } else { "some failures go away" };
        let extent = match cure.is_edit {
            false => " only there",
            true if cure.spared >= 1.0 => ", and no other test is seen to fail",
            true => ", though other tests then fail",
        };
        format!("{what} when {change}{extent}")
    }

    /// The code of a switch, on one line.
    fn code(&self, switch: usize) -> String {
        let switch = &self.program.switches[switch];
        let context = &self.program.contexts[switch.statement];
        let own = context
            .text
            .get(switch.range.start - context.range.start..switch.range.end - context.range.start);
        let code = own.map(|code| Vec::from_iter(code.split_whitespace()).join(" "));
        let short = code.filter(|code| code.len() <= LONGEST_CODE);
        let is_value = matches!(switch.kind, SwitchKind::Number | SwitchKind::Text);
        short.map_or(if is_value { "its value" } else { "its condition" }.to_owned(), |code| {
            format!("`{code}`")
        })
    }
}
