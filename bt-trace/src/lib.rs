//! Compiles the probed sources, runs the tests, and records what each constituent executed.
//!
//! [`trace`] is the stage. [`compile`] and [`Compiled::trace`] are its two halves, for callers to
//! whom a project that does not compile is an answer. [`merge`] joins the streams of shards.

mod compat;
mod merge;

pub use bt_tracing::TracedRun as Compiled;
#[allow(deprecated)]
pub use compat::run;
pub use merge::merge;

use bt_jvm::{Rejected, Shard};
use bt_stream::{Exit, Result, Sink, Stream};
use bt_tracing::{DEFAULT_TIMEOUT_SECONDS, Recall, TraceOptions};
use std::time::Duration;

/// Run the tests and record what each constituent executed
#[derive(clap::Parser, Clone, Debug)]
#[command(
    name = "bt-trace",
    after_help = "Example:\n  bt-instrument my-project | bt-trace > trace.jsonl"
)]
#[non_exhaustive]
pub struct Options {
    #[command(flatten)]
    pub run: Args,

    /// Compile everything and run every test, instead of only what has changed since the last trace
    #[arg(long)]
    pub fresh: bool,

    /// Once a test has hung, give later ones less time, and run no more after five have hung
    #[arg(long)]
    pub hurry: bool,
}

impl Options {
    pub fn new(run: Args, fresh: bool) -> Options {
        Options { run, fresh, hurry: false }
    }
}

// How the tests run.
#[derive(clap::Parser, Clone, Debug)]
pub struct Args {
    /// Run test classes in this many JVMs at once; more than 1 changes which classes share a JVM
    #[arg(long, short, value_name = "N", default_value_t = 1,
        value_parser = clap::builder::RangedU64ValueParser::<usize>::new().range(1..=1024))]
    pub jobs: usize,

    /// Run only share K of N of the test classes; `bt merge` joins the streams
    #[arg(long, value_name = "K/N")]
    pub shard: Option<Shard>,

    /// Carry on after a failed statement of a test, so that the later ones are traced too
    #[arg(long)]
    pub keep_going: bool,

    /// Stop a test that runs longer than this, and go on with the next
    #[arg(long, value_name = "SECONDS", default_value_t = DEFAULT_TIMEOUT_SECONDS,
        value_parser = clap::value_parser!(u64).range(1..))]
    pub timeout: u64,
}

impl Default for Args {
    fn default() -> Self {
        clap::Parser::parse_from(["bt-trace"])
    }
}

pub fn trace(options: &Options, input: &Stream, out: &mut Sink) -> Result<Exit> {
    let mut tracing = options.run.with(options.fresh);
    tracing.hurries = options.hurry;
    for notice in Compiled::compile(tracing, input)??.trace(out)? {
        bt_host::note(format_args!("bt-trace: {}: {}", notice.subject, notice.message));
    }
    Ok(Exit::Fine)
}

/// Compiles all that bt-instrument described. A file whose probes do not compile is used as it is.
pub fn compile(args: &Args, input: &Stream) -> Result<Result<Compiled, Rejected>> {
    Compiled::compile(args.with(true), input)
}

impl Args {
    fn with(&self, fresh: bool) -> TraceOptions {
        let mut options = TraceOptions::new(Duration::from_secs(self.timeout));
        (options.jobs, options.shard, options.keep_going) =
            (self.jobs, self.shard, self.keep_going);
        options.recall = Recall::new(fresh);
        options
    }
}
