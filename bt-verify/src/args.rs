//! The command line.

use bt_jvm::Shard;
use bt_stream::Selector;
use std::{fmt, num::NonZeroUsize, path::PathBuf, str::FromStr};

/// Judge the emitted suite against the original: outcomes, purity and the mutants that each kills
#[derive(clap::Parser, Clone, Debug, Default)]
#[non_exhaustive]
#[command(
    name = "bt-verify",
    after_help = "Exits with 1 if the suites differ, or no test could be compared.\n\nExample:\n  \
        bt-emit --out refactored < plan.jsonl | bt-verify --mutants all > verdict.jsonl"
)]
pub struct CommandLine {
    #[command(flatten)]
    pub args: Args,

    /// Also run the project's own `mvn test` or `gradle test` on the emitted project
    #[arg(long)]
    pub build_check: bool,
}

// New flags go into `CommandLine`, since callers may build this struct from all its fields.
#[derive(clap::Parser, Clone, Debug)]
#[command(name = "bt-verify")]
pub struct Args {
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

    /// Run every test against every mutant, each time in a fresh JVM (slow)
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
    #[arg(long, value_name = "SECONDS", default_value_t = bt_trace::Args::default().timeout,
        value_parser = clap::value_parser!(u64).range(1..))]
    pub timeout: u64,
}

impl Default for Args {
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
