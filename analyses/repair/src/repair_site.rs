//! Finding the places at which forcing a condition, or adding a jump, makes failing fragments pass.

use crate::{
    Stage,
    angelic::{Angelic, Forcing},
    condition::{Excerpt, Part},
    crash::Crash,
    expectation::Expectation,
    guard::Guard,
    terms::Terms,
};
use bt_host::Progress;
use bt_lab::{Program, QuickTrials, Subject, Switch, SwitchKind, Verb, Watched};
use bt_model::Model;
use bt_stream::Result;
use std::{
    collections::BTreeMap,
    time::{Duration, Instant},
};

/// No further statement is tried after this time.
const MAX_TIME: Duration = Duration::from_secs(60);
/// The sites whose terms are sampled.
const MAX_SITES: usize = 12;

/// A switch, and what forcing it did for the failing tests.
pub struct AngelicFix {
    pub switch: usize,
    /// Absent for a condition that the code has.
    pub guard: Option<Guard>,
    /// By the index of the watched test.
    pub angelic: Vec<(usize, Angelic)>,
    /// Every failure that was worked on passes.
    pub is_complete: bool,
}

/// A [`AngelicFix`] with what is needed to write a condition for it.
pub struct RepairSite<'s> {
    pub switch: usize,
    pub guard: Option<Guard>,
    pub angelic: Vec<(usize, Angelic)>,
    pub is_complete: bool,
    pub file: &'s str,
    pub excerpt: Excerpt,
    /// The condition, unless the site is for a guard.
    pub root: Option<Part>,
    pub terms: Terms,
}

pub struct SiteFinder<'l> {
    pub subject: &'l Subject<'l>,
    pub program: &'l Program<'l>,
    pub model: &'l Model,
    pub expectation: &'l Expectation,
    pub watched: &'l [Watched<'l>],
    /// What speaks against a change at a switch. There is no answer if it is not worth trying.
    pub cost: &'l dyn Fn(usize, Option<&Guard>) -> Option<u32>,
}

/// How far each switch got, in the order in which they were tried.
pub type Stages = Vec<(usize, Stage)>;

impl<'l> SiteFinder<'l> {
    /// `statements` are the most suspicious first, and so is the answer.
    pub fn find(
        &self,
        trials: &mut QuickTrials,
        statements: &[usize],
    ) -> Result<(Vec<RepairSite<'l>>, Stages)> {
        let progress = Progress::counting("forcing statements", statements.len());
        let (start, mut cures, mut stages) = (Instant::now(), Vec::new(), Stages::new());
        for &statement in statements.iter().take_while(|_| start.elapsed() < MAX_TIME) {
            if !trials.budget().allows("forcing the less likely statements") {
                break;
            }
            for &switch in &self.program.contexts[statement].switches {
                let reaches =
                    |one: &Watched| one.details.iter().any(|it| it.switches.contains_key(&switch));
                if !self.watched.iter().all(reaches) {
                    continue;
                }
                let cure = self.cure(trials, switch)?;
                if cure.is_some() {
                    stages.push((switch, Stage::NoFit));
                } else if self.program.switches[switch].kind == SwitchKind::Condition {
                    stages.push((switch, Stage::NoAngelicValue));
                }
                cures.extend(cure);
            }
            progress.advance();
        }
        let mut sites: Vec<RepairSite> = Vec::new();
        for cure in self.worthwhile(cures) {
            let switch = cure.switch;
            match self.site(cure)?.filter(|site| !sites.iter().any(|other| site.overlaps(other))) {
                Some(site) => sites.push(site),
                None => set(&mut stages, switch, Stage::Unforceable),
            }
        }
        Ok((sites, stages))
    }

    /// The changes to try at a switch, each with the verbs from which every fragment gets one.
    fn changes(&self, switch: usize) -> Vec<(Option<Guard>, Vec<Verb>)> {
        match &self.program.switches[switch].kind {
            SwitchKind::Condition => {
                let verbs =
                    [true, false].into_iter().flat_map(|one| [Verb::Force(one), Verb::Bypass(one)]);
                vec![(None, verbs.collect())]
            }
            SwitchKind::Skip => vec![(Some(Guard::Skip), vec![Verb::Leave])],
            SwitchKind::Continue => vec![(Some(Guard::Continue), vec![Verb::Leave])],
            SwitchKind::Throw => {
                let change = |class: &String| {
                    (Some(Guard::Throw(class.clone())), vec![Verb::Throw(class.clone())])
                };
                self.expectation.exceptions.iter().map(change).collect()
            }
            SwitchKind::Return { java_type, variables } => {
                let values = self.expectation.returned(java_type, variables).into_iter();
                values
                    .map(|(value, code)| (Some(Guard::Return(code)), vec![Verb::Return(value)]))
                    .collect()
            }
            SwitchKind::Clause | SwitchKind::Number | SwitchKind::Text => Vec::new(),
        }
    }

    fn cure(&self, trials: &mut QuickTrials, switch: usize) -> Result<Option<AngelicFix>> {
        let mut partial = None;
        let mut changes = self.changes(switch);
        changes.retain(|(guard, _)| (self.cost)(switch, guard.as_ref()).is_some());
        for (guard, verbs) in changes {
            let mut angelic = Vec::new();
            for (index, watched) in self.watched.iter().enumerate() {
                match (Forcing { watched, switch, verbs: &verbs }).search(trials)? {
                    Some(found) => angelic.push((index, found)),
                    None => break,
                }
            }
            let is_complete = angelic.len() == self.watched.len()
                && angelic.iter().all(|(_, one)| one.is_complete);
            let cure = AngelicFix { switch, guard, angelic, is_complete };
            if is_complete {
                return Ok(Some(cure));
            } else if cure.guard.is_none() && !cure.angelic.is_empty() {
                // Forcing cannot give a condition every sequence of values that an edit can.
                partial = Some(cure);
            }
        }
        Ok(partial)
    }

    /// A jump that cures mostly does so before many statements of its method. The first place is the
    /// usual one for a guard, and the last has the most variables in scope. A loop has its own two.
    fn worthwhile(&self, mut cures: Vec<AngelicFix>) -> Vec<AngelicFix> {
        let key = |cure: &AngelicFix| {
            let statement = self.program.switches[cure.switch].statement;
            let jump = cure.guard.clone().filter(|guard| *guard != Guard::Skip)?;
            let contexts = &self.program.contexts;
            let mut holders =
                std::iter::successors(contexts[statement].parent, |it| contexts[*it].parent);
            let is_loop = |it: &usize| {
                ["for_statement", "while_statement"]
                    .iter()
                    .any(|kind| contexts[*it].kind.ends_with(kind))
            };
            Some((contexts[statement].method, holders.find(is_loop), jump))
        };
        let mut ends: BTreeMap<_, [usize; 2]> = BTreeMap::new();
        for (key, switch) in cures.iter().filter_map(|cure| Some((key(cure)?, cure.switch))) {
            let [first, last] = ends.entry(key).or_insert([switch; 2]);
            (*first, *last) = (switch.min(*first), switch.max(*last));
        }
        cures.retain(|cure| key(cure).is_none_or(|key| ends[&key].contains(&cure.switch)));
        // Of the guards around statements that end together, the tightest is the one that is needed.
        let stretch_end = |cure: &AngelicFix| {
            let Switch { statement, range, .. } = &self.program.switches[cure.switch];
            let context = &self.program.contexts[*statement];
            (cure.guard == Some(Guard::Skip)).then_some((context.method, range.end))
        };
        let skips =
            Vec::from_iter(cures.iter().filter_map(|it| Some((stretch_end(it)?, it.switch))));
        cures.retain(|cure| {
            !skips
                .iter()
                .any(|(end, other)| Some(*end) == stretch_end(cure) && *other > cure.switch)
        });
        cures.sort_by_cached_key(|cure| {
            (!cure.is_complete, (self.cost)(cure.switch, cure.guard.as_ref()))
        });
        // Guards are many, so half of the places are kept for the conditions that the code has.
        let conditions = cures.iter().filter(|cure| cure.guard.is_none()).count();
        let mut guards = MAX_SITES - conditions.min(MAX_SITES / 2);
        cures.retain(|cure| {
            cure.guard.is_none() || guards.checked_sub(1).map(|left| guards = left).is_some()
        });
        cures.truncate(MAX_SITES);
        cures
    }

    /// Where a failing test left the method of a statement, if that was not before the statement.
    fn crash(&self, statement: usize) -> Option<Crash> {
        let contexts = &self.program.contexts;
        let is_later = |other: &&usize| {
            **other >= statement && contexts[**other].method == contexts[statement].method
        };
        self.watched.iter().find_map(|one| {
            let stack = &one.details[one.first_failure()].stack;
            let (running, failure) = (*stack.iter().find(is_later)?, one.run.test.failure.clone()?);
            let is_innermost = stack[0] == running;
            Some(Crash { statement: contexts[running].range.clone(), failure, is_innermost })
        })
    }

    fn site(
        &self,
        AngelicFix { switch, guard, angelic, is_complete }: AngelicFix,
    ) -> Result<Option<RepairSite<'l>>> {
        let place = &self.program.switches[switch];
        let file = self.program.statements[place.statement].file;
        let source = bt_lab::main_source(&self.subject.project, file)?;
        let mut excerpt = Excerpt::new(
            source,
            self.program.contexts[place.statement].range.clone(),
            place.range.clone(),
        )?;
        excerpt.crash = self.crash(place.statement);
        let (root, mut terms) = match &guard {
            Some(guard) => {
                (None, excerpt.terms(*guard == Guard::Skip, (self.model, file), self.expectation)?)
            }
            None => match excerpt.analyse((self.model, file), self.expectation)? {
                Some((root, terms)) => (Some(root), terms),
                None => return Ok(None),
            },
        };
        // A check that only throws is often about a value that nothing near it uses.
        if matches!(guard, Some(Guard::Throw(_))) || excerpt.only_throws() {
            terms.all.iter_mut().for_each(|term| term.is_unrelated = false);
        }
        Ok(Some(RepairSite { switch, guard, angelic, is_complete, file, excerpt, root, terms }))
    }
}

impl RepairSite<'_> {
    /// Whether one condition holds the other, so that they cannot be probed together.
    fn overlaps(&self, other: &RepairSite) -> bool {
        let holds = |outer: &RepairSite, inner: &RepairSite| {
            outer.guard.is_none() && outer.excerpt.range.contains(&inner.excerpt.range.start)
        };
        self.file == other.file && (holds(self, other) || holds(other, self))
    }
}

pub fn set(stages: &mut Stages, switch: usize, stage: Stage) {
    stages.iter_mut().filter(|(tried, _)| *tried == switch).for_each(|(_, old)| *old = stage);
}
