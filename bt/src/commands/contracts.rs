//! `bt contracts`: short-circuit testing, with a table for people.

use crate::analysis::{Analysis, table, word};
use bt_contracts::{Contract, Independence, Resilience};
use bt_stream::{Exit, Result, records::Suite};
use std::collections::BTreeMap;

#[derive(clap::Args)]
#[command(
    about = "Check whether catch clauses work wherever in their try the exception comes from",
    after_help = "Examples:\n  bt contracts my-project\n  \
        bt contracts my-project --json | jq 'select(.verdict == \"dependent\")'"
)]
pub struct Args {
    #[command(flatten)]
    contracts: bt_contracts::Args,
    #[command(flatten)]
    analysis: Analysis,
}

pub fn run(args: &Args) -> Result<Exit> {
    let filter =
        |input: &_, out: &mut bt_stream::Sink| bt_contracts::run(&args.contracts, input, out);
    args.analysis.run(false, filter, |contracts, _| Ok(show(contracts).into()))
}

fn show(contracts: &[Contract]) -> String {
    if contracts.is_empty() {
        return "No passing test enters a catch clause.\n".to_owned();
    }
    let mut suites: Vec<Suite> = contracts.iter().map(|contract| contract.suite).collect();
    suites.dedup();
    let mut clauses: BTreeMap<_, Vec<&Contract>> = BTreeMap::new();
    for contract in contracts {
        clauses.entry((&contract.file, contract.line, contract.column)).or_default().push(contract);
    }
    let names = suites.iter().map(word);
    let mut rows =
        vec![["clause".to_owned(), "catches".to_owned()].into_iter().chain(names).collect()];
    for ((file, line, _), found) in clauses {
        let verdict = |suite: &Suite| match found.iter().find(|contract| contract.suite == *suite) {
            Some(one) if one.resilience == Resilience::Resilient => {
                format!("{}, resilient", word(one.verdict))
            }
            Some(one) => word(one.verdict),
            None => "-".to_owned(),
        };
        let clause = [format!("{file}:{line}"), found[0].exceptions.join(" | ")];
        rows.push(clause.into_iter().chain(suites.iter().map(verdict)).collect());
    }
    let mut totals = vec![
        ["suite", "independent", "dependent", "unknown", "resilient"].map(String::from).into(),
    ];
    for suite in suites {
        let count = |counts: &dyn Fn(&Contract) -> bool| {
            contracts.iter().filter(|one| one.suite == suite && counts(one)).count().to_string()
        };
        let verdicts = [Independence::Independent, Independence::Dependent, Independence::Unknown];
        let mut row = vec![word(suite)];
        row.extend(verdicts.map(|verdict| count(&|one| one.verdict == verdict)));
        row.push(count(&|one| one.resilience == Resilience::Resilient));
        totals.push(row);
    }
    format!("{}\n{}", table(&rows), table(&totals))
}
