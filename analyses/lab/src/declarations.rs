//! The fields and enum constants that are given a value where they are declared.
//!
//! They get no marks, since javac inlines some and the others run once in a JVM. A test is taken to
//! use one if it executes code that names it.

use crate::{Context, MainMethod, Program, Subject, main_source, statement::describe};
use bt_java::{Visit, syntax, walk};
use bt_stream::Result;
use std::collections::BTreeSet;

const FIELD: &str = "field_declaration";
const CONSTANT: &str = "enum_constant";

impl<'s> Program<'s> {
    /// Adds them after the statements, whose numbers stay as they are.
    pub(crate) fn add_declarations(&mut self, subject: &'s Subject) -> Result<()> {
        let written = subject.project.modules.iter().flat_map(|module| module.main.written());
        for file in BTreeSet::from_iter(written.map(|source| source.path.as_str())) {
            let Ok(source) = main_source(&subject.project, file) else { continue };
            let Ok(tree) = bt_java::parse(&source) else { continue };
            let package = bt_java::package(&tree, &source).unwrap_or_default();
            walk(tree.root_node(), |visit, node, ancestors| {
                let has = |field| node.child_by_field_name(field).is_some();
                let is_field = ancestors
                    .last()
                    .is_some_and(|it| matches!(it.kind(), FIELD | "constant_declaration"));
                let kind = match node.kind() {
                    "variable_declarator" if is_field && has("value") => FIELD,
                    CONSTANT if has("arguments") => CONSTANT,
                    kind => return kind != "block",
                };
                if visit == Visit::Enter {
                    let mut method = MainMethod::of(node, ancestors, &package, &source);
                    (method.name, method.statements) =
                        (syntax::name(node, &source).into(), vec![self.statements.len()]);
                    self.statements.push(describe(file, node, &source));
                    self.contexts.push(Context {
                        kind: kind.to_owned(),
                        range: node.byte_range(),
                        text: source.text_of(node).to_owned(),
                        method: self.methods.len(),
                        parent: None,
                        switches: Vec::new(),
                    });
                    self.methods.push(method);
                }
                true
            })?;
        }
        Ok(())
    }

    /// The name of the field or the constant, if that is what a statement declares.
    pub fn declared_by(&self, statement: usize) -> Option<&str> {
        let is_declaration = matches!(&*self.contexts[statement].kind, FIELD | CONSTANT);
        is_declaration.then(|| self.method_of(statement).name.as_str())
    }
}
