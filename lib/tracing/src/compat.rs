//! What stays only for programs that were written against earlier releases.

#![allow(deprecated)]

use crate::{ProbeRequest, TraceOptions};
use bt_jvm::Rejected;
use bt_stream::{
    Result, Sink, Stream,
    records::{Criterion, Project, Purity, Suite, TestSignature},
};

#[deprecated = "use `measure`, which takes any domain"]
pub fn sign(
    traced: &Stream,
    criterion: &Criterion,
    suite: Suite,
    each: impl FnMut(TestSignature) -> Result<()>,
) -> Result<Purity> {
    Ok(Purity::of(criterion.domain, &crate::measure(traced, &criterion.into(), suite, each)?))
}

#[deprecated = "use `ProbeRequest::probe`"]
pub fn probe(project: &Project, calls: &[String], out: &mut Sink) -> Result<()> {
    ProbeRequest::new(None, calls, &[""; 0])?.probe(project, out)
}

#[deprecated = "use `trace_project`"]
pub fn retrace(
    project: &Project,
    calls: &[String],
    options: TraceOptions,
) -> Result<Result<Stream, Rejected>> {
    crate::trace_project(project, &ProbeRequest::new(None, calls, &[""; 0])?, options)
}
