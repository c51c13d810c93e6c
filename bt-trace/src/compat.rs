//! What stays only for programs that were written against earlier releases.

use crate::{Args, Options};
use bt_stream::{Exit, Result, Sink, Stream};

#[deprecated = "use `trace`, which can reuse the last trace"]
pub fn run(args: &Args, input: &Stream, out: &mut Sink) -> Result<Exit> {
    crate::trace(&Options::new(args.clone(), true), input, out)
}
