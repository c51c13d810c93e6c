//! The smallest part of the user's change whose undoing makes the failing tests pass.

use bt_host::Progress;
use bt_lab::{Change, Hunk, Lab, Program, Settings, Subject, Traced};
use bt_stream::Result;
use std::collections::{BTreeSet, HashMap};

/// The hunks that are undone one at a time, before all are undone together.
const MOST_SINGLES: usize = 12;

/// What the change says about the statements.
#[derive(Default)]
pub struct Blame {
    pub since: String,
    pub changed: BTreeSet<usize>,
    /// The hunks to undo, by their indexes in the change. There are none if undoing does not help.
    pub hunks: Vec<usize>,
    /// The statements of those hunks.
    pub culprits: BTreeSet<usize>,
}

impl Blame {
    pub fn of(change: &Change, program: &Program) -> Blame {
        let changed = change.hunks.iter().flat_map(|hunk| statements_of(hunk, program)).collect();
        Blame { since: change.since.clone(), changed, ..Blame::default() }
    }

    /// `likely` are the statements that failing tests execute, the most suspicious first.
    pub(crate) fn search(
        &mut self,
        undoing: &mut Undoing,
        program: &Program,
        likely: &[usize],
    ) -> Result<()> {
        let hunks = &undoing.change.hunks;
        let rank = |hunk: &usize| {
            let own = statements_of(&hunks[*hunk], program);
            likely.iter().position(|it| own.contains(it)).unwrap_or(usize::MAX)
        };
        let mut order = Vec::from_iter(0..hunks.len());
        order.sort_by_cached_key(rank);
        self.hunks = undoing.smallest(order)?;
        self.hunks.sort_unstable();
        self.culprits =
            self.hunks.iter().flat_map(|hunk| statements_of(&hunks[*hunk], program)).collect();
        Ok(())
    }
}

/// Those on the hunk's lines. A hunk without any, such as a deletion, counts at its neighbours.
fn statements_of(hunk: &Hunk, program: &Program) -> Vec<usize> {
    let lines =
        |at: &usize| (program.statements[*at].position.line, program.statements[*at].end_line);
    let in_file = Vec::from_iter(
        (0..program.statements.len()).filter(|at| program.statements[*at].file == hunk.file),
    );
    let overlaps = |at: &&usize| lines(at).0 < hunk.lines.end && lines(at).1 >= hunk.lines.start;
    let own = Vec::from_iter(in_file.iter().filter(overlaps).copied());
    if !own.is_empty() {
        return own;
    }
    let before =
        in_file.iter().filter(|at| lines(at).0 < hunk.lines.start).max_by_key(|at| lines(at));
    let after =
        in_file.iter().filter(|at| lines(at).0 >= hunk.lines.start).min_by_key(|at| lines(at));
    before.into_iter().chain(after).copied().collect()
}

pub(crate) struct Undoing<'u, 'l> {
    pub subject: &'u Subject<'u>,
    pub change: &'u Change,
    /// They fail in the lab as they did when traced.
    pub failing: Vec<&'u Traced>,
    pub lab: &'u mut Lab<'l>,
    pub tried: HashMap<Vec<usize>, bool>,
}

impl Undoing<'_, '_> {
    /// No hunk can be taken out of the answer. `hunks` are the likeliest first.
    fn smallest(&mut self, mut hunks: Vec<usize>) -> Result<Vec<usize>> {
        let _progress = Progress::waiting("undoing parts of the change");
        for &hunk in hunks.iter().take(MOST_SINGLES) {
            if self.cures(&[hunk])? {
                return Ok(vec![hunk]);
            }
        }
        if !self.cures(&hunks)? {
            return Ok(Vec::new());
        }
        let mut size = hunks.len().div_ceil(2);
        loop {
            let before = hunks.len();
            for start in (0..before).step_by(size).rev() {
                let rest = [&hunks[..start], &hunks[(start + size).min(hunks.len())..]].concat();
                if self.cures(&rest)? {
                    hunks = rest;
                }
            }
            if size == 1 && hunks.len() == before {
                return Ok(hunks);
            }
            size = size.div_ceil(2);
        }
    }

    fn cures(&mut self, hunks: &[usize]) -> Result<bool> {
        if let Some(known) = self.tried.get(hunks) {
            return Ok(*known);
        } else if hunks.is_empty()
            || !self.subject.budget().allows("undoing more parts of the change")
        {
            return Ok(false);
        }
        let layers = self.lab.replace_all(self.change.undone(self.subject, hunks)?)?;
        let mut cures = layers.is_some();
        for traced in &self.failing {
            let layers = layers.as_deref().unwrap_or_default();
            cures = cures && self.lab.trial(&traced.test, layers, &Settings::new())?.passes();
        }
        self.tried.insert(hunks.to_vec(), cures);
        Ok(cures)
    }
}
