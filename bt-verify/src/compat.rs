//! What only programs written against earlier releases use.
#![allow(deprecated)]

use crate::args::{Mutants, Options};
use bt_jvm::Shard;
use bt_stream::{Exit, Result, Selector, Sink, Stream, stage::duration};
use clap::builder::ArgPredicate;
use std::{num::NonZeroUsize, path::PathBuf, time::Duration};

/// Judge the emitted suite against the original: outcomes, purity and the mutants that each kills
#[deprecated = "use `Options`"]
#[derive(clap::Parser, Clone, Debug, Default)]
#[non_exhaustive]
#[command(
    name = "bt-verify",
    mut_arg("mutants", |count| count.default_value_if("mutants_for", ArgPredicate::IsPresent, "all")),
    after_help = "Exits with 1 if the suites differ, or no test could be compared.\n\nExample:\n  \
        bt-emit --out refactored < plan.jsonl | bt-verify --mutants all > verdict.jsonl"
)]
pub struct CommandLine {
    #[command(flatten)]
    pub args: Args,

    /// Also run the project's own `mvn test` or `gradle check` on the emitted project
    #[arg(long)]
    pub build_check: bool,

    /// Draw the mutants from those that split tests reach, and run only those tests
    #[arg(long)]
    pub split_only: bool,

    /// Start no more mutants after this time, such as 90s, 2m or 1h; --mutants then defaults to all
    #[arg(long, value_name = "TIME", value_parser = duration)]
    pub mutants_for: Option<Duration>,
}

#[deprecated = "use `Options`"]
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
}

impl Default for Args {
    fn default() -> Self {
        clap::Parser::parse_from(["bt-verify"])
    }
}

#[deprecated = "use `verify`"]
pub fn run(args: &Args, input: &Stream, out: &mut Sink) -> Result<Exit> {
    run_command_line(&CommandLine { args: args.clone(), ..CommandLine::default() }, input, out)
}

#[deprecated = "use `verify`"]
pub fn run_command_line(line: &CommandLine, input: &Stream, out: &mut Sink) -> Result<Exit> {
    let CommandLine { args, build_check, split_only, mutants_for } = line.clone();
    let Args { mutants, mutate, seed, pit, plain, fail_fast, jobs, shard, timeout } = args;
    let options = Options {
        mutants,
        mutate,
        seed,
        pit,
        plain,
        fail_fast,
        jobs,
        shard,
        timeout,
        build_check,
        no_build_check: false,
        through: None,
        fresh: true,
        split_only,
        mutants_for,
    };
    crate::verify(&options, input, out)
}
