//! Which class a type's name stands for, where several classes of the project share a simple name.

use bt_java::{Node, Source, syntax::children};
use std::collections::BTreeMap;

/// Where a class is declared, or where a name is written.
#[derive(Clone, Default, PartialEq)]
pub struct Place {
    pub package: String,
    /// The classes around it, the outermost first.
    pub path: Vec<String>,
    /// Those of its file, as `a.B` or `a.*`.
    imports: Vec<String>,
}

/// The declarations of the project's classes, by simple name.
#[derive(Default)]
pub struct Names(BTreeMap<String, Vec<Place>>);

impl Place {
    /// The top level of a file.
    pub fn of_file(root: Node, source: &Source) -> Place {
        let names = |kind: &str| {
            let declarations = children(root).into_iter().filter(|node| node.kind() == kind);
            let name = |node: Node| {
                let parts =
                    children(node).into_iter().filter(|it| !it.kind().ends_with("annotation"));
                Vec::from_iter(parts.map(|part| source.text_of(part))).join(".")
            };
            declarations.map(name).collect::<Vec<_>>()
        };
        let package = names("package_declaration").concat();
        Place { package, path: Vec::new(), imports: names("import_declaration") }
    }

    pub fn inside(&self, class: &str) -> Place {
        Place { path: [&self.path[..], &[class.to_owned()]].concat(), ..self.clone() }
    }

    fn full_name(&self) -> String {
        format!("{}.{}", self.package, self.path.join(".")).trim_start_matches('.').to_owned()
    }

    /// How near a class is, in the order in which javac looks. The lowest is the one that a name means.
    fn distance(&self, class: &Place) -> (u8, usize) {
        let (name, holders) = (class.full_name(), &class.path[..class.path.len() - 1]);
        let is_near = class.package == self.package && self.path.starts_with(holders);
        let all = name.rsplit_once('.').map(|(holder, _)| format!("{holder}.*"));
        match () {
            _ if is_near && !holders.is_empty() => (0, self.path.len() - holders.len()),
            _ if self.imports.contains(&name) => (1, 0),
            _ if is_near => (2, 0),
            _ if all.is_some_and(|all| self.imports.contains(&all)) => (3, 0),
            _ => (4, 0),
        }
    }
}

impl Names {
    /// `class` is the place inside it.
    pub fn declare(&mut self, class: &Place) {
        let name = class.path.last().cloned().unwrap_or_default();
        self.0.entry(name).or_default().push(class.clone());
    }

    /// The key of a type that is written at a place. That is its name without type arguments and
    /// qualifier, so that `java.util.List<T>[]` is `List[]`. Later namesakes are `Tag#1`, `Tag#2` and so on.
    pub fn key(&self, written: &str, place: &Place) -> String {
        let erased =
            match written.find('<').zip(written.rfind('>')).filter(|(start, end)| start < end) {
                Some((start, end)) => format!("{}{}", &written[..start], &written[end + 1..]),
                None => written.to_owned(),
            };
        let erased: String = erased.split_whitespace().collect();
        let (name, dimensions) = erased.split_at(erased.find('[').unwrap_or(erased.len()));
        let simple = name.rsplit('.').next().unwrap_or(name);
        let namesakes = self.0.get(simple).into_iter().flatten().enumerate();
        let fitting = namesakes
            .filter(|(_, it)| format!(".{}", it.full_name()).ends_with(&format!(".{name}")));
        match fitting.min_by_key(|(_, class)| place.distance(class)) {
            Some((number @ 1.., _)) => format!("{simple}#{number}{dimensions}"),
            _ => format!("{simple}{dimensions}"),
        }
    }

    /// The key of the class that a place is directly inside.
    pub fn own_key(&self, class: &Place) -> String {
        self.key(&class.full_name(), class)
    }
}

#[cfg(test)]
mod tests {
    use super::{Names, Place};
    use bt_java::Source;

    fn file(header: &str) -> Place {
        let source = Source::decode(header.into(), "UTF-8").unwrap();
        Place::of_file(bt_java::parse(&source).unwrap().root_node(), &source)
    }

    #[test]
    fn a_type_loses_its_arguments_and_its_qualifier() {
        assert_eq!(Names::default().key("java.util.Map<a.B, List<C>> []", &file("")), "Map[]");
    }

    #[test]
    fn a_name_means_the_class_that_javac_would_find() {
        let (top, token) = (file("package a;").inside("Tag"), file("package a;").inside("Token"));
        let mut names = Names::default();
        for class in [&top, &token.inside("Tag"), &file("package b;").inside("Tag")] {
            names.declare(class);
        }
        assert_eq!(names.key("Tag", &file("package a;").inside("Parser")), "Tag");
        assert_eq!(names.key("Tag[]", &token.inside("Start")), "Tag#1[]");
        assert_eq!(names.key("Token.Tag", &top), "Tag#1");
        assert_eq!(names.key("Tag", &file("package a; import b.Tag;")), "Tag#2");
        assert_eq!(names.key("Tag", &file("package c; import a.Token.*;")), "Tag#1");
        assert_eq!(names.key("Tag", &file("package a; import b.*;")), "Tag");
        assert_eq!(names.own_key(&token.inside("Tag")), "Tag#1");
    }
}
