//! What stands above a fragment's statements: its annotations and its signature.

use super::Chain;
use crate::{
    imports::{Names, words},
    style::Lifecycle,
};
use bt_java::{
    Node,
    syntax::{
        self, annotation, child_of_kind, find, has_modifier, parameter_names, string_literal,
    },
};
use bt_stream::{Result, records::Framework};
use std::collections::{BTreeMap, BTreeSet};

impl Chain<'_> {
    pub(super) fn label(
        &self,
        fragment: usize,
        may_return: bool,
        needs: &BTreeSet<usize>,
        names: &mut Names,
    ) -> String {
        let mut elements = vec![
            format!("origin = {}", string_literal(&self.cutting.method.name)),
            format!("order = {}", fragment + 1),
        ];
        if let Lifecycle::Framework(reason) = self.style.lifecycle
            && (fragment == 0 || fragment == self.cuts.len())
        {
            elements.push(format!("lifecycle = {}", string_literal(reason)));
        }
        if may_return {
            elements.push("mayReturn = true".to_owned());
        }
        if self.style.keep_going && !needs.is_empty() {
            elements.push(format!(
                "needs = {{{}}}",
                needs.iter().map(|needed| (needed + 1).to_string()).collect::<Vec<_>>().join(", ")
            ));
        }
        let mut passes: BTreeMap<&str, String> = BTreeMap::new();
        for cut in self.nested_in(fragment) {
            *passes.entry(cut.moment.site.as_str()).or_default() +=
                &format!(" {}", cut.moment.pass);
        }
        if !passes.is_empty() {
            let cuts: Vec<String> = passes
                .iter()
                .map(|(site, passes)| string_literal(&format!("{site} at{passes}")))
                .collect();
            elements.push(format!("cuts = {{{}}}", cuts.join(", ")));
        }
        format!("@{}({})", names.label(), elements.join(", "))
    }

    pub(super) fn signature(&self, fragment: usize, prefix: &str) -> String {
        let node = self.method.node;
        let spelled = |part: Option<Node>| {
            part.map(|part| self.source.spelling(part.byte_range()).to_owned())
        };
        let modifiers = ["public", "protected", "default", "strictfp"]
            .into_iter()
            .filter(|keyword| has_modifier(node, keyword, self.source));
        let parameters = match spelled(node.child_by_field_name("parameters")) {
            Some(parameters) if fragment == 0 && !parameter_names(node, self.source).is_empty() => {
                parameters
            }
            // JUnit 3 would run a method without parameters, or complain that it is not public.
            _ if self.cutting.scope.framework == Framework::Junit3 => {
                "(Void notATestByItself)".to_owned()
            }
            _ => "()".to_owned(),
        };
        let mut words: Vec<String> = modifiers.map(String::from).collect();
        if self.cutting.has_namesake && !self.is_in_interface() {
            words.retain(|modifier| modifier == "strictfp");
            words.insert(0, "private".to_owned());
        }
        words.extend(spelled(child_of_kind(node, "type_parameters")));
        words.push(format!("void {prefix}_fragment_{}{parameters}", fragment + 1));
        words.extend(self.throws(fragment, spelled(child_of_kind(node, "throws"))));
        words.join(" ") + " {"
    }

    fn throws(&self, fragment: usize, declared: Option<String>) -> Option<String> {
        let scope = &self.cutting.scope;
        let set_up = scope.set_up.iter().filter(|_| fragment == 0);
        let tear_down = scope.tear_down.iter().filter(|_| fragment == self.cuts.len());
        let called: Vec<_> = set_up
            .chain(tear_down)
            .filter(|_| self.style.lifecycle == Lifecycle::Visible)
            .collect();
        if annotation(self.method.node, "SneakyThrows", self.source).is_some()
            || called.iter().any(|method| method.throws_throwable)
        {
            return Some("throws Throwable".to_owned());
        }
        match declared {
            _ if called.is_empty() => declared,
            None => Some("throws Exception".to_owned()),
            Some(clause)
                if words(&clause).any(|word| word == "Exception" || word == "Throwable") =>
            {
                Some(clause)
            }
            Some(clause) => Some(clause + ", Exception"),
        }
    }

    /// One annotation with all that the method and its locals suppress, since their types now
    /// appear in fields and in other methods.
    pub(super) fn suppressed_warnings(&self) -> Result<Option<String>> {
        let is_suppression = |node: Node| {
            node.kind() == "annotation"
                && syntax::simple_name(node, self.source) == "SuppressWarnings"
        };
        let mut warnings = BTreeSet::new();
        for suppression in find(self.method.node, |_| true, is_suppression)? {
            let literals = find(suppression, |_| true, |node| node.kind() == "string_literal")?;
            warnings.extend(
                literals.into_iter().map(|literal| self.source.spelling(literal.byte_range())),
            );
        }
        if self.cutting.module.test.javac.iter().any(|option| option.contains("error_prone_core")) {
            // Error Prone takes a public method without `@Test` for a forgotten test.
            warnings.extend(["\"all\"", "\"JUnit4TestNotRun\""]);
        }
        if annotation(self.method.node, "Deprecated", self.source).is_some() {
            warnings.insert("\"deprecation\"");
        }
        Ok(match Vec::from_iter(warnings).as_slice() {
            [] => None,
            [warning] => Some(format!("@SuppressWarnings({warning})")),
            several => Some(format!("@SuppressWarnings({{{}}})", several.join(", "))),
        })
    }
}
