//! One binary for all end-to-end tests, since each binary costs a link.

mod example;
mod shards;
mod tracing;
