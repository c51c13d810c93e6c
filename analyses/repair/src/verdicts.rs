//! Writing a candidate into its file, and learning whether the suite accepts it as a patch.

use crate::{
    Patch, candidate::Candidate, condition::Excerpt, patch, repair_site::RepairSite,
    validation::Validation,
};
use bt_lab::{Lab, Program, QuickTrials, Subject, Traced};
use bt_stream::{
    Result,
    records::{ElementId, Test},
};
use std::{collections::HashMap, ops::Range};

/// Other code for a part of a file.
pub struct Replacement<'r> {
    pub statement: usize,
    /// The place that the patch is to have.
    pub position: bt_java::Position,
    pub source: &'r bt_java::Source,
    pub range: Range<usize>,
    pub after: String,
}

pub struct Verdicts<'s> {
    subject: &'s Subject<'s>,
    program: &'s Program<'s>,
    validation: Validation<'s>,
    /// By switch and new code. It spares the runs that two suites have in common.
    known: HashMap<(usize, Vec<String>), Option<Patch>>,
}

impl<'s> Verdicts<'s> {
    pub fn new(subject: &'s Subject, failing: &'s [&Traced], program: &'s Program) -> Self {
        let validation = Validation::new(subject, failing);
        Verdicts { subject, program, validation, known: HashMap::new() }
    }

    /// The candidate's patch, if the suite passes with it. The `sampled` tests run first.
    pub fn patch(
        &mut self,
        candidate: &Candidate,
        sampled: &[&Test],
        (lab, trials): (&mut Lab, &mut QuickTrials),
    ) -> Result<Option<Patch>> {
        let key = (candidate.site.switch, candidate.spellings());
        if let Some(verdict) = self.known.get(&key) {
            return Ok(verdict.clone());
        }
        let verdict = self.try_out(candidate.site, &key.1, sampled, lab, trials)?;
        self.known.insert(key, verdict.clone());
        Ok(verdict)
    }

    fn try_out(
        &mut self,
        site: &RepairSite,
        spellings: &[String],
        sampled: &[&Test],
        lab: &mut Lab,
        trials: &mut QuickTrials,
    ) -> Result<Option<Patch>> {
        let RepairSite { excerpt, switch, .. } = site;
        for after in spellings {
            let replacement = Replacement {
                statement: self.program.switches[*switch].statement,
                position: self.position(*switch, excerpt),
                source: &excerpt.source,
                range: excerpt.range.clone(),
                after: after.clone(),
            };
            if let Some(patch) = self.judge(&replacement, sampled, (lab, trials))? {
                return Ok(Some(patch));
            }
        }
        Ok(None)
    }

    /// The patch that a replacement makes, if it compiles and the suite passes with it.
    pub fn judge(
        &mut self,
        replacement: &Replacement,
        sampled: &[&Test],
        (lab, trials): (&mut Lab, &mut QuickTrials),
    ) -> Result<Option<Patch>> {
        let Replacement { statement, position, source, range, after } = replacement;
        let file = self.program.statements[*statement].file;
        let text = patch::replaced(source, range.clone(), after);
        if !self.subject.budget().allows("running the suite with a change that may be a patch") {
            return Ok(None);
        }
        let Some(layers) = lab.replace_all([(file.to_owned(), source.encode(&text))].into())?
        else {
            return Ok(None);
        };
        let Some(accepted) = self.validation.judge(lab, trials, &layers, sampled)? else {
            return Ok(None);
        };
        let diff = bt_java::unified_diff(file, source.written().as_bytes(), text.as_bytes());
        Ok(Some(Patch {
            element: self.statement_id(*statement),
            file: file.to_owned(),
            line: position.line,
            column: position.column,
            before: source.spelling(range.clone()).to_owned(),
            after: after.clone(),
            diff: String::from_utf8_lossy(&diff).into_owned(),
            passed: accepted.passed,
            still_failing: accepted.still_failing,
        }))
    }

    /// The word `if` for the condition of one, and otherwise the start of the code that changes.
    fn position(&self, switch: usize, excerpt: &Excerpt) -> bt_java::Position {
        let statement = self.program.switches[switch].statement;
        let is_if = self.program.contexts[statement].kind == "if_statement" && excerpt.is_header();
        excerpt.source.position(if is_if { excerpt.statement.start } else { excerpt.range.start })
    }

    /// The id of the switch's statement, written like that of an element, which an `if` is.
    pub fn id(&self, switch: usize) -> ElementId {
        self.statement_id(self.program.switches[switch].statement)
    }

    fn statement_id(&self, statement: usize) -> ElementId {
        let statement = &self.program.statements[statement];
        let ifs = self.subject.elements_of("if");
        let mut tails = ifs
            .filter(|one| one.file == statement.file)
            .filter_map(|one| one.id.as_str().rsplitn(3, ':').nth(2));
        let tail = tails.next().unwrap_or(statement.file);
        ElementId::new(format!("{tail}:{}:{}", statement.position.line, statement.position.column))
    }
}
