//! Trying one suspect after another.

use crate::{
    Attempt, Patch, Repair, Stage,
    angelic::{self, Angelic, Help},
    condition::Site,
    patch, probe,
    samples::Samples,
    suspects::Suspects,
    synthesis,
    terms::Terms,
    validation::Validation,
};
use bt_host::Progress;
use bt_java::Position;
use bt_jvm::Overlay;
use bt_lab::{Lab, Refactoring, Statement, Subject, Traced};
use bt_stream::{
    Result,
    records::{Depth, Element, ElementId, Outcome, Suite, Test},
};
use std::collections::HashMap;

/// The tests that are forced and sampled. All the others have their say when a patch is validated.
const MAX_FAILING: usize = 6;
const MAX_PASSING: usize = 200;

pub struct Search<'s, 'l> {
    lab: &'s mut Lab<'l>,
    subject: &'s Subject<'s>,
    failing: &'s [&'s Traced],
    /// Those of them that are forced.
    studied: Vec<&'s Traced>,
    suspects: Suspects<'s>,
    validation: Validation<'s>,
    /// The rest spares compilations and runs that suspects or suites have in common.
    splits: Vec<(Refactoring, Vec<Overlay>)>,
    probes: HashMap<(&'s ElementId, usize), Option<Overlay>>,
    verdicts: HashMap<(&'s ElementId, String), Option<Patch>>,
}

/// The conditions that fit what was seen of one suspect.
struct Proposal<'s> {
    element: &'s Element,
    site: Site,
    candidates: Vec<String>,
    /// The passing tests that were sampled.
    sampled: Vec<&'s Test>,
    /// Forcing made every failure that was studied pass.
    is_complete: bool,
}

impl<'s, 'l> Search<'s, 'l> {
    pub fn start(
        lab: &'s mut Lab<'l>,
        subject: &'s Subject<'s>,
        failing: &'s [&'s Traced],
        ifs: &[&'s Element],
        marked: &[Statement],
    ) -> Result<Self> {
        // One that lost its JVM shows nothing, and would take long to do so again.
        let usable: Vec<_> =
            failing.iter().filter(|one| one.test.outcome == Outcome::Failed).collect();
        let (mut studied, mut runs) = (Vec::new(), Vec::new());
        for traced in usable.iter().step_by(usable.len().div_ceil(MAX_FAILING).max(1)) {
            if let Some(run) = lab.baseline(traced, &[])? {
                studied.push(**traced);
                runs.push(run);
            }
        }
        Ok(Search {
            lab,
            subject,
            failing,
            studied,
            suspects: Suspects::reached_by(&runs, ifs, marked),
            validation: Validation::new(subject, failing),
            splits: Vec::new(),
            probes: HashMap::new(),
            verdicts: HashMap::new(),
        })
    }

    pub fn repair(&mut self, suite: Suite, most: usize) -> Result<Repair> {
        let ranked = self.suspects.ranked(self.subject, self.failing, suite);
        let progress = Progress::counting("trying conditions", ranked.len().min(most));
        let (mut attempts, mut deferred, mut patch) = (Vec::new(), Vec::new(), None);
        for element in ranked.iter().take(most) {
            let stage = match self.propose(element, suite)? {
                Ok(proposal) if proposal.is_complete => {
                    patch = self.validate(&proposal)?;
                    Stage::Rejected
                }
                // It explains only some of the failures, so one that explains all goes first.
                Ok(proposal) => {
                    deferred.push(proposal);
                    Stage::Rejected
                }
                Err(stage) => stage,
            };
            attempts.push(Attempt { element: element.id.clone(), stage });
            progress.advance();
            if patch.is_some() {
                break;
            }
        }
        for proposal in &deferred {
            if patch.is_none() {
                patch = self.validate(proposal)?;
            }
        }
        let Some(patch) = patch else {
            return Ok(Repair::none(suite, self.reason(&attempts, ranked.len()), attempts));
        };
        for attempt in attempts.iter_mut().filter(|attempt| attempt.element == patch.element) {
            attempt.stage = Stage::Patched;
        }
        Ok(Repair { suite, patch: Some(patch), reason: None, attempts })
    }

    fn propose(
        &mut self,
        element: &'s Element,
        suite: Suite,
    ) -> Result<Result<Proposal<'s>, Stage>> {
        let position = Position { line: element.line, column: element.column };
        let site = Site::read(&self.subject.project, &element.file, position)?;
        let Some((root, terms)) = site.analyse()? else { return Ok(Err(Stage::Unforceable)) };
        // Most suspects are innocent, and without terms the probe compiles at the first attempt.
        let Some(forcing) = self.probe(element, &site, &Terms::default())? else {
            return Ok(Err(Stage::Unforceable));
        };
        let split = if suite == Suite::Refactored { self.split(element)? } else { Vec::new() };
        let layers = [&split[..], &[forcing]].concat();
        let mut found: Vec<(&Traced, Angelic)> = Vec::new();
        for traced in &self.studied {
            found.push((traced, angelic::search(self.lab, traced, &layers)?));
        }
        let is_complete = found.iter().all(|(_, angelic)| angelic.help == Help::Full);
        let best = found.iter().map(|(_, angelic)| angelic.help).max().unwrap_or(Help::None);
        if best == Help::None {
            return Ok(Err(Stage::NoAngelicValue));
        }
        found.retain(|(_, angelic)| angelic.help >= best.min(Help::Some));
        let Some(sampling) = self.probe(element, &site, &terms)? else {
            return Ok(Err(Stage::Unforceable));
        };
        let layers = [split, vec![sampling.clone()]].concat();
        let trials = found
            .iter()
            .map(|(traced, angelic)| self.lab.trial(&traced.test, &layers, &angelic.settings));
        let trials = trials.collect::<Result<Vec<_>>>()?;
        let reaches =
            |traced: &&Traced| traced.passes() && traced.values(&element.id).next().is_some();
        let reaching: Vec<&Test> =
            self.subject.tests.iter().filter(reaches).map(|traced| &traced.test).collect();
        let mut sampled: Vec<&Test> =
            reaching.iter().copied().step_by(reaching.len().div_ceil(MAX_PASSING).max(1)).collect();
        let mut passing = self.lab.together(&sampled, &[sampling])?;
        passing.retain(|run| run.passes());
        sampled.retain(|test| passing.iter().any(|run| run.test.id == test.id));
        let candidates =
            synthesis::candidates(&site, &root, &terms, &Samples::of(&trials, &passing));
        Ok(if candidates.is_empty() {
            Err(Stage::NoFit)
        } else {
            Ok(Proposal { element, site, candidates, sampled, is_complete })
        })
    }

    fn probe(
        &mut self,
        element: &'s Element,
        site: &Site,
        terms: &Terms,
    ) -> Result<Option<Overlay>> {
        let key = (&element.id, terms.0.len());
        if !self.probes.contains_key(&key) {
            self.probes.insert(key, probe::compile(self.lab, &element.file, site, terms)?);
        }
        Ok(self.probes[&key].clone())
    }

    /// The failing tests, split for one element alone.
    fn split(&mut self, element: &Element) -> Result<Vec<Overlay>> {
        let split = bt_split::Args { depth: Depth::Nested, ..Default::default() };
        let refactoring = self.subject.refactor(&self.studied, &[element], &split, |_, _| ())?;
        if let Some((_, layers)) = self.splits.iter().find(|(known, _)| *known == refactoring) {
            return Ok(layers.clone());
        }
        let layers = self.lab.split(&refactoring)?;
        self.splits.push((refactoring, layers.clone()));
        Ok(layers)
    }

    fn validate(&mut self, proposal: &Proposal<'s>) -> Result<Option<Patch>> {
        for after in &proposal.candidates {
            let key = (&proposal.element.id, after.clone());
            if !self.verdicts.contains_key(&key) {
                let verdict = self.try_out(proposal, after)?;
                self.verdicts.insert(key.clone(), verdict);
            }
            if let Some(patch) = &self.verdicts[&key] {
                return Ok(Some(patch.clone()));
            }
        }
        Ok(None)
    }

    fn try_out(&mut self, proposal: &Proposal, after: &str) -> Result<Option<Patch>> {
        let Proposal { element, site, sampled, .. } = proposal;
        let text = site.patched(after);
        let Ok(layer) = self.lab.replace(&element.file, site.source.encode(&text))? else {
            return Ok(None);
        };
        let accepted = self.validation.judge(self.lab, &[layer], &self.studied, sampled)?;
        Ok(accepted.map(|accepted| {
            let diff =
                patch::unified(&element.file, site.source.written().as_bytes(), text.as_bytes());
            Patch {
                element: element.id.clone(),
                file: element.file.clone(),
                line: element.line,
                column: element.column,
                before: site.text(&site.range).to_owned(),
                after: after.to_owned(),
                diff: String::from_utf8_lossy(&diff).into_owned(),
                passed: accepted.passed,
                still_failing: accepted.still_failing,
            }
        }))
    }

    fn reason(&self, attempts: &[Attempt], suspects: usize) -> String {
        let furthest = attempts.iter().rev().max_by_key(|attempt| attempt.stage);
        let mut reason = match furthest.map(|attempt| (attempt.stage, &attempt.element)) {
            None if self.studied.is_empty() => "no failing test can be studied: each hangs, ends its JVM, or ends differently when run again".to_owned(),
            None => "no `if` is reached by every failing test".to_owned(),
            Some((Stage::Unforceable, _)) => "none of the suspect conditions can be forced, as they set or bind variables".to_owned(),
            Some((Stage::NoAngelicValue, _)) => format!("no failing test passes when a condition is forced to true or false ({} tried)", attempts.len()),
            Some((Stage::NoFit, element)) => format!("forcing {element} helps, but no condition over the values in scope takes the branches needed"),
            Some((_, element)) => format!("forcing {element} helps, but with each condition that fits, a test fails"),
        };
        if suspects > attempts.len() {
            reason += &format!("; --suspects {suspects} tries the other conditions too");
        }
        if self.failing.len() > 1 {
            let count = self.failing.len();
            reason += &format!(
                "; if the {count} failing tests have several causes, name those of one with --failing"
            );
        }
        reason
    }
}
