//! The names that GZoltar gives to methods. It reads them from class files, so they follow javac.

use bt_java::{
    Node, Source, Visit,
    syntax::{has_modifier, is_class, name},
    walk,
};
use bt_stream::Result;
use std::{collections::HashMap, ops::Range};

/// The code of a method, an initialiser or a lambda.
pub struct Body {
    pub range: Range<usize>,
    /// The binary name without its package, such as `Shop$1Local`.
    pub class: String,
    pub method: String,
    pub is_lambda: bool,
}

/// Outer bodies come first.
pub fn bodies(source: &Source) -> Result<Vec<Body>> {
    let tree = bt_java::parse(source)?;
    let (mut classes, mut bodies) = (Vec::<(Node, String)>::new(), Vec::<Body>::new());
    let mut counts = HashMap::<(String, String), usize>::new();
    let mut next = |class: &str, kind: &str| {
        *counts.entry((class.into(), kind.into())).and_modify(|it| *it += 1).or_insert(1)
    };
    walk(tree.root_node(), |visit, node, ancestors| {
        let (kind, parent) = (node.kind(), ancestors.last().map_or("", Node::kind));
        let class = classes.last().map(|(_, class)| class.clone()).unwrap_or_default();
        let own = name(node, source);
        let is_member = parent.ends_with("_body") && parent != "constructor_body"
            || parent == "enum_body_declarations";
        if visit == Visit::Leave {
            classes.pop_if(|(open, _)| *open == node);
        } else if is_class(node) && class.is_empty() {
            classes.push((node, own.to_owned()));
        } else if is_class(node) && is_member {
            classes.push((node, format!("{class}${own}")));
        } else if is_class(node)
            || kind == "class_body" && !ancestors.last().is_some_and(|it| is_class(*it))
        {
            classes.push((node, format!("{class}${}{own}", next(&class, own))));
        } else if kind == "lambda_expression" {
            let member =
                bodies.iter().rfind(|it| !it.is_lambda && it.range.contains(&node.start_byte()));
            let owner = match member.map_or("", |it| it.method.as_str()) {
                "<clinit>" => "static",
                method if method == class => "new",
                method => method,
            };
            let method = format!("lambda${owner}${}", next(&class, "->") - 1);
            bodies.push(Body { range: node.byte_range(), class, method, is_lambda: true });
        } else if is_member {
            let is_static =
                matches!(kind, "static_initializer" | "enum_constant" | "constant_declaration")
                    || has_modifier(node, "static", source);
            let method = match kind {
                "method_declaration" => own.to_owned(),
                _ if is_static => "<clinit>".to_owned(),
                _ => class.clone(),
            };
            bodies.push(Body { range: node.byte_range(), class, method, is_lambda: false });
        }
        true
    })?;
    Ok(bodies)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn inner_classes_initialisers_and_lambdas_are_named_as_in_class_files() {
        let text = "class Shop { { } static { } class Till { Till() { } }
            void run() { new Comparator() { int compare() { } }; class Local { void go() { } } act(() -> { }); } }";
        let bodies = bodies(&Source::decode(text.into(), "UTF-8").unwrap()).unwrap();
        assert_eq!(
            Vec::from_iter(bodies.iter().map(|it| format!("{}#{}", it.class, it.method))),
            [
                "Shop#Shop",
                "Shop#<clinit>",
                "Shop$Till#Shop$Till",
                "Shop#run",
                "Shop$1#compare",
                "Shop$1Local#go",
                "Shop#lambda$run$0"
            ]
        );
    }
}
