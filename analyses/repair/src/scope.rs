//! The variables that can be read at a place, and the types of expressions there.

use crate::{classes::Classes, effects::jdk_type, names::Place};
use bt_java::{
    Node, Source,
    syntax::{child_of_kind, children, field, has_modifier, is_class, name},
};

pub struct Scope<'s> {
    pub source: &'s Source,
    pub classes: &'s Classes,
    /// The nearest first.
    pub variables: Vec<Variable>,
    /// The keys of the named classes around the place, the nearest first.
    pub enclosing: Vec<String>,
    /// The method, constructor or initialiser.
    pub member: Node<'s>,
    pub is_static: bool,
}

pub struct Variable {
    pub name: String,
    /// Empty where it is inferred.
    pub java_type: String,
    pub is_field: bool,
    pub is_constant: bool,
}

/// The nearest first. Asking each node for its parent would take time in proportion to its depth.
pub fn ancestors<'t>(root: Node<'t>, node: Node<'t>) -> Vec<Node<'t>> {
    let down = std::iter::successors(Some(root), |above| above.child_with_descendant(node));
    let mut path: Vec<Node> = down.take_while(|step| *step != node).collect();
    path.reverse();
    path
}

impl<'s> Scope<'s> {
    pub fn at(
        place: Node<'s>,
        root: Node<'s>,
        source: &'s Source,
        classes: &'s Classes,
    ) -> Scope<'s> {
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
        let mut variables = Vec::new();
        for &ancestor in ancestors.iter().take_while(|node| !is_class(**node)) {
            let mut visible = children(ancestor);
            visible.retain(|child| child.end_byte() <= place.start_byte());
            visible.reverse();
            visible.extend(Some(ancestor).filter(|node| node.kind() == "enhanced_for_statement"));
            variables.extend(visible.into_iter().flat_map(|node| declared(node, ancestor, source)));
        }
        let (mut inside, mut enclosing) = (Place::of_file(root, source), Vec::new());
        for class in ancestors.iter().rev().filter(|node| is_class(**node)) {
            inside = inside.inside(name(*class, source));
            enclosing.insert(0, classes.names.own_key(&inside));
        }
        for variable in &mut variables {
            variable.java_type = classes.names.key(&variable.java_type, &inside);
        }
        for field in enclosing.iter().flat_map(|class| classes.members(class)) {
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
        Scope { source, classes, variables, enclosing, member, is_static }
    }

    pub fn variable(&self, name: &str) -> Option<&Variable> {
        self.variables.iter().find(|variable| variable.name == name)
    }

    /// Empty where it is not known.
    pub fn type_of(&self, node: Node) -> String {
        let source = self.source;
        let of = |field: &str| node.child_by_field_name(field).map(|part| self.type_of(part));
        let member = |wanted: &str, is_method: bool| {
            let owners = of("object").map_or(self.enclosing.clone(), |object| vec![object]);
            let mut members = owners.iter().flat_map(|class| self.classes.members(class));
            let found =
                members.find(|one| one.name == wanted && one.parameters.is_some() == is_method);
            found.map(|member| member.java_type.clone())
        };
        let known = match node.kind() {
            "identifier" => self.variable(source.text_of(node)).map(|one| one.java_type.clone()),
            "this" => self.enclosing.first().cloned(),
            "array_access" => of("array").and_then(|array| Some(array.strip_suffix("[]")?.into())),
            "field_access" => match field(node, "field", source) {
                "length" => Some("int".to_owned()),
                wanted => member(wanted, false),
            },
            "method_invocation" => member(name(node, source), true)
                .or_else(|| jdk_type(name(node, source)).map(String::from)),
            _ => None,
        };
        known.unwrap_or_default()
    }
}

/// The local variables that a child of `scope` declares for it, with their types as written.
fn declared(node: Node, scope: Node, source: &Source) -> Vec<Variable> {
    let variable = |name: &str, java_type: &str| Variable {
        name: name.to_owned(),
        java_type: if java_type == "var" { String::new() } else { java_type.to_owned() },
        is_field: false,
        is_constant: false,
    };
    let typed = |named: Node, java_type: &str| {
        variable(name(named, source), &format!("{java_type}{}", field(named, "dimensions", source)))
    };
    let java_type = field(node, "type", source);
    let mut variables = match node.kind() {
        "local_variable_declaration" => {
            let declarators =
                children(node).into_iter().filter(|child| child.kind() == "variable_declarator");
            declarators.map(|declarator| typed(declarator, java_type)).collect()
        }
        "formal_parameters" | "inferred_parameters" | "resource_specification" => {
            children(node).into_iter().flat_map(|child| declared(child, node, source)).collect()
        }
        "spread_parameter" => {
            vec![typed(child_of_kind(node, "variable_declarator").unwrap_or(node), "[]")]
        }
        "formal_parameter" | "resource" => vec![typed(node, java_type)],
        "enhanced_for_statement" if node == scope => vec![typed(node, java_type)],
        "identifier" if matches!(scope.kind(), "lambda_expression" | "inferred_parameters") => {
            vec![variable(source.text_of(node), "")]
        }
        _ => Vec::new(),
    };
    variables.retain(|variable| !matches!(&*variable.name, "" | "_"));
    variables
}
