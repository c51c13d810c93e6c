//! One trial of all the attempts that are open, and what follows from it for each.

use super::{
    admission::renumbers_classes,
    attempt::{Attempt, State},
    baseline::Baseline,
    findings::{self, Finding},
    methods::edits,
    sources::Sources,
    trial::{ProbedMain, Results, Start, Step},
};
use bt_host::Progress;
use bt_jvm::{Batch, Overlay, Rejected, TimeLimit};
use bt_stream::Result;
use std::{collections::BTreeMap, ops::RangeInclusive, time::Duration};

pub struct Rounds<'a, 'p> {
    pub main: ProbedMain<'a>,
    pub baseline: &'a Baseline,
    pub sources: Sources<'p>,
    /// Each fragment is selected by itself, as the tools that use slices do.
    pub one_at_a_time: bool,
}

/// Where the fragments of one attempt stand in a changed file.
struct Span {
    attempt: usize,
    file: String,
    lines: RangeInclusive<usize>,
}

impl Rounds<'_, '_> {
    /// Ends when no attempt is untried. Each round that does not settle one makes it repeat more.
    pub fn try_all(&mut self, attempts: &mut [Attempt]) -> Result<()> {
        loop {
            for attempt in attempts.iter_mut().filter(|attempt| attempt.is_untried()) {
                if renumbers_classes(attempt, &mut self.sources)? {
                    attempt.refuse("repeating a statement would renumber anonymous classes");
                }
            }
            let mut open: Vec<_> = attempts.iter_mut().filter(|it| it.is_untried()).collect();
            if open.is_empty() {
                return Ok(());
            }
            if let Some(overlays) = self.compile(&mut open)? {
                self.run(&overlays, open)?;
            }
        }
    }

    fn compile(&mut self, open: &mut [&mut Attempt]) -> Result<Option<Vec<Overlay>>> {
        let mut by_file: BTreeMap<&str, Vec<_>> = BTreeMap::new();
        for (number, attempt) in open.iter().enumerate() {
            for (cutting, alone) in attempt.forms(false) {
                by_file.entry(&cutting.method.file).or_default().push((number, cutting, alone));
            }
        }
        let (mut files, mut spans) = (BTreeMap::new(), Vec::new());
        for (path, mut rewritten) in by_file {
            rewritten.sort_by_key(|(_, cutting, _)| cutting.method.line);
            let file = self.sources.of(rewritten[0].1)?;
            let source = &file.source;
            let (mut all, mut shift) = (Vec::new(), 0);
            for (attempt, cutting, alone) in rewritten {
                let method = &file.method(cutting)?;
                let own = edits(cutting, &alone, None, method, source);
                let range = method.node.byte_range();
                let added = source.apply_within(range.clone(), &own).lines().count() as isize
                    - source.spelling(range.clone()).lines().count() as isize;
                let first = source.line(range.start).saturating_add_signed(shift);
                shift += added;
                let lines = first..=source.line(range.end).saturating_add_signed(shift);
                spans.push(Span { attempt, file: path.to_owned(), lines });
                all.extend(own);
            }
            files.insert(path.to_owned(), source.encode(&source.apply(&all)));
        }
        let compiled = self.main.compile(files)?;
        Ok(compiled.map_err(|rejected| blame(&rejected, &spans, open)).ok())
    }

    fn run(&self, overlays: &[Overlay], mut open: Vec<&mut Attempt>) -> Result<()> {
        let mut results = self.results(overlays, &open, Start::NewClasses)?;
        // What a failed fragment leaves behind can fail others, and so can a class loader of bt's.
        // Those that failed therefore get a second chance.
        let fails = |attempt: &Attempt| {
            let found = findings::of(attempt, self.baseline, &results);
            found.values().any(|it| matches!(it, Finding::Fails(_)))
        };
        let failed: Vec<_> = open.extract_if(.., |attempt| fails(attempt)).collect();
        if !failed.is_empty() && (!open.is_empty() || self.one_at_a_time) {
            results.extend(self.results(overlays, &failed, Start::NewJvm)?);
        }
        open.into_iter().chain(failed).for_each(|attempt| self.judge(attempt, &results));
        Ok(())
    }

    /// The fragments of a class run from last to first, so that none can lean on a predecessor. Then
    /// they run from first to last, which shows them without the work of class initialisers.
    ///
    /// One at a time, they run once. A fragment then gets a `fresh` start if other tests could make
    /// up for what it leaves out.
    fn results(
        &self,
        overlays: &[Overlay],
        open: &[&mut Attempt],
        fresh: Start,
    ) -> Result<Results> {
        let mut classes: BTreeMap<_, Vec<Step>> = BTreeMap::new();
        let mut places = BTreeMap::new();
        for attempt in open {
            for run in self.baseline.runs(&attempt.cutting.method.id) {
                let (module, class) = (run.test.module.as_str(), run.test.entry_class());
                let steps = classes.entry((module, class)).or_default();
                // Without its predecessors a fragment may wait for ever.
                let patience =
                    TimeLimit::Traced(Duration::from_millis(run.test.duration_ms)).duration();
                for (index, fragment) in attempt.fragments.iter().enumerate() {
                    // A tool selects a method, and so gets all its runs together.
                    let own = (module, class, &attempt.cutting.method.id, index);
                    let at = if self.one_at_a_time {
                        *places.entry(own).or_insert(steps.len())
                    } else {
                        index
                    };
                    let may_lean =
                        self.one_at_a_time && attempt.dependences.omits_static_writes(fragment);
                    let start = if may_lean { fresh } else { Start::AsLeft };
                    let step = || Step { module, batch: Batch::whole(class, patience), start };
                    steps.extend((at == steps.len()).then(step));
                    steps[at].batch.only.push(findings::id(attempt, run, index));
                    steps[at].batch.timeout = steps[at].batch.timeout.max(patience);
                }
            }
        }
        let order = classes.values().flat_map(|steps| {
            steps.iter().rev().chain(steps.iter().filter(|_| !self.one_at_a_time))
        });
        let steps: Vec<&Step> = order.collect();
        self.main.run(overlays, &steps, &Progress::counting("trying fragments alone", steps.len()))
    }

    fn judge(&self, attempt: &mut Attempt, results: &Results) {
        let (mut is_wider, mut refusal) = (false, None);
        for (index, finding) in findings::of(attempt, self.baseline, results) {
            // Class initialisers take branches of their own after a fresh start.
            if finding == Finding::Strays && self.one_at_a_time {
                continue;
            } else if attempt.widen(index) {
                is_wider = true;
            } else if let Finding::Fails(why) = finding {
                refusal = refusal.or(Some(why));
            }
        }
        // A fragment that cannot repeat more may only have met what a failed neighbour left behind.
        if is_wider || refusal.is_some() && attempt.roll_up() {
            return;
        }
        let signatures = |index| {
            let runs = self.baseline.runs(&attempt.cutting.method.id).iter();
            let times = runs.map(|run| &results[&findings::id(attempt, run, index)]);
            times.map(|times| self.baseline.signatures(&times[times.len() - 1].1)).collect()
        };
        attempt.state = match refusal {
            Some(refusal) => State::Refused(refusal),
            None => State::Sound((0..attempt.fragments.len()).map(signatures).collect()),
        };
    }
}

/// Makes the tests that javac's errors point at repeat more, or gives them up.
fn blame(Rejected(errors): &Rejected, spans: &[Span], open: &mut [&mut Attempt]) {
    let mut blamed = BTreeMap::new();
    for error in errors {
        let in_file = spans.iter().filter(|span| error.file.as_ref() == Some(&span.file));
        let on_line = in_file.clone().filter(|span| span.lines.contains(&error.line));
        let nearest = [on_line.collect(), in_file.collect(), Vec::from_iter(spans)];
        for span in nearest.into_iter().find(|spans| !spans.is_empty()).unwrap_or_default() {
            blamed.entry(span.attempt).or_insert(&error.message);
        }
    }
    for (number, message) in blamed {
        let attempt = &mut open[number];
        let widened = (0..attempt.fragments.len()).filter(|index| attempt.widen(*index)).count();
        if widened == 0 && !attempt.roll_up() {
            let message = message.lines().next().unwrap_or_default();
            attempt.refuse(format!("its fragments do not compile alone: {message}"));
        }
    }
}
