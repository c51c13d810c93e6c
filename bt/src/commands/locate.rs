//! `bt locate`: the most suspicious statements, as a table.

use crate::analysis::{Analysis, table, word};
use bt_locate::{CoverageRow, CoveredStatement, Explained};
use bt_stream::{Exit, Record, Result, stage::printable};

/// The table has the weightiest reasons for each statement, and the records have all.
const SHOWN_REASONS: usize = 2;

#[derive(clap::Args)]
#[command(
    about = "Rank the statements that failing tests make suspicious",
    after_help = "Exits with 1 if no test fails.\n\nExamples:\n  bt locate my-project\n  \
        bt locate my-project --failing 'ParserTest#reads*' --suite both --top 5"
)]
pub struct Args {
    /// Show this many statements in the table
    #[arg(long, value_name = "N", default_value_t = 20, conflicts_with = "json")]
    top: usize,
    #[command(flatten)]
    locate: bt_locate::Options,
    #[command(flatten)]
    analysis: Analysis,
}

pub fn run(args: &Args) -> Result<Exit> {
    let filter = |input: &_, out: &mut bt_stream::Sink| bt_locate::locate(&args.locate, input, out);
    args.analysis.also(&[CoveredStatement::TYPE, CoverageRow::TYPE]).run(
        true,
        filter,
        |all: &[Explained], _| {
            let rankings = all.chunk_by(|a, b| a.suspicion.suite == b.suspicion.suite);
            Ok(rankings
                .map(|ranking| show(ranking, args.top))
                .collect::<Vec<_>>()
                .join("\n")
                .into())
        },
    )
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
