//! Looks for a change to one condition, or a missing guard, that makes the failing tests pass.
//!
//! The statements that bt-locate suspects are tried in turn. Forcing one of their switches during
//! single fragments, in search of `angelic` values, gives a `lead`. A `probe` then takes `samples` of
//! the `terms` around each lead, and `synthesis` lists the conditions that fit them. The least
//! doubtful `candidate` to get through `screening` and `validation` is the [`Patch`].

mod angelic;
mod candidate;
mod classes;
mod condition;
mod crash;
mod effects;
mod expectation;
mod guard;
mod insertion;
mod lead;
mod names;
mod nulls;
mod patch;
mod probe;
mod records;
mod relations;
mod rivalry;
mod samples;
mod scope;
mod screening;
mod search;
mod synthesis;
mod terms;
mod tolerance;
mod truth;
mod validation;
mod verdicts;
mod vocabulary;

pub use records::{
    Assessed, Assessment, Attempt, Confidence, Kind, Patch, Repair, RunnerUp, Stage, schemas,
};

use bt_jvm::{JavaSources, java_sources};
use bt_lab::{Failing, Lab, Program, Reach, Statement, Subject, Suites, Switching};
use bt_locate::Inquiry;
use bt_stream::{Error, Exit, Result, Selector, Sink, Stream, records::Suite};
use search::Search;

const JAVA: JavaSources = java_sources!("btlab": Condition);

/// Look for a change to one condition, or a missing guard, that makes the failing tests pass
#[derive(clap::Parser, Clone, Debug)]
#[group(id = "bt-repair")]
#[command(
    name = "bt-repair",
    after_help = "Example:\n  bt-instrument my-project | bt-trace --keep-going | bt-repair | jq -r '.patch.diff // empty'"
)]
#[non_exhaustive]
pub struct Options {
    /// The suite in which to force conditions
    #[arg(long, default_value = "refactored")]
    pub suite: Suites,
    /// Try only these statements: FILE, FILE:LINE or FILE:FIRST-LAST
    #[arg(long = "element", value_name = "FILE:LINE")]
    pub elements: Vec<Selector>,
    /// Try no more statements than this
    #[arg(long, value_name = "N", default_value_t = 60,
        value_parser = clap::builder::RangedU64ValueParser::<usize>::new().range(1..))]
    pub suspects: usize,
    /// Also give up to N other patches that pass the tests, doubtful ones included
    #[arg(long, value_name = "N", default_value_t = 0,
        value_parser = clap::builder::RangedU64ValueParser::<usize>::new().range(0..=100))]
    pub runners_up: usize,
    #[command(flatten)]
    pub failing: Failing,
}

/// Look for one patch that makes the failing tests pass
#[derive(clap::Parser, Clone, Debug)]
#[group(id = "bt-repair")]
#[command(name = "bt-repair")]
pub struct Args {
    /// The suite in which to force conditions
    #[arg(long, default_value = "refactored")]
    pub suite: Suites,
    /// Try only these statements: FILE, FILE:LINE or FILE:FIRST-LAST
    #[arg(long = "element", value_name = "FILE:LINE")]
    pub elements: Vec<Selector>,
    /// Try no more statements than this
    #[arg(long, value_name = "N", default_value_t = 60,
        value_parser = clap::builder::RangedU64ValueParser::<usize>::new().range(1..))]
    pub suspects: usize,
    #[command(flatten)]
    pub failing: Failing,
}

/// As [`repair`], without runners-up.
pub fn run(args: &Args, input: &Stream, out: &mut Sink) -> Result<Exit> {
    let Args { suite, elements, suspects, failing } = args.clone();
    repair(&Options { suite, elements, suspects, runners_up: 0, failing }, input, out)
}

pub fn repair(options: &Options, input: &Stream, out: &mut Sink) -> Result<Exit> {
    let subject = Subject::read(input)?;
    let failing = options.failing.among(&subject)?;
    let (program, probed) =
        Program::of(&subject, Switching::Repairs, &Reach::of(&subject, &failing))?;
    let is_idle =
        |given: &&Selector| !program.statements.iter().any(|one| matches(given, &subject, one));
    if let Some(idle) = options.elements.iter().find(is_idle) {
        return Err(Error::input(format!(
            "--element {idle} matches no statement of the main code; give the line on which one starts"
        )));
    }
    let mut repairs = Vec::new();
    if failing.is_empty() {
        repairs.extend(
            options.suite.each().iter().map(|suite| Assessed::none(*suite, "no test fails")),
        );
    } else {
        let classes = classes::Classes::of(&subject.project)?;
        let mut search = Search::new(options, &subject, &failing, &program, &classes);
        let ((), notices) = Lab::with_trials(&subject, JAVA, probed, |lab, trials| {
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
        })?;
        out.add_all(&notices)?;
    }
    repairs.sort_by_key(|one| one.repair.suite == Suite::Refactored);
    out.add_all(&repairs)?;
    Ok(if repairs.iter().any(|one| one.repair.patch.is_some()) {
        Exit::Fine
    } else {
        Exit::Negative
    })
}

impl Options {
    fn selects(&self, subject: &Subject, statement: &Statement) -> bool {
        self.elements.is_empty()
            || self.elements.iter().any(|given| matches(given, subject, statement))
    }
}

fn matches(selector: &Selector, subject: &Subject, statement: &Statement) -> bool {
    let Statement { file, position, .. } = statement;
    selector.matches(&subject.project.root, file, position.line, position.column)
}
