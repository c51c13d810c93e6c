//! The formatters and checkers that a build has.

use crate::{model::Model, tools::maven::STYLE_REPORT, tree::is_build_file};
use bt_stream::records::Project;
use serde::Deserialize;
use std::{fs, path::PathBuf};

/// A Maven plugin, as one module has it.
#[derive(Deserialize)]
pub(super) struct Plugin {
    /// The module's folder in the built copy.
    pub dir: PathBuf,
    pub group: String,
    pub artifact: String,
    pub version: Option<String>,
    pub executions: Vec<String>,
    /// The XML of the plugin's configuration, and of that of each execution.
    pub configuration: String,
}

pub(super) fn of_maven(project: &Project) -> Vec<Plugin> {
    let report = fs::read_to_string(project.work.join(STYLE_REPORT)).unwrap_or_default();
    report.lines().flat_map(serde_json::from_str).collect()
}

/// The text of a Gradle build's scripts and version catalogues, without comment lines.
pub(super) fn gradle_scripts(project: &Project) -> String {
    let model = (project.build == "gradle").then(|| Model::load(&project.work)).flatten();
    let paths = model.iter().flat_map(|model| model.files.keys());
    let scripts = paths.filter(|path| is_build_file(path) && !path.ends_with(".xml"));
    let texts: Vec<String> =
        scripts.flat_map(|path| fs::read_to_string(project.root.join(path))).collect();
    let lines = texts.iter().flat_map(|text| text.lines()).map(str::trim);
    Vec::from_iter(lines.filter(|line| !line.starts_with(['/', '*', '#']))).join("\n")
}
