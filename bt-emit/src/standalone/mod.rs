//! Fragments as ordinary tests that run alone, for `--standalone` and for `--slice`.
//!
//! javac tells the `effects` of each statement, from which a `slice` picks the earlier ones that a
//! fragment needs to keep its `promise`. Some state cannot be seen in the source, so each `round`
//! gives every `attempt` a `trial`, and its `findings` come from comparing that with the `baseline`.
//! `settle` may `recut` a fragment or give each row of a `table` its own, widens the slices until
//! the fragments behave, and drops the cuts that bring no `gain`. Then `methods` writes the result,
//! with the `copies` of repeated statements, which keep their `comments` and may be `unchecked`.

mod admission;
mod attempt;
mod baseline;
mod comments;
mod copies;
mod effects;
mod findings;
mod gain;
mod methods;
mod promise;
mod recut;
mod round;
mod settle;
mod slice;
mod sources;
mod suite_files;
mod table;
mod trial;
mod unchecked;

pub use methods::{edits, names};
pub use promise::Promise;
pub use settle::{settle, unplanned, where_chains_are_barred};
