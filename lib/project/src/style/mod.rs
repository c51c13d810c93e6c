//! What a project's build demands of the look of its tests.

mod formatter;
mod naming;
mod plugins;

pub use formatter::{Formatting, format};
pub use naming::has_naming_rule;
