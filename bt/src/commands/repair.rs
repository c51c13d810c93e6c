//! `bt repair`: a patch on standard output, and what is known about it on standard error.

use crate::analysis::{Analysis, word};
use bt_host::note;
use bt_repair::{Assessed, Assessment, Kind, Patch, Repair, RunnerUp};
use bt_stream::{Exit, Result, Stream, stage::printable};
use std::io::Write;

#[derive(clap::Args)]
#[command(
    about = "Look for a change to one condition, or a missing guard, that makes the failing tests pass",
    after_help = "Exits with 1 if there is no patch.\n\nExamples:\n  \
        bt repair my-project > fix.patch && patch -d my-project -p1 < fix.patch\n  \
        bt repair my-project --failing 'ParserTest#reads*' --suite original"
)]
pub struct Args {
    #[command(flatten)]
    repair: bt_repair::Options,
    #[command(flatten)]
    analysis: Analysis,
}

pub fn run(args: &Args) -> Result<Exit> {
    let filter = |input: &_, out: &mut bt_stream::Sink| bt_repair::repair(&args.repair, input, out);
    args.analysis.run(true, filter, show)
}

fn show(repairs: &[Assessed], stream: &Stream) -> Result<Vec<u8>> {
    let mut diff = Vec::new();
    for Assessed { repair: Repair { suite, patch, reason, .. }, assessment, runners_up, .. } in
        repairs
    {
        let suite = word(suite);
        if let Some((patch, assessment)) = patch.as_ref().zip(assessment.as_ref()) {
            let others = match patch.still_failing {
                0 => String::new(),
                count => format!(", leaving out {count} that fail without it too"),
            };
            note(format_args!(
                "bt repair: the {suite} suite gave {}. It passes the tests: {} of them{others}. That does not make it correct: read it first.",
                describe(patch, assessment),
                patch.passed
            ));
            diff = patch.bytes(&stream.require("bt-instrument")?)?;
        } else {
            answer(&format!(
                "no patch from the {suite} suite: {}",
                reason.as_deref().unwrap_or_default()
            ));
        }
        for RunnerUp { patch, assessment, .. } in runners_up {
            let lines: Vec<String> = patch.diff.lines().map(printable).collect();
            answer(&format!(
                "a runner-up of the {suite} suite is {}:\n{}",
                describe(patch, assessment),
                lines.join("\n")
            ));
        }
    }
    Ok(diff)
}

/// It is what was asked for, so --quiet does not hide it.
fn answer(text: &str) {
    let _ = writeln!(std::io::stderr(), "bt repair: {text}");
}

fn describe(patch: &Patch, Assessment { kind, confidence, doubts, .. }: &Assessment) -> String {
    let change = match kind {
        Kind::Condition => format!("`{}`", patch.after),
        Kind::Guard => "a guard".to_owned(),
        jump => format!("an early `{}`", word(jump)),
    };
    let doubts =
        if doubts.is_empty() { String::new() } else { format!(" ({})", doubts.join("; ")) };
    printable(&format!(
        "{change} for {}:{}, with {} confidence{doubts}",
        patch.file,
        patch.line,
        word(confidence)
    ))
}
