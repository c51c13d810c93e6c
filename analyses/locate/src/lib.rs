//! Ranks the statements that failing tests make suspicious.
//!
//! Every statement of the main code gets a mark, a run of the suite gives the `Coverage` of each
//! test and each fragment, and a [`Formula`] turns that into one [`Suspicion`] for each statement
//! that a failing test executes.

mod coverage;
mod records;

pub use records::{Formula, Suspicion, schemas};

use bt_host::note;
use bt_lab::{Failing, Lab, Refactoring, Subject, Suites, Traced};
use bt_stream::{
    Exit, Result, Sink, Stream,
    records::{Depth, Domain, Method, Plan, Strategy, Suite},
};
use coverage::Coverage;
use std::collections::HashMap;

/// Rank the statements that failing tests make suspicious
#[derive(clap::Parser, Clone, Debug)]
#[group(id = "bt-locate")]
#[command(
    name = "bt-locate",
    after_help = "Example:\n  bt-instrument my-project | bt-trace --keep-going | bt-locate | jq 'select(.rank == 1)'"
)]
pub struct Args {
    /// The suite to rank by; the refactored one is bt-emit's if the stream has been through it
    #[arg(long, default_value = "refactored")]
    pub suite: Suites,
    /// How to score a statement
    #[arg(long, default_value = "ochiai")]
    pub formula: Formula,
    #[command(flatten)]
    pub failing: Failing,
}

pub fn run(args: &Args, input: &Stream, out: &mut Sink) -> Result<Exit> {
    let subject = Subject::read(input)?;
    let emitted = subject.emitted()?;
    let failing = args.failing.among(&subject)?;
    if failing.is_empty() {
        note("no test fails, so there is no fault to locate");
        return Ok(Exit::Negative);
    }
    let counted = subject.tests.iter().filter(|test| test.passes()).chain(failing.iter().copied());
    let outcomes: HashMap<_, _> = counted.map(|one| (&one.test.id, one.test.outcome)).collect();
    let (statements, probed) = bt_lab::mark_statements(&subject, |_| true)?;
    let (suspicions, notices) = Lab::with(&subject, &[], probed, |lab| {
        let mut suspicions = Vec::new();
        for &suite in args.suite.each() {
            let layers = match (suite, &emitted) {
                (Suite::Original, _) => Vec::new(),
                (Suite::Refactored, Some(emitted)) => lab.split(emitted)?,
                (Suite::Refactored, None) => lab.split(&by_assertion(&subject, &failing)?)?,
            };
            let mut coverage = Coverage::new(statements.len());
            lab.whole_suite(&layers, |run| {
                // A test that ends otherwise than when traced says nothing about the fault.
                if outcomes.get(&run.test.id) == Some(&run.test.outcome) {
                    coverage.add(&run);
                }
                true
            })?;
            suspicions.extend(coverage.rank(&statements, suite, args.formula));
        }
        Ok(suspicions)
    })?;
    out.add_all(&notices)?;
    out.add_all(&suspicions)?;
    if suspicions.is_empty() {
        note(
            "no failing test was seen to execute the main code; one that hangs or ends its JVM leaves no coverage",
        );
        return Ok(Exit::Negative);
    }
    Ok(Exit::Fine)
}

/// Gives each assertion of the failing tests a fragment, and parts the passes of their loops.
fn by_assertion(subject: &Subject, failing: &[&Traced]) -> Result<Refactoring> {
    let ifs: Vec<_> = subject.elements.iter().filter(|one| one.domain == Domain::If).collect();
    let split = bt_split::Args {
        strategy: Strategy::Assertion,
        depth: Depth::Nested,
        ..Default::default()
    };
    subject.refactor(failing, &ifs, &split, join_unchecked)
}

/// Code that has not been checked yet has not passed, so it stays with the assertion that follows.
fn join_unchecked(plan: &mut Plan, method: &Method) {
    let mut start = 0;
    plan.cuts.retain(|&cut| {
        let is_checked = method.constituents[start..cut].iter().any(|one| one.asserts);
        start = if is_checked { cut } else { start };
        is_checked
    });
}
