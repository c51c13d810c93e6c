//! What the analyses share: running tests of either suite while the main code is tampered with.
//!
//! A [`Subject`] is a traced project, read from the stream; it can give a [`Refactoring`] of some of
//! its tests. A [`Lab`] compiles the project once, and lays changed main files and refactored tests
//! over it. Each [`Run`] of a test there says what its [`Fragment`]s did, and [`Settings`] tell the
//! analysis's own Java what to do during which of them.
//!
//! The crate serves the analyses of this workspace, and its items may change with them.

mod lab;
mod layers;
mod options;
mod refactoring;
mod run;
mod spectrum;
mod statement;
mod subject;

pub use lab::{Files, Lab};
pub use options::{Failing, Suites};
pub use refactoring::Refactoring;
pub use run::{Fragment, Run, Settings};
pub use spectrum::Spectrum;
pub use statement::{Statement, mark_statements};
pub use subject::{Subject, Traced, main_source};
