//! The limit on nested `if` statements, of which each arm of an `else if` chain is one.

use bt_java::{Source, Tree, Visit, walk};
use bt_stream::{Error, Result};

/// javac takes minutes over a few times as many. With its usual stack it cannot compile even these.
const MOST_NESTED: usize = 2000;

pub fn check(source: &Source, tree: &Tree) -> Result<()> {
    if source.text().matches("if").nth(MOST_NESTED).is_none() {
        return Ok(());
    }
    let (mut open, mut too_deep) = (Vec::new(), None);
    walk(tree.root_node(), |visit, node, _| {
        match visit {
            _ if node.kind() != "if_statement" => {}
            Visit::Enter => open.push(node),
            Visit::Leave => drop(open.pop()),
        }
        if open.len() > MOST_NESTED {
            too_deep.get_or_insert(source.line(open[0].start_byte()));
        }
        too_deep.is_none()
    })?;
    too_deep.map_or(Ok(()), |line| {
        Err(Error::input(format!(
            "the `if` on line {line} has more `else if` arms or nested `if` statements than the limit of {MOST_NESTED}"
        )))
    })
}
