//! Deciding the form of each test.

use super::{
    admission::Admission,
    attempt::{Attempt, State},
    baseline::Baseline,
    gain::{self, Aim},
    recut,
    round::Rounds,
    slice::Dependences,
    sources::Sources,
    trial::ProbedMain,
};
use crate::{cutting::Cutting, form::Form};
use bt_host::Progress;
use bt_jvm::{Jdk, Sandbox};
use bt_stream::{
    Result, Stream,
    records::{Criterion, LeftWhole, Method, MethodId, Project, Reach, Repetition, SplitRun},
};
use std::collections::HashMap;

/// What becomes of a test that gets no standalone fragments.
#[derive(Clone, Copy, PartialEq)]
pub enum Fallback {
    Whole,
    /// It also stays a chain if its fragments would be less pure alone.
    Chain,
}

/// Gives the methods to rewrite, and those that stay as they were.
pub fn settle<'p>(
    project: &'p Project,
    input: &Stream,
    cuttings: Vec<Cutting<'p>>,
    fallback: Fallback,
) -> Result<(Vec<Cutting<'p>>, Vec<LeftWhole>)> {
    if cuttings.is_empty() {
        return Ok(Default::default());
    }
    let baseline = Baseline::of(input, &cuttings.iter().map(|it| &it.method.id).collect())?;
    let progress = Progress::waiting("finding what statements read and write");
    let (jdk, sandbox) = (Jdk::of(project)?, Sandbox::new(project)?);
    let (main, effects) = ProbedMain::prepare(&jdk, &sandbox, input)?;
    drop(progress);
    let methods: Vec<Method> = input.all()?;
    let admission =
        Admission { project, baseline: &baseline, effects: &effects, methods: &methods };
    let mut rounds = Rounds { main, baseline: &baseline, sources: Sources::new(project) };
    let aim = if fallback == Fallback::Chain { Aim::Other } else { aim(input)? };
    let reaches = reaches(input)?;
    let mut attempts = Vec::new();
    for cutting in cuttings {
        let known = effects.of(&cutting.method).map_or(&[][..], |known| &known.statements);
        let file = rounds.sources.of(&cutting)?.source.text();
        let dependences = Dependences::of(&cutting.method, &cutting.scope.locals, known, file);
        let reach = reaches.get(&cutting.method.id).copied().unwrap_or_default();
        let mut attempt = Attempt::new(cutting, dependences, reach);
        if aim != Aim::Other {
            recut::add_cuts(&mut attempt, &baseline);
        }
        if fallback == Fallback::Chain && !attempt.cutting.plan.nested.is_empty() {
            attempt.refuse("it has nested cuts");
        } else if let Some(reason) = admission.objection(&mut attempt, &mut rounds.sources)? {
            attempt.refuse(reason);
        } else if aim != Aim::Other {
            gain::move_preparations(&mut attempt);
        }
        attempts.push(attempt);
    }
    rounds.try_all(&mut attempts)?;
    if aim != Aim::Other {
        gain::drop_idle_cuts(&mut attempts, &baseline, aim);
        rounds.try_all(&mut attempts)?;
    }
    Ok(conclude(attempts, &baseline, fallback))
}

fn aim(input: &Stream) -> Result<Aim> {
    let splitting = input.each_since::<Criterion, SplitRun>().last().transpose()?;
    Ok(Aim::of(splitting.map(|splitting| splitting.strategy)))
}

fn reaches(input: &Stream) -> Result<HashMap<MethodId, Reach>> {
    let wishes = input.each_since::<SplitRun, Repetition>();
    wishes.map(|wish| wish.map(|wish| (wish.method, wish.reach))).collect()
}

fn conclude<'p>(
    attempts: Vec<Attempt<'p>>,
    baseline: &Baseline,
    fallback: Fallback,
) -> (Vec<Cutting<'p>>, Vec<LeftWhole>) {
    let (mut cuttings, mut whole) = (Vec::new(), Vec::new());
    let is_mixed = fallback == Fallback::Chain;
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
