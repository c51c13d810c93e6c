//! What probed code calls, and how to understand what that records.
//!
//! bt-instrument numbers its probes and saves a [`Table`] beside the probed sources. bt-trace opens
//! both as [`Probes`], runs the tests with the Java [`RUNTIME`], and has the numbers turned back
//! into ids.

mod compat;
mod decode;
mod numbering;
mod scopes;
mod table;

pub use numbering::{FileKey, Numbering};
pub use table::{Probes, Table, Variant};

use bt_host::java_sources;

/// The package `btprobe`, as paths and sources. It belongs on the boot class path, where classes
/// from any loader find it.
pub const RUNTIME: &[(&str, &str)] =
    java_sources!("btprobe": Arguments, Execution, Ints, Original, Probe, Recorder, Slots, Values);

/// The class with which another runtime keeps one state when a test runner loads it a second time.
pub const ORIGINAL: &[(&str, &str)] = java_sources!("btprobe": Original);

/// The package `btscope`, which listens to javac while it compiles the probed tests.
pub const SCOPES: &[(&str, &str)] =
    java_sources!("btscope": Annotations, Frameworks, Locals, Nameable, Scopes, Watcher);

/// The part of `btscope` that finds what code reads and writes, and describes the main code.
pub const EFFECTS: &[(&str, &str)] = java_sources!("btscope": Annotations, Calls, Effects, Fact,
    Frame, Frameworks, Heap, Library, Mentions, Model, Outside, Place, Program, Reachable, Setters, Sharing,
    Summary, Terms, TestClasses, TestNg, Unit, Watcher);

/// One of these tells a reader that bt-emit added a statement to a fragment.
pub const GLUE_COMMENTS: [&str; 3] = [CARRIED, SET_UP, TEAR_DOWN];
pub const CARRIED: &str = "// carried";
pub const SET_UP: &str = "// set-up";
pub const TEAR_DOWN: &str = "// tear-down";

/// Starts the comment that marks a file as part of the emitted runtime.
pub const RUNTIME_MARK: &str = "// Part of the fragment runtime, written by bt-emit.";
