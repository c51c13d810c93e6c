//! What stays only for programs that were written against earlier releases.

#![allow(deprecated)]

use crate::Options;
use bt_stream::{
    Exit, Result, Sink,
    records::{Domain, Project},
};
use std::path::PathBuf;

pub use bt_tracing::probed_texts;

#[deprecated = "use `Options`, which takes any domain"]
#[derive(clap::Parser, Clone, Debug, Default)]
#[command(name = "bt-instrument")]
pub struct Args {
    pub project: PathBuf,
    #[arg(long = "call", value_name = "METHOD")]
    pub calls: Vec<String>,
    #[arg(long)]
    pub domain: Option<Domain>,
    #[command(flatten)]
    pub build: bt_project::Options,
}

#[deprecated = "use `instrument`"]
pub fn run(args: &Args, out: &mut Sink) -> Result<Exit> {
    let Args { project, calls, domain, build } = args.clone();
    let domain = domain.map(Into::into);
    crate::instrument(&Options { calls, domain, ..Options::new(project, build) }, out)
}

#[deprecated = "use `bt_tracing::ProbeRequest::probe`"]
pub fn probe(project: &Project, calls: &[String], out: &mut Sink) -> Result<()> {
    bt_tracing::probe(project, calls, out)
}
