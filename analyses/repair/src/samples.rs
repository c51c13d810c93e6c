//! The values of the terms at executions of the condition, and the branches wanted there.

use crate::truth::{MAX_ROWS, Truth};
use bt_lab::Run;
use std::{cmp::Ordering, collections::HashSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Boolean,
    Character,
    Number,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Value {
    Known(Kind, f64),
    Throws,
    Unknown,
}

#[derive(Default)]
pub struct Samples {
    rows: Vec<Vec<Value>>,
    /// The branches that forcing showed to be needed.
    pub needed: Truth,
    /// The branches that were taken in fragments that passed. Another might have done as well.
    pub taken: Truth,
}

impl Samples {
    /// `trials` are failing tests under their angelic values.
    pub fn of(trials: &[Run], passing: &[Run]) -> Samples {
        let fragments = || trials.iter().chain(passing).flat_map(|run| &run.fragments);
        let forced = fragments().flat_map(|fragment| fragment.events("forced "));
        let mut natural: Vec<_> =
            fragments().filter(|one| !one.failed).map(|one| one.events("natural ")).collect();
        // In turns, so that one long loop does not crowd the other fragments out.
        let turns = std::iter::from_fn(|| {
            Some(natural.iter_mut().filter_map(Iterator::next).collect::<Vec<_>>())
                .filter(|turn| !turn.is_empty())
        });
        Samples::parse(forced.take(MAX_ROWS / 2), turns.flatten())
    }

    /// Each row is a branch and then the values, as `Condition.java` writes them.
    pub fn parse<'r>(
        needed: impl Iterator<Item = &'r str>,
        taken: impl Iterator<Item = &'r str>,
    ) -> Samples {
        let (mut samples, mut seen) = (Samples::default(), HashSet::new());
        let rows = needed.map(|row| (true, row)).chain(taken.map(|row| (false, row)));
        for (is_needed, row) in rows.filter(|(_, row)| seen.insert(*row)).take(MAX_ROWS) {
            let wanted = if is_needed { &mut samples.needed } else { &mut samples.taken };
            let branch = if row.starts_with("true") { &mut wanted.yes } else { &mut wanted.no };
            branch.insert(samples.rows.len());
            samples.rows.push(row.split(' ').skip(1).map(value).collect());
        }
        samples
    }

    pub fn kind(&self, term: usize) -> Option<Kind> {
        self.rows.iter().find_map(|row| match row[term] {
            Value::Known(kind, _) => Some(kind),
            _ => None,
        })
    }

    /// Of a boolean term.
    pub fn truth(&self, term: usize) -> Truth {
        self.test(term, term, |value, _| value != 0.0)
    }

    /// Of a comparison, which holds where `holds` accepts the order of two terms.
    pub fn compare(
        &self,
        left: usize,
        right: usize,
        holds: impl Fn(Option<Ordering>) -> bool,
    ) -> Truth {
        self.test(left, right, |left, right| holds(left.partial_cmp(&right)))
    }

    fn test(&self, left: usize, right: usize, holds: impl Fn(f64, f64) -> bool) -> Truth {
        let mut truth = Truth::default();
        for (number, row) in self.rows.iter().enumerate() {
            match (row[left], row[right]) {
                (Value::Known(_, left), Value::Known(_, right)) if holds(left, right) => {
                    truth.yes.insert(number)
                }
                (Value::Known(..), Value::Known(..)) => truth.no.insert(number),
                (Value::Throws, _) | (_, Value::Throws) => truth.throws.insert(number),
                _ => {}
            }
        }
        truth
    }
}

fn value(word: &str) -> Value {
    let kind = match word.split_at_checked(1) {
        Some(("!", _)) => return Value::Throws,
        Some(("z", _)) => Kind::Boolean,
        Some(("c", _)) => Kind::Character,
        Some(("n", _)) => Kind::Number,
        _ => return Value::Unknown,
    };
    word[1..].parse().map_or(Value::Unknown, |number| Value::Known(kind, number))
}
