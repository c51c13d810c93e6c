//! The values of the terms at executions of the condition, and the branches wanted there.

use crate::{
    repair_site::RepairSite,
    tolerance::Tolerance,
    truth::{MAX_ROWS, Rows, Truth},
};
use bt_lab::{Fragment, Run};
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
    /// For each fragment that passed only with all its executions forced, their samples. Some of
    /// them are needed, but it is not known which.
    wholesale: Vec<Rows>,
    /// The branches that were taken in fragments that passed. Another might have done as well.
    pub taken: Truth,
    /// Those of them that only a forced fragment has, where the fault may have had a hand in them,
    /// or only one that passes with the other branch too.
    pub unsure: Rows,
}

impl Samples {
    /// `trials` are the failing tests under the site's angelic values.
    pub fn of(
        RepairSite { switch, angelic, .. }: &RepairSite,
        (trials, tolerance): (&[Run], &Tolerance),
        passing: &[Run],
    ) -> Samples {
        let (forced, natural) = (format!("{switch} forced "), format!("{switch} natural "));
        let (mut acted, mut others) = (Vec::new(), Vec::new());
        for run in trials.iter().chain(passing) {
            for one in run.fragments.iter().filter(|one| !one.failed) {
                let is_unsure = one.events(&forced).next().is_some()
                    || tolerance.includes(&run.test.id, &one.key);
                if is_unsure { &mut acted } else { &mut others }.push(one);
            }
        }
        let mut rows: Vec<_> = others.iter().map(|one| one.events(&natural)).collect();
        // In turns, so that one long loop does not crowd the other fragments out.
        let turns = std::iter::from_fn(|| {
            Some(rows.iter_mut().filter_map(Iterator::next).collect::<Vec<_>>())
                .filter(|turn| !turn.is_empty())
        });
        let sure: Vec<&str> = turns.flatten().collect();
        let mut unsure: Vec<&str> = acted.iter().flat_map(|one| one.events(&natural)).collect();
        unsure.retain(|row| !sure.contains(row));
        let mut needed: Vec<&str> = acted.iter().flat_map(|one| one.events(&forced)).collect();
        let mut seen = HashSet::new();
        needed.retain(|row| seen.insert(*row));
        needed.truncate(MAX_ROWS / 4);
        unsure.truncate(MAX_ROWS / 4);
        let mut samples = Samples::parse(needed.iter().copied(), &unsure, sure.into_iter());
        for (run, (_, found)) in trials.iter().zip(angelic) {
            let is_wholesale = |one: &&Fragment| {
                found.actions.get(&one.key).is_some_and(|action| action.executions.is_empty())
            };
            let place = |row: &str| needed.iter().position(|known| *known == row);
            let rows = |one: &Fragment| Rows::from_iter(one.events(&forced).filter_map(place));
            samples.wholesale.extend(run.fragments.iter().filter(is_wholesale).map(rows));
        }
        samples
    }

    /// Whether a condition that does `new` in place of `old` may take the branches that the failing
    /// tests need. Where `old` throws, they may pass with either branch.
    pub fn allow(&self, old: Truth, new: Truth) -> bool {
        let (wrong, to_mend) = (new.against(self.needed), old.against(self.needed));
        let wrong = wrong.without(old.throws.without(new.throws));
        let mends_some = |rows: &Rows| {
            (*rows & wrong).is_empty() || !(*rows & to_mend).without(wrong).is_empty()
        };
        let spared = self.wholesale.iter().fold(Rows::default(), |all, rows| all | *rows);
        wrong.without(spared.without(new.throws | old.throws)).is_empty()
            && self.wholesale.iter().all(mends_some)
    }

    /// What a condition that does this is charged for taking other branches than those taken: the
    /// number of sure samples on which it does, and whether there is an unsure one.
    pub fn departures(&self, whole: Truth) -> (u32, bool) {
        let departing = whole.against(self.taken);
        (departing.without(self.unsure).len(), !(departing & self.unsure).is_empty())
    }

    /// Each row is a branch and then the values, as `Condition.java` writes them.
    pub fn parse<'r>(
        needed: impl Iterator<Item = &'r str>,
        unsure: &[&'r str],
        taken: impl Iterator<Item = &'r str>,
    ) -> Samples {
        let (mut samples, mut seen) = (Samples::default(), HashSet::new());
        let rows = needed
            .map(|row| (true, row))
            .chain(unsure.iter().copied().chain(taken).map(|row| (false, row)));
        for (is_needed, row) in rows.filter(|(_, row)| seen.insert(*row)).take(MAX_ROWS) {
            let wanted = if is_needed { &mut samples.needed } else { &mut samples.taken };
            let branch = if row.starts_with("true") { &mut wanted.yes } else { &mut wanted.no };
            branch.insert(samples.rows.len());
            if !is_needed && unsure.contains(&row) {
                samples.unsure.insert(samples.rows.len());
            }
            samples.rows.push(row.split(' ').skip(1).map(value).collect());
        }
        samples
    }

    pub fn all(&self) -> Rows {
        self.needed.yes | self.needed.no | self.taken.yes | self.taken.no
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
