//! Looks for a small change that makes the failing tests pass.
//!
//! `SmallChanges` come first: undoing a part of the user's change, and changing one token.
//! The statements that bt-locate suspects are tried in turn, as far as the [`Options`] allow. A switch
//! at which forcing makes failing fragments pass is an `AngelicFix`, and becomes a `RepairSite` with
//! the `Terms` that javac's model offers there. A probe takes `Samples` of those, and synthesis lists
//! the conditions that fit them. The least doubtful `Candidate` to get through screening and
//! validation is the [`Patch`], which is [`Assessed`] in the record.

mod angelic;
mod candidate;
mod compat;
mod condition;
mod crash;
mod environment;
mod expectation;
mod guard;
mod insertion;
mod nulls;
mod options;
mod parts;
mod patch;
mod probe;
mod records;
mod relations;
mod repair_site;
mod rivalry;
mod samples;
mod screening;
mod search;
mod small_changes;
mod syntax;
mod synthesis;
mod terms;
mod tokens;
mod tolerance;
mod truth;
mod validation;
mod verdicts;
mod vocabulary;

#[cfg(test)]
mod tests;

#[allow(deprecated)]
pub use compat::{Args, run};
pub use options::Options;
pub use records::{
    Assessed, Assessment, Attempt, Confidence, Kind, Patch, Repair, RunnerUp, Stage, schemas,
};

use bt_jvm::{JavaSources, java_sources};
use bt_lab::{Lab, Switching};
use bt_locate::Inquiry;
use bt_stream::{Exit, Result, Sink, Stream, records::Suite};
use search::Search;

const JAVA: JavaSources = java_sources!("btlab": Condition);

pub fn repair(options: &Options, input: &Stream, out: &mut Sink) -> Result<Exit> {
    bt_host::Progress::log_as("bt repair");
    let (subject, change) = options.effort.begin(input)?;
    let failing = options.failing.among(&subject)?;
    options.check(&subject)?;
    let mut repairs = Vec::new();
    if failing.is_empty() {
        repairs.extend(
            options.suite.each().iter().map(|suite| Assessed::none(*suite, "no test fails")),
        );
    } else {
        let ((), notices) = Lab::with_program(
            &subject,
            JAVA,
            Switching::Repairs,
            &failing,
            |program, model, lab, trials| {
                let mut search = Search::new(options, &subject, &failing, &program, model, &change);
                let bug = (&subject, &failing[..], &program);
                Inquiry::of_each(
                    bug,
                    (options.suite, None),
                    (lab, trials),
                    |mut inquiry, lab, trials| {
                        inquiry.watch(&program, lab, trials)?;
                        let mut found = search.repair(&inquiry, inquiry.suites[0], lab, trials)?;
                        for &suite in &inquiry.suites {
                            found.repair.suite = suite;
                            repairs.push(found.clone());
                        }
                        Ok(())
                    },
                )
            },
        )?;
        out.add_all(&notices)?;
    }
    repairs.sort_by_key(|one| one.repair.suite == Suite::Refactored);
    for repair in &mut repairs {
        (repair.failing, repair.untried) = (Some(failing.len()), subject.budget().untried());
    }
    out.add_all(&repairs)?;
    subject.budget().account().into_iter().for_each(bt_host::warn);
    Ok(if repairs.iter().any(|one| one.repair.patch.is_some()) {
        Exit::Fine
    } else {
        Exit::Negative
    })
}
