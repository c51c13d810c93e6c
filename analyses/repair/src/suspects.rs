//! The conditions that could be at fault, the most suspicious first.

use bt_lab::{Run, Spectrum, Statement, Subject, Traced};
use bt_stream::records::{Element, Execution, Suite, Taken};
use std::collections::HashMap;

pub struct Suspects<'s> {
    /// Each with whether it was the last `if` to start before every failure by an exception.
    reached: Vec<(&'s Element, bool)>,
}

impl<'s> Suspects<'s> {
    /// One condition can only explain failing tests that all reach it. Their `runs` by themselves
    /// show that better than the trace: it misses a condition that throws, and charges the
    /// initialisation of a class to one test.
    pub fn reached_by(runs: &[Run], ifs: &[&'s Element], marked: &[Statement]) -> Suspects<'s> {
        let place = |(mark, one): (usize, &Statement<'_>)| {
            ((one.file.to_owned(), one.position.line, one.position.column), mark)
        };
        let marks: HashMap<_, _> = marked.iter().enumerate().map(place).collect();
        let seen: Vec<_> =
            runs.iter().filter_map(|run| Some((&run.test, run.fragments.first()?))).collect();
        let reached = |element: &&'s Element| {
            let mark = marks.get(&(element.file.clone(), element.line, element.column))?;
            let crashes = seen.iter().all(|(test, whole)| {
                let thrown = test.failure.as_deref().and_then(|failure| failure.split(':').next());
                whole.last_mark == Some(*mark)
                    && thrown.is_some_and(|class| class.ends_with("Exception"))
            });
            seen.iter().all(|(_, whole)| whole.marks.contains(mark)).then_some((*element, crashes))
        };
        Suspects { reached: ifs.iter().filter(|_| !seen.is_empty()).filter_map(reached).collect() }
    }

    /// By the Ochiai score of the more suspicious branch. For the refactored suite that is the mean
    /// of its score by tests and by constituents, which are the finest that fragments can be.
    pub fn ranked(&self, subject: &Subject, failing: &[&Traced], suite: Suite) -> Vec<&'s Element> {
        let passing = subject.tests.iter().filter(|test| test.passes());
        let tests: Vec<&Traced> = passing.chain(failing.iter().copied()).collect();
        let score = |element: &Element, branch: &str| {
            let takes = |one: &Execution<Taken>| {
                one.elements
                    .get(&element.id)
                    .is_some_and(|values| values.iter().any(|value| value.as_str() == branch))
            };
            let (mut by_test, mut by_constituent) = (Spectrum::default(), Spectrum::default());
            for test in &tests {
                by_test.add(!test.passes(), test.until_failure().iter().any(takes));
                test.constituents.iter().for_each(|one| by_constituent.add(one.failed, takes(one)));
            }
            match suite {
                Suite::Original => by_test.ochiai(),
                Suite::Refactored => (by_test.ochiai() + by_constituent.ochiai()) / 2.0,
            }
        };
        let scored = |&(element, crashes): &(&'s Element, bool)| {
            (
                element,
                score(element, "then").max(score(element, "else")) + f64::from(u8::from(crashes)),
            )
        };
        let mut ranking: Vec<_> = self.reached.iter().map(scored).collect();
        ranking.sort_by(|a, b| b.1.total_cmp(&a.1));
        ranking.into_iter().map(|(element, _)| element).collect()
    }
}
