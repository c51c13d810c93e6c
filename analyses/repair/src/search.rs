//! From the suspects of one suite to its patches.

use crate::{
    Assessed, Assessment, Attempt, Confidence, Kind, Options, Repair, RunnerUp, Stage,
    angelic::Angelic,
    candidate::{Candidate, Standing, needs_checking},
    expectation::Expectation,
    guard::Guard,
    probe,
    repair_site::{self, RepairSite, SiteFinder, Stages},
    rivalry,
    samples::Samples,
    screening,
    small_changes::SmallChanges,
    synthesis,
    tolerance::Tolerance,
    verdicts::Verdicts,
};
use bt_host::Progress;
use bt_jvm::Overlay;
use bt_lab::{Change, Lab, Program, QuickTrials, Run, Subject, Traced};
use bt_locate::{Blame, Inquiry, Suspect};
use bt_model::Model;
use bt_stream::{
    Result,
    records::{Suite, Test},
};
use std::collections::{BTreeMap, HashSet};

/// The passing tests that are sampled for one site. All of them run when a patch is validated.
const MAX_PASSING: usize = 40;
/// Each candidate costs a compilation and a new JVM.
const MAX_VALIDATED: usize = 5;

pub struct Search<'s> {
    options: &'s Options,
    subject: &'s Subject<'s>,
    program: &'s Program<'s>,
    model: &'s Model,
    change: &'s Change,
    verdicts: Verdicts<'s>,
}

impl<'s> Search<'s> {
    pub fn new(
        options: &'s Options,
        subject: &'s Subject,
        failing: &'s [&Traced],
        program: &'s Program,
        model: &'s Model,
        change: &'s Change,
    ) -> Self {
        let verdicts = Verdicts::new(subject, failing, program);
        Search { options, subject, program, model, change, verdicts }
    }

    pub fn repair(
        &mut self,
        inquiry: &Inquiry,
        suite: Suite,
        lab: &mut Lab,
        trials: &mut QuickTrials,
    ) -> Result<Assessed> {
        let blame = inquiry.blame(self.subject, self.change, self.program, lab)?;
        let small = self.small_change(inquiry, &blame, lab, trials)?;
        let is_settled = |it: &RunnerUp| {
            it.assessment.confidence == Confidence::High || it.assessment.kind == Kind::Undo
        };
        let mut found = if small.as_ref().is_some_and(is_settled) && self.options.runners_up == 0 {
            Assessed::none(suite, "")
        } else {
            trials.load(&inquiry.layers)?;
            self.synthesise(inquiry, &blame, suite, lab, trials)?
        };
        let is_surer =
            found.assessment.as_ref().is_some_and(|it| it.confidence == Confidence::High);
        if let Some(small) = small.filter(|it| is_settled(it) || !is_surer) {
            found.put_first(small, self.options.runners_up);
        }
        Ok(found)
    }

    fn small_change(
        &mut self,
        inquiry: &Inquiry,
        blame: &Blame,
        lab: &mut Lab,
        trials: &mut QuickTrials,
    ) -> Result<Option<RunnerUp>> {
        let Search { options, subject, program, .. } = *self;
        if !subject.budget().allows("changing single tokens") {
            return Ok(None);
        }
        let mut likely =
            Vec::from_iter(inquiry.estimate_with(program, blame).iter().map(|it| it.statement));
        likely.retain(|it| options.selects(subject, &program.statements[*it]));
        likely.truncate(options.suspects);
        let failing = inquiry.repeatable(lab)?;
        let mut changes =
            SmallChanges { subject, program, inquiry, failing, verdicts: &mut self.verdicts, lab };
        if let Some(&culprit) = likely.iter().find(|it| blame.culprits.contains(it))
            && let Some(undoing) = changes.undoing(self.change, &blame.hunks, culprit, trials)?
        {
            return Ok(Some(undoing));
        }
        changes.one_token(&likely, trials)
    }

    /// Looks for a new condition or a guard.
    fn synthesise(
        &mut self,
        inquiry: &Inquiry,
        blame: &Blame,
        suite: Suite,
        lab: &mut Lab,
        trials: &mut QuickTrials,
    ) -> Result<Assessed> {
        let ranked = inquiry.estimate_with(self.program, blame);
        let suspects: Vec<&Suspect> =
            ranked.iter().filter(|one| self.can_explain(inquiry, one.statement)).collect();
        let highest = suspects.first().map_or(1.0, |one| one.score);
        let tried = self.to_try(&suspects);
        let expectation = Expectation::of(&inquiry.tests, self.model)?;
        let Search { subject, program, .. } = *self;
        let standing = |switch, guard: Option<&Guard>| {
            Standing::of(program, inquiry, (&ranked, highest), switch, guard)
        };
        let tries_all = self.options.runners_up > 0;
        let cost = |switch, guard: Option<&Guard>| {
            let standing = standing(switch, guard);
            (tries_all || guard.is_none_or(|guard| standing.is_promising(guard)))
                .then(|| standing.cost(guard))
        };
        let finder = SiteFinder {
            cost: &cost,
            subject,
            program,
            model: self.model,
            expectation: &expectation,
            watched: &inquiry.watched,
        };
        let (found, mut stages) = finder.find(trials, &tried)?;
        let found = if found.is_empty() || subject.budget().allows("fitting conditions") {
            found
        } else {
            Vec::new()
        };
        let (sites, probes) = probed(lab, found, &mut stages)?;
        if !sites.is_empty() {
            trials.load(&[inquiry.layers.clone(), probes].concat())?;
        }
        let passing = self.sample_passing(inquiry, &sites, trials)?;
        let mut candidates = Vec::new();
        for site in sites.iter().take_while(|_| subject.budget().allows("fitting conditions")) {
            let force = |(index, found): &(usize, Angelic)| {
                trials.trial(&inquiry.watched[*index], &found.actions, None)
            };
            let forced = site.angelic.iter().map(force).collect::<Result<Vec<_>>>()?;
            let tolerance = Tolerance::of(site, &inquiry.watched, trials)?;
            let samples = Samples::of(site, (&forced, &tolerance), &passing);
            let fits = match &site.root {
                _ if (samples.needed.yes | samples.needed.no).is_empty() => Vec::new(),
                Some(root) => synthesis::edits(&site.excerpt, root, &site.terms, &samples),
                None => synthesis::guards(&site.terms, &samples, site.guard == Some(Guard::Skip)),
            };
            let standing = standing(site.switch, site.guard.as_ref());
            let is_unchecked = fits.iter().any(needs_checking)
                && tolerance.is_total(&self.passing_through(inquiry, site), trials)?;
            candidates.extend(
                fits.into_iter().map(|fit| Candidate::of(site, fit, standing, is_unchecked)),
            );
        }
        candidates.sort_by_key(|candidate| (candidate.cost, candidate.site.guard.is_some()));
        let mut is_withheld = !tries_all && !candidates.iter().all(Candidate::is_within_reach);
        candidates.retain(|candidate| tries_all || candidate.is_within_reach());
        let limit = MAX_VALIDATED + self.options.runners_up;
        let (mut candidates, refused) =
            screening::sift(candidates, limit, (program, inquiry), (lab, trials))?;
        refused
            .iter()
            .for_each(|one| repair_site::set(&mut stages, one.site.switch, Stage::Rejected));
        rivalry::contest(&mut candidates);
        if !tries_all {
            is_withheld |= candidates.extract_if(.., |one| one.is_doubtful()).count() > 0;
        }
        let sampled: Vec<&Test> = passing.iter().map(|run| &run.test).collect();
        let mut patches = self.validate(&candidates, &sampled, &mut stages, (lab, trials))?;
        let is_offered =
            patches.first().is_some_and(|best| best.assessment.confidence != Confidence::Low);
        let best = is_offered.then(|| patches.remove(0));
        patches.truncate(self.options.runners_up);
        let attempt = |&(switch, stage): &(usize, Stage)| Attempt {
            element: self.verdicts.id(switch),
            stage,
        };
        let attempts: Vec<Attempt> = stages.iter().map(attempt).collect();
        let reason = (!is_offered).then(|| {
            self.reason(inquiry, &attempts, suspects.len(), is_withheld || !patches.is_empty())
        });
        let (patch, assessment) = best.map(|best| (best.patch, best.assessment)).unzip();
        Ok(Assessed {
            repair: Repair { suite, patch, reason, attempts },
            assessment,
            runners_up: patches,
            failing: None,
            untried: Vec::new(),
        })
    }

    /// The likeliest statements. Each brings two harmless ones along at which a missing guard may start:
    /// the first of its method, and a declaration without a value just before it.
    fn to_try(&self, suspects: &[&Suspect]) -> Vec<usize> {
        let mut left: HashSet<usize> = suspects.iter().map(|one| one.statement).collect();
        let is_blank = |statement: &usize| {
            let context = &self.program.contexts[*statement];
            context.kind == "local_variable_declaration" && !context.text.contains('=')
        };
        let with_others = |&&Suspect { statement, .. }: &&Suspect| {
            let first = self.program.method_of(statement).statements[0];
            [statement, first].into_iter().chain(statement.checked_sub(1).filter(is_blank))
        };
        let statements = suspects.iter().flat_map(with_others).filter(|one| left.remove(one));
        statements.take(self.options.suspects).collect()
    }

    /// One statement can only explain failing tests that all execute it.
    fn can_explain(&self, inquiry: &Inquiry, statement: usize) -> bool {
        let executes = |one: &bt_lab::Watched| {
            one.details.iter().any(|it| it.statements.contains_key(&statement))
        };
        !inquiry.watched.is_empty()
            && inquiry.watched.iter().all(executes)
            && self.options.selects(self.subject, &self.program.statements[statement])
    }

    fn passing_through<'i>(&self, inquiry: &'i Inquiry, site: &RepairSite) -> Vec<&'i Test> {
        let statement = self.program.switches[site.switch].statement;
        inquiry.coverage.passing_through(&[statement], MAX_PASSING)
    }

    fn sample_passing(
        &self,
        inquiry: &Inquiry,
        sites: &[RepairSite],
        trials: &mut QuickTrials,
    ) -> Result<Vec<Run>> {
        let through = |site| self.passing_through(inquiry, site);
        let mut tests: Vec<&Test> = sites.iter().flat_map(through).collect();
        tests.sort_by_key(|test| (&test.module, test.entry_class(), &test.id));
        tests.dedup_by_key(|test| &test.id);
        let mut runs = trials.passing(&tests, None)?;
        runs.retain(Run::passes);
        Ok(runs)
    }

    /// The patches that pass, the best first.
    fn validate(
        &mut self,
        candidates: &[Candidate],
        sampled: &[&Test],
        stages: &mut Stages,
        (lab, trials): (&mut Lab, &mut QuickTrials),
    ) -> Result<Vec<RunnerUp>> {
        let progress = Progress::counting("trying patches", candidates.len());
        let mut patches: Vec<RunnerUp> = Vec::new();
        for candidate in candidates {
            let switch = candidate.site.switch;
            let verdict = self.verdicts.patch(candidate, sampled, (lab, trials))?;
            if !stages.contains(&(switch, Stage::Patched)) {
                repair_site::set(
                    stages,
                    switch,
                    if verdict.is_some() { Stage::Patched } else { Stage::Rejected },
                );
            }
            let (kind, confidence) = (candidate.kind(), candidate.confidence());
            let assessment = Assessment { kind, confidence, doubts: candidate.doubts.clone() };
            patches.extend(verdict.map(|patch| RunnerUp { patch, assessment }));
            progress.advance();
            if patches.len() > self.options.runners_up {
                break;
            }
        }
        Ok(patches)
    }

    fn reason(
        &self,
        inquiry: &Inquiry,
        attempts: &[Attempt],
        suspects: usize,
        is_withheld: bool,
    ) -> String {
        let furthest = attempts.iter().rev().max_by_key(|attempt| attempt.stage);
        let tried = suspects.min(self.options.suspects);
        if !self.subject.budget().untried().is_empty() {
            return "none was found in the time".to_owned();
        }
        let mut reason = match furthest.map(|attempt| (attempt.stage, &attempt.element)) {
            _ if inquiry.watched.is_empty() => "no failing test can be studied: each ends its JVM, waits for ever, or ends differently when run again".to_owned(),
            _ if suspects == 0 => "no statement is executed by every failing test".to_owned(),
            _ if is_withheld && self.options.runners_up == 0 => "the changes that are left look unlikely, and were not tried; --runners-up 3 tries them".to_owned(),
            _ if is_withheld => "the changes that pass the tests are too doubtful to offer".to_owned(),
            Some((Stage::NoFit, element)) => format!("forcing {element} helps, but no condition over the values in scope takes the branches needed"),
            Some((Stage::Rejected | Stage::Patched, element)) => format!("forcing {element} helps, but with each condition that fits, a test fails"),
            _ => format!("no failing test passes when a condition is forced or a guard is added ({tried} statements tried)"),
        };
        if suspects > tried {
            reason += &format!("; --suspects {suspects} tries the other statements too");
        }
        if inquiry.tests.len() > 1 {
            let count = inquiry.tests.len();
            reason += &format!(
                "; if the {count} failing tests have several causes, name those of one with --failing"
            );
        }
        reason
    }
}

/// The sites whose probes compile, and the classes of those probes.
fn probed<'s>(
    lab: &mut Lab,
    found: Vec<RepairSite<'s>>,
    stages: &mut Stages,
) -> Result<(Vec<RepairSite<'s>>, Vec<Overlay>)> {
    let mut by_file: BTreeMap<&str, Vec<RepairSite>> = BTreeMap::new();
    found.into_iter().for_each(|site| by_file.entry(site.file).or_default().push(site));
    let (mut sites, mut layers) = (Vec::new(), Vec::new());
    for mut own in by_file.into_values() {
        own.iter().for_each(|site| repair_site::set(stages, site.switch, Stage::Unforceable));
        layers.extend(probe::compile(lab, &mut own)?);
        own.iter().for_each(|site| repair_site::set(stages, site.switch, Stage::NoFit));
        sites.extend(own);
    }
    Ok((sites, layers))
}
