//! The parsed files of the tests that are to stand alone.

use super::slice::Hearing;
use crate::cutting::Cutting;
use bt_java::{
    MemberMethod, Node, Source, Tree, member_methods,
    syntax::{annotation, annotation_value, is_class, words},
};
use bt_stream::{Error, Result, records::Project};
use std::{
    collections::{HashMap, HashSet},
    iter::successors,
    ops::Range,
};

pub struct Sources<'p> {
    project: &'p Project,
    files: HashMap<String, File>,
}

/// A file, with the answers that each of its tests would otherwise have to read it for.
pub struct File {
    pub source: Source,
    pub words: HashSet<String>,
    pub hearing: Hearing,
    tree: Tree,
    /// For each method, its class and where its name is.
    methods: Vec<(String, Range<usize>)>,
    has_exception_rule: bool,
    /// The text before each place that looks like the number of an anonymous class.
    numbered: HashSet<String>,
}

impl File {
    fn new(source: Source) -> Result<File> {
        let (tree, text) = (bt_java::parse(&source)?, source.text());
        let methods = member_methods(&tree, &source)?.into_iter();
        let methods = methods.map(|method| (method.class, method.name.byte_range())).collect();
        let marks = text.match_indices(['$', '.']).map(|(at, _)| at);
        let numbered = marks
            .filter(|at| matches!(text.as_bytes().get(at + 1), Some(b'1'..=b'9')))
            .filter_map(|at| {
                text[..at]
                    .rsplit(|it: char| it.is_ascii() && !it.is_alphanumeric() && it != '_')
                    .next()
            })
            .filter(|word| !word.bytes().all(|byte| byte.is_ascii_digit()));
        Ok(File {
            words: words(text).map(String::from).collect(),
            hearing: Hearing::of(text),
            methods,
            has_exception_rule: text.contains("ExpectedException"),
            numbered: numbered.map(String::from).collect(),
            tree,
            source,
        })
    }

    pub fn method(&self, cutting: &Cutting) -> Result<MemberMethod<'_>> {
        let line = |(_, name): &(_, Range<usize>)| self.source.line(name.start);
        let first = self.methods.partition_point(|it| line(it) < cutting.method.line);
        let on_line = self.methods[first..].iter().take_while(|it| line(it) == cutting.method.line);
        let revive = |(class, name): &(String, Range<usize>)| {
            let name = self.tree.root_node().descendant_for_byte_range(name.start, name.end)?;
            let node = name.parent()?;
            let class_node = successors(node.parent(), Node::parent).find(|it| is_class(*it))?;
            let body = node.child_by_field_name("body")?;
            Some(MemberMethod { class: class.clone(), class_node, node, name, body })
        };
        cutting.locate(&Vec::from_iter(on_line.filter_map(revive)), &self.source).cloned()
    }

    /// Whether it spells out a name such as `ParserTest$2`, given the simple name of the class.
    pub fn numbers_classes_of(&self, class: &str) -> bool {
        self.numbered.iter().any(|word| word.ends_with(class))
    }

    /// Whether something around a test passes it only if it throws.
    pub fn expects_exception(&self, cutting: &Cutting) -> Result<bool> {
        let keys = cutting.framework.marks.expected;
        if keys.is_empty() {
            return Ok(false);
        }
        let (source, node) = (&self.source, self.method(cutting)?.node);
        let test = annotation(node, "Test", source);
        Ok(test.is_some_and(|test| {
            keys.iter().any(|key| annotation_value(test, key, source).is_some())
        }) || self.has_exception_rule && source.text_of(node).contains(".expect"))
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
            self.files.insert(path.clone(), File::new(source).map_err(in_file)?);
        }
        Ok(&self.files[path])
    }
}
