//! Trying many candidates at the price of one compilation.
//!
//! All the candidates of a file are compiled into it side by side, each behind a switch of its own.
//! A trial then turns one on, and runs the failing tests and the passing ones that reach it.

use crate::{
    candidate::Candidate,
    guard::Guard,
    insertion::{self, Insertions},
};
use bt_java::Edit;
use bt_jvm::Overlay;
use bt_lab::{Action, Actions, Lab, Program, QuickTrials, Run, Verb};
use bt_locate::Inquiry;
use bt_stream::{
    Result,
    records::{Test, TestId},
};
use std::{
    collections::{BTreeMap, BTreeSet},
    time::{Duration, Instant},
};

/// The most candidates that are compiled, and the time after which no further one is tried.
const MAX_CANDIDATES: usize = 70;
const MAX_TIME: Duration = Duration::from_secs(45);
/// The passing tests that a candidate is tried on. All of them run when a patch is validated.
const MAX_PASSING: usize = 120;

/// The first candidates that no test refuses, up to a `limit`, and those that were refused before them.
pub fn sift<'s>(
    mut candidates: Vec<Candidate<'s>>,
    limit: usize,
    bug: (&'s Program, &'s Inquiry),
    (lab, trials): (&mut Lab, &mut QuickTrials),
) -> Result<(Vec<Candidate<'s>>, Vec<Candidate<'s>>)> {
    let (mut kept, mut refused) = (Vec::new(), Vec::new());
    if candidates.is_empty() || !trials.budget().allows("the remaining candidates") {
        return Ok((kept, refused));
    }
    candidates.truncate(MAX_CANDIDATES);
    let (mut screening, start) =
        (Screening::start(&candidates, bug, (lab, trials))?, Instant::now());
    for (index, candidate) in candidates.into_iter().enumerate() {
        if kept.len() == limit || !trials.budget().allows("the remaining candidates") {
            break;
        } else if start.elapsed() > MAX_TIME || screening.passes((index, &candidate), trials)? {
            kept.push(candidate);
        } else {
            refused.push(candidate);
        }
    }
    Ok((kept, refused))
}

struct Screening<'s> {
    program: &'s Program<'s>,
    inquiry: &'s Inquiry<'s>,
    layers: Vec<Overlay>,
    /// The files that compile with their candidates.
    files: BTreeSet<&'s str>,
    /// The tests that have refused a candidate. They are the likeliest to refuse the next.
    strict: Vec<&'s Test>,
    unusable: BTreeSet<&'s TestId>,
}

impl<'s> Screening<'s> {
    fn start(
        candidates: &[Candidate<'s>],
        (program, inquiry): (&'s Program, &'s Inquiry),
        (lab, trials): (&mut Lab, &mut QuickTrials),
    ) -> Result<Screening<'s>> {
        let mut by_file: BTreeMap<&str, Vec<(usize, &Candidate)>> = BTreeMap::new();
        for (index, candidate) in candidates.iter().enumerate() {
            let number = program.candidate_switch(index);
            by_file.entry(candidate.site.file).or_default().push((number, candidate));
        }
        let (mut layers, mut files) = (inquiry.layers.clone(), BTreeSet::new());
        for (file, own) in by_file {
            let source = &own[0].1.site.excerpt.source;
            if let Ok(layer) = lab.replace(file, source.encode(&source.apply(&edits(own))))? {
                layers.push(layer);
                files.insert(file);
            }
        }
        trials.load(&layers)?;
        let (strict, unusable) = Default::default();
        Ok(Screening { program, inquiry, layers, files, strict, unusable })
    }

    /// Whether no test refuses the candidate that was given at this index.
    fn passes(
        &mut self,
        (index, candidate): (usize, &Candidate),
        trials: &mut QuickTrials,
    ) -> Result<bool> {
        let site = candidate.site;
        if !self.files.contains(site.file) {
            return Ok(true);
        }
        let verb = match &site.guard {
            Some(Guard::Throw(class)) => Verb::Throw(class.clone()),
            _ => Verb::Leave,
        };
        let action = Action::always(self.program.candidate_switch(index), verb);
        for watched in &self.inquiry.watched {
            if !trials.trial(watched, &Actions::new(), Some(&action))?.passes() {
                return Ok(false);
            }
        }
        let statement = self.program.switches[site.switch].statement;
        let mut reaching = self.inquiry.coverage.passing_through(&[statement], MAX_PASSING);
        let strict = Vec::from_iter(self.strict.iter().copied().filter(|it| reaching.contains(it)));
        reaching.retain(|test| !self.unusable.contains(&test.id) && !strict.contains(test));
        let classes = reaching.chunk_by(|a, b| a.entry_class() == b.entry_class());
        for tests in strict.chunks(1).chain(classes) {
            for run in trials.passing(tests, Some(&action))?.iter().filter(|run| fails(run)) {
                let test = tests.iter().find(|test| test.id == run.test.id);
                // A flaky test must fail twice to refuse the candidate.
                if let Some(test) = test
                    && trials.passing(&[test], Some(&action))?.iter().any(fails)
                    && self.passes_without(test, trials)?
                {
                    self.strict.retain(|known| known.id != test.id);
                    self.strict.insert(0, test);
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// Whether a test passes with no candidate turned on. It does not if it needs more steps than a
    /// trial may take, or if a candidate has spoilt static state. It is then left to validation.
    fn passes_without(&mut self, test: &'s Test, trials: &mut QuickTrials) -> Result<bool> {
        let passes = !trials.passing(&[test], Some(&Action::idle()))?.iter().any(fails);
        if !passes {
            self.unusable.insert(&test.id);
            self.strict.retain(|known| known.id != test.id);
            trials.load(&self.layers)?;
        }
        Ok(passes)
    }
}

fn fails(run: &Run) -> bool {
    run.test.outcome.is_failure()
}

/// The candidates are in one file, each with the number of its switch.
fn edits(mut candidates: Vec<(usize, &Candidate)>) -> Vec<Edit> {
    candidates.sort_by_key(|(_, one)| (insertion::place(one.site), one.site.switch));
    let mut all = Insertions::new(candidates[0].1.site);
    for own in candidates.chunk_by(|a, b| a.1.site.switch == b.1.site.switch) {
        let site = own[0].1.site;
        let each = |code: &dyn Fn(usize, &str, &str) -> String| {
            let written = |(number, one): &(usize, &Candidate)| {
                code(*number, &bt_lab::candidate_test(*number), &one.condition)
            };
            own.iter().map(written).collect::<String>()
        };
        let choice = each(&|_, is_tried, condition| format!("{is_tried}?(boolean)({condition}):"));
        let excerpt = &site.excerpt;
        match site.guard.as_ref().map(|guard| (guard, guard.jump(None, &excerpt.source))) {
            None => {
                let code = format!("({choice}({}))", excerpt.text(&excerpt.range));
                all.edits.push(Edit::replace(excerpt.range.clone(), code));
            }
            Some((Guard::Throw(_), _)) => {
                let throw = |number, is_tried: &str, condition: &str| {
                    format!("if({is_tried}&&({condition}))LabSwitches.leaves({number});")
                };
                all.guard(site, &each(&throw));
            }
            Some((_, Some(jump))) => all.guard(site, &format!("if({choice}false){jump}")),
            Some((_, None)) => all.guard(site, &format!("if({choice}true)")),
        }
    }
    all.finish()
}
