//! The command line.

use bt_jvm::Shard;
use bt_stream::{Selector, stage::duration};
use clap::builder::ArgPredicate;
use std::{fmt, num::NonZeroUsize, path::PathBuf, str::FromStr, time::Duration};

/// Judge the emitted suite against the original: outcomes, purity and the mutants that each kills
#[derive(clap::Parser, Clone, Debug)]
#[non_exhaustive]
#[command(
    name = "bt-verify",
    mut_arg("mutants", |count| count.default_value_if("mutants_for", ArgPredicate::IsPresent, "all")),
    after_help = "Exits with 1 if the suites differ, or no test could be compared.\n\nExample:\n  \
        bt-emit --out refactored < plan.jsonl | bt-verify --mutants all > verdict.jsonl"
)]
pub struct Options {
    /// How many mutants to run against both suites; 0 skips them
    #[arg(long, value_name = "N|all", default_value_t = Mutants::Count(100))]
    pub mutants: Mutants,

    /// Mutate only here: FILE or FILE:FIRST-LAST, where FILE is the end of a path or a glob
    #[arg(long, value_name = "FILE")]
    pub mutate: Vec<Selector>,

    /// Decides which mutants are chosen
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,

    /// Take the mutants from this folder, which PIT has exported
    #[arg(long, value_name = "DIR")]
    pub pit: Option<PathBuf>,

    /// Run all passing tests of both suites against each mutant, in fresh JVMs (slow)
    #[arg(long)]
    pub plain: bool,

    /// Run no mutants if a test's outcome differs
    #[arg(long)]
    pub fail_fast: bool,

    /// Run this many mutants at once [default: the number of cores]
    #[arg(long, short, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,

    /// Run only share K of N of the mutants; `bt merge` joins the streams
    #[arg(long, value_name = "K/N")]
    pub shard: Option<Shard>,

    /// Stop a test that runs longer than this on the unchanged main code
    #[arg(long, value_name = "SECONDS", default_value_t = bt_tracing::DEFAULT_TIMEOUT_SECONDS,
        value_parser = clap::value_parser!(u64).range(1..))]
    pub timeout: u64,

    /// Also run the project's own `mvn test` or `gradle check` on the emitted project
    #[arg(long, overrides_with = "no_build_check")]
    pub build_check: bool,

    /// Do not run the project's own `mvn test` or `gradle check` on the emitted project
    #[arg(long, overrides_with = "build_check")]
    pub no_build_check: bool,

    /// Pass the fresh trace through this shell command before measuring its purity, as a script
    /// has changed the original trace
    #[arg(long, value_name = "COMMAND")]
    pub through: Option<String>,

    /// Compile everything and run every test, instead of only what has changed since the last trace
    #[arg(long)]
    pub fresh: bool,

    /// Draw the mutants from those that split tests reach, and run only those tests
    #[arg(long)]
    pub split_only: bool,

    /// Start no more mutants after this time, such as 90s, 2m or 1h; --mutants then defaults to all
    #[arg(long, value_name = "TIME", value_parser = duration)]
    pub mutants_for: Option<Duration>,
}

impl Default for Options {
    fn default() -> Self {
        clap::Parser::parse_from(["bt-verify"])
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mutants {
    Count(usize),
    All,
}

impl FromStr for Mutants {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Mutants, Self::Err> {
        match text {
            "all" => Ok(Mutants::All),
            _ => text.parse().map(Mutants::Count).map_err(|_| "give a number, or `all`"),
        }
    }
}

impl fmt::Display for Mutants {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Mutants::Count(count) => count.fmt(f),
            Mutants::All => f.write_str("all"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use clap::Parser;

    #[test]
    fn a_time_budget_needs_its_unit_and_lifts_the_default_number() {
        let parse = |flags: &str| Options::try_parse_from(flags.split(' '));
        let line = parse("bt-verify --mutants-for 1.5m").unwrap();
        assert_eq!((line.mutants_for, line.mutants), (Some(Duration::from_secs(90)), Mutants::All));
        assert_eq!(
            parse("bt-verify --mutants-for 1h --mutants 7").unwrap().mutants,
            Mutants::Count(7)
        );
        for bad in ["2", "m", "0s", "-1s", "2d", "1e400h"] {
            assert!(parse(&format!("bt-verify --mutants-for={bad}")).is_err(), "{bad}");
        }
    }
}
