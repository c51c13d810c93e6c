//! The patches that need no synthesis: undoing a part of the user's change, or changing one token.
//!
//! Each is compiled and run as it stands, so the symptom does not matter, nor where the code runs.

use crate::{
    Assessment, Confidence, Kind, RunnerUp, patch,
    syntax::bare,
    tokens::{self, TokenEdit},
    verdicts::{Replacement, Verdicts},
};
use bt_host::Progress;
use bt_java::{Edit, Source};
use bt_jvm::Overlay;
use bt_lab::{Change, Lab, Program, QuickTrials, Settings, Subject, Traced, main_source};
use bt_locate::Inquiry;
use bt_stream::{
    Result,
    records::{Outcome, Test},
};
use std::time::{Duration, Instant};

/// The statements whose tokens are changed.
const MOST_STATEMENTS: usize = 12;
/// The passing tests that a change is tried on before the whole suite.
const MOST_PASSING: usize = 40;

pub struct SmallChanges<'c, 's, 'l> {
    pub subject: &'c Subject<'c>,
    pub program: &'c Program<'c>,
    pub inquiry: &'c Inquiry<'c>,
    /// Some of the failing tests, which fail in the lab as they did when traced.
    pub failing: Vec<&'c Traced>,
    pub verdicts: &'c mut Verdicts<'s>,
    pub lab: &'c mut Lab<'l>,
}

impl SmallChanges<'_, '_, '_> {
    /// There is no answer unless the hunks lie in one file, since a patch changes one.
    pub fn undoing(
        &mut self,
        change: &Change,
        hunks: &[usize],
        statement: usize,
        trials: &mut QuickTrials,
    ) -> Result<Option<RunnerUp>> {
        let file = self.program.statements[statement].file;
        if hunks.iter().any(|hunk| change.hunks[*hunk].file != file) {
            return Ok(None);
        }
        let source = main_source(&self.subject.project, file)?;
        let undone = Source::decode(change.undone_in(file, &source, hunks).into_bytes(), "UTF-8")?;
        let (range, after) = patch::difference(&source, &undone);
        let replacement = Replacement {
            statement,
            position: source.position(range.start),
            source: &source,
            range,
            after,
        };
        let sampled = self.inquiry.coverage.passing_through(&[statement], MOST_PASSING);
        let patch = self.verdicts.judge(&replacement, &sampled, (self.lab, trials))?;
        let doubts = vec![format!(
            "it takes back a part of your change since {}, which you may have meant",
            change.since
        )];
        let assessment = Assessment { kind: Kind::Undo, confidence: Confidence::Medium, doubts };
        Ok(patch.map(|patch| RunnerUp { patch, assessment }))
    }

    /// `statements` are the most suspicious first. The first that one token mends gives the answer.
    pub fn one_token(
        &mut self,
        statements: &[usize],
        trials: &mut QuickTrials,
    ) -> Result<Option<RunnerUp>> {
        let mut statements = statements[..statements.len().min(MOST_STATEMENTS)].to_vec();
        if self.failing.iter().any(|traced| hangs(&traced.test)) {
            // Each change that does not help costs a time limit, so the loops go first.
            let loops = ["while_statement", "for_statement", "do_statement"];
            statements.sort_by_key(|it| !loops.contains(&&*self.program.contexts[*it].kind));
        }
        // The other half of the time is for conditions and guards.
        let most = self.subject.budget().left().map_or(Duration::MAX, |left| left / 2);
        let (progress, start) =
            (Progress::counting("changing single tokens", statements.len()), Instant::now());
        for &statement in statements.iter().take_while(|_| start.elapsed() < most) {
            if let Some(found) = self.at(statement, trials)? {
                return Ok(Some(found));
            }
            progress.advance();
        }
        Ok(None)
    }

    fn at(&mut self, statement: usize, trials: &mut QuickTrials) -> Result<Option<RunnerUp>> {
        let (file, range) =
            (self.program.statements[statement].file, &self.program.contexts[statement].range);
        let source = main_source(&self.subject.project, file)?;
        let tree = bt_java::parse(&source)?;
        let Some(node) = tree.root_node().named_descendant_for_byte_range(range.start, range.end)
        else {
            return Ok(None);
        };
        let sampled = self.inquiry.coverage.passing_through(&[statement], MOST_PASSING);
        let header = node.child_by_field_name("condition").map(|it| bare(it).byte_range());
        let (mut found, mut rivals) = (None, Vec::new());
        for edit in tokens::edits(node, &source)? {
            let is_same = |(chosen, _): &(TokenEdit, _)| {
                edit.moves_bound_of.is_some() && chosen.moves_bound_of == edit.moves_bound_of
            };
            if found.as_ref().is_some_and(is_same) || self.returns_expected(&edit, statement) {
                continue;
            } else if !self.subject.budget().allows("changing more single tokens") {
                rivals.push("the time was up before its rivals were tried".to_owned());
                break;
            }
            let condition = header.clone().filter(|it| it.contains(&edit.range.start));
            let text = patch::replaced(&source, edit.range.clone(), &edit.after);
            let Some(layers) =
                self.lab.replace_all([(file.to_owned(), source.encode(&text))].into())?
            else {
                continue;
            };
            if !self.cures(&layers)? {
                continue;
            } else if found.is_none() {
                let range = condition.clone().unwrap_or(edit.range.clone());
                let after = source
                    .apply_within(range.clone(), &[Edit::replace(edit.range.clone(), &edit.after)]);
                let is_if = condition.is_some() && node.kind() == "if_statement";
                let position = source.position(if is_if { node.start_byte() } else { range.start });
                let replacement =
                    Replacement { statement, position, source: &source, range, after };
                found = self
                    .verdicts
                    .judge(&replacement, &sampled, (self.lab, trials))?
                    .map(|patch| (edit, patch));
            } else if spares(&layers, &sampled, trials)? {
                rivals.push(match self.subject.budget().is_spent() {
                    true => format!("the time was up before `{}` was ruled out", edit.after),
                    false => format!("the tests that reach it also pass with `{}`", edit.after),
                });
            }
        }
        let mut doubts = rivals;
        let is_ordered = self.failing.iter().any(|it| self.lab.needs_earlier_tests(&it.test));
        doubts.extend(is_ordered.then(|| {
            "the tests depend on their order, so its rivals could not be judged".to_owned()
        }));
        doubts
            .extend(sampled.is_empty().then(|| "no passing test is known to reach it".to_owned()));
        let confidence = if doubts.is_empty() { Confidence::High } else { Confidence::Medium };
        Ok(found.map(|(edit, patch)| {
            let is_condition = header.is_some_and(|it| it.contains(&edit.range.start));
            let kind = if is_condition { Kind::Condition } else { Kind::Token };
            RunnerUp { patch, assessment: Assessment { kind, confidence, doubts } }
        }))
    }

    /// Whether it makes a method return a number that stands in a failing assertion, and no passing test minds.
    fn returns_expected(&self, edit: &TokenEdit, statement: usize) -> bool {
        let Some(value) = edit.literal.as_deref().filter(|it| it.parse::<i32>().is_ok()) else {
            return false;
        };
        let context = &self.program.contexts[statement];
        let is_whole_value = context
            .text
            .trim_start_matches("return")
            .trim_end_matches(';')
            .trim()
            .parse::<i32>()
            .is_ok();
        let mentions =
            |code: &str| code.split(|it: char| !it.is_alphanumeric()).any(|word| word == value);
        is_whole_value
            && self.inquiry.tests.iter().any(|(_, code)| mentions(&code.failing))
            && self.inquiry.coverage.passing_through(&[statement], 1).is_empty()
    }

    fn cures(&mut self, layers: &[Overlay]) -> Result<bool> {
        for traced in &self.failing {
            if !self.lab.trial(&traced.test, layers, &Settings::new())?.passes() {
                return Ok(false);
            }
        }
        Ok(!self.failing.is_empty())
    }
}

fn hangs(test: &Test) -> bool {
    let says_so = |failure: &String| failure.contains("TimedOut") || failure.contains("Timeout");
    test.outcome == Outcome::TimedOut || test.failure.as_ref().is_some_and(says_so)
}

fn spares(layers: &[Overlay], passing: &[&Test], trials: &mut QuickTrials) -> Result<bool> {
    trials.load(layers)?;
    Ok(!trials.passing(passing, None)?.iter().any(|run| run.test.outcome.is_failure()))
}
