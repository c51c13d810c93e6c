//! Which test classes must run, given what they did in the last run.
//!
//! Both ledgers go through the classes in the order of a whole run. [`Ledger`] follows how such a run
//! would now differ from the last, and [`Arrears`] what the JVM lacks because classes were left out.

use crate::{
    edits::Edits,
    footprint::{Footprint, State, States},
};

/// One test class, of the last run or of this one or of both.
pub(crate) struct Turn {
    pub module: String,
    /// Absent if the class is new.
    pub earlier: Option<Footprint>,
    /// What it is expected to do now. Absent if the class is gone.
    pub expected: Option<Footprint>,
    /// It runs even if nothing has affected it.
    pub is_forced: bool,
}

pub(crate) struct Ledger<'e> {
    edits: &'e Edits,
    /// The state that may differ from that of the last run.
    differing: States,
    /// The classes that only one of the two runs has initialised by now.
    shifted: States,
    /// Changed data has been read, and any library may have kept it.
    is_data_read: bool,
}

impl<'e> Ledger<'e> {
    pub fn new(edits: &'e Edits) -> Self {
        Ledger { edits, differing: States::new(), shifted: States::new(), is_data_read: false }
    }

    /// Whether the next class may do otherwise than it did.
    pub fn affects(&mut self, turn: &Turn) -> bool {
        let Some(earlier) = &turn.earlier else { return true };
        self.is_data_read |= !self.edits.data.is_disjoint(&earlier.opened);
        turn.expected.is_none()
            || self.is_data_read
            || self.edits.touch(earlier)
            || earlier.reads_any(&self.differing)
            || earlier.reads_any(&self.shifted)
    }

    /// Takes in what that class does `now`.
    pub fn enter(&mut self, turn: &Turn, now: Option<&Footprint>, is_affected: bool) {
        for footprint in turn.earlier.iter().chain(now) {
            self.differing.extend(footprint.writes.iter().filter(|_| is_affected).cloned());
            for (class, _) in &footprint.initialised {
                let state = State::in_jvm(&turn.module, class);
                if !self.shifted.remove(&state) {
                    self.shifted.insert(state);
                }
            }
        }
    }
}

#[derive(Default)]
pub(crate) struct Arrears {
    /// The state that is not as a whole run would have it.
    pub missing: States,
    /// The classes that a whole run would have initialised by now, in order, each after its module.
    pub uninitialised: Vec<(String, String)>,
}

impl Arrears {
    pub fn leave_out(&mut self, module: &str, footprint: &Footprint) {
        self.missing.extend(footprint.writes.iter().cloned());
        for (class, read) in &footprint.initialised {
            if read.is_disjoint(&self.missing) {
                self.uninitialised.push((module.to_owned(), class.clone()));
            } else {
                self.missing.insert(State::in_jvm(module, class));
            }
        }
    }
}

/// For each turn, whether its class is to run: because it is affected, or a later one needs its state.
pub(crate) fn plan(turns: &[Turn], edits: &Edits) -> Vec<bool> {
    let mut ledger = Ledger::new(edits);
    let is_due = |turn: &Turn| {
        let is_affected = ledger.affects(turn);
        ledger.enter(turn, turn.expected.as_ref(), is_affected);
        is_affected || turn.is_forced
    };
    let mut runs = Vec::from_iter(turns.iter().map(is_due));
    let mut needs = Footprint::default();
    for (turn, runs) in turns.iter().zip(&mut runs).rev() {
        let Some(expected) = &turn.expected else { continue };
        *runs |= needs.reads_any(&expected.writes)
            || turn.earlier.as_ref().is_some_and(|it| needs.reads_any(&it.writes));
        if *runs {
            needs.reads.extend(expected.reads.iter().cloned());
            needs.reads_all |= expected.reads_all;
        }
    }
    runs
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each letter is a class. A turn is written as what it ran, read, wrote and initialised.
    fn planned(turns: &[[&str; 4]], edited: &str, gone: Option<usize>) -> Vec<bool> {
        let names = |letters: &str| Vec::from_iter(letters.chars().map(String::from));
        let states = |letters: &str| {
            names(letters).iter().map(|it| State::in_jvm("", it)).collect::<States>()
        };
        let turn = |(at, [ran, reads, writes, initialised]): (usize, &[&str; 4])| {
            let footprint = Footprint {
                ran: names(ran).into_iter().collect(),
                reads: states(reads),
                writes: states(writes),
                initialised: names(initialised).into_iter().map(|it| (it, States::new())).collect(),
                ..Footprint::default()
            };
            let expected = Some(footprint.clone()).filter(|_| gone != Some(at));
            Turn { module: String::new(), earlier: Some(footprint), expected, is_forced: false }
        };
        let edits = Edits { code: names(edited).into_iter().collect(), ..Edits::default() };
        plan(&Vec::from_iter(turns.iter().enumerate().map(turn)), &edits)
    }

    #[test]
    fn a_class_runs_after_those_whose_state_it_reads_and_before_those_that_read_its_own() {
        let turns = [
            ["a", "S", "S", ""],
            ["b", "U", "U", ""],
            ["c", "ST", "T", ""],
            ["d", "T", "", ""],
            ["e", "S", "", ""],
        ];
        assert_eq!(planned(&turns, "c", None), [true, false, true, true, false]);
        assert_eq!(planned(&turns, "x", None), [false; 5]);
    }

    #[test]
    fn an_initialiser_concerns_a_later_class_only_if_it_now_falls_to_that_one() {
        let turns = [["a", "S", "", "S"], ["b", "S", "", ""]];
        assert_eq!(planned(&turns, "a", None), [true, false]);
        assert_eq!(planned(&turns, "", Some(0)), [true, true]);
    }
}
