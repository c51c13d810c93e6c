//! `bt locate`: the most suspicious statements, as a table.

use crate::analysis::{Analysis, table, word};
use bt_locate::Suspicion;
use bt_stream::{Exit, Result};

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
    locate: bt_locate::Args,
    #[command(flatten)]
    analysis: Analysis,
}

pub fn run(args: &Args) -> Result<Exit> {
    let filter = |input: &_, out: &mut bt_stream::Sink| bt_locate::run(&args.locate, input, out);
    args.analysis.run(true, filter, |all: &[Suspicion], _| {
        let rankings = all.chunk_by(|a, b| a.suite == b.suite);
        Ok(rankings.map(|ranking| show(ranking, args.top)).collect::<Vec<_>>().join("\n").into())
    })
}

fn show(ranking: &[Suspicion], top: usize) -> String {
    let mut rows =
        vec![["rank", "score", "failed", "passed", "place", "statement"].map(String::from).into()];
    rows.extend(ranking.iter().take(top).map(|one| {
        vec![
            one.rank.to_string(),
            format!("{:.3}", one.score),
            one.failed.to_string(),
            one.passed.to_string(),
            format!("{}:{}", one.file, one.line),
            one.code.clone(),
        ]
    }));
    let (suite, shown, count) = (word(ranking[0].suite), rows.len() - 1, ranking.len());
    format!(
        "By the {suite} suite, {shown} of the {count} statements that failing tests execute:\n{}",
        table(&rows)
    )
}
