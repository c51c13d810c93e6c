//! `bt repair`: a patch on standard output, and what is known about it on standard error.

use crate::analysis::{Analysis, word};
use bt_host::note;
use bt_repair::Repair;
use bt_stream::{Exit, Result, Stream};
use std::io::Write;

#[derive(clap::Args)]
#[command(
    about = "Look for a change to one if condition that makes the failing tests pass",
    after_help = "Exits with 1 if there is no patch.\n\nExamples:\n  \
        bt repair my-project > fix.patch && patch -d my-project -p1 < fix.patch\n  \
        bt repair my-project --failing 'ParserTest#reads*' --suite original"
)]
pub struct Args {
    #[command(flatten)]
    repair: bt_repair::Args,
    #[command(flatten)]
    analysis: Analysis,
}

pub fn run(args: &Args) -> Result<Exit> {
    let filter = |input: &_, out: &mut bt_stream::Sink| bt_repair::run(&args.repair, input, out);
    args.analysis.run(true, filter, show)
}

fn show(repairs: &[Repair], stream: &Stream) -> Result<Vec<u8>> {
    let mut diff = Vec::new();
    for Repair { suite, patch, reason, .. } in repairs {
        let suite = word(suite);
        let Some(patch) = patch else {
            // It is the answer, so --quiet does not hide it.
            let reason = reason.as_deref().unwrap_or_default();
            let _ =
                writeln!(std::io::stderr(), "bt repair: no patch from the {suite} suite: {reason}");
            continue;
        };
        let others = match patch.still_failing {
            0 => String::new(),
            count => format!(", leaving out {count} that fail without it too"),
        };
        note(format_args!(
            "bt repair: the {suite} suite gave `{}` for {}:{}. It passes the tests: {} of them{others}. That does not make it correct: read it first.",
            patch.after, patch.file, patch.line, patch.passed
        ));
        diff = patch.bytes(&stream.require("bt-instrument")?)?;
    }
    Ok(diff)
}
