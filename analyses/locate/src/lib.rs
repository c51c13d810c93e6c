//! Ranks the statements that failing tests make suspicious.
//!
//! The main code is compiled with marks and switches. An [`Inquiry`] runs the suite for the
//! [`Coverage`] of each test and fragment, and then tries a `mutation` of each likely statement on
//! the failing tests. That `evidence` is added up with fixed `weights` into one [`Suspicion`] for
//! each statement that a failing test executes. A named [`Formula`] scores the coverage alone.

mod binary_names;
mod compat;
mod coverage;
mod evidence;
mod initialisers;
mod inquiry;
mod matrix;
mod mutation;
mod reasons;
mod records;
mod undoing;
mod weights;
mod words;

pub use coverage::Coverage;
pub use inquiry::{Inquiry, Suspect};
pub use records::{
    CoverageRow, CoveredStatement, Explained, Formula, Localization, Suspicion, schemas,
};
pub use undoing::Blame;
pub use words::words;

#[allow(deprecated)]
pub use compat::{Args, run};

use bt_host::note;
use bt_lab::{Effort, Failing, Lab, Program, Suites, Switching};
use bt_stream::{
    Error, Exit, Result, Sink, Stream,
    records::{Outcome, Suite},
};
use std::path::PathBuf;

/// Rank the statements that failing tests make suspicious
#[derive(clap::Parser, Clone, Debug)]
#[group(id = "bt-locate")]
#[command(
    name = "bt-locate",
    after_help = "Example:\n  bt-instrument my-project | bt-trace --keep-going | bt-locate | jq 'select(.rank == 1)'"
)]
#[non_exhaustive]
pub struct Options {
    /// The suite to rank by; the refactored one is bt-emit's if the stream has been through it
    #[arg(long, default_value = "refactored")]
    pub suite: Suites,
    /// Score a statement by its coverage alone, with this formula [default: weigh all the evidence]
    #[arg(long)]
    pub formula: Option<Formula>,
    /// Also write what each test and fragment executes, as statement and coverage records
    #[arg(long)]
    pub coverage: bool,
    /// Also write that into this folder, as GZoltar's matrix.txt, spectra.csv and tests.csv
    #[arg(long, value_name = "DIR")]
    pub gzoltar: Option<PathBuf>,
    #[command(flatten)]
    pub failing: Failing,
    #[command(flatten)]
    pub effort: Effort,
}

pub fn locate(options: &Options, input: &Stream, out: &mut Sink) -> Result<Exit> {
    bt_host::Progress::log_as("bt locate");
    let (subject, change) = options.effort.begin(input)?;
    let emitted = subject.emitted()?;
    let failing = options.failing.among(&subject)?;
    if options.gzoltar.is_some() && options.suite == Suites::Both {
        return Err(Error::input(
            "--gzoltar writes the matrix of one suite; give --suite original or --suite refactored",
        ));
    }
    let claim = |dir: &PathBuf| matrix::GzoltarFiles::claim(dir, input);
    let mut gzoltar = options.gzoltar.as_ref().map(claim).transpose()?;
    if failing.is_empty() {
        note("no test fails, so there is no fault to locate");
        out.add(&Localization::default())?;
        return Ok(Exit::Negative);
    }
    let since =
        (!change.hunks.is_empty() && options.formula.is_none()).then(|| change.since.clone());
    if let Some(since) = &since {
        note(format_args!(
            "lines that differ from {since} count as evidence; --no-changes turns that off"
        ));
    }
    let mut blame = None;
    let switching = if options.formula.is_some() { Switching::Off } else { Switching::Mutants };
    let (mut suspicions, mut rows) = (Vec::<Explained>::new(), Vec::new());
    let (program, notices) =
        Lab::with_program(&subject, &[], switching, &failing, |program, _, lab, trials| {
            // By a named formula each suite is run as it is, so that its tear-down counts as well.
            let rounds = match (options.formula, options.suite) {
                (Some(_), Suites::Both) => vec![Suites::Original, Suites::Refactored],
                (_, suites) => vec![suites],
            };
            rounds.into_iter().try_for_each(|suites| {
                Inquiry::of_each(
                    (&subject, &failing, &program),
                    (suites, emitted.as_ref()),
                    (lab, trials),
                    |mut inquiry, lab, trials| {
                        let suspects = match options.formula {
                            Some(formula) => inquiry.by_formula(formula),
                            None => {
                                inquiry.watch(&program, lab, trials)?;
                                if blame.is_none() {
                                    blame = Some(inquiry.blame(&subject, &change, &program, lab)?);
                                }
                                inquiry.weigh(&program, blame.get_or_insert_default(), trials)?
                            }
                        };
                        inquiry.name_generated(&subject, &program, lab);
                        let (coverage, formula) =
                            (&inquiry.coverage, options.formula.unwrap_or(Formula::Ochiai));
                        for &suite in &inquiry.suites {
                            suspicions
                                .extend(ranking(&suspects, &program, coverage, suite, formula));
                            if options.coverage {
                                rows.extend(matrix::rows(coverage, suite));
                            }
                        }
                        gzoltar
                            .take()
                            .map_or(Ok(()), |files| files.write(&subject, &program, coverage))
                    },
                )
            })?;
            Ok(program)
        })?;
    suspicions.sort_by_key(|one| one.suspicion.suite == Suite::Refactored);
    out.add_all(&notices)?;
    if options.coverage {
        out.add_all(&matrix::columns(&program))?;
        out.add_all(&rows)?;
    }
    out.add_all(&suspicions)?;
    let loses_jvm = failing.iter().any(|traced| traced.test.outcome != Outcome::Failed);
    let (failing, suspects, untried) =
        (failing.len(), suspicions.len(), subject.budget().untried());
    out.add(&Localization { failing, suspects, since, untried })?;
    subject.budget().account().into_iter().for_each(bt_host::warn);
    if suspicions.is_empty() {
        note(if loses_jvm {
            "no failing test was seen to execute the main code; one that ends its JVM leaves no coverage"
        } else {
            "no failing test was seen to execute the main code"
        });
        return Ok(Exit::Negative);
    }
    Ok(Exit::Fine)
}

fn ranking(
    suspects: &[Suspect],
    program: &Program,
    coverage: &Coverage,
    suite: Suite,
    formula: Formula,
) -> Vec<Explained> {
    let mut ranking = Vec::new();
    for equals in suspects.chunk_by(|a, b| a.score == b.score) {
        let rank = ranking.len() + 1;
        ranking.extend(equals.iter().map(|suspect| {
            let statement = &program.statements[suspect.statement];
            let fragments = coverage.fragments.statement(suspect.statement);
            let rounded = |(measure, value): (&weights::Measure, &f64)| {
                (
                    serde_json::json!(measure).as_str().unwrap_or_default().to_owned(),
                    (value * 1e9).round() / 1e9,
                )
            };
            let suspicion = Suspicion {
                suite,
                rank,
                tied: equals.len(),
                score: suspect.score,
                formula,
                file: statement.file.to_owned(),
                line: statement.position.line,
                column: statement.position.column,
                end_line: statement.end_line,
                code: statement.code.clone(),
                failed: fragments.failed,
                passed: fragments.passed,
            };
            let evidence = suspect.measures.iter().map(rounded).collect();
            Explained { suspicion, reasons: suspect.reasons.clone(), evidence }
        }));
    }
    ranking
}
