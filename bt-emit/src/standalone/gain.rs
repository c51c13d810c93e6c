//! Which cuts are still worth making, now that fragments repeat statements.

use super::{
    attempt::{Attempt, State},
    baseline::{Baseline, impure},
};
use bt_stream::records::{ElementId, Signature, Signatures, SplitStrategy, combine, is_impure};
use std::collections::HashSet;

pub const NO_GAIN: &str = "it would gain no purity";
pub const SHARED: &str = "its parts may share an object, so each would repeat the one before it";

/// What the plans were made for.
#[derive(Clone, Copy, PartialEq)]
pub enum Aim {
    /// Elements that are purely covered.
    Coverage,
    /// Also tests that are pure on some element.
    PureTests,
    /// Something that bt-emit does not know, so it makes every cut.
    Other,
}

impl Aim {
    pub fn of(strategy: Option<SplitStrategy>) -> Aim {
        match strategy {
            Some(SplitStrategy::Lean) => Aim::Coverage,
            Some(SplitStrategy::Minimal | SplitStrategy::Paper) => Aim::PureTests,
            _ => Aim::Other,
        }
    }
}

/// Statements that end a fragment belong to the next one, if that repeats them anyway. A fragment
/// that has no others is no test of its own. A slice keeps its checks, since their copies check nothing.
pub fn move_preparations(attempt: &mut Attempt) {
    for index in (0..attempt.fragments.len() - 1).rev() {
        let (own, next) = (attempt.fragments[index].own.clone(), &attempt.fragments[index + 1]);
        let stays = |it: usize| attempt.failed.is_some() && attempt.dependences.checks(it..it + 1);
        let prepares = |it: &usize| next.repeated.contains(it) && !stays(*it);
        match own.rev().find(|statement| !prepares(statement)) {
            Some(last) => attempt.move_cut(index, last + 1),
            None => attempt.join(index),
        }
    }
}

/// Takes away the cuts that make no element purely covered, where the aim allows it.
pub fn drop_idle_cuts(attempts: &mut [Attempt], baseline: &Baseline, aim: Aim) {
    let spoiled = spoiled(attempts, baseline);
    for attempt in attempts.iter_mut().filter(|attempt| attempt.is_cut_for_purity()) {
        let State::Sound(signatures) = &attempt.state else { continue };
        let mut signatures = signatures.clone();
        for index in (0..signatures.len() - 1).rev() {
            let runs = signatures[index].iter().zip(&signatures[index + 1]);
            let joined: Vec<Signatures> = runs.map(|(this, next)| combine([this, next])).collect();
            let checks =
                |index: usize| attempt.dependences.checks(attempt.fragments[index].own.clone());
            if (aim == Aim::Coverage || !checks(index) || !checks(index + 1))
                && joined.iter().flat_map(impure).all(|element| spoiled.contains(&element))
            {
                attempt.join(index);
                signatures.splice(index..=index + 1, [joined]);
            }
        }
        let mut runs = baseline.runs(&attempt.cutting.method.id).iter().enumerate();
        let is_purer = runs.any(|(number, run)| {
            let was_impure = impure(&baseline.signatures(run.constituents()));
            let mut alone = signatures.iter().flat_map(|fragment| &fragment[number]);
            alone.any(|(element, it)| *it != Signature::Impure && was_impure.contains(element))
        });
        // A slice is also worth having for its smaller tests, unless few changes were asked for.
        let is_wanted = is_purer || attempt.failed.is_some() && aim != Aim::Coverage;
        if signatures.len() == 1 || !is_wanted {
            attempt.refuse(NO_GAIN);
        }
    }
}

/// The elements on which some test of the refactored suite is impure.
fn spoiled(attempts: &[Attempt], baseline: &Baseline) -> HashSet<ElementId> {
    let (mut split, mut spoiled) = (HashSet::new(), HashSet::new());
    for attempt in attempts {
        if let State::Sound(signatures) = &attempt.state {
            split.insert(&attempt.cutting.method.id);
            spoiled.extend(signatures.iter().flatten().flat_map(impure));
        }
    }
    spoiled.extend(baseline.spoiled_without(&split));
    spoiled
}

/// Says where a fragment is less pure alone than in a chain. A pure fragment must stay pure, and an
/// impure one may spoil no element that the chains cover purely.
pub fn loss(attempt: &Attempt, baseline: &Baseline) -> Option<String> {
    let State::Sound(signatures) = &attempt.state else { return None };
    if baseline.is_scripted {
        return Some(
            "its purity cannot be measured, as a script has changed the values".to_owned(),
        );
    }
    for (index, (fragment, alone)) in attempt.fragments.iter().zip(signatures).enumerate() {
        for (run, alone) in baseline.runs(&attempt.cutting.method.id).iter().zip(alone) {
            let own = run.constituents().iter().filter(|it| fragment.own.contains(&it.index));
            let chained = baseline.signatures(own);
            let is_no_loss = |element: &ElementId| {
                chained.get(element) == Some(&Signature::Impure)
                    || is_impure(&chained) && baseline.inseparable.contains(element)
            };
            if let Some(element) = impure(alone).into_iter().find(|it| !is_no_loss(it)) {
                return Some(format!("fragment {} is impure on {element}", index + 1));
            }
        }
    }
    None
}
