//! The tree-sitter query of a user's own domain.

use super::file::ProbedFile;
use bt_java::{Source, Tree};
use bt_stream::{Error, Result};
use std::collections::HashMap;
use tree_sitter::{Language, QueryCursor, QueryError, QueryErrorKind, StreamingIterator};

const CAPTURE: &str = "value";
const COARSEN: &str = "coarsen";

/// What is recorded of a value. `Values.java` has the same numbers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Coarsening {
    Exact,
    Null,
    Sign,
    Empty,
    Class,
}

const COARSENINGS: [(&str, Coarsening); 4] = [
    ("null", Coarsening::Null),
    ("sign", Coarsening::Sign),
    ("empty", Coarsening::Empty),
    ("class", Coarsening::Class),
];

pub struct Query {
    pub name: String,
    /// For each grammar that has all the nodes which it names.
    compiled: Vec<(Language, tree_sitter::Query)>,
    /// One for each pattern.
    coarsenings: Vec<Coarsening>,
}

impl Query {
    /// `origin` is what errors call the text.
    pub fn new(name: &str, text: &str, origin: &str) -> Result<Query> {
        let at = |offset: usize, cause: &str| {
            let before = text.get(..offset).unwrap_or(text);
            let line = before.matches('\n').count() + 1;
            let column = before.rsplit('\n').next().unwrap_or_default().chars().count() + 1;
            Error::input(format!("{origin}:{line}:{column}: {cause}"))
        };
        let (mut compiled, mut errors) = (Vec::new(), Vec::new());
        for language in bt_java::languages() {
            match tree_sitter::Query::new(&language, text) {
                Ok(query) => compiled.push((language, query)),
                Err(error) => errors.push(error),
            }
        }
        let Some((_, query)) = compiled.first() else {
            let error = &errors[0];
            // The error of a predicate has only a row.
            let lines = text.split_inclusive('\n').take(error.row).map(str::len).sum::<usize>();
            return Err(at(error.offset.max(lines), &cause(error)));
        };
        if query.capture_index_for_name(CAPTURE).is_none() {
            return Err(at(
                0,
                "the query captures nothing as @value; put that after the node to watch",
            ));
        }
        let coarsening = |pattern| {
            coarsening_of(query, pattern)
                .map_err(|why| at(query.start_byte_for_pattern(pattern), &why))
        };
        let coarsenings = (0..query.pattern_count()).map(coarsening).collect::<Result<_>>()?;
        Ok(Query { name: name.to_owned(), compiled, coarsenings })
    }

    /// The ids of the captured nodes. Of several patterns that capture a node, the first counts.
    pub fn captures(
        &self,
        source: &Source,
        tree: &Tree,
        file: &mut ProbedFile,
    ) -> HashMap<usize, Coarsening> {
        let mut patterns: HashMap<usize, usize> = HashMap::new();
        let Some((_, query)) = self.compiled.iter().find(|(it, _)| *it == *tree.language()) else {
            file.skip(&self.name, 1, "the file needs a grammar that the query does not fit");
            return HashMap::new();
        };
        let index = query.capture_index_for_name(CAPTURE).unwrap_or_default();
        let mut cursor = QueryCursor::new();
        let mut matches = cursor.matches(query, tree.root_node(), source.text().as_bytes());
        while let Some(found) = matches.next() {
            for node in found.nodes_for_capture_index(index).filter(|node| !node.is_extra()) {
                if node.is_named() {
                    let pattern = patterns.entry(node.id()).or_insert(found.pattern_index);
                    *pattern = found.pattern_index.min(*pattern);
                } else {
                    file.skip(
                        &self.name,
                        source.line(node.start_byte()),
                        "it is not an expression",
                    );
                }
            }
        }
        patterns.into_iter().map(|(node, pattern)| (node, self.coarsenings[pattern])).collect()
    }
}

/// tree-sitter ignores a predicate that it does not know, which would widen the query unnoticed.
fn coarsening_of(query: &tree_sitter::Query, pattern: usize) -> Result<Coarsening, String> {
    let general = query.general_predicates(pattern).first().map(|it| &*it.operator);
    if let Some(unknown) = general.or(query.property_predicates(pattern).first().map(|_| "is?")) {
        return Err(format!(
            "bt does not know the predicate #{unknown}; use #eq?, #match?, #any-of? or their #not- forms"
        ));
    }
    let names = COARSENINGS.map(|(name, _)| name).join(", ");
    let wrong = || format!("write (#set! {COARSEN} \"WAY\"), where WAY is one of {names}");
    match query.property_settings(pattern) {
        [] => Ok(Coarsening::Exact),
        [setting] if &*setting.key == COARSEN => {
            let known =
                COARSENINGS.iter().find(|(name, _)| Some(*name) == setting.value.as_deref());
            known.map(|(_, coarsening)| *coarsening).ok_or_else(wrong)
        }
        _ => Err(wrong()),
    }
}

fn cause(error: &QueryError) -> String {
    let word = error.message.trim_matches('"');
    match error.kind {
        QueryErrorKind::NodeType => format!("Java's grammar has no node `{word}`"),
        QueryErrorKind::Field => format!("Java's grammar has no field `{word}`"),
        QueryErrorKind::Capture => format!("there is no capture @{word}"),
        QueryErrorKind::Structure => "no Java code has this shape".to_owned(),
        QueryErrorKind::Syntax => "this is not the syntax of a tree-sitter query".to_owned(),
        _ => error.message.clone(),
    }
}
