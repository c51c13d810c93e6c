//! One more case for a condition that lists cases, such as the names of tags or the kinds of quote.

use super::Leaf;
use crate::{
    expectation::Expectation,
    terms::{Term, Terms},
};
use bt_java::{
    Node,
    syntax::{children, field, find},
};
use bt_stream::Result;

/// The most literals that are tried as a case.
const MAX_CASES: usize = 32;

/// What it adds to the cost of another operand to lengthen a list, or to start one.
const LONGER_LIST: u32 = 10;
const NEW_LIST: u32 = 14;

impl Leaf<'_> {
    /// For the last leaf of a list, offers the leaf with one more case. Where two leaves are the same,
    /// the second may be a copy that was never edited, so the case can take its place.
    pub(super) fn add_cases(&self, expectation: &Expectation, terms: &mut Terms) -> Result<()> {
        let source = self.scope.source;
        let literals = find(self.node, |_| true, is_case)?;
        let Some(&literal) = literals.last() else { return Ok(()) };
        let pattern =
            |node: Node| {
                let last = find(node, |_| true, is_case).ok()?.pop()?;
                Some(source.apply_within(
                    node.byte_range(),
                    &[bt_java::Edit::replace(last.byte_range(), "")],
                ))
            };
        let is_alike =
            |node: Node| node.kind() == self.node.kind() && pattern(node) == pattern(self.node);
        let alike = find(self.condition, |_| true, is_alike)?;
        let is_copy = alike.iter().any(|it| {
            it.start_byte() < self.node.start_byte() && self.text(*it) == self.text(self.node)
        });
        let arguments = literal.parent().filter(|it| it.kind() == "argument_list").map(children);
        let listed =
            arguments.unwrap_or_default().into_iter().filter(|it| it.kind() == literal.kind());
        let is_listed = listed.count() > 1;
        let own = self.text(literal);
        let connective = match field(self.node, "operator", source) {
            "!=" => "&&",
            "==" | "" => "||",
            _ => return Ok(()),
        };
        let cases =
            [own.to_uppercase(), own.to_lowercase()].into_iter().filter(|_| !own.contains('\\'));
        let tested = expectation.cases.iter().filter(|case| case[..1] == own[..1]).take(MAX_CASES);
        for (case, is_from_test) in
            cases.map(|it| (it, false)).chain(tested.map(|it| (it.clone(), true)))
        {
            let sibling = self.with(literal, &case);
            let (code, cost) = match () {
                _ if self.text(self.condition).contains(&case) => continue,
                _ if is_copy => (sibling, 0),
                _ if is_listed => (self.with(literal, &format!("{own}, {case}")), LONGER_LIST),
                _ if alike.last() != Some(&self.node) => return Ok(()),
                _ => {
                    let cost = if alike.len() > 1 { LONGER_LIST } else { NEW_LIST };
                    (format!("{} {connective} {sibling}", self.text(self.node)), cost)
                }
            };
            terms.offer(Term { is_from_test, ..self.variant(&code, cost) });
        }
        Ok(())
    }
}

fn is_case(node: Node) -> bool {
    matches!(node.kind(), "string_literal" | "character_literal")
}
