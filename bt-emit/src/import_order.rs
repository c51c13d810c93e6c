//! Where a new import goes among those that a file has.

use bt_java::{Edit, Node, Source};

/// An import declaration: what follows the word `import`, and its node.
pub type Import<'t> = (String, Node<'t>);

/// The edits that add imports, given in alphabetical order. Each joins the group of imports that is
/// most like it, at its place in the alphabet there.
pub fn edits<'n>(
    source: &Source,
    package: Option<Node>,
    existing: &[Import],
    added: impl Iterator<Item = &'n String>,
) -> Vec<Edit> {
    let newline = source.newline();
    let plain: Vec<&Import> =
        existing.iter().filter(|(name, _)| !name.starts_with("static ")).collect();
    let is_one_group = |(first, above): &&Import, (second, below): &&Import| {
        let has_gap = source.line(below.start_byte()) > source.line(above.end_byte()) + 1;
        !has_gap && (first <= second || likeness(first, second) > 0)
    };
    let groups: Vec<&[&Import]> = plain.chunk_by(is_one_group).collect();
    let (mut edits, mut homeless) = (Vec::new(), Vec::new());
    for name in added {
        let Some(group) = group_for(name, &groups) else {
            homeless.push(format!("import {name};"));
            continue;
        };
        edits.push(match group.iter().find(|(other, _)| other > name) {
            Some((_, next)) => Edit::insert(next.start_byte(), format!("import {name};{newline}")),
            None => Edit::insert(
                line_end(source, group[group.len() - 1].1),
                format!("{newline}import {name};"),
            ),
        });
    }
    if !homeless.is_empty() {
        let group = homeless.join(newline);
        edits.push(match existing.last().map(|(_, node)| *node).or(package) {
            Some(last) => Edit::insert(line_end(source, last), newline.repeat(2) + &group),
            None => {
                let mark = source.text().len() - source.text().trim_start_matches('\u{feff}').len();
                Edit::insert(mark, group + &newline.repeat(2))
            }
        });
    }
    edits
}

fn group_for<'g, 'i, 't>(
    name: &str,
    groups: &[&'g [&'i Import<'t>]],
) -> Option<&'g [&'i Import<'t>]> {
    let is_jdk = |other: &str| other.starts_with("java.") || other.starts_with("javax.");
    let closeness = |group: &&[&Import]| group.iter().map(|(other, _)| likeness(name, other)).max();
    let closest =
        groups.iter().copied().rev().max_by_key(closeness).filter(|it| closeness(it) > Some(0));
    // Styles that have several groups keep the JDK apart, and put unknown packages with the libraries.
    let libraries =
        groups.iter().copied().find(|group| group.iter().any(|(other, _)| !is_jdk(other)));
    closest.or(libraries).or(groups.first().copied())
}

/// How many leading parts two names share.
fn likeness(first: &str, second: &str) -> usize {
    first.split('.').zip(second.split('.')).take_while(|(first, second)| first == second).count()
}

/// After a declaration and the comment on its line.
fn line_end(source: &Source, node: Node) -> usize {
    let line = source.line(node.end_byte());
    let comment =
        node.next_sibling().filter(|it| it.is_extra() && source.line(it.end_byte()) == line);
    let end = comment.unwrap_or(node).end_byte();
    source.text()[..end].trim_end_matches('\r').len()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Imports are written as names, with `|` for a blank line.
    fn with(existing: &str, added: &[&str]) -> String {
        let line = |word: &str| {
            if word == "|" {
                "\n".to_owned()
            } else {
                format!("import {};\n", word.replace('+', "static "))
            }
        };
        let text = format!(
            "package p;\n\n{}\nclass A {{}}\n",
            existing.split(' ').map(line).collect::<String>()
        );
        let source = Source::decode(text.into(), "UTF-8").unwrap();
        let tree = bt_java::parse(&source).unwrap();
        let top = bt_java::syntax::children(tree.root_node());
        let name = |node: &Node| {
            source.text_of(*node).strip_prefix("import ").map(|it| it.replace(';', ""))
        };
        let imports: Vec<Import> =
            top.iter().filter_map(|node| Some((name(node)?, *node))).collect();
        let added: Vec<String> = added.iter().map(ToString::to_string).collect();
        let result = source.apply(&edits(&source, Some(top[0]), &imports, added.iter()));
        let imports = result["package p;".len()..result.find("class").unwrap()].trim();
        let imports = imports.replace("\n\n", " | ").replace('\n', " ").replace("static ", "+");
        imports.replace("import ", "").replace(';', "")
    }

    #[test]
    fn an_import_joins_the_group_that_is_most_like_it() {
        let added = ["bt.F", "org.junit.runner.R"];
        assert_eq!(
            with("java.util.L | org.junit.T | com.acme.C | +org.junit.A.a", &added),
            "java.util.L | bt.F org.junit.T org.junit.runner.R | com.acme.C | +org.junit.A.a"
        );
        assert_eq!(
            with("org.junit.T java.util.L", &added),
            "bt.F org.junit.T org.junit.runner.R java.util.L"
        );
        assert_eq!(
            with("+org.junit.A.a | com.acme.C java.util.L org.junit.T org.zip.Z", &added),
            "+org.junit.A.a | bt.F com.acme.C java.util.L org.junit.T org.junit.runner.R org.zip.Z"
        );
    }

    #[test]
    fn the_first_plain_imports_start_a_group_of_their_own() {
        assert_eq!(with("+org.junit.A.a", &["bt.F", "bt.G"]), "+org.junit.A.a | bt.F bt.G");
    }
}
