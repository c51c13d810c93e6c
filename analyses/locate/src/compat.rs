//! What only programs written against earlier releases call.

#![allow(deprecated)]

use crate::{Explained, Formula, Options, Suspicion, locate};
use bt_lab::{Failing, Suites};
use bt_stream::{Exit, Record, Result, Sink, Stream};

/// Rank the statements that failing tests make suspicious, by one formula
#[derive(clap::Parser, Clone, Debug)]
#[group(id = "bt-locate")]
#[command(name = "bt-locate")]
#[deprecated = "use `Options`"]
pub struct Args {
    /// The suite to rank by; the refactored one is bt-emit's if the stream has been through it
    #[arg(long, default_value = "refactored")]
    pub suite: Suites,
    /// How to score a statement
    #[arg(long, default_value = "ochiai")]
    pub formula: Formula,
    #[command(flatten)]
    pub failing: Failing,
}

/// Ranks by a formula alone. [`locate`] can weigh all the evidence.
#[deprecated = "use `locate`"]
pub fn run(args: &Args, input: &Stream, out: &mut Sink) -> Result<Exit> {
    let Args { suite, formula, failing } = args.clone();
    let options = Options {
        suite,
        formula: Some(formula),
        coverage: false,
        gzoltar: None,
        failing,
        effort: Default::default(),
    };
    locate(&options, input, out)
}

/// It reads the `suspicion` record without its explanation.
impl Record for Suspicion {
    const TYPE: &'static str = Explained::TYPE;
}
