//! The parsed files of the tests that are to stand alone.

use crate::cutting::Cutting;
use bt_java::{
    MemberMethod, Source, Tree, member_methods,
    syntax::{annotation, annotation_value},
};
use bt_stream::{Error, Result, records::Project};
use std::collections::HashMap;

pub struct Sources<'p> {
    project: &'p Project,
    files: HashMap<String, File>,
}

pub struct File {
    pub source: Source,
    tree: Tree,
}

impl File {
    pub fn methods(&self) -> Result<Vec<MemberMethod<'_>>> {
        member_methods(&self.tree, &self.source)
    }

    /// Whether something around a test passes it only if it throws.
    pub fn expects_exception(&self, cutting: &Cutting) -> Result<bool> {
        let keys = cutting.framework.marks.expected;
        if keys.is_empty() {
            return Ok(false);
        }
        let (source, node) = (&self.source, cutting.locate(&self.methods()?, &self.source)?.node);
        let test = annotation(node, "Test", source);
        Ok(test.is_some_and(|test| {
            keys.iter().any(|key| annotation_value(test, key, source).is_some())
        }) || source.text().contains("ExpectedException")
            && source.text_of(node).contains(".expect"))
    }
}

impl<'p> Sources<'p> {
    pub fn new(project: &'p Project) -> Self {
        Sources { project, files: HashMap::new() }
    }

    /// The file that holds a method.
    pub fn of(&mut self, cutting: &Cutting) -> Result<&File> {
        let path = &cutting.method.file;
        if !self.files.contains_key(path) {
            let in_file = |error: Error| Error::input(format!("{path}: {error}"));
            let absolute = bt_host::inside(&self.project.root, path)?;
            let source = Source::read(&absolute, &cutting.module.test.encoding).map_err(in_file)?;
            let tree = bt_java::parse(&source).map_err(in_file)?;
            self.files.insert(path.clone(), File { source, tree });
        }
        Ok(&self.files[path])
    }
}
