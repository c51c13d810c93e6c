//! `bt repair`: a patch on standard output, and what is known about it on standard error.

use crate::{
    analysis::{Analysis, Format, word},
    sarif::Finding,
};
use bt_host::note;
use bt_repair::{Assessed, Assessment, Kind, Patch, Repair, RunnerUp};
use bt_stream::{Exit, Result, Stream, records::Project, stage::printable};
use std::{io::Write, path::Path};

#[derive(clap::Args)]
#[command(
    about = "Look for a small change that makes the failing tests pass",
    after_help = "Exits with 1 if there is no patch.\n\nExamples:\n  \
        bt repair my-project > fix.patch && patch -d my-project -p1 < fix.patch\n  \
        bt repair my-project --failing 'ParserTest#reads*' --suite original"
)]
pub struct Args {
    /// The form of the output
    #[arg(long, default_value = "text", conflicts_with = "json")]
    format: Format,
    #[command(flatten)]
    repair: bt_repair::Options,
    #[command(flatten)]
    analysis: Analysis,
}

pub fn run(args: &Args) -> Result<Exit> {
    let filter = |input: &_, out: &mut bt_stream::Sink| bt_repair::repair(&args.repair, input, out);
    args.analysis.run(true, filter, |repairs: &[Assessed], stream| {
        let diff = show(repairs, stream, args.analysis.project())?;
        if args.format == Format::Text {
            return Ok(diff);
        }
        let project = stream.require("bt-instrument")?;
        let offered = repairs
            .iter()
            .rev()
            .find_map(|it| it.repair.patch.as_ref().zip(it.assessment.as_ref()));
        let findings =
            offered.map(|(patch, assessment)| finding(patch, assessment, &project)).transpose()?;
        let remarks = repairs.iter().flat_map(|it| it.repair.reason.clone()).collect();
        args.format.show(findings.as_slice(), stream, RULE, remarks)
    })
}

const RULE: (&str, &str) = ("patch", "With this change the failing tests pass.");

fn finding(patch: &Patch, assessment: &Assessment, project: &Project) -> Result<Finding> {
    let (start, message) =
        (patch.start(project)?, format!("the tests pass with {}", describe(patch, assessment)));
    let fix = Some((patch.before.clone(), patch.after.clone()));
    Ok(Finding {
        file: patch.file.clone(),
        line: start.line,
        column: start.column,
        message,
        score: 1.0,
        fix,
    })
}

/// The diff, with a path from the folder that the user named if the file lies in that.
fn diff_in(folder: &Path, patch: &Patch, project: &Project) -> Result<Vec<u8>> {
    let (file, folder) =
        (project.root.join(&patch.file), folder.canonicalize().unwrap_or_default());
    let inside = file.strip_prefix(&folder).ok().and_then(Path::to_str).filter(|_| folder.is_dir());
    if inside.is_none() {
        answer(&printable(&format!("apply the patch in {}", project.root.display())));
    }
    patch.bytes_as(project, inside.unwrap_or(&patch.file))
}

fn show(repairs: &[Assessed], stream: &Stream, folder: &Path) -> Result<Vec<u8>> {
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
            diff = diff_in(folder, patch, &stream.require("bt-instrument")?)?;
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
        Kind::Undo => "an undoing of your change".to_owned(),
        Kind::Condition | Kind::Token => format!("`{}`", patch.after),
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
