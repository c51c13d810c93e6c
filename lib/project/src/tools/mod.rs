//! The build tools. Each describes the modules of a copy, in absolute paths.

pub(crate) mod gradle;
pub(crate) mod maven;
mod plain;

use crate::{Options, tool::Tool};
use bt_stream::{Error, Result};
use std::path::Path;

/// In order of preference.
const TOOLS: &[&Tool] = &[&plain::TOOL, &maven::TOOL, &gradle::TOOL];

pub(crate) fn choose(root: &Path, options: &Options) -> Result<&'static Tool> {
    TOOLS.iter().copied().find(|tool| (tool.applies)(root, options)).ok_or_else(|| {
        Error::input(format!(
            "{} has no pom.xml or build.gradle; name the folder that has one, or give the libraries with --classpath",
            root.display()
        ))
    })
}
