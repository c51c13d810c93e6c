//! Compiles a project and runs its tests. User code only ever runs in child JVMs.
//!
//! The [`Jdk`] runs the tests. It also compiles them and the Java that bt ships, unless it is too
//! old and needs a newer one for that. A [`Sandbox`] is a throw-away copy of a project,
//! which a [`Compiler`] fills with classes, from the sources as they are or with [`Changes`]. A
//! [`Runner`] then runs one [`Batch`] after another, each a test class or part of one, and gives a
//! [`Report`] whatever the tests do to their JVM. An [`Overlay`] replaces classes for some runs
//! without touching the sandbox. [`run_suite`] runs all test classes, or a [`Shard`] of them.
//! The build's [`Setup`] and [`TestPatterns`] say which framework runs which tests.
//! [`Trials`] runs some tests again and again, each time under another change.

mod compat;
mod compiler;
mod cross;
mod declarations;
mod installed;
mod jdk;
mod jobs;
mod launch;
mod module_path;
mod patience;
mod process;
mod reply;
mod report;
mod request;
mod runner;
mod runners;
mod sandbox;
mod selection;
mod setup;
mod shard;
mod stamps;
mod suite;
mod trials;

pub use bt_host::java_sources;
pub use compiler::{Changes, CompileError, Compiler, Products, Rejected, Sets, Watcher};
pub use cross::language_level;
pub use declarations::Statics;
pub use installed::{COMPILER_VARIABLE, name_compiler, named_compiler};
pub use jdk::{JavaSources, Jdk};
pub use jobs::in_parallel;
pub use launch::{Isolation, RunOptions};
pub use report::{Observed, Report};
pub use runner::{Batch, Runner, TestClass};
pub use runners::Runners;
pub use sandbox::{Overlay, Sandbox};
pub use selection::TestPatterns;
pub use setup::{ModuleSetup, Setup};
pub use shard::Shard;
pub use suite::{SuiteOptions, run_suite};
pub use trials::{TimeLimit, TrialOptions, Trials};
