//! `switch`: a probe follows each label, and stays silent when control merely falls through it.

use super::domain::{Domain, Place};
use crate::probing::file::{Number, PROBE, ProbedFile};
use bt_java::{
    Node,
    syntax::{self, child_of_kind, children, is_class},
};

pub const DOMAIN: Domain =
    Domain { name: "switch", is_on_request: false, kinds: &["switch_expression"], probe };

fn probe(&Place { node, ancestors, source, .. }: &Place, file: &mut ProbedFile) {
    let arms = node.child_by_field_name("body").map(children).unwrap_or_default();
    // Labels and statements, as one list in source order.
    let items: Vec<Node> = arms.iter().flat_map(|arm| children(*arm)).collect();
    let labels: Vec<Node> = items.iter().copied().filter(is_label).collect();
    let mut values: Vec<String> = labels
        .iter()
        .map(|label| source.text_of(*label).split_whitespace().collect::<Vec<_>>().join(" "))
        .collect();
    let is_statement = is_statement(node, ancestors);
    let lacks_default = is_statement
        && !values.iter().any(|value| value.rsplit([' ', ',']).next() == Some("default"));
    if lacks_default {
        values.push("default".into());
    }
    let first = file.element(DOMAIN.name, source.position(node.start_byte()), &values);
    let has_rules = arms.first().is_some_and(|arm| arm.kind() == "switch_rule");
    if is_statement {
        let probes = flagged(node, first, labels.len(), lacks_default, file);
        for (label, probe) in labels.iter().zip(probes) {
            put_after(*label, &items, &probe, false, file);
        }
    } else if has_rules {
        for (value, label) in labels.iter().enumerate() {
            put_after(*label, &items, &first.plus(value).hit(), true, file);
        }
    } else {
        probe_expression_groups(&items, first, file);
    }
}

fn is_label(node: &Node) -> bool {
    node.kind() == "switch_label"
}

/// The grammars have one node for both, and read `switch (x) {...};` as an expression.
fn is_statement(node: Node, ancestors: &[Node]) -> bool {
    match ancestors {
        [.., grandparent, parent] if parent.kind() == "expression_statement" => {
            grandparent.kind() != "switch_rule"
        }
        [.., parent] => {
            syntax::site(node, *parent).is_some() || parent.kind() == "labeled_statement"
        }
        [] => false,
    }
}

/// Declares a flag around a statement that says no label was reached yet, and gives each label's probe.
fn flagged(
    node: Node,
    first: Number,
    labels: usize,
    lacks_default: bool,
    file: &mut ProbedFile,
) -> Vec<String> {
    let (open, thrown) = (format!("bt$open{first}"), format!("bt$thrown{first}"));
    if lacks_default {
        // Adding `default` would tell javac that an exhaustive switch can be passed by.
        let default = first.plus(labels).hit();
        file.code.wrap(
            node.byte_range(),
            format!("{{boolean {open}=true;try{{"),
            format!("}}catch(final java.lang.Throwable {thrown}){{{open}=false;throw {thrown};}}finally{{if({open}){default}}}}}"),
        );
    } else {
        file.code.wrap(node.byte_range(), format!("{{boolean {open}=true;"), "}");
    }
    (0..labels)
        .map(|value| format!("if({open}){{{open}=false;{}}}", first.plus(value).hit()))
        .collect()
}

/// An expression has no place for a flag, so each way of falling through announces itself.
fn probe_expression_groups(items: &[Node], first: Number, file: &mut ProbedFile) {
    for (value, (index, label)) in
        items.iter().enumerate().filter(|(_, item)| is_label(item)).enumerate()
    {
        let slot = first.plus(value);
        let falling = index.checked_sub(1).map(|previous| items[previous]).filter(|previous| {
            !matches!(previous.kind(), "yield_statement" | "throw_statement")
                && !binds_variables(*label)
        });
        let Some(previous) = falling else {
            put_after(*label, items, &slot.hit(), true, file);
            continue;
        };
        if !is_label(&previous)
            && !is_class(previous)
            && previous.kind() != "local_variable_declaration"
        {
            // What follows an `if` is reachable even when its body never completes.
            file.code.wrap(previous.byte_range(), "if(true){", "}");
        }
        file.code.insert(label.start_byte(), format!("{PROBE}.fall();"));
        put_after(*label, items, &format!("{PROBE}.label({slot});"), true, file);
    }
}

/// Such a label cannot be fallen into.
fn binds_variables(label: Node) -> bool {
    child_of_kind(label, "pattern").is_some()
}

fn put_after(label: Node, items: &[Node], probe: &str, in_expression: bool, file: &mut ProbedFile) {
    let Some(separator) = std::iter::successors(label.next_sibling(), Node::next_sibling)
        .find(|node| !node.is_extra())
    else {
        return;
    };
    if separator.kind() == ":" {
        return file.code.insert(separator.end_byte(), probe);
    }
    let Some(body) =
        items.get(items.partition_point(|item| item.start_byte() < separator.end_byte()))
    else {
        return;
    };
    file.code.wrap(body.byte_range(), format!("{{{probe}"), "}");
    if in_expression && body.kind() == "expression_statement" {
        // javac takes `yield` for a method when a comma stands within one pair of parentheses.
        file.code.wrap(body.start_byte()..body.end_byte() - 1, "yield((", "))");
    }
}
