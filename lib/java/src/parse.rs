//! Parsing with tree-sitter, and visiting its trees.

use crate::Source;
use bt_stream::{Error, Result};
use std::cell::RefCell;
use tree_sitter::{Language, Node, Parser, Tree};

/// The deepest syntax tree that is visited. javac gives up long before.
pub const MAX_NESTING: usize = 100_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grammar {
    /// tree-sitter-java, which lags the language.
    Upstream,
    /// Its fork, tree-sitter-java-orchard.
    Orchard,
}

/// The upstream grammar and its fork, for compiling queries.
pub fn languages() -> [Language; 2] {
    [tree_sitter_java::LANGUAGE.into(), tree_sitter_java_orchard::LANGUAGE.into()]
}

/// Parses a file with the upstream grammar, or with the fork if that rejects it.
pub fn parse(source: &Source) -> Result<Tree> {
    parse_with(Grammar::Upstream, source).or_else(|_| parse_with(Grammar::Orchard, source))
}

pub fn parse_with(grammar: Grammar, source: &Source) -> Result<Tree> {
    thread_local!(static PARSER: RefCell<Parser> = RefCell::new(Parser::new()));
    let language = &languages()[usize::from(grammar == Grammar::Orchard)];
    let tree = PARSER
        .with_borrow_mut(|parser| {
            parser.set_language(language).ok().and_then(|()| parser.parse(source.text(), None))
        })
        .ok_or_else(|| Error::input("the Java parser did not start"))?;
    let mut node = tree.root_node();
    if node.has_error() {
        while let Some(child) =
            node.children(&mut node.walk()).find(Node::has_error).filter(|_| !node.is_error())
        {
            node = child;
        }
        return Err(Error::input(format!(
            "line {} is not Java syntax that bt knows",
            source.line(node.start_byte())
        )));
    }
    Ok(tree)
}

/// One event of a [`walk`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Visit {
    Enter,
    Leave,
}

/// Visits `root` and the named nodes below it in source order, each with its ancestors up to
/// `root`, the nearest last. Returning `false` on entering a node skips its children and its leaving.
///
/// It does not recurse, and asking a node for its parent would take time in proportion to its depth.
pub fn walk<'t>(
    root: Node<'t>,
    mut visit: impl FnMut(Visit, Node<'t>, &[Node<'t>]) -> bool,
) -> Result<()> {
    let mut cursor = root.walk();
    let mut ancestors = Vec::new();
    loop {
        let node = cursor.node();
        if node.is_named() && visit(Visit::Enter, node, &ancestors) {
            if cursor.goto_first_child() {
                ancestors.push(node);
                if ancestors.len() > MAX_NESTING {
                    let line = node.start_position().row + 1;
                    return Err(Error::input(format!(
                        "line {line} is nested deeper than the limit of {MAX_NESTING} levels"
                    )));
                }
                continue;
            }
            visit(Visit::Leave, node, &ancestors);
        }
        while ancestors.is_empty() || !cursor.goto_next_sibling() {
            let Some(parent) = ancestors.pop() else { return Ok(()) };
            cursor.goto_parent();
            visit(Visit::Leave, parent, &ancestors);
        }
    }
}
