//! What the analyses share: running tests of either suite while the main code is tampered with.
//!
//! A [`Subject`] is a traced project, read from the stream; it can give a [`Refactoring`] of some of
//! its tests. A [`Lab`] compiles the project once, and lays changed main files and refactored tests
//! over it. Each [`Run`] of a test there says what its [`Fragment`]s did, and [`Settings`] tell the
//! analysis's own Java what to do during which of them.
//!
//! For many small experiments, the main code is compiled once as a [`Program`], with a [`Switch`]
//! wherever javac's model allows one. [`QuickTrials`] then run a [`Watched`] failing test again and
//! again, each time with an [`Action`] at one switch. Both they and the lab run on `bt_jvm::Trials`.
//!
//! The crate serves the analyses of this workspace, and its items may change with them.

mod bench;
mod blanks;
mod budget;
mod change;
mod compat;
mod declarations;
mod lab;
mod layers;
mod options;
mod program;
mod quick_trials;
mod reach;
mod refactoring;
mod run;
mod spectrum;
mod statement;
mod stretch;
mod subject;
mod switch;
mod switching;
mod test_code;
mod watched;

pub use budget::Budget;
pub use change::{Change, Hunk};
pub use lab::Lab;
pub use options::{Effort, Failing, Suites};
pub use program::{Context, MainMethod, Probed, Program, Switching};
pub use quick_trials::{Actions, QuickTrials};
pub use reach::Reach;
pub use refactoring::Refactoring;
pub use run::{Fragment, Run, Settings};
pub use spectrum::Spectrum;
pub use statement::Statement;
pub use subject::{Files, Subject, Traced, main_source};
pub use switch::{
    Action, Returned, Switch, SwitchKind, Verb, candidate_test, condition_opener, import_switches,
};
pub use test_code::TestCode;
pub use watched::{Details, Executed, Reached, Watched};

#[allow(deprecated)]
pub use compat::mark_statements;
