//! Contexts, such as Spring's or a server, which take seconds to start and are kept from run to run.
//!
//! A mutant can be switched on in a running context unless it changes something that happens only
//! once there, such as the making of a bean or the filling of a cache. To find those mutants, a class
//! is recorded twice in one context.

use crate::{
    Prepared,
    recording::{Effect, RecordedClass, Seen},
};
use bt_stream::records::Outcome;
use std::{
    collections::{BTreeSet, HashMap},
    time::Duration,
};

#[derive(Clone, Default)]
pub(crate) struct Context {
    /// The mutants that change something in a static initialiser, or in a first run and not in a second.
    once: BTreeSet<usize>,
    /// What a class may have to do when it is the first to use a context: the time and the work.
    pub start: Duration,
    pub ticks: u64,
}

impl Context {
    pub fn of(first: &RecordedClass, second: &RecordedClass) -> Context {
        let passed = second.tests.iter().filter(|it| it.test.outcome == Outcome::Passed);
        let again: HashMap<_, _> = passed.map(|it| (&it.test.id, &it.seen)).collect();
        let tests = first.tests.iter().filter(|it| it.test.outcome == Outcome::Passed);
        let stretches = tests.map(|it| (&it.seen, again.get(&it.test.id).copied()));
        let mut once = BTreeSet::new();
        for (seen, again) in stretches.chain([(&first.outside, Some(&second.outside))]) {
            let changes = |seen: &Seen, number: usize| seen.of(Some(number)).1 > Effect::None;
            once.extend(seen.mutants.keys().filter(|number| {
                // The second run may reach the same code, though not from the initialiser.
                seen.of(Some(**number)).1 == Effect::Initialising
                    || changes(seen, **number)
                        && !again.is_some_and(|again| changes(again, **number))
            }));
        }
        let in_tests: u64 = first.tests.iter().map(|it| it.seen.shared_ticks).sum();
        Context { once, start: first.overhead, ticks: first.outside.ticks + in_tests }
    }

    /// Whether the mutant takes its whole effect in a context that is already running.
    pub fn can_serve(&self, mutant: &Prepared) -> bool {
        mutant.replacement.is_none() && !self.changes_once(mutant)
    }

    pub fn changes_once(&self, mutant: &Prepared) -> bool {
        mutant.number.is_some_and(|number| self.once.contains(&number))
    }
}

/// Classes share their contexts, so what one was the first to do may fall to any other.
pub(crate) fn share(classes: &mut [RecordedClass]) {
    let mut all = Context::default();
    for context in classes.iter().filter_map(|class| class.context.as_ref()) {
        all.once.extend(&context.once);
        (all.start, all.ticks) = (all.start.max(context.start), all.ticks.max(context.ticks));
    }
    classes.iter_mut().filter_map(|it| it.context.as_mut()).for_each(|it| it.clone_from(&all));
}
