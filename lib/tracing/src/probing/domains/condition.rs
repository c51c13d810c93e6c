//! `condition`: a probe goes around the condition of a `?:`, each operand of `&&` and `||`, and a guard.

use super::{
    domain::{Domain, Place},
    expression::{assigns, binds_when, is_logical, negated, without_parentheses},
};
use crate::probing::file::{PROBE, ProbedFile};
use bt_java::{
    Node,
    syntax::{child_of_kind, children},
};
use std::iter::successors;

pub const DOMAIN: Domain = Domain {
    name: "condition",
    is_on_request: true,
    kinds: &["ternary_expression", "binary_expression", "guard"],
    probe,
};

fn probe(place: &Place, file: &mut ProbedFile) {
    let Place { node, source, .. } = *place;
    let part = |name| node.child_by_field_name(name);
    // A whole condition may start where its first operand does, so it is named by its `?` or `when`.
    let conditions: Vec<(Node, Node)> = match node.kind() {
        "guard" => children(node).pop().zip(Some(node)).into_iter().collect(),
        "ternary_expression" => {
            part("condition").zip(child_of_kind(node, "?")).into_iter().collect()
        }
        _ if is_logical(node, source) => {
            let is_plain = |operand: &Node| {
                let first = Some(without_parentheses(*operand));
                let core =
                    successors(first, |it| negated(*it, source).map(without_parentheses)).last();
                !core.is_some_and(|core| is_logical(core, source))
            };
            ["left", "right"]
                .into_iter()
                .flat_map(part)
                .filter(is_plain)
                .map(|it| (it, it))
                .collect()
        }
        _ => Vec::new(),
    };
    for (condition, named_by) in conditions {
        if !place.variables.may_be_constant(condition) {
            wrap(place, condition, named_by, file);
        }
    }
}

fn wrap(&Place { source, .. }: &Place, condition: Node, named_by: Node, file: &mut ProbedFile) {
    let position = source.position(named_by.start_byte());
    let yes = file.element(DOMAIN.name, position, &["true", "false"]);
    let no = yes.plus(1);
    // javac follows `|| true` and `&& false` when it works out which variables are assigned.
    let (open, close) = match binds_when(condition, source) {
        // No code can go on the side without the variables, so that is presumed until the other is seen.
        Some(true) => (
            format!("(({PROBE}.presume({no})||true)&&("),
            format!(")&&({PROBE}.refute({no},{yes})||true))"),
        ),
        Some(false) => (
            format!("({PROBE}.presume({yes})&&false||("),
            format!(")||{PROBE}.refute({yes},{no})&&false)"),
        ),
        None if assigns(condition) => (
            "((".to_owned(),
            format!(")?{PROBE}.test({yes},true)||true:{PROBE}.test({yes},false)&&false)"),
        ),
        None => (format!("{PROBE}.test({yes},"), ")".to_owned()),
    };
    // The space keeps it apart from a keyword, as in `return(a)&&b`.
    file.code.wrap(condition.byte_range(), format!(" {open}"), close);
}
