//! From trials of single fragments to the verdicts on a clause.

use crate::{Contract, Evidence, Independence, Resilience, clause::Clause};
use bt_jvm::Overlay;
use bt_lab::{Fragment, Lab, Run, Settings, Traced};
use bt_stream::{
    Result,
    records::{ElementId, Suite, Test, TestId},
};
use std::{collections::HashMap, rc::Rc};

pub fn catches(test: &Traced, element: &ElementId) -> bool {
    takes(test, element, "caught")
}

fn takes(test: &Traced, element: &ElementId, wanted: &str) -> bool {
    test.values(element).any(|value| value.as_str() == wanted)
}

/// Judges clauses by one suite.
pub struct Judge<'j, 'l> {
    lab: &'j mut Lab<'l>,
    suite: Suite,
    layers: Vec<Overlay>,
    /// They pass. The shortest come first, since one failure may settle a question.
    tests: Vec<&'j Traced>,
    /// What the fragments of a test do when left alone.
    baselines: HashMap<&'j TestId, Vec<Rc<Fragment>>>,
}

/// A fragment that runs the `try`, and its test.
type Witness<'j> = (&'j Traced, Rc<Fragment>);

/// The trials of one clause.
struct Hearing<'c> {
    clause: &'c Clause<'c>,
    /// For each of its types, a class that was caught as that type.
    seen: Vec<Option<String>>,
    evidence: Vec<Evidence>,
    /// A trial threw nothing, as when another thread runs the `try` a fragment later than before.
    has_gap: bool,
}

impl<'j, 'l> Judge<'j, 'l> {
    pub fn new(
        lab: &'j mut Lab<'l>,
        suite: Suite,
        layers: Vec<Overlay>,
        tests: &[&'j Traced],
    ) -> Self {
        let mut tests = tests.to_vec();
        // Durations vary from trace to trace, and the evidence should not.
        tests.sort_by_key(|test| test.constituents.len());
        Judge { lab, suite, layers, tests, baselines: HashMap::new() }
    }

    /// There is none if no test enters the clause.
    pub fn contract(&mut self, clause: &Clause) -> Result<Option<Contract>> {
        let id = &clause.element.id;
        let mut entering = Vec::new();
        for test in self.tests.clone().into_iter().filter(|test| catches(test, id)) {
            entering.extend(self.witnesses(test, clause)?);
        }
        entering.retain(|(_, fragment)| clause.caught(fragment) > 0);
        if entering.is_empty() {
            return Ok(None);
        }
        let seen = |index| entering.iter().find_map(|(_, fragment)| clause.seen(index, fragment));
        let seen = (0..clause.types.len()).map(seen).collect();
        let mut hearing = Hearing { clause, seen, evidence: Vec::new(), has_gap: false };
        let (pure, impure): (Vec<_>, Vec<_>) = entering
            .into_iter()
            .partition(|(_, fragment)| clause.caught(fragment) == clause.tried(fragment));
        let verdict = if self.any_fails(&pure, &mut hearing)? {
            Independence::Dependent
        } else if self.any_fails(&impure, &mut hearing)? || hearing.has_gap {
            Independence::Unknown
        } else {
            Independence::Independent
        };
        let resilience = match verdict {
            _ if hearing.evidence.iter().any(|trial| trial.outcome.is_failure()) => {
                Resilience::NotResilient
            }
            Independence::Independent => self.resilience(&mut hearing)?,
            _ => Resilience::Unknown,
        };
        Ok(Some(Contract {
            suite: self.suite,
            verdict,
            resilience,
            element: id.clone(),
            file: clause.element.file.clone(),
            line: clause.position.line,
            column: clause.position.column,
            exceptions: clause.types.clone(),
            pure: pure.len(),
            impure: impure.len(),
            evidence: hearing.evidence,
        }))
    }

    /// For a clause that is independent, which leaves the fragments that never enter it to be tried.
    fn resilience(&mut self, hearing: &mut Hearing) -> Result<Resilience> {
        let clause = hearing.clause;
        let id = &clause.element.id;
        let mut resilience = Resilience::Unknown;
        for test in self.tests.clone().into_iter().filter(|test| test.values(id).next().is_some()) {
            let mut others = self.witnesses(test, clause)?;
            if !others.is_empty() && takes(test, id, "no_exception") {
                resilience = Resilience::Resilient;
            }
            others.retain(|(_, fragment)| clause.caught(fragment) == 0);
            if self.any_fails(&others, hearing)? {
                return Ok(Resilience::NotResilient);
            }
        }
        Ok(if hearing.has_gap { Resilience::Unknown } else { resilience })
    }

    fn witnesses(&mut self, test: &'j Traced, clause: &Clause) -> Result<Vec<Witness<'j>>> {
        let id = &test.test.id;
        loop {
            if !self.baselines.contains_key(id) {
                let run = self.lab.baseline(test, &self.layers)?;
                let fragments =
                    run.into_iter().flat_map(|run| run.fragments).map(Rc::new).collect();
                self.baselines.insert(id, fragments);
            }
            let fragments = &self.baselines[id];
            // Whether anything is thrown can depend on the state that earlier tests left.
            let misses = catches(test, &clause.element.id)
                && !fragments.iter().any(|one| clause.is_handled(one));
            if !(misses && self.lab.raise_isolation(&test.test)) {
                let trying = fragments.iter().filter(|one| clause.tried(one) > 0);
                return Ok(trying.map(|one| (test, one.clone())).collect());
            }
            self.baselines.remove(id);
        }
    }

    fn any_fails(&mut self, witnesses: &[Witness], hearing: &mut Hearing) -> Result<bool> {
        let clause = hearing.clause;
        for (Traced { test, .. }, fragment) in witnesses {
            let (tried, caught) = (clause.tried(fragment), clause.caught(fragment));
            // Of a multi-catch, a test may rightly expect the type that it provoked.
            let suits = |index: &usize| caught == 0 || clause.seen(*index, fragment).is_some();
            for index in (0..clause.types.len()).filter(suits) {
                let class = clause.seen(index, fragment).or(hearing.seen[index].clone());
                let (number, most) = (clause.first + index, 1000 + 10 * tried);
                let setting = format!("{number} {most} {}", class.unwrap_or_default());
                let Some(run) = self.inject(test, [(fragment.key.clone(), setting)].into())? else {
                    hearing.has_gap = true;
                    continue;
                };
                let fails = run.test.outcome.is_failure();
                hearing.evidence.push(Evidence {
                    test: test.id.clone(),
                    fragment: fragment.name.clone(),
                    tried,
                    caught,
                    injected: clause.types[index].clone(),
                    outcome: run.test.outcome,
                    failure: run.test.failure,
                });
                if fails {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// There is no answer if nothing was thrown, since such a trial shows nothing.
    fn inject(&mut self, test: &Test, settings: Settings) -> Result<Option<Run>> {
        loop {
            let run = self.lab.trial(test, &self.layers, &settings)?;
            let count = |event| run.fragments.iter().map(|one| one.count(event)).sum::<u64>();
            let lost_jvm = run.test.outcome.is_failure() && run.fragments.is_empty();
            if lost_jvm || count("injected") > count("unbuildable") {
                return Ok(Some(run));
            } else if count("unbuildable") > 0 || !self.lab.raise_isolation(test) {
                return Ok(None);
            }
        }
    }
}
