//! Fragments as ordinary tests that run alone.
//!
//! A `slice` picks the earlier statements that a fragment depends on, `methods` writes them out, and
//! a `trial` runs the result against the `baseline`, since hidden state cannot be seen in the source.

mod baseline;
mod methods;
mod slice;
mod trial;

pub use methods::{Written, write};
pub use slice::Reach;
pub use trial::settle;

/// What is to become of a split test.
#[derive(Clone, Default)]
pub enum Form {
    #[default]
    Chain,
    /// A chain although standalone fragments were asked for, for the reason given.
    StaysChained(String),
    /// With how far each fragment's slice reaches.
    Standalone(Vec<Reach>),
}
