//! What only programs written against earlier releases call.

#![allow(deprecated)]

use crate::{Assessed, Options, Repair, repair};
use bt_lab::{Failing, Suites};
use bt_stream::{Exit, Record, Result, Selector, Sink, Stream};

/// Look for one patch that makes the failing tests pass
#[derive(clap::Parser, Clone, Debug)]
#[group(id = "bt-repair")]
#[command(name = "bt-repair")]
#[deprecated = "use `Options`"]
pub struct Args {
    /// The suite in which to force conditions
    #[arg(long, default_value = "refactored")]
    pub suite: Suites,
    /// Try only these statements: FILE, FILE:LINE or FILE:FIRST-LAST
    #[arg(long = "element", value_name = "FILE:LINE")]
    pub elements: Vec<Selector>,
    /// Try no more statements than this
    #[arg(long, value_name = "N", default_value_t = 60,
        value_parser = clap::builder::RangedU64ValueParser::<usize>::new().range(1..))]
    pub suspects: usize,
    #[command(flatten)]
    pub failing: Failing,
}

/// As [`repair`], without runners-up.
#[deprecated = "use `repair`"]
pub fn run(args: &Args, input: &Stream, out: &mut Sink) -> Result<Exit> {
    let Args { suite, elements, suspects, failing } = args.clone();
    repair(
        &Options { suite, elements, suspects, runners_up: 0, failing, effort: Default::default() },
        input,
        out,
    )
}

/// It reads the `repair` record without its assessment.
impl Record for Repair {
    const TYPE: &'static str = Assessed::TYPE;
}
