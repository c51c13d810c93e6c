//! The signatures of a stream, which are decoded for one method at a time.

use crate::{candidate::Candidate, needs::Run};
use bt_stream::{
    Result, Spool,
    records::{
        Depth, DomainCriterion, ElementId, Method, MethodId, MethodScope, Signature, Signatures,
        TestSignature, Tracing, Value,
    },
};
use serde::Deserialize;
use std::{
    collections::{BTreeMap, HashMap, HashSet},
    hash::Hash,
    mem::take,
};

pub struct Suite<'a> {
    input: &'a Spool<'a>,
    depth: Depth,
    /// In the order of their methods' ids.
    pub candidates: Vec<Places>,
    /// The tests that have no method to cut, or whose method was filtered out of the stream.
    uncut: Vec<usize>,
}

/// Where the records of one candidate are in the stream.
pub struct Places {
    method: usize,
    scope: Option<usize>,
    signatures: Vec<usize>,
}

/// What tells whose record it is.
#[derive(Deserialize)]
struct Owner {
    method: Option<MethodId>,
}

impl<'a> Suite<'a> {
    pub fn read(input: &'a Spool, depth: Depth) -> Result<Suite<'a>> {
        let (mut methods, mut scopes) = (HashMap::new(), HashMap::new());
        for place in input.places::<Method>() {
            methods.insert(input.get::<Method>(place)?.id, place);
        }
        for place in input.places_since::<Tracing, MethodScope>() {
            scopes.insert(input.get::<MethodScope>(place)?.method, place);
        }
        let mut signatures: BTreeMap<Option<MethodId>, Vec<usize>> = BTreeMap::new();
        for place in input.places_since::<DomainCriterion, TestSignature>() {
            signatures.entry(input.get::<Owner>(place)?.method).or_default().push(place);
        }
        let mut suite = Suite { input, depth, candidates: Vec::new(), uncut: Vec::new() };
        for (id, signatures) in signatures {
            match id.and_then(|id| Some((*methods.get(&id)?, scopes.get(&id).copied()))) {
                Some((method, scope)) => {
                    suite.candidates.push(Places { method, scope, signatures })
                }
                None => suite.uncut.extend(signatures),
            }
        }
        Ok(suite)
    }

    pub fn candidate(&self, places: &Places) -> Result<Candidate> {
        let scope = places.scope.map(|place| self.input.get(place)).transpose()?;
        let mut known = Known::default();
        let runs = places.signatures.iter().map(|place| Ok(known.shared(self.run(*place)?)));
        Candidate::new(self.input.get(places.method)?, scope, runs.collect::<Result<_>>()?)
    }

    pub fn uncut(&self) -> impl Iterator<Item = Result<Run>> {
        self.uncut.iter().map(|place| self.run(*place))
    }

    fn run(&self, place: usize) -> Result<Run> {
        let mut run = self.input.get::<TestSignature>(place)?.constituents;
        run.sort_by_key(|constituent| constituent.index);
        if self.depth == Depth::Top {
            run.iter_mut().for_each(|constituent| constituent.steps = Vec::new());
        }

        Ok(run)
    }
}

/// One copy of each name, for a method with thousands of runs that repeat them.
#[derive(Default)]
struct Known {
    elements: HashSet<ElementId>,
    values: HashSet<Value>,
}

impl Known {
    fn shared(&mut self, mut run: Run) -> Run {
        for constituent in &mut run {
            self.share(&mut constituent.elements);
            constituent.steps.iter_mut().for_each(|step| self.share(&mut step.elements));
            constituent.steps.shrink_to_fit();
        }
        run.shrink_to_fit();
        run
    }

    fn share(&mut self, signatures: &mut Signatures) {
        let share = |(element, signature)| {
            let signature = match signature {
                Signature::Pure(value) => Signature::Pure(first_of(value, &mut self.values)),
                other => other,
            };
            (first_of(element, &mut self.elements), signature)
        };
        *signatures = take(signatures).into_iter().map(share).collect();
    }
}

fn first_of<T: Clone + Eq + Hash>(name: T, known: &mut HashSet<T>) -> T {
    known.get(&name).cloned().unwrap_or_else(|| {
        known.insert(name.clone());
        name
    })
}
