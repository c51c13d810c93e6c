//! From a project to what each of its tests executes. All stages that need this share it.
//!
//! [`probe`] writes copies of the sources with probes in them. A [`Probed`] project has compiled
//! those copies, and says what a test did. A [`TracedRun`] takes its whole suite through that, and
//! [`sign`] folds the traces into signatures and a figure of purity. [`retrace`] does all of this
//! for a refactored copy.

mod probed;
mod probing;
mod purity;
mod traced_run;

pub use probed::Probed;
pub use probing::{fragment_hook, probe, probed_texts};
pub use purity::sign;
pub use traced_run::{TraceOptions, TracedRun, in_order};

use bt_jvm::Rejected;
use bt_stream::{Result, Stream, records::Project};

/// The limit for one test when the user names none.
pub const DEFAULT_TIMEOUT_SECONDS: u64 = 300;

/// Probes, compiles and runs a project. A project that does not compile is an answer too.
pub fn retrace(
    project: &Project,
    calls: &[String],
    options: TraceOptions,
) -> Result<Result<Stream, Rejected>> {
    let mut stream = Stream::collect(|out| probe(project, calls, out))?;
    Ok(match TracedRun::compile(options, &stream)? {
        Ok(run) => Ok(stream.apply(|_, out| run.trace(out)).map(|_| stream)?),
        Err(rejected) => Err(rejected),
    })
}
