//! Models a project and writes probed copies of its sources.
//!
//! [`instrument`] has `bt_project` ask the build tool for the model, and `bt_tracing` place the probes
//! that the [`Options`] ask for.

mod compat;

#[allow(deprecated)]
pub use compat::*;

use bt_stream::{Exit, Result, Sink, records::DomainName};
use bt_tracing::ProbeRequest;
use std::path::PathBuf;

/// Model a Java project and write probed copies of its sources to a work folder.
#[derive(clap::Parser, Clone, Debug, Default)]
#[command(
    name = "bt-instrument",
    after_help = "Examples:\n  bt-instrument my-project > instrumented.jsonl\n  bt-instrument my-project --call 'Parser#read*' | bt-trace | bt-signature --domain call"
)]
#[non_exhaustive]
pub struct Options {
    /// The project's folder, which is only read
    pub project: PathBuf,
    /// Probe the arguments of these methods, for the `call` domain: CLASS#METHOD (globs allowed),
    /// FILE or FILE:LINE
    #[arg(long = "call", value_name = "METHOD")]
    pub calls: Vec<String>,
    /// Also probe these domains: loop, condition, or call, which takes every method unless --call
    /// is given; if, try and switch are always probed
    #[arg(long)]
    pub domain: Option<DomainName>,
    /// Also probe a domain of your own, named after this file: each node that its tree-sitter query
    /// captures as @value is an element
    #[arg(long = "domain-query", value_name = "FILE.scm")]
    pub domain_queries: Vec<PathBuf>,
    #[command(flatten)]
    pub build: bt_project::Options,
}

impl Options {
    /// For the domains that are always probed.
    pub fn new(project: PathBuf, build: bt_project::Options) -> Options {
        Options { project, build, ..Options::default() }
    }
}

pub fn instrument(options: &Options, out: &mut Sink) -> Result<Exit> {
    let request =
        ProbeRequest::new(options.domain.as_ref(), &options.calls, &options.domain_queries)?;
    request.probe(&bt_project::model(&options.project, &options.build)?, out)?;
    Ok(Exit::Fine)
}
