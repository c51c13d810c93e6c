//! Deciding the form of each test.

use super::{
    admission::Admission,
    attempt::{Attempt, State},
    baseline::Baseline,
    effects::Effects,
    gain::{self, Aim},
    promise::Promise,
    recut,
    round::Rounds,
    slice::{Dependences, Extent},
    sources::Sources,
    suite_files::SuiteFiles,
    table::tables,
    trial::ProbedMain,
};
use crate::{
    cutting::Cutting,
    form::{Form, Table},
    frameworks,
};
use bt_host::Progress;
use bt_jvm::{Jdk, Sandbox};
use bt_stream::{
    Result, Stream,
    records::{
        Depth, DomainCriterion, LeftWhole, Method, MethodId, Outcome, Project, Reach, Repetition,
        SplitRun, SplitStrategy, Test,
    },
};
use std::collections::{BTreeSet, HashMap};

/// The tests that a slice may split although purity asks for no cut in them: those that fail, and
/// with nested cuts any that may hold a table.
pub fn unplanned(input: &Stream) -> Result<impl Fn(&Test) -> bool + use<>> {
    let unrolls_all = splitting(input)?
        .is_some_and(|it| it.depth == Depth::Nested && it.strategy != SplitStrategy::Lean);
    Ok(move |test: &Test| {
        test.outcome == Outcome::Failed || unrolls_all && test.outcome == Outcome::Passed
    })
}

/// Settles the tests that cannot be chains as standalone fragments, and leaves the others as they
/// are. Fragments that are to carry on after a failure have no such stand-in.
pub fn where_chains_are_barred<'p>(
    project: &'p Project,
    input: &Stream,
    mut cuttings: Vec<Cutting<'p>>,
) -> Result<(Vec<Cutting<'p>>, Vec<LeftWhole>)> {
    let barrier = |it: &Cutting| frameworks::chaining(it).err().filter(|_| !it.keep_going);
    let barred = Vec::from_iter(cuttings.extract_if(.., |it| barrier(it).is_some()));
    let reasons: HashMap<_, _> =
        barred.iter().filter_map(|it| Some((it.method.id.clone(), barrier(it)?))).collect();
    for reason in BTreeSet::from_iter(reasons.values()) {
        bt_host::note(format_args!("bt-emit: {reason}, so they get standalone fragments"));
    }
    let (settled, mut whole) = settle(project, input, barred, Promise::Standalone)?;
    for left in &mut whole {
        left.reason = format!("{}, and as ordinary tests: {}", reasons[&left.method], left.reason);
    }
    cuttings.extend(settled);
    Ok((cuttings, whole))
}

/// Gives the methods to rewrite, and those that stay as they were.
pub fn settle<'p>(
    project: &'p Project,
    input: &Stream,
    cuttings: Vec<Cutting<'p>>,
    promise: Promise,
) -> Result<(Vec<Cutting<'p>>, Vec<LeftWhole>)> {
    if cuttings.is_empty() {
        return Ok(Default::default());
    }
    let baseline = Baseline::of(input, &cuttings.iter().map(|it| &it.method.id).collect())?;
    let progress = Progress::waiting("finding what statements read and write");
    let (jdk, sandbox) = (Jdk::of(project)?, Sandbox::new(project)?);
    let (main, effects) = ProbedMain::prepare(&jdk, &sandbox, input)?;
    drop(progress);
    let (mut methods, splitting) = (HashMap::<_, Vec<_>>::new(), splitting(input)?);
    for method in input.all::<Method>()? {
        methods.entry(method.name.clone()).or_default().push(method);
    }
    let (baseline, effects) = (&baseline, &effects);
    let suite_files = SuiteFiles::around(&cuttings, &project.copy());
    let admission = Admission { project, promise, baseline, effects, methods, suite_files };
    let keeps_cuts = promise.may_chain() || baseline.is_scripted;
    let strategy = splitting.as_ref().map(|it| it.strategy).filter(|_| !keeps_cuts);
    let cutter = Cutter {
        promise,
        baseline,
        effects,
        aim: Aim::of(strategy),
        is_nested: splitting.is_some_and(|it| it.depth == Depth::Nested),
        reaches: reaches(input)?,
    };
    let mut rounds =
        Rounds { main, baseline, sources: Sources::new(project), one_at_a_time: false };
    let mut attempts = Vec::new();
    for cutting in cuttings {
        let mut attempt = cutter.attempt(cutting, &mut rounds.sources)?;
        let plan = &attempt.cutting.plan;
        let is_whole = attempt.fragments.len() == 1;
        let is_nested = plan.cuts.is_empty();
        if is_whole && plan.cut_count() == 0 {
            continue;
        } else if let Some(reason) = admission.objection(&mut attempt, &mut rounds.sources)? {
            attempt.refuse(reason);
        } else if is_whole && is_nested {
            attempt.refuse("its cuts are all inside statements that are not loops over a table");
        } else if is_whole {
            attempt.refuse(if promise == Promise::Slice { gain::NO_GAIN } else { gain::SHARED });
        }
        attempts.push(attempt);
    }
    rounds.try_all(&mut attempts)?;
    if cutter.aim != Aim::Other {
        gain::drop_idle_cuts(&mut attempts, baseline, cutter.aim);
    }
    if promise == Promise::Slice {
        rounds.one_at_a_time = true;
        let sound = attempts.iter_mut().filter(|it| matches!(it.state, State::Sound(_)));
        sound.for_each(|attempt| attempt.state = State::Untried);
    }
    rounds.try_all(&mut attempts)?;
    Ok(conclude(attempts, baseline, promise))
}

/// Makes the fragments that are tried first.
struct Cutter<'a> {
    promise: Promise,
    baseline: &'a Baseline,
    effects: &'a Effects,
    aim: Aim,
    is_nested: bool,
    reaches: HashMap<MethodId, Reach>,
}

impl Cutter<'_> {
    fn attempt<'p>(&self, cutting: Cutting<'p>, sources: &mut Sources) -> Result<Attempt<'p>> {
        let (method, file) = (&cutting.method, sources.of(&cutting)?);
        let known = self.effects.of(method);
        let effects = known.map_or(&[][..], |known| &known.statements);
        let mut dependences = Dependences::of(method, &cutting.scope.locals, effects, file.hearing);
        let runs = self.baseline.runs(&method.id).iter();
        let failed: BTreeSet<usize> = runs.flat_map(|run| run.failures()).collect();
        let is_slice = self.promise == Promise::Slice;
        if let Some(known) = known.filter(|_| !is_slice) {
            dependences = dependences.sharing(&known.groups);
        }
        // A failing fragment that repeats too little still fails, so no trial would show it.
        let first = if is_slice && failed.is_empty() {
            Extent::Least
        } else {
            Extent::Reach(Reach::Needed)
        };
        let extent = self.reaches.get(&method.id).map_or(first, |reach| Extent::Reach(*reach));
        // The statement that throws an expected exception must stay in the last fragment.
        let cuts_freely = is_slice && !file.expects_exception(&cutting)?;
        let mut found: Vec<Table> = Vec::new();
        if cuts_freely && (self.is_nested || !cutting.plan.nested.is_empty()) {
            found = tables(&file.method(&cutting)?, &cutting.scope.locals, &file.source);
            found
                .retain(|table| dependences.checks(table.statements.end - 1..table.statements.end));
        }

        let is_planned = cutting.plan.cut_count() > 0;
        let mut attempt = Attempt::new(cutting, dependences, extent);
        attempt.failed = is_slice.then(|| failed.clone());
        if self.aim != Aim::Other && is_planned {
            recut::add_cuts(&mut attempt, self.baseline);
        }
        if let Some(failure) = failed.first().filter(|_| cuts_freely) {
            recut::part_from(&mut attempt, *failure);
        }
        found.iter().for_each(|table| recut::set_apart(&mut attempt, table));
        if self.aim != Aim::Other || is_slice && !(failed.is_empty() && found.is_empty()) {
            gain::move_preparations(&mut attempt);
        }
        found.into_iter().for_each(|table| attempt.unroll(table));
        Ok(attempt)
    }
}

fn splitting(input: &Stream) -> Result<Option<SplitRun>> {
    input.each_since::<DomainCriterion, SplitRun>().last().transpose()
}

fn reaches(input: &Stream) -> Result<HashMap<MethodId, Reach>> {
    let wishes = input.each_since::<SplitRun, Repetition>();
    wishes.map(|wish| wish.map(|wish| (wish.method, wish.reach))).collect()
}

fn conclude<'p>(
    attempts: Vec<Attempt<'p>>,
    baseline: &Baseline,
    promise: Promise,
) -> (Vec<Cutting<'p>>, Vec<LeftWhole>) {
    let (mut cuttings, mut whole) = (Vec::new(), Vec::new());
    let is_mixed = promise.may_chain();
    for attempt in attempts {
        let chained =
            |reason| Cutting { form: Form::StaysChained(reason), ..attempt.cutting.clone() };
        match &attempt.state {
            State::Refused(reason) if is_mixed => cuttings.push(chained(reason.clone())),
            State::Refused(reason) => whole.push(LeftWhole {
                method: attempt.cutting.method.id.clone(),
                reason: reason.clone(),
            }),
            _ => match is_mixed.then(|| gain::loss(&attempt, baseline)).flatten() {
                Some(loss) => cuttings.push(chained(format!("alone, {loss}"))),
                None => cuttings.extend(attempt.forms(is_mixed).map(|(cutting, alone)| {
                    let mut cutting = Cutting { form: Form::Standalone(alone), ..cutting.clone() };
                    cutting.plan.nested.clear();
                    cutting
                })),
            },
        }
    }
    (cuttings, whole)
}
