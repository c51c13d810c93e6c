//! Which expressions of a file may be compile-time constants. A probe around one would stop javac
//! from folding it, on which `case` labels, narrowing, reachability and interned strings depend.

use bt_java::{
    Node, Source, Visit,
    syntax::{children, declarators, field, find, has_modifier, is_same_method, name},
    walk,
};
use std::{
    cell::OnceCell,
    collections::{HashMap, HashSet},
    ops::Range,
};

const CONSTANT_TYPES: [&str; 11] = [
    "boolean",
    "byte",
    "char",
    "short",
    "int",
    "long",
    "float",
    "double",
    "String",
    "java.lang.String",
    "var",
];

/// The variables that a file declares. They are gathered when they are first asked for.
pub struct Variables<'a> {
    root: Node<'a>,
    source: &'a Source,
    declared: OnceCell<Declared>,
    /// The names of the locals and the final fields that are declared without a value.
    blank: OnceCell<HashSet<String>>,
}

/// For each name, the code in which a declaration holds, and whether that may be of a constant.
#[derive(Default)]
struct Declared(HashMap<String, Vec<(Range<usize>, bool)>>);

impl<'a> Variables<'a> {
    pub fn new(root: Node<'a>, source: &'a Source) -> Self {
        Variables { root, source, declared: OnceCell::new(), blank: OnceCell::new() }
    }

    /// A name that the file does not declare is taken for a constant.
    pub fn may_be_constant(&self, expression: Node) -> bool {
        self.declared().may_be_constant(expression, self.source)
    }

    /// Whether an identifier is surely a variable, and not a class or a package.
    pub fn declares(&self, identifier: Node) -> bool {
        self.declared().look_up(identifier, self.source).is_some()
    }

    /// Whether some code may assign a variable of which javac counts the assignments.
    pub fn assigns_blank(&self, code: Node) -> bool {
        let source = self.source;
        let blank = self.blank.get_or_init(|| {
            let is_counted = |it: Node| {
                it.kind() == "local_variable_declaration"
                    || it.kind() == "field_declaration" && has_modifier(it, "final", source)
            };
            let variables =
                find(self.root, |_| true, is_counted).into_iter().flatten().flat_map(declarators);
            variables
                .filter(|it| it.child_by_field_name("value").is_none())
                .map(|it| name(it, source).to_owned())
                .collect()
        });
        let is_one = |it: Node| {
            (it.kind(), field(it, "operator", source)) == ("assignment_expression", "=")
                && field(it, "left", source)
                    .rsplit('.')
                    .next()
                    .is_some_and(|name| blank.contains(name))
        };
        !blank.is_empty() && find(code, is_same_method, is_one).is_ok_and(|found| !found.is_empty())
    }

    fn declared(&self) -> &Declared {
        self.declared.get_or_init(|| {
            let mut declared = Declared::default();
            // A tree that is too deep stops the walk that places the probes as well.
            let _ = walk(self.root, |visit, node, ancestors| {
                if visit == Visit::Enter {
                    declared.add(node, ancestors, self.source);
                }
                true
            });
            declared
        })
    }
}

impl Declared {
    fn add(&mut self, node: Node, ancestors: &[Node], source: &Source) {
        let up = |levels: usize| ancestors[ancestors.len().saturating_sub(levels)];
        let method = || {
            let is_member = |it: &&Node| it.kind().ends_with("_declaration");
            ancestors.iter().rfind(is_member).map_or(0..0, Node::byte_range)
        };
        let (name, scope, may_be_constant) = match node.kind() {
            "variable_declarator" if up(1).kind() == "spread_parameter" => {
                (name(node, source), up(3).byte_range(), false)
            }
            "variable_declarator" => {
                let is_final =
                    up(1).kind() == "constant_declaration" || has_modifier(up(1), "final", source);
                let may_be_constant = is_final
                    && CONSTANT_TYPES.contains(&field(up(1), "type", source))
                    && (node.child_by_field_name("value"))
                        .is_some_and(|value| self.may_be_constant(value, source));
                let is_in_enum = up(2).kind() == "enum_body_declarations";
                (
                    name(node, source),
                    up(if is_in_enum { 3 } else { 2 }).byte_range(),
                    may_be_constant,
                )
            }
            "formal_parameter" | "resource" => (name(node, source), up(2).byte_range(), false),
            "catch_formal_parameter" => (name(node, source), up(1).byte_range(), false),
            "enhanced_for_statement" => (name(node, source), node.byte_range(), false),
            "instanceof_expression" => (name(node, source), method(), false),
            "identifier" => match up(1).kind() {
                "type_pattern" | "record_pattern_component" => {
                    (source.text_of(node), method(), false)
                }
                "inferred_parameters" => (source.text_of(node), up(2).byte_range(), false),
                "lambda_expression" if up(1).child_by_field_name("parameters") == Some(node) => {
                    (source.text_of(node), up(1).byte_range(), false)
                }
                _ => return,
            },
            _ => return,
        };
        self.0.entry(name.to_owned()).or_default().push((scope, may_be_constant));
    }

    fn look_up(&self, identifier: Node, source: &Source) -> Option<bool> {
        let all = self.0.get(source.text_of(identifier))?.iter();
        let around = all.filter(|(scope, _)| scope.contains(&identifier.start_byte()));
        around.min_by_key(|(scope, _)| scope.len()).map(|(_, may_be_constant)| *may_be_constant)
    }

    fn may_be_constant(&self, expression: Node, source: &Source) -> bool {
        let mut waiting = vec![expression];
        while let Some(node) = waiting.pop() {
            match node.kind() {
                "parenthesized_expression"
                | "unary_expression"
                | "binary_expression"
                | "ternary_expression" => waiting.extend(children(node)),
                "cast_expression" => waiting.extend(node.child_by_field_name("value")),
                "identifier" if self.look_up(node, source) != Some(false) => {}
                // Only a class's name can qualify a constant.
                "field_access" => {
                    let objects =
                        std::iter::successors(Some(node), |it| it.child_by_field_name("object"));
                    let first = objects.last().filter(|it| it.kind() == "identifier");
                    if first.is_none_or(|first| self.look_up(first, source).is_some()) {
                        return false;
                    }
                }
                "true" | "false" => {}
                "null_literal" | "class_literal" => return false,
                kind if kind.ends_with("_literal") => {}
                _ => return false,
            }
        }
        true
    }
}
