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
use std::collections::HashMap;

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
        let RepairSite { excerpt, file, switch, .. } = site;
        for after in spellings {
            let text = patch::replaced(&excerpt.source, excerpt.range.clone(), after);
            let Ok(layer) = lab.replace(file, excerpt.source.encode(&text))? else { continue };
            let Some(accepted) = self.validation.judge(lab, trials, &[layer], sampled)? else {
                break;
            };
            let diff =
                bt_java::unified_diff(file, excerpt.source.written().as_bytes(), text.as_bytes());
            let position = self.position(*switch, excerpt);
            return Ok(Some(Patch {
                element: self.id(*switch),
                file: file.to_string(),
                line: position.line,
                column: position.column,
                before: excerpt.text(&excerpt.range).to_owned(),
                after: after.clone(),
                diff: String::from_utf8_lossy(&diff).into_owned(),
                passed: accepted.passed,
                still_failing: accepted.still_failing,
            }));
        }
        Ok(None)
    }

    /// The word `if` for the condition of one, and otherwise the start of the code that changes.
    fn position(&self, switch: usize, excerpt: &Excerpt) -> bt_java::Position {
        let statement = self.program.switches[switch].statement;
        let is_if = self.program.contexts[statement].kind == "if_statement" && excerpt.is_header();
        excerpt.source.position(if is_if { excerpt.statement.start } else { excerpt.range.start })
    }

    /// The id of the switch's statement, written like that of an element, which an `if` is.
    pub fn id(&self, switch: usize) -> ElementId {
        let statement = &self.program.statements[self.program.switches[switch].statement];
        let ifs = self.subject.elements_of("if");
        let mut tails = ifs
            .filter(|one| one.file == statement.file)
            .filter_map(|one| one.id.as_str().rsplitn(3, ':').nth(2));
        let tail = tails.next().unwrap_or(statement.file);
        ElementId::new(format!("{tail}:{}:{}", statement.position.line, statement.position.column))
    }
}
