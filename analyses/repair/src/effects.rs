//! Which methods have no effects. Only their names and numbers of parameters tell them apart.

use crate::classes::Member;
use bt_java::{
    Node, Source,
    syntax::{children, field, find, name},
};
use bt_stream::Result;
use std::collections::{BTreeMap, BTreeSet};

/// Methods of the JDK that have no effects on any class that has them, by what they return.
const HARMLESS: [(&str, &str); 5] = [
    (
        "boolean",
        "equals equalsIgnoreCase isEmpty contains containsKey containsValue startsWith endsWith \
         regionMatches matches hasNext isDigit isLetter isLetterOrDigit isWhitespace isUpperCase \
         isLowerCase isNaN isInfinite isArray isPrimitive isInterface isEnum isInstance \
         isAssignableFrom isPresent booleanValue",
    ),
    ("int", "length size indexOf lastIndexOf compareTo ordinal intValue signum codePointAt"),
    ("char", "charAt charValue"),
    ("String", "trim substring toLowerCase toUpperCase name getName"),
    ("", "get getClass getKey getValue keySet values peek abs min max longValue doubleValue"),
];

/// Whoever overrides these must leave them without effects that a caller could see.
const BY_CONTRACT: [(&str, usize); 5] =
    [("equals", 1), ("hashCode", 0), ("isEmpty", 0), ("length", 0), ("size", 0)];

/// Methods of the JDK that change something. A harmless one of the project does not vouch for them.
const CHANGING: &str = "add addAll append clear close delete flush insert next offer poll pop push \
    put putAll read remove removeAll reset set setLength skip write";

type Call = (String, usize);

/// For the methods of the project, the calls that they make, unless one has an effect of its own.
#[derive(Default)]
pub struct Bodies(BTreeMap<Call, Option<BTreeSet<Call>>>);

/// For the methods of the project, whether all of one name are without effects.
#[derive(Default)]
pub struct Effects(BTreeMap<Call, bool>);

fn call(node: Node, list: &str, source: &Source) -> Call {
    let count = node.child_by_field_name(list).map_or(0, |list| children(list).len());
    (name(node, source).to_owned(), count)
}

/// What a harmless method of the JDK returns, if the name is of one.
pub fn jdk_type(method: &str) -> Option<&'static str> {
    let lists = |(_, names): &&(&str, &str)| names.split(' ').any(|name| name == method);
    HARMLESS.iter().find(lists).map(|(java_type, _)| *java_type)
}

impl Bodies {
    pub fn add(&mut self, file: Node, source: &Source) -> Result<()> {
        let is_method = |node: Node| node.kind() == "method_declaration";
        for method in find(file, |node| !is_method(node), is_method)? {
            if method.child_by_field_name("body").is_some() {
                let own = calls(method, source)?;
                let all = self
                    .0
                    .entry(call(method, "parameters", source))
                    .or_insert(Some(BTreeSet::new()));
                *all = all.take().zip(own).map(|(all, own)| &all | &own);
            }
        }
        Ok(())
    }

    /// A method that seems to call itself mostly hands on to a namesake in a library. It is therefore
    /// harmless only if the JDK's method of that name is.
    pub fn judge(&self) -> Effects {
        let mut effects = Effects(self.0.keys().map(|own| (own.clone(), false)).collect());
        loop {
            let is_harmless = |(own, calls): &(&Call, &Option<BTreeSet<Call>>)| {
                let is_allowed =
                    |one: &Call| effects.allows(one) || one == *own && jdk_type(&one.0).is_some();
                !effects.0[*own] && calls.as_ref().is_some_and(|calls| calls.iter().all(is_allowed))
            };
            let found = Vec::from_iter(
                self.0.iter().filter(is_harmless).map(|(own, _)| (own.clone(), true)),
            );
            if found.is_empty() {
                return effects;
            }
            effects.0.extend(found);
        }
    }
}

impl Effects {
    fn allows(&self, call: &Call) -> bool {
        let is_harmless = self.0.get(call).copied().unwrap_or_else(|| jdk_type(&call.0).is_some());
        BY_CONTRACT.contains(&(&call.0, call.1))
            || is_harmless && !CHANGING.split(' ').any(|name| name == call.0)
    }

    pub fn is_harmless(&self, method: &Member) -> bool {
        method
            .parameters
            .as_ref()
            .is_none_or(|listed| self.allows(&(method.name.clone(), listed.len())))
    }

    /// Whether evaluating an expression may change anything.
    pub fn are_in(&self, node: Node, source: &Source) -> Result<bool> {
        let acts = |node: Node| match node.kind() {
            "method_invocation" => !self.allows(&call(node, "arguments", source)),
            kind => matches!(
                kind,
                "object_creation_expression"
                    | "update_expression"
                    | "assignment_expression"
                    | "lambda_expression"
            ),
        };
        Ok(!find(node, |_| true, acts)?.is_empty())
    }
}

/// The methods that a method calls, unless it has an effect of its own. To throw is not one.
fn calls(method: Node, source: &Source) -> Result<Option<BTreeSet<Call>>> {
    let (mut locals, mut calls) = (BTreeSet::new(), BTreeSet::new());
    for node in find(method, |node| node.kind() != "throw_statement", |_| true)? {
        let target = match node.kind() {
            "variable_declarator" | "formal_parameter" => {
                locals.insert(name(node, source));
                continue;
            }
            "method_invocation" => {
                calls.insert(call(node, "arguments", source));
                continue;
            }
            "assignment_expression" => field(node, "left", source),
            "update_expression" => source.text_of(node).trim_matches(['+', '-', ' ']),
            "object_creation_expression" => return Ok(None),
            _ => continue,
        };
        if !locals.contains(target) {
            return Ok(None);
        }
    }
    Ok(Some(calls))
}

#[cfg(test)]
mod tests {
    use crate::classes::Classes;
    use bt_java::Source;

    #[test]
    fn a_method_has_effects_if_it_or_one_that_it_calls_writes_a_field() {
        let java = "class A { int n; java.util.List<A> all;
            int count() { int sum = 0; sum += all.size(); return sum; }
            boolean any() { return count() > 0; }
            int next() { return n++; }
            boolean more() { return next() > 0; }
            A remove(int i) { return all.remove(i); }
            A get(int i) { return all.get(i); }
            A pop() { return all.remove(0); }
            void clear() { throw new Error(); }
            boolean wiped() { all.clear(); return true; }
            boolean grows() { return all.add(this); } }";
        let classes = Classes::read(Source::decode(java.into(), "UTF-8").into_iter()).unwrap();
        let harmless = classes.members("A").filter(|member| classes.effects.is_harmless(member));
        assert_eq!(
            Vec::from_iter(harmless.map(|member| &member.name)),
            ["n", "all", "count", "any", "get"]
        );
    }
}
