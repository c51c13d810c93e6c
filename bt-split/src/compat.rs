//! What only programs written against earlier releases use.
#![allow(deprecated)]

use crate::args::{MAX_FRAGMENTS, Options};
use bt_stream::{
    Exit, Result, Sink, Stream,
    records::{Depth, Strategy},
};

/// The options of a strategy that looks at one method at a time.
#[deprecated = "use `Options`"]
#[derive(clap::Parser, Clone, Debug)]
#[command(name = "bt-split")]
pub struct Args {
    #[arg(long, default_value = "minimal")]
    pub strategy: Strategy,
    #[arg(long, default_value = "top")]
    pub depth: Depth,
    #[arg(long, value_name = "N", default_value_t = MAX_FRAGMENTS)]
    pub max_fragments: usize,
}

impl Default for Args {
    fn default() -> Self {
        Args { strategy: Strategy::Minimal, depth: Depth::Top, max_fragments: MAX_FRAGMENTS }
    }
}

impl From<&Args> for Options {
    fn from(&Args { strategy, depth, max_fragments }: &Args) -> Self {
        Options { strategy: strategy.into(), depth, max_fragments }
    }
}

#[deprecated = "use `split`"]
pub fn run(args: &Args, input: &Stream, out: &mut Sink) -> Result<Exit> {
    crate::split(&args.into(), input, out)
}
