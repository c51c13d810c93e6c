//! Turns a stream into something for people to read.
//!
//! A [`Report`] holds the latest answer of each stage that the stream has been through. Its
//! `summary` is printed as `text` or `markdown`, its [`Table`]s as CSV, and everything, with the
//! project's [`Sources`], as one `html` page.

mod advice;
mod coverage;
mod findings;
mod html;
mod markdown;
mod report;
mod sources;
mod summary;
mod tables;
mod text;
mod verdict;
mod words;

pub use report::Report;
pub use sources::Sources;
pub use tables::Table;
pub use words::describe;
