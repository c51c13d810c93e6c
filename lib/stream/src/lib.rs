//! The JSON Lines stream that the stages exchange.
//!
//! A [`Stream`] is a checked sequence of lines, kept as they were read so that unknown types and
//! fields are forwarded intact. A stage decodes the [`records`] it needs and adds its own through a
//! [`Sink`]. [`stage::filter`] ties the two to standard input and output, and turns an [`Error`]
//! into a message and an [`Exit`] code. A [`Spool`] is a stream that is mostly kept out of memory.

pub mod cell;
mod error;
mod fingerprint;
mod read;
pub mod records;
mod selector;
mod sink;
mod spool;
pub mod stage;
mod stream;

pub use error::{Error, Exit, IoContext, Result};
pub use fingerprint::Fingerprint;
pub use read::MAX_RECORD_BYTES;
pub use records::Record;
pub use selector::Selector;
pub use sink::Sink;
pub use spool::Spool;
pub use stream::Stream;

/// The format version that this release writes, and the newest that it reads.
pub const FORMAT_VERSION: u32 = 1;
