//! Models a project and writes probed copies of its sources.
//!
//! `bt_project` asks the build tool for the model, and `bt_tracing` places the probes.

use bt_stream::{
    Exit, Result, Sink,
    records::{Domain, Project},
};
use std::path::PathBuf;

pub use bt_tracing::probed_texts;

/// Model a Java project and write probed copies of its sources to a work folder.
#[derive(clap::Parser, Clone, Debug, Default)]
#[command(
    name = "bt-instrument",
    after_help = "Examples:\n  bt-instrument my-project > instrumented.jsonl\n  bt-instrument my-project --call 'Parser#read*' | bt-trace | bt-signature --domain call"
)]
pub struct Args {
    /// The project's folder, which is only read
    pub project: PathBuf,
    /// Probe the arguments of these methods, for the `call` domain: CLASS#METHOD (globs allowed),
    /// FILE or FILE:LINE
    #[arg(long = "call", value_name = "METHOD")]
    pub calls: Vec<String>,
    /// With `call` and no --call, probe every method; the other domains are always probed
    #[arg(long)]
    pub domain: Option<Domain>,
    #[command(flatten)]
    pub build: bt_project::Options,
}

pub fn run(args: &Args, out: &mut Sink) -> Result<Exit> {
    let every_method = ["*#*".to_owned()];
    let calls = if args.domain == Some(Domain::Call) && args.calls.is_empty() {
        &every_method
    } else {
        &args.calls[..]
    };
    probe(&bt_project::model(&args.project, &args.build)?, calls, out)?;
    Ok(Exit::Fine)
}

/// Probes a modelled project, and adds its `project`, `probing`, `element` and `method` records.
pub fn probe(project: &Project, calls: &[String], out: &mut Sink) -> Result<()> {
    bt_tracing::probe(project, calls, out)
}
