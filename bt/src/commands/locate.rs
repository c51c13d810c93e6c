//! `bt locate`: the most suspicious statements, as a table.

use crate::{
    analysis::{Analysis, Format, table, word},
    sarif::Finding,
};
use bt_locate::{CoverageRow, CoveredStatement, Explained, Localization};
use bt_stream::{Exit, Record, Result, Sink, Stream, records::Test, stage::printable};

/// The table has the weightiest reasons for each statement, and the records have all.
const SHOWN_REASONS: usize = 2;
const SHOWN_FAILURES: usize = 5;

#[derive(clap::Args)]
#[command(
    about = "Rank the statements that failing tests make suspicious",
    after_help = "Exits with 1 if no test fails.\n\nExamples:\n  bt locate my-project\n  \
        bt locate my-project --failing 'ParserTest#reads*' --suite both --top 5"
)]
pub struct Args {
    /// Show this many statements
    #[arg(long, value_name = "N", default_value_t = 20, conflicts_with = "json")]
    top: usize,
    /// The form of the output
    #[arg(long, default_value = "text", conflicts_with = "json")]
    format: Format,
    /// Stay, and show what fails and the ranking again whenever a file is saved
    #[arg(long, conflicts_with = "json")]
    watch: bool,
    #[command(flatten)]
    locate: bt_locate::Options,
    #[command(flatten)]
    analysis: Analysis,
}

pub fn run(args: &Args) -> Result<Exit> {
    if args.watch {
        return crate::watch::repeat(args.analysis.project());
    }
    let filter = |input: &Stream, out: &mut Sink| {
        name_failures(input)?;
        bt_locate::locate(&args.locate, input, out)
    };
    args.analysis.also(&[CoveredStatement::TYPE, CoverageRow::TYPE]).run(
        true,
        filter,
        |all: &[Explained], stream| {
            if args.format != Format::Text {
                let last = all.chunk_by(|a, b| a.suspicion.suite == b.suspicion.suite).next_back();
                let findings =
                    Vec::from_iter(last.unwrap_or_default().iter().take(args.top).map(finding));
                let untried =
                    stream.last::<Localization>()?.map(|it| it.untried).unwrap_or_default();
                let remarks = untried.iter().map(|it| format!("not tried: {it}")).collect();
                return args.format.show(&findings, stream, RULE, remarks);
            }
            let rankings = all.chunk_by(|a, b| a.suspicion.suite == b.suspicion.suite);
            Ok(rankings
                .map(|ranking| show(ranking, args.top))
                .collect::<Vec<_>>()
                .join("\n")
                .into())
        },
    )
}

/// Says what fails as soon as that is known, since the ranking takes longer.
fn name_failures(traced: &Stream) -> Result<()> {
    let mut failing: Vec<Test> = traced.all()?;
    failing.retain(|test| test.outcome.is_failure());
    for Test { id, failure, .. } in failing.iter().take(SHOWN_FAILURES) {
        bt_host::note(format_args!(
            "{id} fails: {}",
            failure.as_deref().unwrap_or("no reason is given")
        ));
    }
    if failing.len() > SHOWN_FAILURES {
        bt_host::note(format_args!("{} tests fail in all", failing.len()));
    }
    Ok(())
}

const RULE: (&str, &str) = ("suspicious-statement", "Failing tests point at this statement.");

fn finding(Explained { suspicion: one, reasons, .. }: &Explained) -> Finding {
    let message = format!("rank {}: {}", one.rank, reasons.join("; "));
    Finding {
        file: one.file.clone(),
        line: one.line,
        column: one.column,
        message,
        score: one.score,
        fix: None,
    }
}

fn show(ranking: &[Explained], top: usize) -> String {
    let mut rows =
        vec![["rank", "score", "failed", "passed", "place", "statement"].map(String::from).into()];
    rows.extend(ranking.iter().take(top).map(|Explained { suspicion: one, .. }| {
        vec![
            one.rank.to_string(),
            format!("{:.3}", one.score),
            one.failed.to_string(),
            one.passed.to_string(),
            format!("{}:{}", one.file, one.line),
            one.code.clone(),
        ]
    }));
    let (suite, shown, count) = (word(ranking[0].suspicion.suite), rows.len() - 1, ranking.len());
    let mut text = format!(
        "By the {suite} suite, {shown} of the {count} statements that failing tests execute:\n"
    );
    let reasons = ranking.iter().map(|one| &one.reasons[..]);
    for (line, reasons) in table(&rows).lines().zip([&[][..]].into_iter().chain(reasons)) {
        text += &format!("{line}\n");
        for reason in reasons.iter().take(SHOWN_REASONS) {
            text += &format!("      - {}\n", printable(reason));
        }
    }
    text
}
