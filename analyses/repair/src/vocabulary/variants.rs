//! The small changes of one test in a condition: a slip of the pen is likelier than a missing thought.

use super::{MAX_ALTERNATIVES, questions::PRIMITIVES};
use crate::{
    environment::Environment,
    expectation::Expectation,
    terms::{Term, Terms},
};
use bt_java::{
    Edit, Node,
    syntax::{children, field, find, name},
};
use bt_locate::words;
use bt_stream::Result;

/// What each kind of change adds to the cost of another operand.
const EQUALITY: u32 = 2;
const ARGUMENT: u32 = 8;
const SIMILAR_NAME: u32 = 12;

/// Methods of the JDK that are easily taken for one another.
const FAMILIES: [&[&str]; 5] = [
    &["startsWith", "endsWith", "contains"],
    &["indexOf", "lastIndexOf"],
    &["floatValue", "doubleValue"],
    &["intValue", "longValue"],
    &["isLetter", "isLetterOrDigit", "isDigit"],
];

/// A test in a condition that is not made of other tests.
pub struct Leaf<'l> {
    pub node: Node<'l>,
    /// The whole condition.
    pub condition: Node<'l>,
    /// Its number among the terms.
    pub term: usize,
    pub scope: &'l Environment<'l>,
}

/// New code for a leaf, and its cost.
type Variant = (String, u32);

impl Leaf<'_> {
    pub fn vary(&self, expectation: &Expectation, terms: &mut Terms) -> Result<()> {
        if self.scope.file.has_effects(self.node)? || self.text(self.node).contains("//") {
            return Ok(());
        }
        let mut variants = self.equalities();
        for part in find(self.node, |_| true, |_| true)? {
            let others = self.other_arguments(part).into_iter().chain(self.other_names(part));
            variants.extend(others.map(|(code, cost)| (self.with(part, &code), cost)));
        }
        for (code, cost) in variants {
            terms.offer(self.variant(&code, cost));
        }
        self.add_cases(expectation, terms)
    }

    pub(super) fn variant(&self, code: &str, cost: u32) -> Term {
        // The probe reads each term on a line of its own.
        let code = Vec::from_iter(code.lines().map(str::trim)).join(" ");
        Term { cost: Some(cost), varies: Some(self.term), ..Term::new(code) }
    }

    pub(super) fn text(&self, node: Node) -> &str {
        self.scope.source.spelling(node.byte_range())
    }

    /// The leaf with other code in place of a part.
    pub(super) fn with(&self, part: Node, code: &str) -> String {
        let edit = Edit::replace(part.byte_range(), code);
        self.scope.source.apply_within(self.node.byte_range(), &[edit])
    }

    /// Identity for equality, and so on.
    fn equalities(&self) -> Vec<Variant> {
        let (node, source) = (self.node, self.scope.source);
        let [object, operator, left, right] =
            ["object", "operator", "left", "right"].map(|part| field(node, part, source));
        let mut codes = Vec::new();
        match (name(node, source), &arguments(node)[..]) {
            ("equals", [other]) if !object.is_empty() => {
                let other = self.text(*other);
                codes.push(format!("{object}.equalsIgnoreCase({other})"));
                if !other.starts_with('"') && !object.starts_with('"') {
                    codes.push(format!("{object} == {other}"));
                }
            }
            ("equalsIgnoreCase", [other]) => {
                codes.push(format!("{object}.equals({})", self.text(*other)))
            }
            _ if matches!(operator, "==" | "!=") && right != "null" => {
                let java_type = node.child_by_field_name("left").map(|it| self.scope.type_of(it));
                if java_type.is_some_and(|one| {
                    !one.is_empty() && !PRIMITIVES.contains(&one.trim_end_matches("[]"))
                }) {
                    let not = if operator == "!=" { "!" } else { "" };
                    codes.push(format!("{not}{left}.equals({right})"));
                }
            }
            _ => {}
        }
        codes.into_iter().map(|code| (code, EQUALITY)).collect()
    }

    /// The other boolean, or the next number, for a literal that is passed to a method.
    fn other_arguments(&self, part: Node) -> Vec<Variant> {
        if part.parent().is_none_or(|parent| parent.kind() != "argument_list") {
            return Vec::new();
        }
        let codes = match (self.text(part).parse::<bool>(), self.text(part).parse::<u16>()) {
            (Ok(value), _) => vec![(!value).to_string()],
            (_, Ok(number)) => {
                let next = [number.checked_sub(1), number.checked_add(1)];
                next.into_iter().flatten().map(|number| number.to_string()).collect()
            }
            _ => Vec::new(),
        };
        codes.into_iter().map(|code| (code, ARGUMENT)).collect()
    }

    /// The variables, or methods of the same object, that have its type and a word of its name.
    fn other_names(&self, part: Node) -> Vec<Variant> {
        let Environment { model, variables, enclosing, .. } = self.scope;
        let (own, Some(parent)) = (self.text(part), part.parent()) else { return Vec::new() };
        let mut names: Vec<&str> = Vec::new();
        if parent.child_by_field_name("name") == Some(part) {
            let object = parent.child_by_field_name("object").map(|it| self.scope.type_of(it));
            let class = object.as_ref().or(enclosing.first()).map_or("", String::as_str);
            let members = Vec::from_iter(model.members(class));
            if let Some(called) = members.iter().find(|one| one.name == own) {
                let alike = members.iter().filter(|other| {
                    (&other.java_type, &other.parameters) == (&called.java_type, &called.parameters)
                        && other.is_harmless
                });
                return similar(own, alike.map(|other| &*other.name));
            }
            let family = FAMILIES.iter().find(|family| family.contains(&own));
            let others = family.into_iter().flat_map(|it| *it).filter(|other| **other != own);
            return others.map(|other| ((*other).to_owned(), SIMILAR_NAME)).collect();
        } else if parent.child_by_field_name("field") != Some(part)
            && let Some(variable) = self.scope.variable(own)
        {
            let alike = variables.iter().filter(|other| other.java_type == variable.java_type);
            names.extend(alike.map(|other| &*other.name));
        }
        similar(own, names.into_iter())
    }
}

fn similar<'n>(own: &str, names: impl Iterator<Item = &'n str>) -> Vec<Variant> {
    let similar = names.filter(|name| *name != own && !words(name).is_disjoint(&words(own)));
    similar.take(MAX_ALTERNATIVES).map(|name| (name.to_owned(), SIMILAR_NAME)).collect()
}

fn arguments(call: Node) -> Vec<Node> {
    call.child_by_field_name("arguments").map(children).unwrap_or_default()
}
