//! The sources of a project, and how far a change to them reaches.
//!
//! A change inside a method's body cannot alter what other files compile to. Any other change can,
//! in each file that names a changed type, or a type whose declarations lead to one. Constants and
//! annotations are among the declarations.

use bt_host::inside;
use bt_java::{Source, Visit, syntax, walk};
use bt_jvm::Changes;
use bt_stream::{Fingerprint, Result, records::Project};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet, HashSet};

/// By their paths.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Sources(BTreeMap<String, SourceState>);

#[derive(Clone, Serialize, Deserialize)]
struct SourceState {
    written: Fingerprint,
    /// That of the text with probes, if it has any.
    compiled: Option<Fingerprint>,
    /// Absent if a change to the file may affect any other.
    declarations: Option<Declarations>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct Declarations {
    fingerprint: Fingerprint,
    types: BTreeSet<String>,
    words: BTreeSet<String>,
}

#[derive(Default)]
pub(crate) struct SourceEdits {
    /// The files that are changed, new or gone.
    pub edited: BTreeSet<String>,
    /// Those whose declarations differ, or lead to some that do.
    pub redeclared: BTreeSet<String>,
    /// The simple names of their types.
    types: HashSet<String>,
}

impl Sources {
    /// Only files that differ from those in `earlier` are parsed.
    pub fn read(project: &Project, changes: &Changes, earlier: Option<&Sources>) -> Sources {
        let sets = project.source_sets();
        let files = sets.flat_map(|set| set.sources.iter().map(move |file| (file, &set.encoding)));
        let states = Vec::from_iter(files).into_par_iter().map(|(file, encoding)| {
            let known = earlier.and_then(|it| it.0.get(&file.path));
            let declarations = match known.filter(|it| it.written == file.fingerprint) {
                Some(known) => known.declarations.clone(),
                None if file.path.ends_with("-info.java") => None,
                None => read(project, &file.path, encoding).and_then(|it| declarations(&it)).ok(),
            };
            let compiled = changes.replaced.get(&file.path).map(|it| Fingerprint::of(it));
            (
                file.path.clone(),
                SourceState { written: file.fingerprint.clone(), compiled, declarations },
            )
        });
        Sources(states.collect())
    }

    pub fn contains(&self, path: &str) -> bool {
        self.0.contains_key(path)
    }

    /// There is no answer if any file may be affected.
    pub fn since(&self, earlier: &Sources) -> Option<SourceEdits> {
        let mut edits = SourceEdits::default();
        for path in self.0.keys().chain(earlier.0.keys()) {
            let states = [self.0.get(path), earlier.0.get(path)];
            let [now, then] = states.map(|state| state.map(|it| (&it.written, &it.compiled)));
            if now == then {
                continue;
            }
            edits.edited.insert(path.clone());
            let declared = states.iter().flatten().map(|it| it.declarations.as_ref());
            let declared = declared.collect::<Option<Vec<_>>>()?;
            if !matches!(declared[..], [now, then] if now == then) {
                edits.redeclared.insert(path.clone());
                edits.types.extend(declared.iter().flat_map(|it| &it.types).cloned());
            }
        }
        let mut settled = 0;
        while settled < edits.types.len() {
            settled = edits.types.len();
            for (path, state) in &self.0 {
                match &state.declarations {
                    Some(it) if it.words.iter().any(|word| edits.types.contains(word)) => {
                        edits.types.extend(it.types.iter().cloned());
                        edits.redeclared.insert(path.clone());
                    }
                    None if !path.ends_with("-info.java") => return None,
                    _ => {}
                }
            }
        }
        Some(edits)
    }
}

impl SourceEdits {
    /// The files that javac may now turn into other classes, and those that are gone.
    pub fn outdated(&self, project: &Project) -> BTreeSet<String> {
        let mut outdated = self.edited.clone();
        for set in project.source_sets().filter(|_| !self.types.is_empty()) {
            let names_one =
                |source: Source| syntax::words(source.text()).any(|it| self.types.contains(it));
            let paths = set.sources.iter().map(|file| &file.path);
            outdated.extend(
                paths
                    .filter(|it| read(project, it, &set.encoding).map_or(true, names_one))
                    .cloned(),
            );
        }
        outdated
    }
}

fn read(project: &Project, path: &str, encoding: &str) -> Result<Source> {
    Source::read(&inside(&project.copy(), path)?, encoding)
}

fn declarations(source: &Source) -> Result<Declarations> {
    let (tree, text) = (bt_java::parse(source)?, source.text());
    let (mut pieces, mut imports, mut types, mut start) =
        (Vec::new(), Vec::new(), BTreeSet::new(), 0);
    walk(tree.root_node(), |visit, node, ancestors| {
        let parent = ancestors.last().map_or("", |parent| parent.kind());
        let is_body = node.kind() == "constructor_body"
            || (node.kind(), parent) == ("block", "method_declaration");
        // An import of a type leads nowhere unless a declaration names that type.
        let is_import = node.kind() == "import_declaration"
            && !syntax::words(source.text_of(node)).any(|word| word == "static");
        if is_body || is_import || node.kind().ends_with("comment") {
            imports.extend(is_import.then(|| source.text_of(node)));
            pieces.extend(Some(text[start..node.start_byte()].trim()).filter(|it| !it.is_empty()));
            start = node.end_byte();
            return false;
        } else if visit == Visit::Enter && syntax::is_class(node) {
            types.insert(syntax::name(node, source).to_owned());
        }
        true
    })?;
    pieces.push(text[start..].trim());
    let words = BTreeSet::from_iter(pieces.iter().flat_map(|piece| syntax::words(piece)));
    Ok(Declarations {
        fingerprint: Fingerprint::of([imports, pieces].concat().join(" ").as_bytes()),
        types,
        words: words.into_iter().map(str::to_owned).collect(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sources(texts: &[&str]) -> Sources {
        let state = |(number, text): (usize, &&str)| {
            let source = Source::decode(text.as_bytes().to_vec(), "UTF-8").unwrap();
            let (written, declarations) =
                (Fingerprint::of(text.as_bytes()), declarations(&source).ok());
            (number.to_string(), SourceState { written, compiled: None, declarations })
        };
        Sources(texts.iter().enumerate().map(state).collect())
    }

    #[test]
    fn a_constant_reaches_through_declarations_and_a_body_reaches_nowhere() {
        let others = [
            "class B { static final int Y = A.X; }",
            "class C extends B {}",
            "class D { int f() { return A.X; } }",
        ];
        let with = |first| sources(&[&[first][..], &others].concat());
        let before = with("class A { static final int X = 1; int f() { return 1; } }");
        let reach =
            |text| with(text).since(&before).map(|it| Vec::from_iter(it.redeclared).concat());
        assert_eq!(
            reach("class A { static final int X = 1; int f() { return 2; } /* Two. */ }").unwrap(),
            ""
        );
        assert_eq!(
            reach("class A { static final int X = 2; int f() { return 1; } }").unwrap(),
            "012"
        );
        assert_eq!(
            reach("class A { static final int X = 1; @Slow int f() { return 1; } }").unwrap(),
            "012"
        );
        assert_eq!(reach("class A {"), None);
    }
}
