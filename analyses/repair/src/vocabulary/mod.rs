//! Choosing the terms for one place: what can be asked about the values in scope, and what the code
//! nearby and the failing test ask about them.

mod cases;
mod questions;
mod variants;

pub use variants::Leaf;

use crate::{
    condition::Excerpt,
    environment::Environment,
    expectation::Expectation,
    relations::Relations,
    syntax::{is_comparison, is_number},
    terms::{FIELD, GUARDED, LOCAL, MENTIONED, Term, Terms},
};
use bt_java::{
    Node,
    syntax::{children, field, find},
};
use bt_locate::words;
use bt_stream::Result;
use std::collections::BTreeSet;

/// The cheapest terms are taken, up to this many.
const MAX_TERMS: usize = 160;
const MAX_SAFEGUARDS: usize = 16;
/// The most constants of an enum, subclasses of a class, or literals, that one value is tested for.
const MAX_ALTERNATIVES: usize = 8;

/// What a question adds to the cost of the value that it is about.
const CALL: u32 = 2;
const LITERAL: u32 = 3;
const TEST_LITERAL: u32 = 6;
const OTHER_METHOD: u32 = 2;
/// The most that a test costs which the same method makes elsewhere.
const NEARBY: u32 = 5;
const OFF_TOPIC: u32 = 3;
/// This is taken off.
const ON_TOPIC: u32 = 1;

/// Methods of the JDK whose names say nothing about the topic of a term.
const EVERYDAY: &str = "equals equalsIgnoreCase isEmpty contains containsKey containsValue \
    startsWith endsWith regionMatches matches hasNext isDigit isLetter isLetterOrDigit isWhitespace \
    isUpperCase isLowerCase isNaN isInfinite isArray isPrimitive isInterface isEnum isInstance \
    isAssignableFrom isPresent booleanValue length size indexOf lastIndexOf compareTo ordinal \
    intValue signum codePointAt charAt charValue trim substring toLowerCase toUpperCase name \
    getName get getClass getKey getValue keySet values peek abs min max longValue doubleValue";

/// A variable, or an expression without effects.
#[derive(Clone)]
struct Value {
    code: String,
    java_type: String,
    cost: u32,
    is_constant: bool,
}

struct Vocabulary<'v> {
    scope: &'v Environment<'v>,
    values: Vec<Value>,
    /// String literals, each with its cost.
    strings: Vec<(String, u32)>,
    found: Vec<Term>,
}

/// `condition` is absent for a guard that the code lacks. `guarded` is the code that depends on it.
pub fn terms<'t>(
    scope: &'t Environment<'t>,
    excerpt: &'t Excerpt,
    (condition, guarded): (Option<Node<'t>>, &[Node<'t>]),
    expectation: &Expectation,
) -> Result<Terms> {
    let mut vocabulary =
        Vocabulary { scope, values: Vec::new(), strings: Vec::new(), found: Vec::new() };
    for (nodes, cost) in [(condition.as_slice(), MENTIONED), (guarded, GUARDED)] {
        nodes.iter().try_for_each(|node| vocabulary.take_values(*node, cost))?;
    }
    for variable in &scope.variables {
        let cost = if variable.is_field { FIELD } else { LOCAL };
        vocabulary.take(&variable.name, variable.java_type.clone(), cost, variable.is_constant);
    }
    let place = condition.or(guarded.first().copied()).map_or(0, |node| node.start_byte());
    vocabulary.take_literals(place, expectation)?;
    vocabulary.take_conditions(excerpt.root())?;
    for value in vocabulary.values.clone() {
        vocabulary.ask(&value, true);
    }
    for class in scope.enclosing.iter().take(1) {
        let own = Value {
            code: String::new(),
            java_type: class.clone(),
            cost: LOCAL,
            is_constant: false,
        };
        vocabulary.ask_members(&own);
    }
    let around: String =
        condition.iter().chain(guarded).map(|node| scope.source.text_of(*node)).collect();
    let nearby = words(&around);
    for term in vocabulary.found.iter_mut().filter(|term| !term.is_constant) {
        weigh_names(term, &around, &nearby, expectation);
    }
    if let Some(crash) = &excerpt.crash {
        let safeguards = crash.safeguards(excerpt.root(), scope)?.into_iter().take(MAX_SAFEGUARDS);
        vocabulary.found.extend(safeguards.map(|[safe, risky]| Term {
            cost: Some(MENTIONED),
            negation: Some(risky),
            is_safeguard: true,
            ..Term::new(safe)
        }));
    }
    vocabulary.found.sort_by_key(|term| term.cost);
    let relations = Relations::of(excerpt.root(), scope.member, scope.source)?;
    let mut terms = Terms { all: Vec::new(), relations };
    for term in vocabulary.found {
        if terms.all.len() < MAX_TERMS {
            terms.offer(term);
        }
    }
    Ok(terms)
}

/// A term that brings in a new name is likelier the right one if the name has a word of the code
/// around it, and more so if it has one of the failing test's name, or only words of its code.
fn weigh_names(term: &mut Term, around: &str, nearby: &BTreeSet<String>, tests: &Expectation) {
    let is_new = |name: &&str| {
        name.starts_with(char::is_lowercase)
            && !around.contains(name)
            && !EVERYDAY.split(' ').any(|everyday| everyday == *name)
            && *name != "null"
    };
    let names = term.code.split(|character: char| !character.is_alphanumeric()).filter(is_new);
    let new: BTreeSet<String> = names.flat_map(words).collect();
    if !new.is_disjoint(&tests.topic) || !new.is_empty() && new.is_subset(&tests.words) {
        term.cost = term.cost.map(|cost| cost.saturating_sub(ON_TOPIC).max(MENTIONED));
    } else if !new.is_empty() && new.is_disjoint(nearby) {
        term.cost = term.cost.map(|cost| cost + OFF_TOPIC);
    }
}

impl<'v> Vocabulary<'v> {
    fn take(&mut self, code: &str, java_type: String, cost: u32, is_constant: bool) {
        if !self.values.iter().any(|value| value.code == code) && !code.contains(['\n', '\r']) {
            self.values.push(Value { code: code.to_owned(), java_type, cost, is_constant });
        }
    }

    /// The variables that some code reads, and what it reaches through them.
    fn take_values(&mut self, code: Node, cost: u32) -> Result<()> {
        let Environment { source, file, .. } = self.scope;
        let is_value = |node: Node| {
            matches!(
                node.kind(),
                "identifier" | "field_access" | "array_access" | "method_invocation"
            )
        };
        // Constants such as `Integer.MAX_VALUE` are taken with the literals.
        let is_of_class = |node: Node| {
            node.kind() == "field_access"
                && node.child_by_field_name("object").is_some_and(|it| file.type_of(it).is_empty())
        };
        for node in find(code, |_| true, is_value)? {
            let (text, java_type) = (source.spelling(node.byte_range()), self.scope.type_of(node));
            match self.scope.variable(text.strip_prefix("this.").unwrap_or(text)) {
                Some(variable) if !text.starts_with("this.") || variable.is_field => {
                    self.take(
                        &variable.name,
                        variable.java_type.clone(),
                        cost,
                        variable.is_constant,
                    );
                }
                _ if java_type.is_empty() || java_type == "void" || is_of_class(node) => {}
                _ if self.can_read(node)? && !file.has_effects(node)? => {
                    self.take(text, java_type, cost + 1, false);
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// The variables that an expression names. The names of its fields and methods are none.
    fn variables_in(&self, node: Node) -> Result<Vec<&'v str>> {
        let source = self.scope.source;
        let is_variable = |node: &Node| {
            let (before, after) =
                (&source.text()[..node.start_byte()], &source.text()[node.end_byte()..]);
            source.text_of(*node).starts_with(char::is_lowercase)
                && !before.trim_end().ends_with('.')
                && !after.trim_start().starts_with('(')
        };
        let names = find(node, |_| true, |node| node.kind() == "identifier")?;
        Ok(names.into_iter().filter(is_variable).map(|node| source.text_of(node)).collect())
    }

    fn can_read(&self, node: Node) -> Result<bool> {
        Ok(self.variables_in(node)?.iter().all(|name| self.scope.variable(name).is_some()))
    }

    /// What the method compares elsewhere, and the literals of the failing test.
    fn take_literals(&mut self, place: usize, expectation: &Expectation) -> Result<()> {
        let Environment { source, member, .. } = self.scope;
        let mut constant = |code: &str, cost| {
            let is_from_test = cost == TEST_LITERAL;
            self.found.push(Term {
                cost: Some(cost),
                is_constant: true,
                is_from_test,
                ..Term::new(code)
            });
        };
        [("0", 0), ("1", LITERAL), ("-1", LITERAL)]
            .into_iter()
            .for_each(|(code, cost)| constant(code, cost));
        let compares = |node: Node| is_comparison(field(node, "operator", source));
        let operands = find(*member, |_| true, compares)?.into_iter().flat_map(children);
        let is_named = |node: Node| {
            let last = source.text_of(node).rsplit('.').next().unwrap_or_default();
            matches!(node.kind(), "identifier" | "field_access")
                && !last.contains(char::is_lowercase)
        };
        let mut literals: Vec<Node> =
            operands.filter(|node| is_number(*node) || is_named(*node)).collect();
        literals.extend(find(
            *member,
            |node| node.kind() != "throw_statement",
            |node| node.kind() == "string_literal",
        )?);
        literals.sort_by_key(|node| node.start_byte().abs_diff(place));
        let nearby = literals.iter().map(|node| (source.spelling(node.byte_range()), LITERAL));
        let expected = expectation.literals.iter().map(|code| (code.as_str(), TEST_LITERAL));
        for (code, cost) in nearby.take(2 * MAX_ALTERNATIVES).chain(expected.take(MAX_ALTERNATIVES))
        {
            if !code.starts_with('"') {
                constant(code, cost);
            } else if code != "\"\"" && !code.contains(['\n', '\r']) {
                self.strings.push((code.to_owned(), cost));
            }
        }
        Ok(())
    }

    /// The tests that the file makes elsewhere, where they make sense here.
    fn take_conditions(&mut self, root: Node) -> Result<()> {
        let Environment { source, file, member, .. } = self.scope;
        let holders = find(root, |_| true, |node| node.child_by_field_name("condition").is_some())?;
        let mut waiting: Vec<Node> =
            holders.iter().filter_map(|node| node.child_by_field_name("condition")).collect();
        while let Some(node) = waiting.pop() {
            let (code, operator) =
                (source.spelling(node.byte_range()), field(node, "operator", source));
            if node.kind() == "parenthesized_expression" || matches!(operator, "&&" | "||" | "!") {
                waiting.extend(children(node));
                continue;
            }
            let negation = match (node.kind(), operator) {
                ("method_invocation", _) => format!("!{code}"),
                ("instanceof_expression", _) => format!("!({code})"),
                (_, "==") => code.replacen("==", "!=", 1),
                (_, "!=") => code.replacen("!=", "==", 1),
                _ => continue,
            };
            if code.contains(['\n', '\r']) || !self.can_read(node)? || file.has_effects(node)? {
                continue;
            }
            let cost_of =
                |name: &&str| self.values.iter().find(|one| one.code == *name).map(|one| one.cost);
            let cost = self.variables_in(node)?.iter().filter_map(cost_of).max().unwrap_or(LOCAL);
            let is_near = member.byte_range().contains(&node.start_byte());
            // The file's own way of asking is the likeliest to be what its author would write.
            let asked = if is_near { cost.min(NEARBY) } else { cost.min(LOCAL) + OTHER_METHOD };
            self.found.push(Term {
                cost: Some(asked),
                negation: Some(negation),
                is_unrelated: cost >= LOCAL && !is_near,
                ..Term::new(code)
            });
        }
        Ok(())
    }
}
