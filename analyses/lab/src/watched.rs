//! The details of a failing test's run, as `Watch.java` reports them.

use crate::{Fragment, Program, Run, Traced};
use std::collections::BTreeMap;

/// A failing test that fails in trials as it did when traced.
#[derive(Clone)]
pub struct Watched<'s> {
    pub traced: &'s Traced,
    pub run: Run,
    /// One for each of the run's fragments.
    pub details: Vec<Details>,
}

#[derive(Clone, Default)]
pub struct Details {
    pub statements: BTreeMap<usize, Executed>,
    pub switches: BTreeMap<usize, Reached>,
    /// The statements on the stack when the last one started, the innermost first.
    pub stack: Vec<usize>,
    /// How many statements ran.
    pub steps: u64,
}

#[derive(Clone, Copy)]
pub struct Executed {
    pub times: u64,
    /// The step of its last execution.
    pub last: u64,
    /// The height of the stack at its first.
    pub depth: u64,
}

#[derive(Clone, Copy, Default)]
pub struct Reached {
    /// How often the evaluation of a condition began.
    pub entered: u64,
    /// How often it gave false, and true. A switch that is no condition counts as false.
    pub gave: [u64; 2],
}

impl Reached {
    pub fn times(self) -> u64 {
        self.entered.max(self.gave[0] + self.gave[1])
    }

    pub fn threw(self) -> bool {
        self.entered > self.gave[0] + self.gave[1]
    }
}

impl<'s> Watched<'s> {
    pub(crate) fn of(traced: &'s Traced, run: Run, program: &Program) -> Watched<'s> {
        let details = run.fragments.iter().map(|one| Details::of(one, program)).collect();
        Watched { traced, run, details }
    }

    /// The index of the first fragment that fails.
    pub fn first_failure(&self) -> usize {
        self.run.fragments.iter().position(|fragment| fragment.failed).unwrap_or(0)
    }

    /// Whether it fails for an exception, and not for an assertion.
    pub fn crashes(&self) -> bool {
        let failure = self.run.test.failure.as_deref().unwrap_or_default();
        let class = failure.split(':').next().unwrap_or_default();
        !["Assertion", "ComparisonFailure", "MultipleFailures"]
            .iter()
            .any(|part| class.contains(part))
    }
}

impl Details {
    fn of(fragment: &Fragment, program: &Program) -> Details {
        let numbers = |event: &str| -> Option<[u64; 4]> {
            event.split(' ').flat_map(str::parse).collect::<Vec<u64>>().try_into().ok()
        };
        let mut details = Details::default();
        for [number, times, last, depth] in fragment.events("statement ").filter_map(numbers) {
            details.statements.insert(number as usize, Executed { times, last, depth });
            details.steps = details.steps.max(last);
        }
        for [number, entered, no, yes] in fragment.events("switch ").filter_map(numbers) {
            details.switches.insert(number as usize, Reached { entered, gave: [no, yes] });
        }
        // What ran outside the test counts as having run before all else.
        for [number, times, _, depth] in fragment.events("outside statement ").filter_map(numbers) {
            details.statements.entry(number as usize).or_insert(Executed { times, last: 0, depth });
        }
        for [number, entered, no, yes] in fragment.events("outside switch ").filter_map(numbers) {
            details.switches.entry(number as usize).or_insert(Reached { entered, gave: [no, yes] });
        }
        let frame = |event: &str| {
            let [height, line, class] = event.split(' ').collect::<Vec<_>>().try_into().ok()?;
            let (line, top): (usize, _) = (line.parse().ok()?, class.split('$').next()?);
            let is_there = |number: &&usize| {
                let statement = &program.statements[**number];
                (statement.position.line..=statement.end_line).contains(&line)
                    && program.method_of(**number).top_class() == top
            };
            let latest = |number: &&usize| details.statements[*number].last;
            let statement = details.statements.keys().filter(is_there).max_by_key(latest)?;
            Some((height.parse().ok()?, *statement))
        };
        let frames: BTreeMap<usize, usize> = fragment.events("frame ").filter_map(frame).collect();
        details.stack = frames.into_values().collect();
        details
    }
}
