//! Checks the exception contracts of catch clauses by short-circuit testing.
//!
//! Each `try` that catches something in a passing test is probed, so that it can throw at its very
//! start. A `Judge` has it do so during one fragment at a time, and sums the trials of each `Clause`
//! up as a [`Contract`].

mod clause;
mod judge;
mod records;

pub use records::{Contract, Evidence, Independence, Resilience, schemas};

use bt_host::Progress;
use bt_jvm::{JavaSources, java_sources};
use bt_lab::{Lab, Subject, Suites, Traced};
use bt_stream::{
    Exit, Result, Sink, Stream,
    records::{Depth, DomainElement, Suite},
};
use judge::Judge;

const JAVA: JavaSources = java_sources!("btlab": Injection);

/// Each fragment that reaches a `try` costs a run of its whole test.
const MAX_FRAGMENTS: usize = 200;

/// Check whether catch clauses work wherever in their try the exception comes from
#[derive(clap::Parser, Clone, Debug)]
#[group(id = "bt-contracts")]
#[command(
    name = "bt-contracts",
    after_help = "Example:\n  bt-instrument my-project | bt-trace | bt-contracts | jq 'select(.type == \"contract\")'"
)]
pub struct Args {
    /// The suite to judge by; the refactored one is bt-emit's if the stream has been through it
    #[arg(long, default_value = "both")]
    pub suite: Suites,
}

pub fn run(args: &Args, input: &Stream, out: &mut Sink) -> Result<Exit> {
    let subject = Subject::read(input)?;
    let emitted = subject.emitted()?;
    let passing: Vec<&Traced> = subject.tests.iter().filter(|test| test.passes()).collect();
    let catches =
        |element: &&DomainElement| passing.iter().any(|test| judge::catches(test, &element.id));
    let tries: Vec<&DomainElement> = subject.elements_of("try").filter(catches).collect();
    if tries.is_empty() {
        return Ok(Exit::Fine);
    }
    let (clauses, probed) = clause::probe(&subject, &tries)?;
    let mut concerned = passing;
    concerned.retain(|test| tries.iter().any(|element| test.values(&element.id).next().is_some()));
    let (contracts, notices) = Lab::with(&subject, JAVA, probed, |lab| {
        let mut contracts = Vec::new();
        for &suite in args.suite.each() {
            let layers = match (suite, &emitted) {
                (Suite::Original, _) => Vec::new(),
                (Suite::Refactored, Some(emitted)) => lab.split(emitted)?,
                (Suite::Refactored, None) => {
                    let mut split = bt_split::Options::default();
                    (split.depth, split.max_fragments) = (Depth::Nested, MAX_FRAGMENTS);
                    lab.split(&subject.split_tests(&concerned, &tries, &split, |_, _| ())?)?
                }
            };
            let progress = Progress::counting("short-circuiting", clauses.len());
            let mut judge = Judge::new(lab, suite, layers, &concerned);
            for clause in &clauses {
                contracts.extend(judge.contract(clause)?);
                progress.advance();
            }
        }
        Ok(contracts)
    })?;
    out.add_all(&notices)?;
    out.add_all(&contracts)?;
    Ok(Exit::Fine)
}
