//! Which JUnit a module has, and how it is set up.

use bt_stream::records::{Module, Project};
use std::fs;

/// From the name of a library's jar, where that tells.
pub fn version(module: &Module, library: &str) -> Option<(u32, u32)> {
    module.test.classpath.iter().find_map(|entry| {
        let name = entry.rsplit('/').next()?.strip_prefix(library)?;
        let mut numbers = name.trim_start_matches("dep-").split(['.', '-']).map(str::parse);
        Some((numbers.next()?.ok()?, numbers.next()?.ok()?))
    })
}

/// Whether the build or `junit-platform.properties` mentions one of the settings.
pub fn has_setting(project: &Project, module: &Module, settings: &[&str]) -> bool {
    let run = &module.run;
    let file = fs::read_to_string(
        project.copy().join(&module.test.output).join("junit-platform.properties"),
    )
    .or_else(|_| {
        fs::read_to_string(
            project.root.join(&module.dir).join("src/test/resources/junit-platform.properties"),
        )
    });
    let mut given =
        run.parameters.keys().chain(run.properties.keys()).chain(&run.jvm).chain(file.as_ref());
    given.any(|text| settings.iter().any(|setting| text.contains(setting)))
}
