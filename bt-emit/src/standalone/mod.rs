//! Fragments as ordinary tests that run alone.
//!
//! javac tells the `effects` of each statement, from which a `slice` picks the earlier ones that a
//! fragment needs. Some state cannot be seen in the source, so each `round` gives every `attempt` a `trial` and
//! compares it with the `baseline`. `settle` may `recut` a fragment, widens the slices until the fragments behave,
//! drops the cuts that bring no `gain`, and `methods` writes the result.

mod admission;
mod attempt;
mod baseline;
mod effects;
mod gain;
mod methods;
mod recut;
mod round;
mod settle;
mod slice;
mod sources;
mod trial;

pub use methods::{edits, names};
pub use settle::{Fallback, settle};
