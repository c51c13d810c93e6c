//! What stays only for programs that were written against earlier releases.

#![allow(deprecated)]

use crate::Options;
use bt_stream::{
    Exit, Result, Selector, Sink, Stream,
    records::{Criterion, Domain, Purity, Suite},
};

#[deprecated = "use `Options`, which takes any domain"]
#[derive(clap::Parser, Clone, Debug)]
#[command(name = "bt-signature")]
pub struct Args {
    #[arg(long, default_value = "if")]
    pub domain: Domain,
    #[arg(long = "element", value_name = "FILE:LINE")]
    pub elements: Vec<Selector>,
}

impl Default for Args {
    fn default() -> Self {
        Args { domain: Domain::If, elements: Vec::new() }
    }
}

#[deprecated = "use `sign`"]
pub fn run(args: &Args, input: &Stream, out: &mut Sink) -> Result<Exit> {
    crate::sign(
        &Options { domain: args.domain.into(), elements: args.elements.clone() },
        input,
        out,
    )
}

#[deprecated = "use `bt_tracing::measure`"]
pub fn purity(traced: &Stream, criterion: &Criterion, suite: Suite) -> Result<Purity> {
    bt_tracing::sign(traced, criterion, suite, |_| Ok(()))
}
