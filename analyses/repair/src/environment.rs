//! The variables that can be read at a place, and the types of expressions there.

use crate::syntax::ancestors;
use bt_java::{Node, Source, syntax::has_modifier};
use bt_model::{FileModel, Local, Model};

pub struct Environment<'s> {
    pub source: &'s Source,
    pub model: &'s Model,
    pub file: FileModel<'s>,
    /// The nearest first.
    pub variables: Vec<Variable>,
    /// The named classes around the place, the nearest first.
    pub enclosing: Vec<String>,
    /// The method, constructor or initialiser.
    pub member: Node<'s>,
    pub is_static: bool,
}

pub struct Variable {
    pub name: String,
    pub java_type: String,
    pub is_field: bool,
    pub is_constant: bool,
}

impl<'s> Environment<'s> {
    pub fn at(
        place: Node<'s>,
        root: Node<'s>,
        source: &'s Source,
        (model, path): (&'s Model, &str),
    ) -> Environment<'s> {
        let ancestors = ancestors(root, place);
        let is_member = |node: &&Node| {
            matches!(
                node.kind(),
                "method_declaration" | "constructor_declaration" | "static_initializer"
            )
        };
        let member = *ancestors.iter().find(is_member).unwrap_or(&place);
        let is_static =
            member.kind() == "static_initializer" || has_modifier(member, "static", source);
        let file = model.file(path, source);
        let local = |Local { name, java_type, .. }: &Local| Variable {
            name: name.clone(),
            java_type: java_type.clone(),
            is_field: false,
            is_constant: false,
        };
        let mut variables = Vec::from_iter(file.locals_at(place).into_iter().map(local));
        let enclosing = Vec::from_iter(file.classes_around(place).into_iter().map(String::from));
        for field in enclosing.iter().flat_map(|class| model.members(class)) {
            let is_hidden = variables.iter().any(|variable| variable.name == field.name);
            if field.parameters.is_none() && !is_hidden && (field.is_static || !is_static) {
                variables.push(Variable {
                    name: field.name.clone(),
                    java_type: field.java_type.clone(),
                    is_field: true,
                    is_constant: field.is_static && field.is_final,
                });
            }
        }
        Environment { source, model, file, variables, enclosing, member, is_static }
    }

    pub fn variable(&self, name: &str) -> Option<&Variable> {
        self.variables.iter().find(|variable| variable.name == name)
    }

    /// Empty where it is not known.
    pub fn type_of(&self, node: Node) -> String {
        self.file.type_of(node).to_owned()
    }
}
