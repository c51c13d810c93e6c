//! What `btscope.Effects` found out about the test methods.

use bt_stream::{Error, IoContext, Result, records::Method};
use serde::Deserialize;
use std::{
    collections::{BTreeSet, HashMap},
    fs,
    path::{Path, PathBuf},
};

/// Variables, objects and static fields, numbered within one method.
pub type Places = BTreeSet<usize>;

/// What a top-level statement may do, with all that it calls.
#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(test, serde(default))]
pub struct Effect {
    pub reads: Places,
    pub writes: Places,
    /// What it reads, without the variables.
    pub objects: Places,
    /// The static fields, files and settings among what it writes.
    pub statics: Places,
    /// The classes that it may set off whose initialisers change more than their own fields.
    pub initialises: BTreeSet<usize>,
    pub prints: bool,
    pub logs: bool,
    /// It lets time pass.
    pub waits: bool,
    /// It changes a setting of the JDK or of a library, which any code may read.
    pub configures: bool,
    /// It changes something that was there before it started.
    pub lasts: bool,
    /// It empties what it writes, as `buffer.setLength(0)` does.
    pub resets: bool,
    /// It asserts, perhaps in a helper.
    pub checks: bool,
    /// It reports the failures that soft assertions have gathered.
    pub concludes: bool,
    /// It decides whether later statements run.
    pub guards: bool,
    /// It calls code whose writes are not known: a library, a lambda, or one of many implementations.
    pub unsure: bool,
    /// It asks a mock about earlier calls.
    pub verifies: bool,
}

#[derive(Debug, Deserialize)]
pub struct Body {
    /// Absolute, in the sandbox.
    file: PathBuf,
    /// The line of its opening brace.
    line: usize,
    name: String,
}

impl Body {
    /// The method that it belongs to, among some that are listed by their names.
    pub fn among<'m>(&self, methods: &'m HashMap<String, Vec<Method>>) -> Option<&'m Method> {
        let before = methods.get(&self.name)?.iter().filter(|method| self.follows(method));
        before.max_by_key(|method| (method.file.len(), method.line))
    }

    fn follows(&self, method: &Method) -> bool {
        self.name == method.name && self.line >= method.line && self.file.ends_with(&method.file)
    }
}

#[derive(Debug, Deserialize)]
pub struct MethodEffects {
    place: Body,
    pub called: bool,
    pub overrides: bool,
    pub overriders: Vec<Body>,
    pub statements: Vec<Effect>,
    /// For each statement, the first of those with which it could share an object under any main code.
    pub groups: Vec<usize>,
    /// Why its statements could affect each other although they are in different groups.
    pub obstacle: Option<String>,
    /// Why its framework needs it whole, whatever its statements do.
    pub tie: Option<String>,
    pub depends_on_name: bool,
}

/// By the method's name.
#[derive(Default)]
pub struct Effects(HashMap<String, Vec<MethodEffects>>);

impl Effects {
    pub fn read(file: &Path) -> Result<Effects> {
        let mut effects = Effects::default();
        for line in fs::read_to_string(file).doing("read", file)?.lines() {
            let method: MethodEffects = serde_json::from_str(line).map_err(|error| {
                Error::project(format!("what javac said about the tests cannot be read: {error}"))
            })?;
            effects.0.entry(method.place.name.clone()).or_default().push(method);
        }
        Ok(effects)
    }

    pub fn of(&self, method: &Method) -> Option<&MethodEffects> {
        let after = self.0.get(&method.name)?.iter().filter(|it| it.place.follows(method));
        after.min_by_key(|it| (it.place.file.as_os_str().len(), it.place.line))
    }
}
