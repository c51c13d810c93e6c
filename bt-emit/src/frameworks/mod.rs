//! The frameworks that can run chains. The tests of any other get standalone fragments.

mod junit;
mod jupiter;

pub use junit::wrap_runner;

use crate::{cutting::Cutting, style::Chaining};
use bt_frameworks::{JUNIT3, JUNIT4, JUPITER};

/// Gives the reason instead, if the test cannot be a chain though it may be standalone fragments.
pub fn chaining(cutting: &Cutting) -> Result<&'static dyn Chaining, &'static str> {
    let all: [(_, &'static dyn Chaining); _] =
        [(&JUNIT3, &junit::Junit), (&JUNIT4, &junit::Junit), (&JUPITER, &jupiter::Jupiter)];
    let own = all.into_iter().find(|(framework, _)| framework.name == cutting.framework.name);
    let (_, chaining) = own.ok_or("the tests are of a framework that cannot run chains")?;
    chaining.barrier(cutting).map_or(Ok(chaining), Err)
}
