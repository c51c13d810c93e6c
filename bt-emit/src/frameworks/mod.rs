//! The frameworks that can run chains. The tests of any other get standalone fragments.

mod junit;
mod jupiter;

pub use junit::wrap_runner;

use crate::{cutting::Cutting, style::Chaining};
use bt_frameworks::{JUNIT3, JUNIT4, JUPITER};

fn of(framework: &str) -> Option<&'static dyn Chaining> {
    let all: [(_, &'static dyn Chaining); _] =
        [(&JUNIT3, &junit::Junit), (&JUNIT4, &junit::Junit), (&JUPITER, &jupiter::Jupiter)];
    all.into_iter().find(|(known, _)| known.name == framework).map(|(_, chaining)| chaining)
}

/// Whether the framework that a `scope` record names can run chains.
pub fn has_chains(framework: &str) -> bool {
    of(framework).is_some()
}

/// Gives the reason instead, if the test cannot be a chain though it may be standalone fragments.
pub fn chaining(cutting: &Cutting) -> Result<&'static dyn Chaining, &'static str> {
    let chaining =
        of(cutting.framework.name).ok_or("the tests are of a framework that cannot run chains")?;
    chaining.barrier(cutting).map_or(Ok(chaining), Err)
}
