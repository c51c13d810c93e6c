//! `bt merge`: one stream from those of shards.

use bt_stream::{
    Exit, Result, Stream,
    records::{Verdict, Verification},
};
use std::{io, path::PathBuf};

/// Join the streams of all shards of bt-trace or bt-verify
#[derive(clap::Args)]
#[command(after_help = "Exits with 1 if the merged verdict is negative.\n\n\
    Example:\n  bt merge 1.jsonl 2.jsonl > verdict.jsonl")]
pub struct Args {
    /// The streams, in any order
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
}

pub fn run(args: &Args) -> Result<Exit> {
    let shards = args.files.iter().map(|file| Stream::open(file)).collect::<Result<Vec<_>>>()?;
    let verified = shards.iter().any(Stream::has::<Verification>);
    let whole = if verified { bt_verify::merge(shards)? } else { bt_trace::merge(shards)? };
    whole.write(&mut io::BufWriter::new(io::stdout()))?;
    let answer = whole.last::<Verdict>()?.map(|verdict| verdict.is_positive(&whole)).transpose()?;
    let differs = verified && answer != Some(true);
    Ok(if differs { Exit::Negative } else { Exit::Fine })
}
