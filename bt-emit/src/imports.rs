//! Naming types and members in one file without clashing with what it already has.

use crate::{
    import_order::{self, Import},
    naming::Naming,
    runtime::{Part, Runtime},
};
use bt_java::{
    Edit, Node, Source, chain,
    syntax::{children, words},
};
use std::collections::{BTreeSet, HashSet};

pub struct Names<'a> {
    source: &'a Source,
    runtime: &'a Runtime,
    /// Every word of the file, and every name handed out.
    taken: HashSet<String>,
    existing: Vec<Import<'a>>,
    /// What an import may follow: the package declaration.
    package: Option<Node<'a>>,
    added: BTreeSet<String>,
    pub naming: Naming,
    pub parts: BTreeSet<Part>,
}

impl<'a> Names<'a> {
    pub fn new(source: &'a Source, root: Node<'a>, runtime: &'a Runtime, naming: Naming) -> Self {
        let top = children(root);
        let imported = |node: Node<'a>| {
            let words: Vec<&str> =
                source.text_of(node).trim_end_matches(';').split_whitespace().skip(1).collect();
            (words.join(" "), node)
        };
        Names {
            source,
            runtime,
            taken: words(source.text())
                .collect::<HashSet<_>>()
                .into_iter()
                .map(String::from)
                .collect(),
            existing: top
                .iter()
                .copied()
                .filter(|node| node.kind() == "import_declaration")
                .map(imported)
                .collect(),
            package: top.iter().copied().find(|node| node.kind() == "package_declaration"),
            added: BTreeSet::new(),
            naming,
            parts: BTreeSet::new(),
        }
    }

    pub fn is_taken(&self, word: &str) -> bool {
        self.taken.contains(word)
    }

    /// `wanted`, or that with a number, such that the name followed by `suffix` is new.
    pub fn fresh(&mut self, wanted: &str, suffix: &str) -> String {
        let mut name = wanted.to_owned();
        for attempt in 2.. {
            if self.taken.insert(format!("{name}{suffix}")) {
                break;
            }
            name = self.naming.join(wanted, &attempt.to_string());
        }
        name
    }

    /// How to write a type: by its simple name, unless the file may mean something else by that.
    pub fn of_type(&mut self, qualified: &str) -> String {
        let simple = qualified.rsplit('.').next().unwrap_or(qualified);
        if self.existing.iter().any(|(name, _)| name == qualified) {
            simple.to_owned()
        } else if self.is_taken(simple) {
            qualified.to_owned()
        } else {
            self.added.insert(qualified.to_owned());
            simple.to_owned()
        }
    }

    /// How to write a class of the runtime, which is then emitted.
    pub fn of_runtime(&mut self, part: Part, class: &str) -> String {
        self.parts.extend([Part::Label, part]);
        if part != Part::Label {
            self.parts.insert(Part::Chain);
        }
        self.of_type(&format!("{}.{class}", self.runtime.package))
    }

    pub fn fragments(&mut self) -> String {
        self.of_runtime(Part::Chain, chain::RUNTIME)
    }

    pub fn label(&mut self) -> String {
        self.of_runtime(Part::Label, chain::LABEL)
    }

    pub fn import_edits(&self) -> Vec<Edit> {
        import_order::edits(self.source, self.package, &self.existing, self.added.iter())
    }
}
