//! One binary for all end-to-end tests, since each binary costs a link.

mod composing;
mod example;
mod help;
mod install;
mod interruptions;
mod refactor;
mod report;
mod shards;
mod streams;
mod tracing;
