//! Turns a user's folder into a [`Project`]: what to compile, with what, and how to run its tests.
//!
//! [`model`] copies the folder into a work folder and asks the build tool there, as [`Options`]
//! direct. Later stages call [`check_fresh`] before they trust a record, [`copy_sources`] to start
//! an emitted project, and [`adopt`] to model one. [`run_tests`] runs the project's own test command
//! on either, and [`format()`] its formatter. An [`OutputFolder`] and [`protect_inputs`] keep what bt
//! writes from destroying the user's files.

mod adopt;
mod build;
mod compat;
mod copy;
mod described;
mod draft;
mod flags;
mod fresh;
mod git;
mod history;
mod inheritance;
mod junit;
mod marker;
mod model;
mod options;
mod output_file;
mod output_folder;
mod own_build;
mod process;
mod scan;
mod services;
mod style;
mod surroundings;
mod test_run;
mod tool;
mod tools;
mod tree;
mod watch;
mod work;

pub use adopt::adopt;
pub use copy::{copy_sources, named_folder};
pub use fresh::{check_fresh, notice_of_edit};
pub use history::earlier_contents;
pub use model::model;
pub use options::Options;
pub use output_file::{protect_folder, protect_inputs};
pub use output_folder::{Kept, OutputFolder};
pub use own_build::run_tests;
pub use process::Patience;
pub use style::{Formatting, format, has_naming_rule};
pub use test_run::{FailedStep, ReportedTest, TestRequest, TestRun};
pub use watch::Watch;

#[cfg(doc)]
use bt_stream::records::Project;
