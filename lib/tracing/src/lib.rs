//! From a project to what each of its tests executes. All stages that need this share it.
//!
//! A [`ProbeRequest`] writes copies of the sources with probes in them. A [`Probed`] project has compiled
//! those copies, and says what a test did. A [`TracedRun`] takes its whole suite through that, and
//! [`measure`] folds the traces into signatures and a figure of purity. [`trace_project`] does all of this
//! for a refactored copy.

mod compat;
mod probed;
mod probing;
mod purity;
mod traced_run;

pub use bt_reuse::Recall;
#[allow(deprecated)]
pub use compat::*;
pub use probed::Probed;
pub use probing::{ProbeRequest, built_in_domains, fragment_hook, probed_texts};
pub use purity::{SealedTrace, measure, scripted};
pub use traced_run::{TraceOptions, TracedRun, in_order};

use bt_jvm::Rejected;
use bt_stream::{Result, Stream, records::Project};

/// The limit for one test when the user names none.
pub const DEFAULT_TIMEOUT_SECONDS: u64 = 300;

/// Probes, compiles and runs a project. A project that does not compile is an answer too.
pub fn trace_project(
    project: &Project,
    request: &ProbeRequest,
    options: TraceOptions,
) -> Result<Result<Stream, Rejected>> {
    let mut stream = Stream::collect(|out| request.probe(project, out))?;
    Ok(match TracedRun::compile(options, &stream)? {
        Ok(run) => Ok(stream.apply(|_, out| run.trace(out)).map(|_| stream)?),
        Err(rejected) => Err(rejected),
    })
}
