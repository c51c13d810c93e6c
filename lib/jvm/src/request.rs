//! What we ask of a child JVM. `Request.java` reads it.

use crate::selection::Rule;
use serde::Serialize;
use serde_json::Value;
use std::{
    collections::{BTreeMap, BTreeSet},
    path::PathBuf,
};

#[derive(Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Request<'a> {
    /// The first request to a test JVM.
    Settings {
        /// A class goes to the first that accepts it.
        drivers: Vec<&'a str>,
        /// The folder of the compiled tests.
        test_folder: PathBuf,
        /// The simple names of these kinds of annotation; see [`bt_frameworks::Marks`].
        class_level: Vec<&'a str>,
        ordering: Vec<&'a str>,
        /// The test annotations of the frameworks that do not run here, each with its framework.
        foreign: BTreeMap<&'a str, &'a str>,
        hook: Option<&'a str>,
        includes: &'a [Rule],
        excludes: &'a [Rule],
        scans_classes: bool,
        groups: &'a [String],
        excluded_groups: &'a [String],
        engines: &'a [String],
        excluded_engines: &'a [String],
        parameters: BTreeMap<&'a str, String>,
        properties: BTreeMap<&'a str, String>,
    },
    /// Name the test classes.
    List {},
    /// Forget the project's classes, and load them from these folders from now on.
    Load { folders: Vec<PathBuf> },
    /// Run the static initialisers of these classes, in this order.
    Initialise { classes: &'a [String] },
    Run {
        class: &'a str,
        only: Vec<&'a str>,
        /// The tests that an earlier JVM has dealt with.
        done: &'a BTreeSet<String>,
        properties: BTreeMap<&'a str, String>,
    },
    Compile {
        encoding: &'a str,
        options: Vec<String>,
        /// The home of a JDK with modules, whose classes take the place of the compiler's own.
        library: Option<PathBuf>,
        sources: Vec<PathBuf>,
        watcher: Option<&'a str>,
    },
    /// Compile a module's descriptor.
    Declare {
        source: PathBuf,
        encoding: &'a str,
        options: Vec<String>,
        output: PathBuf,
        entries: Vec<PathBuf>,
    },
    /// Name the modules among the entries that the module in `root` needs.
    Resolve { root: PathBuf, entries: Vec<PathBuf> },
    /// Have the watcher write what it saw.
    Write { file: PathBuf },
}

impl Request<'_> {
    /// One line: the kind, and then each field as its name, a count, and that many values.
    pub fn encode(&self) -> serde_json::Result<String> {
        let mut parts = Vec::new();
        for (kind, fields) in members(serde_json::to_value(self)?) {
            parts.push(kind);
            for (name, value) in members(fields) {
                let values = texts(value);
                parts.extend([name, values.len().to_string()].into_iter().chain(values));
            }
        }
        let escape = |part: &String| {
            part.replace('\\', "\\\\")
                .replace('\t', "\\t")
                .replace('\n', "\\n")
                .replace('\r', "\\r")
        };
        Ok(Vec::from_iter(parts.iter().map(escape)).join("\t") + "\n")
    }
}

fn members(value: Value) -> serde_json::Map<String, Value> {
    if let Value::Object(members) = value { members } else { Default::default() }
}

fn texts(value: Value) -> Vec<String> {
    match value {
        Value::Null => Vec::new(),
        Value::String(text) => vec![text],
        Value::Array(items) => items.into_iter().flat_map(texts).collect(),
        Value::Object(map) => {
            map.into_iter().flat_map(|(key, value)| [vec![key], texts(value)].concat()).collect()
        }
        Value::Bool(_) | Value::Number(_) => vec![value.to_string()],
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_request_is_one_line_that_names_even_its_empty_fields() {
        let properties = [("a\tb", "\\\n".to_owned())].into();
        let run = Request::Run { class: "T", only: Vec::new(), done: &BTreeSet::new(), properties };
        let expected = "run\tclass\t1\tT\tdone\t0\tonly\t0\tproperties\t2\ta\\tb\t\\\\\\n\n";
        assert_eq!(run.encode().unwrap(), expected);
    }
}
