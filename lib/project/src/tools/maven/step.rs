//! The lines that the extension writes: one for each run of the compiler or of Surefire.

use bt_stream::{Error, Result};
use serde::Deserialize;
use serde_json::Value;
use std::{
    collections::BTreeMap,
    fs,
    path::{Path, PathBuf},
};

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) enum Goal {
    Compile,
    TestCompile,
    Test,
}

#[derive(Deserialize)]
pub(super) struct Step {
    pub goal: Goal,
    pub execution: String,
    /// The plugin's version.
    pub version: String,
    pub module: String,
    pub dir: String,
    pub build_dir: String,
    pub main_output: String,
    pub test_output: String,
    pub resources: Vec<String>,
    /// The `java` command of the toolchain that the plugin would use.
    java: Option<PathBuf>,
    parameters: BTreeMap<String, Value>,
    /// Annotation processors for the compiler, and additional dependencies for Surefire.
    pub added: Vec<Library>,
    /// The files that the compiler wrote, if it had to run, each with its time in milliseconds.
    #[serde(default)]
    pub made: BTreeMap<PathBuf, String>,
    #[serde(flatten)]
    pub context: Option<TestContext>,
}

/// What Surefire takes from the project and the session.
#[derive(Deserialize)]
pub(super) struct TestContext {
    pub libraries: Vec<Library>,
    /// What Surefire would add to run the JUnit Platform.
    pub platform: Vec<Library>,
    /// The artifact ids of the plugin's own dependencies.
    pub providers: Vec<String>,
    pub properties: BTreeMap<String, Option<String>>,
    pub user_properties: BTreeMap<String, Option<String>>,
    pub local_repository: String,
}

#[derive(Deserialize)]
pub(super) struct Library {
    /// `group:artifact:type`, and the classifier if there is one.
    pub id: String,
    pub version: String,
    pub scope: Option<String>,
    pub file: String,
}

impl Library {
    /// Whether it is declared as an annotation processor, which Maven 4 does by its type.
    pub fn is_processor(&self) -> bool {
        self.id.split(':').nth(2).is_some_and(|kind| kind.ends_with("processor"))
    }
}

impl Step {
    /// Reads the report and removes it, since the properties in it may be private.
    pub fn take_all(report: &Path) -> Result<Vec<Step>> {
        let text = fs::read_to_string(report).unwrap_or_default();
        let _ = fs::remove_file(report);
        let steps: Result<Vec<Step>, _> = text.lines().map(serde_json::from_str).collect();
        match steps {
            Ok(steps) if !steps.is_empty() => Ok(steps),
            Ok(_) => Err(Error::project(
                "no module of this build uses maven-compiler-plugin; name a Java project, or give the libraries with --classpath",
            )),
            Err(error) => Err(Error::project(format!(
                "cannot read what Maven reported: {error}; give the libraries with --classpath"
            ))),
        }
    }

    /// The home of the JDK that the build chooses for this step, if it chooses one.
    pub fn toolchain(&self) -> Option<PathBuf> {
        let named = self.text("jvm").or(self.text("executable").filter(|_| self.is("fork")));
        let command = named.map(Path::new).or(self.java.as_deref())?;
        let command = Some(command).filter(|it| it.is_absolute())?.canonicalize().ok()?;
        let bin = command.parent().filter(|bin| bin.ends_with("bin"))?;
        bin.parent().map(Path::to_owned)
    }

    pub fn is_since(&self, major: u32, minor: u32) -> bool {
        numbers(&self.version) >= (major, minor)
    }

    pub fn has(&self, name: &str) -> bool {
        self.parameters.contains_key(name)
    }

    pub fn text(&self, name: &str) -> Option<&str> {
        self.parameters.get(name)?.as_str().map(str::trim).filter(|text| !text.is_empty())
    }

    pub fn is(&self, name: &str) -> bool {
        self.text(name) == Some("true")
    }

    pub fn list(&self, name: &str) -> Vec<String> {
        let items = self.parameters.get(name).and_then(Value::as_array).into_iter().flatten();
        let texts = items.filter_map(Value::as_str).map(str::trim);
        texts.filter(|text| !text.is_empty()).map(str::to_owned).collect()
    }

    /// An element without text has no value.
    pub fn map(&self, name: &str) -> impl Iterator<Item = (&str, Option<&str>)> {
        let members = self.parameters.get(name).and_then(Value::as_object).into_iter().flatten();
        members.map(|(name, value)| (name.as_str(), value.as_str()))
    }
}

pub(super) fn numbers(version: &str) -> bt_frameworks::Version {
    let mut numbers = version.split(['.', '-']).map(|part| part.parse().unwrap_or(0));
    (numbers.next().unwrap_or(0), numbers.next().unwrap_or(0))
}
