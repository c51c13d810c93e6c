//! What stands above a fragment's statements: its annotations and its signature.

use super::Chain;
use crate::{imports::Names, style::Lifecycle};
use bt_java::{
    Node,
    chain::Label,
    syntax::{
        self, annotation, annotations, child_of_kind, find, has_modifier, string_literal, words,
    },
};
use bt_stream::Result;
use std::collections::{BTreeMap, BTreeSet};

impl Chain<'_> {
    /// The annotations by which tools find a fragment, and select it along with its origin.
    pub(super) fn test_marks(&self, fragment: usize, names: &mut Names) -> Vec<String> {
        let (node, source) = (self.method.node, self.source);
        let (chaining, has_parts) =
            (self.situation.chaining, self.nested_in(fragment).next().is_some());
        let kind = chaining.test_mark(self.situation, has_parts, names);
        let repeated = annotations(node)
            .into_iter()
            .filter(|mark| chaining.repeats(syntax::simple_name(*mark, source)))
            .map(|mark| source.spelling(mark.byte_range()).to_owned());
        kind.map(|kind| format!("@{kind}")).into_iter().chain(repeated).collect()
    }

    pub(super) fn label(
        &self,
        fragment: usize,
        may_return: bool,
        needs: &BTreeSet<usize>,
        names: &mut Names,
    ) -> String {
        let mut elements = Vec::new();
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
        Label::write(&names.label(), &self.cutting.method.name, fragment + 1, &elements)
    }

    pub(super) fn signature(&self, fragment: usize, prefix: &str) -> String {
        let node = self.method.node;
        let spelled = |part: Option<Node>| {
            part.map(|part| self.source.spelling(part.byte_range()).to_owned())
        };
        let modifiers = ["public", "protected", "default", "strictfp"]
            .into_iter()
            .filter(|keyword| has_modifier(node, keyword, self.source));
        let parameters = spelled(node.child_by_field_name("parameters")).unwrap_or_default();
        let mut words: Vec<String> = modifiers.map(String::from).collect();
        words.extend(spelled(child_of_kind(node, "type_parameters")));
        words.push(format!("void {}{parameters}", self.fragment_name(prefix, fragment)));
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
            // Error Prone finds fault with statements that it no longer sees together.
            warnings.insert("\"all\"");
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
