//! Seeds small faults in a project's main code, and finds the tests that notice them.
//!
//! While the project compiles, [`SITES`] gathers a [`Catalog`], whose mutants are plain records
//! with an edit that [`mutated_source`] applies. To run many, [`Schemata`] compiles them all in at
//! once, each behind a switch. A [`Recording`] of each suite says which tests a mutant can affect,
//! [`select`] joins those answers, and a [`Worker`] runs that [`Selection`] and names the [`Kills`].
//! Tests that meet none of the [`altered_classes`] need to run in one suite only.

mod altered;
mod assignments;
mod bytecode;
mod catalog;
mod compat;
mod context;
mod edit;
mod pit;
mod recording;
mod rehearsal;
mod schemata;
mod selection;
mod site;
mod variants;
mod worker;

pub use altered::altered_classes;
pub use catalog::{Catalog, SITES, lot, sample};
pub use edit::mutated_source;
pub use pit::exported_by_pit;
pub use recording::{Extent, Recording};
pub use schemata::{Prepared, Schemata};
pub use selection::{BySuite, Selection, select};
pub use worker::{Kills, Worker};

#[allow(deprecated)]
pub use compat::twins;
