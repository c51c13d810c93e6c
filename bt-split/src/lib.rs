//! Chooses where to cut each test. It needs neither the sources nor a JVM.
//!
//! The runs of a method give its `needs`: stretches that must each hold a cut. A [`Strategy`] of
//! `top` meets them with cuts between constituents, and `nested` adds cuts inside constituents.

mod needs;
mod nested;
mod top;

use bt_stream::{
    Error, Exit, Result, Sink, Stream,
    records::{
        Criterion, Depth, Execution, Framework, Method, MethodId, Moment, NestedCut, Plan, Reason,
        Scope, Signatures, Splitting, Strategy, TestSignature,
    },
};
use std::collections::{BTreeMap, HashMap};

/// Choose where to cut each test so that its fragments are pure.
#[derive(clap::Parser, Clone, Debug)]
#[command(
    name = "bt-split",
    after_help = "Example:\n  bt-split --strategy minimal --depth nested < signatures.jsonl"
)]
pub struct Args {
    /// How to choose the cuts between top-level statements
    #[arg(long, default_value = "minimal")]
    pub strategy: Strategy,
    /// Where cuts may go
    #[arg(long, default_value = "top")]
    pub depth: Depth,
    /// Make no nested cut that would give a test more fragments than this
    #[arg(long, value_name = "N", default_value_t = Args::default().max_fragments)]
    pub max_fragments: usize,
}

impl Default for Args {
    fn default() -> Self {
        Args { strategy: Strategy::Minimal, depth: Depth::Top, max_fragments: 1000 }
    }
}

/// The constituents that one run of a method executed, in order.
type Run = Vec<Execution<Signatures>>;

/// What stands in the way of a cut before a constituent: the reason, and the name concerned.
type Obstacle<'a> = &'a dyn Fn(usize) -> Option<(Reason, String)>;

pub fn run(args: &Args, input: &Stream, out: &mut Sink) -> Result<Exit> {
    if !input.has::<Criterion>() && !input.has::<TestSignature>() {
        return Err(Error::input(
            "the stream has no signatures; pass it through bt-signature first",
        ));
    }
    let methods: HashMap<_, _> =
        input.all::<Method>()?.into_iter().map(|method| (method.id.clone(), method)).collect();
    let scopes = Scope::by_method(input)?;
    out.add(&Splitting { strategy: args.strategy, depth: args.depth })?;
    for (id, runs) in runs_by_method(input)? {
        // A method that was filtered out of the stream is left whole.
        let Some(method) = methods.get(&id) else { continue };
        check_indexes(method, &runs)?;
        let plan = plan(args, method, scopes.get(&id), &runs);
        if !(plan.cuts.is_empty() && plan.nested.is_empty() && plan.declined.is_empty()) {
            out.add(&plan)?;
        }
    }
    Ok(Exit::Fine)
}

fn plan(args: &Args, method: &Method, scope: Option<&Scope>, runs: &[Run]) -> Plan {
    let obstacle = |before: usize| match scope? {
        scope if scope.framework == Framework::Other => {
            Some((Reason::OtherFramework, method.name.clone()))
        }
        scope => scope.barrier(before).map(|barrier| (barrier.reason, barrier.name.clone())),
    };
    // A nested cut leaves the statements in one method, so only what forbids moving them is in its way.
    let in_place = |before: usize| {
        let site = method.constituents.get(before)?.site.clone();
        let site = site.filter(|_| {
            args.depth == Depth::Nested && obstacle(before).is_some() && obstacle(0).is_none()
        })?;
        Some(NestedCut { within: before, moment: Moment { site, pass: 1 } })
    };
    let (mut cuts, declined) = top::cut(args.strategy, method, runs, &|before| {
        obstacle(before).filter(|_| in_place(before).is_none())
    });
    let nested = cuts.iter().copied().filter_map(in_place).collect();
    cuts.retain(|before| in_place(*before).is_none());
    let mut plan = Plan { method: method.id.clone(), cuts, nested, declined };
    if args.depth == Depth::Nested {
        nested::cut(&mut plan, runs, args.max_fragments, &obstacle);
    }
    plan
}

fn runs_by_method(input: &Stream) -> Result<BTreeMap<MethodId, Vec<Run>>> {
    let mut runs: BTreeMap<MethodId, Vec<Run>> = BTreeMap::new();
    for signature in input.each_since::<Criterion, TestSignature>() {
        let mut signature = signature?;
        signature.constituents.sort_by_key(|constituent| constituent.index);
        if let Some(method) = signature.method {
            runs.entry(method).or_default().push(signature.constituents);
        }
    }
    Ok(runs)
}

fn check_indexes(method: &Method, runs: &[Run]) -> Result<()> {
    // Even an empty method has a first constituent, which holds its set-up.
    let count = method.constituents.len().max(1);
    match runs.iter().flatten().find(|constituent| constituent.index >= count) {
        Some(stray) => Err(Error::input(format!(
            "a signature of {} has a constituent {}, but the method has only {count}; run bt-trace and bt-signature again",
            method.id, stray.index
        ))),
        None => Ok(()),
    }
}

#[cfg(test)]
mod tests;
