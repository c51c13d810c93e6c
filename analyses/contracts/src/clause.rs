//! Catch clauses, and the probes that watch them and throw into them.

use bt_java::{
    Edit, Node, Position, Source,
    syntax::{child_of_kind, children, find, name},
};
use bt_lab::{Files, Fragment, Subject};
use bt_stream::{Result, records::DomainElement};
use std::collections::BTreeMap;

const INJECTION: &str = "btlab.Injection";

pub struct Clause<'s> {
    /// Its `try`.
    pub element: &'s DomainElement,
    pub position: Position,
    /// As written. Across the project, they have the numbers from `first` on.
    pub types: Vec<String>,
    pub first: usize,
    /// The `first` of the first clause of its `try`.
    first_of_try: usize,
}

impl Clause<'_> {
    /// How often a fragment started the `try`.
    pub fn tried(&self, fragment: &Fragment) -> u64 {
        fragment.count(&format!("try {}", self.first_of_try))
    }

    /// Whether a fragment entered any clause of the `try`.
    pub fn is_handled(&self, fragment: &Fragment) -> bool {
        fragment.count(&format!("handled {}", self.first_of_try)) > 0
    }

    pub fn caught(&self, fragment: &Fragment) -> u64 {
        fragment.count(&format!("clause {}", self.first))
    }

    /// The class of an exception that a fragment caught as the clause's type with this index.
    pub fn seen(&self, index: usize, fragment: &Fragment) -> Option<String> {
        fragment.events(&format!("caught {} ", self.first + index)).next().map(str::to_owned)
    }
}

/// The clauses of some `try` statements, and the files with those statements probed.
pub fn probe<'s>(
    subject: &Subject,
    tries: &[&'s DomainElement],
) -> Result<(Vec<Clause<'s>>, Files)> {
    let mut by_file: BTreeMap<&str, Vec<&DomainElement>> = BTreeMap::new();
    for element in tries {
        by_file.entry(&element.file).or_default().push(element);
    }
    let (mut clauses, mut files) = (Vec::new(), Files::new());
    for (file, elements) in by_file {
        let source = bt_lab::main_source(&subject.project, file)?;
        let tree = bt_java::parse(&source)?;
        let is_try =
            |node: Node| matches!(node.kind(), "try_statement" | "try_with_resources_statement");
        let mut edits = Vec::new();
        for node in find(tree.root_node(), |_| true, is_try)? {
            let Position { line, column } = source.position(node.start_byte());
            if let Some(element) =
                elements.iter().find(|one| (one.line, one.column) == (line, column))
            {
                probe_try(node, element, &source, &mut clauses, &mut edits);
            }
        }
        files.insert(file.to_owned(), source.encode(&source.apply(&edits)));
    }
    Ok((clauses, files))
}

fn probe_try<'s>(
    node: Node,
    element: &'s DomainElement,
    source: &Source,
    clauses: &mut Vec<Clause<'s>>,
    edits: &mut Vec<Edit>,
) {
    let next = |clauses: &[Clause]| clauses.last().map_or(0, |last| last.first + last.types.len());
    let first_of_try = next(clauses);
    let mut offers = format!("{INJECTION}.enter(\"try {first_of_try}\")");
    for catch in children(node).into_iter().filter(|child| child.kind() == "catch_clause") {
        let parameter = child_of_kind(catch, "catch_formal_parameter");
        let Some((parameter, body)) = parameter.zip(catch.child_by_field_name("body")) else {
            continue;
        };
        let types = child_of_kind(parameter, "catch_type").map(children).unwrap_or_default();
        let types: Vec<String> =
            types.into_iter().map(|one| source.text_of(one).split_whitespace().collect()).collect();
        let first = next(clauses);
        for (number, java_type) in (first..).zip(&types) {
            offers = format!("{INJECTION}.offer({offers},{number},{java_type}.class)");
        }
        let classes: String = types.iter().map(|java_type| format!(",{java_type}.class")).collect();
        let variable = match name(parameter, source) {
            "" | "_" => {
                let (unnamed, variable) = (parameter.end_byte(), format!("bt$caught{first}"));
                edits.push(Edit::replace(unnamed - 1..unnamed, &variable));
                variable
            }
            named => named.to_owned(),
        };
        let call = format!("{INJECTION}.caught({variable},{first_of_try},{first}{classes});");
        edits.push(Edit::insert(body.start_byte() + 1, call));
        let position = source.position(catch.start_byte());
        clauses.push(Clause { element, position, types, first, first_of_try });
    }
    // Opening its resources is the first thing that a `try` does.
    edits.extend(match node.child_by_field_name("resources") {
        Some(resources) => Some(Edit::insert(
            resources.start_byte() + 1,
            format!("{INJECTION}.Gate bt$gate{first_of_try}={INJECTION}.gate({offers});"),
        )),
        None => node
            .child_by_field_name("body")
            .map(|body| Edit::insert(body.start_byte() + 1, offers + ";")),
    });
}
