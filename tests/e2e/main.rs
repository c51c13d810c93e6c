//! One binary for all end-to-end tests, since each binary costs a link.

mod chains;
mod composing;
mod contracts;
mod domains;
mod emitting;
mod faults;
mod flakiness;
mod frameworks;
mod gate;
mod generator;
mod help;
mod install;
mod interruptions;
mod own_build;
mod pit;
mod readme;
mod refactor;
mod report;
mod shards;
mod short_cuts;
mod streams;
mod strict_builds;
mod study;
mod syntax;
mod tracing;
