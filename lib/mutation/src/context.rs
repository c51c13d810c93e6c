//! Contexts, such as Spring's or a server, which take seconds to start and are kept from run to run.
//!
//! A mutant can be switched on in a running context unless it changes something that happens only
//! once there, such as the making of a bean or the filling of a cache. To find those mutants, a class
//! is recorded twice in one context.

use crate::Prepared;
use std::{collections::BTreeSet, time::Duration};

#[derive(Clone, Default)]
pub(crate) struct KeptContext {
    /// The mutants that change something in a static initialiser, or in a first run and not in a second.
    pub once: BTreeSet<usize>,
    /// What a class may have to do when it is the first to use a context: the time and the work.
    pub start: Duration,
    pub ticks: u64,
}

impl KeptContext {
    /// Whether the mutant takes its whole effect in a context that is already running.
    pub fn can_serve(&self, mutant: &Prepared) -> bool {
        mutant.replacement.is_none() && !self.changes_once(mutant)
    }

    pub fn changes_once(&self, mutant: &Prepared) -> bool {
        mutant.number.is_some_and(|number| self.once.contains(&number))
    }
}
