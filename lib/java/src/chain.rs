//! The annotations that mark a chain in source: how they are written, and how they are read.
//!
//! `btjvm.Chain` reads the same annotations from loaded classes. In each function that writes one,
//! `label` is how the file spells [`LABEL`].

use crate::{
    Node, Source,
    syntax::{self, annotation, annotation_value, annotations, string_literal},
};

/// The annotation on a fragment. The others are its members.
pub const LABEL: &str = "TestFragment";
/// The class of the runtime that origins and fragments call.
pub const RUNTIME: &str = "Fragments";
/// The classes of the runtime by which a test class of JUnit 3, JUnit 4 and Jupiter reports fragments.
pub const RESULT: &str = "FragmentResult";
pub const RUNNER: &str = "FragmentRunner";
pub const EXTENSION: &str = "FragmentExtension";

/// What `@TestFragment` says about a method.
pub struct Label<'s> {
    pub origin: &'s str,
    /// Counted from 1.
    pub order: Option<usize>,
}

impl<'s> Label<'s> {
    pub fn of(method: Node, source: &'s Source) -> Option<Label<'s>> {
        let mark = annotation(method, LABEL, source)?;
        let order = element(mark, "order", source).and_then(|order| order.parse().ok());
        Some(Label { origin: element(mark, "origin", source)?, order })
    }

    /// `more` are further elements, which only the runtime reads.
    pub fn write(label: &str, origin: &str, order: usize, more: &[String]) -> String {
        let more: String = more.iter().map(|element| format!(", {element}")).collect();
        format!("@{label}(origin = {}, order = {order}{more})", string_literal(origin))
    }
}

/// What `@TestFragment.Origin` says about a method.
#[derive(Debug, PartialEq)]
pub struct OriginMark<'s> {
    /// What the fragments' names start with, if that is not the origin's name.
    pub prefix: Option<&'s str>,
    pub calls_lifecycle: bool,
    /// How many calls to set-up open the first fragment. The first release did not say.
    pub set_up_calls: Option<usize>,
    pub keep_going: bool,
}

impl<'s> OriginMark<'s> {
    pub fn of(method: Node, source: &'s Source) -> Option<OriginMark<'s>> {
        let is_it = |mark: &Node| syntax::name(*mark, source).ends_with("TestFragment.Origin");
        let mark = annotations(method).into_iter().find(is_it)?;
        let element = |name| element(mark, name, source);
        Some(OriginMark {
            prefix: element("prefix"),
            calls_lifecycle: element("callsLifecycle").is_some(),
            set_up_calls: element("setUpCalls").map(|calls| calls.parse().unwrap_or(0)),
            keep_going: element("keepGoing").is_some(),
        })
    }

    pub fn write(&self, label: &str) -> String {
        let elements = [
            self.prefix.map(|prefix| format!("prefix = {}", string_literal(prefix))),
            self.calls_lifecycle.then(|| "callsLifecycle = true".to_owned()),
            self.set_up_calls.map(|calls| format!("setUpCalls = {calls}")),
            self.keep_going.then(|| "keepGoing = true".to_owned()),
        ];
        match Vec::from_iter(elements.into_iter().flatten()).join(", ") {
            elements if elements.is_empty() => format!("@{label}.Origin"),
            elements => format!("@{label}.Origin({elements})"),
        }
    }
}

/// The annotation on a field that carries a variable between fragments.
pub fn carried_mark(label: &str, prefix: &str) -> String {
    format!("@{label}.Carried({})", string_literal(prefix))
}

pub fn is_carried(member: Node, source: &Source) -> bool {
    member.kind() == "field_declaration" && annotation(member, "Carried", source).is_some()
}

/// Whether an annotation brings the runtime in. Any `@RunWith` may, since the runtime's runner
/// takes the place of the class's own, and wraps that.
pub fn brings_runtime(mark: Node, source: &Source) -> bool {
    syntax::simple_name(mark, source) == "RunWith"
        || [RUNNER, EXTENSION].iter().any(|class| source.text_of(mark).contains(class))
}

/// The value of an element, without its quotes.
fn element<'s>(mark: Node, name: &str, source: &'s Source) -> Option<&'s str> {
    Some(source.text_of(annotation_value(mark, name, source)?).trim_matches('"'))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_written_is_read_back() {
        let origin = OriginMark {
            prefix: Some("größe_2"),
            calls_lifecycle: true,
            set_up_calls: Some(2),
            keep_going: true,
        };
        let label = Label::write(LABEL, "größe", 3, &["mayReturn = true".to_owned()]);
        let text = format!(
            "class T {{ {} void a() {{}} {label} void b() {{}} }}",
            origin.write("p.TestFragment")
        );
        let source = Source::decode(text.into_bytes(), "UTF-8").unwrap();
        let tree = crate::parse(&source).unwrap();
        let methods = crate::member_methods(&tree, &source).unwrap();
        assert_eq!(OriginMark::of(methods[0].node, &source), Some(origin));
        assert_eq!(OriginMark::of(methods[1].node, &source), None);
        let label = Label::of(methods[1].node, &source).unwrap();
        assert_eq!((label.origin, label.order), ("größe", Some(3)));
    }
}
