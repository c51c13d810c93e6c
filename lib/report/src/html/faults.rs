//! The suspicious statements and the patches, each marked in the source around it.

use super::diff::{self, DiffLines};
use crate::{Report, Sources, findings::Suspect, words::one_line};

/// The lines that are shown above a suspicious statement, and below it.
const CONTEXT: usize = 3;

pub(super) struct Faults {
    pub suspects: Vec<MarkedStatement>,
    pub patches: Vec<ShownPatch>,
    /// Why there is no patch.
    pub refusal: Option<String>,
}

pub(super) struct MarkedStatement {
    pub rank: usize,
    pub score: String,
    pub place: String,
    pub code: String,
    /// Numbered lines.
    pub above: String,
    pub line: String,
    pub below: String,
    pub reasons: Vec<String>,
}

pub(super) struct ShownPatch {
    pub place: String,
    pub assessment: String,
    pub diff: Vec<DiffLines>,
}

pub(super) fn of(report: &Report, sources: &Sources) -> Faults {
    let findings = &report.findings;
    let patches = findings.patches().into_iter().map(|(patch, assessment)| ShownPatch {
        place: one_line(format!("{}:{}", patch.file, patch.line)),
        assessment,
        diff: diff::runs(&patch.diff),
    });
    Faults {
        suspects: findings
            .suspects
            .iter()
            .map(|one| marked(one, sources.lines(&one.file)))
            .collect(),
        patches: patches.collect(),
        refusal: findings.repair.as_ref().and_then(|repair| repair.reason.as_ref()).map(one_line),
    }
}

fn marked(suspect: &Suspect, lines: &[String]) -> MarkedStatement {
    let numbered = |first: usize, last: usize| {
        let shown = lines.iter().zip(1..).take(last).skip(first.saturating_sub(1));
        shown.map(|(line, number): (_, usize)| format!("{number:>5}  {line}\n")).collect::<String>()
    };
    let line = suspect.line;
    MarkedStatement {
        rank: suspect.rank,
        score: format!("{:.3}", suspect.score),
        place: one_line(format!("{}:{line}", suspect.file)),
        code: one_line(&suspect.code),
        above: numbered(line.saturating_sub(CONTEXT), line.saturating_sub(1)),
        line: numbered(line, line),
        below: numbered(line.saturating_add(1), line.saturating_add(CONTEXT)),
        reasons: suspect.reasons.iter().map(one_line).collect(),
    }
}
