//! What can be asked about a value, by its type.

use super::{CALL, LITERAL, MAX_ALTERNATIVES, TEST_LITERAL, Value, Vocabulary};
use crate::{
    environment::Environment,
    terms::{GUARDED, LOCAL, Term},
};
use bt_java::syntax::name;
use bt_model::Member;

pub(super) const PRIMITIVES: [&str; 8] =
    ["boolean", "byte", "short", "char", "int", "long", "float", "double"];
const BOXES: [&str; 8] =
    ["Boolean", "Byte", "Short", "Character", "Integer", "Long", "Float", "Double"];

const COLLECTIONS: [&str; 6] = ["List", "Set", "Collection", "Queue", "Deque", "Stack"];

impl Vocabulary<'_> {
    fn add(&mut self, about: &Value, extra: u32, code: String, negation: Option<String>) {
        self.found.push(Term {
            cost: Some(about.cost + extra),
            is_constant: about.is_constant,
            is_unrelated: about.cost >= LOCAL && !about.is_constant,
            is_from_test: extra >= CALL + TEST_LITERAL,
            negation,
            ..Term::new(code)
        });
    }

    fn add_test(&mut self, about: &Value, extra: u32, code: String) {
        self.add(about, extra, code.clone(), Some(format!("!{code}")));
    }

    fn add_equality(&mut self, about: &Value, extra: u32, other: &str) {
        let code = &about.code;
        self.add(about, extra, format!("{code} == {other}"), Some(format!("{code} != {other}")));
    }

    /// With `deeply`, it also asks about the value's members.
    pub(super) fn ask(&mut self, value: &Value, deeply: bool) {
        let (code, java_type) = (&value.code, value.java_type.as_str());
        if matches!(java_type, "boolean" | "Boolean") && !value.is_constant {
            self.add_test(value, 0, code.clone());
        } else if PRIMITIVES.contains(&java_type)
            || BOXES.contains(&java_type)
            || java_type.is_empty()
        {
            self.add(value, 0, code.clone(), None);
        }
        if value.is_constant {
            return;
        } else if java_type == "char" && deeply {
            for (test, extra) in
                [("isLetter", 0), ("isDigit", 0), ("isWhitespace", 0), ("isLetterOrDigit", 1)]
            {
                self.add_test(value, CALL + extra, format!("Character.{test}({code})"));
            }
        } else if !PRIMITIVES.contains(&java_type) {
            self.add_equality(value, 0, "null");
        }
        let model = self.scope.model;
        if let Some(class) =
            model.class(java_type).filter(|class| class.constants.len() <= MAX_ALTERNATIVES)
        {
            for (constant, start) in class
                .constants
                .iter()
                .flat_map(|one| (0..class.path.len()).rev().map(move |start| (one, start)))
            {
                // Only javac knows how short the name of a nested enum can be here.
                self.add_equality(
                    value,
                    CALL + u32::from(start + 1 < class.path.len()),
                    &format!("{}.{constant}", class.path[start..].join(".")),
                );
            }
        }
        self.ask_size(value);
        if deeply {
            self.ask_identity(value);
            self.ask_library(value);
            self.ask_members(value);
            for class in model.subclasses(java_type).take(MAX_ALTERNATIVES) {
                let test = format!("{code} instanceof {}", class.path.join("."));
                self.add(value, CALL + LITERAL, test.clone(), Some(format!("!({test})")));
            }
        }
    }

    /// The values that the condition or the code under it reads, apart from one.
    fn related(&self, besides: &Value) -> Vec<Value> {
        let is_related = |value: &&Value| value.cost < LOCAL && value.code != besides.code;
        self.values.iter().filter(is_related).take(MAX_ALTERNATIVES).cloned().collect()
    }

    /// Whether it is the same object as another one of the project's that the code works on.
    fn ask_identity(&mut self, value: &Value) {
        let model = self.scope.model;
        let is_alike = |other: &&Value| {
            other.code > value.code && other.cost <= LOCAL && other.java_type == value.java_type
        };
        let others = self.values.iter().filter(is_alike).take(MAX_ALTERNATIVES);
        if model.class(&value.java_type).is_some() && value.cost <= LOCAL {
            for other in others.cloned().collect::<Vec<_>>() {
                let cheaper = if other.cost < value.cost { &other } else { value };
                let dearer = if other.cost < value.cost { value } else { &other };
                self.add_equality(cheaper, dearer.cost.min(CALL + 1), &dearer.code);
            }
        }
    }

    /// Whether a type is one of the JDK's whose name has one of some endings.
    fn is_library(&self, value: &Value, ends: &[&str]) -> bool {
        self.scope.model.class(&value.java_type).is_none()
            && ends.iter().any(|end| value.java_type.ends_with(end))
    }

    fn ask_size(&mut self, value: &Value) {
        let (code, java_type) = (&value.code, value.java_type.as_str());
        if java_type.ends_with(']') {
            self.add(value, 1, format!("{code}.length"), None);
        } else if matches!(java_type, "String" | "CharSequence" | "StringBuilder" | "StringBuffer")
        {
            self.add(value, 1, format!("{code}.length()"), None);
        } else if java_type.ends_with("Iterator") {
            self.add_test(value, 1, format!("{code}.hasNext()"));
        } else if self.is_library(value, &["Map"]) || self.is_library(value, &COLLECTIONS) {
            self.add_test(value, 1, format!("{code}.isEmpty()"));
            self.add(value, CALL, format!("{code}.size()"), None);
        }
    }

    fn ask_library(&mut self, value: &Value) {
        let (code, java_type) = (&value.code, value.java_type.as_str());
        let is_map = self.is_library(value, &["Map"]);
        if is_map || self.is_library(value, &COLLECTIONS) {
            for other in
                self.related(value).iter().filter(|other| !PRIMITIVES.contains(&&*other.java_type))
            {
                let method = if is_map { "containsKey" } else { "contains" };
                // Whether a collection holds a value is the usual thing to ask before using both.
                let extra = CALL + other.cost.saturating_sub(GUARDED);
                self.add_test(value, extra, format!("{code}.{method}({})", other.code));
            }
        }
        if java_type == "String" && value.cost <= LOCAL {
            for (literal, cost) in self.strings.clone().into_iter().take(MAX_ALTERNATIVES) {
                self.add_test(value, CALL + cost, format!("{code}.equals({literal})"));
                self.add_test(value, CALL + cost + 1, format!("{code}.startsWith({literal})"));
            }
            for other in self.related(value).iter().filter(|other| other.java_type == "String") {
                self.add_test(value, CALL + other.cost, format!("{code}.equals({})", other.code));
            }
        }
    }

    /// A value without code is the object whose method holds the place.
    pub(super) fn ask_members(&mut self, value: &Value) {
        let Environment { model, enclosing, is_static, member: holder, source, .. } = self.scope;
        let is_own = value.code.is_empty();
        let is_usable = |member: &&Member| {
            let is_reached = match is_own {
                true => {
                    member.parameters.is_some()
                        && (member.is_static || !is_static)
                        && member.name != name(*holder, source)
                }
                false => {
                    !member.is_static
                        && (!member.is_private || enclosing.contains(&value.java_type))
                }
            };
            let is_telling =
                !matches!(&*member.name, "hashCode" | "toString") && member.java_type != "void";
            is_reached && is_telling && member.is_harmless
        };
        for member in model.members(&value.java_type).filter(is_usable) {
            let start = format!("{}{}{}", value.code, if is_own { "" } else { "." }, member.name);
            let java_type = member.java_type.clone();
            // A boolean method was written to be asked. Other members tell less.
            let cost = value.cost + if java_type == "boolean" { CALL } else { CALL + LITERAL };
            let part =
                |code| Value { code, java_type: java_type.clone(), cost, is_constant: false };
            let known = self.found.len();
            match member.parameters.as_deref() {
                None => self.ask(&part(start), false),
                Some([]) => self.ask(&part(format!("{start}()")), false),
                Some([wanted]) if java_type == "boolean" => {
                    let fits =
                        |other: &&Value| model.lineage(&other.java_type).contains(&&**wanted);
                    for other in self.related(value).iter().filter(fits) {
                        let about = if is_own { other } else { value };
                        self.add_test(about, CALL + other.cost, format!("{start}({})", other.code));
                    }
                    continue;
                }
                Some(_) => {}
            }
            self.found[known..].iter_mut().for_each(|term| term.is_unrelated = value.cost >= LOCAL);
        }
    }
}
