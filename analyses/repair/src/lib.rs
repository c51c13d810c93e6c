//! Looks for a change to one `if` condition that makes the failing tests pass.
//!
//! The `suspects` are tried in turn. The failing tests are split for one alone, and a `probe` forces
//! it during single fragments, in search of `angelic` values. Those runs and the passing tests give
//! `samples` of the `terms` in scope; `synthesis` lists the edits of the `condition` that fit them,
//! and the first to get through `validation` is the [`Patch`].

mod angelic;
mod condition;
mod patch;
mod probe;
mod records;
mod samples;
mod search;
mod suspects;
mod synthesis;
mod terms;
mod truth;
mod validation;

pub use records::{Attempt, Patch, Repair, Stage, schemas};

use bt_jvm::{JavaSources, java_sources};
use bt_lab::{Failing, Lab, Subject, Suites};
use bt_stream::{Error, Exit, Result, Selector, Sink, Stream, records::Domain};
use search::Search;

const JAVA: JavaSources = java_sources!("btlab": Condition);

/// Look for a change to one if condition that makes the failing tests pass
#[derive(clap::Parser, Clone, Debug)]
#[group(id = "bt-repair")]
#[command(
    name = "bt-repair",
    after_help = "Example:\n  bt-instrument my-project | bt-trace --keep-going | bt-repair | jq -r '.patch.diff // empty'"
)]
pub struct Args {
    /// The suite in which to force conditions; the refactored one is split for each suspect alone
    #[arg(long, default_value = "refactored")]
    pub suite: Suites,
    /// Try only these conditions: FILE, FILE:LINE or FILE:FIRST-LAST
    #[arg(long = "element", value_name = "FILE:LINE")]
    pub elements: Vec<Selector>,
    /// Try no more conditions than this
    #[arg(long, value_name = "N", default_value_t = 30,
        value_parser = clap::builder::RangedU64ValueParser::<usize>::new().range(1..))]
    pub suspects: usize,
    #[command(flatten)]
    pub failing: Failing,
}

pub fn run(args: &Args, input: &Stream, out: &mut Sink) -> Result<Exit> {
    let subject = Subject::read(input)?;
    let failing = args.failing.among(&subject)?;
    let mut ifs: Vec<_> = subject.elements.iter().filter(|one| one.domain == Domain::If).collect();
    let selects = |selector: &Selector, one: &bt_stream::records::Element| {
        selector.matches(&subject.project.root, &one.file, one.line, one.column)
    };
    if let Some(idle) =
        args.elements.iter().find(|given| !ifs.iter().any(|one| selects(given, one)))
    {
        return Err(Error::input(format!(
            "--element {idle} matches no `if` of the main code; give the line on which it starts"
        )));
    }
    ifs.retain(|one| {
        args.elements.is_empty() || args.elements.iter().any(|given| selects(given, one))
    });
    let suites = args.suite.each().iter().copied();
    let (repairs, notices) = if failing.is_empty() {
        let none = |suite| Repair::none(suite, "no test fails", Vec::new());
        (suites.map(none).collect(), Vec::new())
    } else {
        let (marked, probed) =
            bt_lab::mark_statements(&subject, |node| node.kind() == "if_statement")?;
        Lab::with(&subject, JAVA, probed, |lab| {
            let mut search = Search::start(lab, &subject, &failing, &ifs, &marked)?;
            suites.map(|suite| search.repair(suite, args.suspects)).collect::<Result<Vec<_>>>()
        })?
    };
    out.add_all(&notices)?;
    out.add_all(&repairs)?;
    Ok(if repairs.iter().any(|repair| repair.patch.is_some()) {
        Exit::Fine
    } else {
        Exit::Negative
    })
}
