//! `bt refactor`: the six stages, the safety net, and a summary.

mod flags;
mod outputs;
mod repeat;
mod restore;
mod tool;

use crate::pipeline;
use bt_host::note;
use bt_report::Report;
use bt_stream::{Error, Exit, Result, records::Repetition};
use flags::StageFlags;
use outputs::Outputs;
use repeat::Remedies;
use std::path::PathBuf;

/// Split a project's tests, check that the suite still does the same, and print a summary
#[derive(clap::Args)]
#[command(
    after_help = "Exits with 1 if the suites differ, or no test could be compared.\n\nExamples:\n  \
    bt refactor my-project --domain if --out refactored\n  \
    bt refactor my-project --for nopol --out sliced\n  \
    bt refactor my-project --element Parser.java:41 --out refactored --stream run.jsonl"
)]
pub struct Args {
    /// Also save the final stream, for `bt report`
    #[arg(long, value_name = "FILE")]
    stream: Option<PathBuf>,
    #[command(flatten)]
    stages: StageFlags,
}

pub fn run(args: &Args) -> Result<Exit> {
    let StageFlags { project, out, diff, tool, build_args, calls } = &args.stages;
    let outputs = Outputs::claim(project, out, args.stream.as_deref(), diff.as_deref())?;
    let calls = &outputs.redirect(calls);
    let (mut stream, mut answer) = pipeline::run(calls, None)?;
    for round in 1..=restore::ROUNDS {
        let Remedies { repetitions, mut restored } =
            repeat::remedies(&stream, round == restore::ROUNDS)?;
        restored.extend(restore::culprits(&stream, round)?);
        if restored.is_empty() && repetitions.is_empty() {
            break;
        }
        for (Repetition { method, .. }, why) in &repetitions {
            note(format_args!("bt refactor: {method} repeats more: {why}"));
        }
        for (method, why) in &restored {
            note(format_args!("bt refactor: {method} is restored: {why}"));
        }
        restore::drop_plans(&mut stream, restored)?;
        stream.apply(|_, out| out.add_all(repetitions.iter().map(|(wish, _)| wish)))?;
        let emit_and_verify = &calls[calls.len() - 2..];
        (stream, answer) = pipeline::run(emit_and_verify, Some(&stream))?;
    }
    outputs.write(&stream)?;
    let usable = tool.filter(|_| answer == Exit::Fine);
    let next = usable.map(|tool| tool.next_command(&stream, build_args)).transpose()?;
    match crate::print(Report::of(stream)?.text() + &next.unwrap_or_default()) {
        // `bt refactor | head` must not turn a negative verdict into success.
        Ok(()) | Err(Error::ClosedPipe) => Ok(answer),
        Err(error) => Err(error),
    }
}
