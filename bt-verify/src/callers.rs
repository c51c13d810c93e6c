//! Finding out whether a test method is called from another file, as by `super.test()`.

use crate::outline::{MethodName, Outline};
use bt_java::{Source, syntax::words};
use bt_stream::records::Project;
use std::{
    cell::OnceCell,
    collections::{BTreeSet, HashMap, HashSet},
    path::Path,
};

/// The test sources that mention the name of another one.
pub(crate) struct Callers {
    files: Vec<File>,
    /// The indices of the files that mention each name.
    mentions: HashMap<String, Vec<usize>>,
}

struct File {
    /// Without its folder and `.java`, which makes it the name of its public class.
    name: String,
    source: Source,
    outline: OnceCell<Option<Outline>>,
}

impl Callers {
    pub fn of(project: &Project) -> Callers {
        let names = project.test_sources().map(|(path, _)| stem(path)).collect();
        let sources = project.test_sources().filter_map(|(path, module)| {
            Some((
                stem(path),
                Source::read(&project.copy().join(path), &module.test.encoding).ok()?,
            ))
        });
        Callers::among(&names, sources)
    }

    fn among<'n>(
        names: &HashSet<&str>,
        sources: impl Iterator<Item = (&'n str, Source)>,
    ) -> Callers {
        let mut callers = Callers { files: Vec::new(), mentions: HashMap::new() };
        for (name, source) in sources {
            let others: HashSet<&str> =
                words(source.text()).filter(|word| *word != name && names.contains(word)).collect();
            for other in &others {
                callers.mentions.entry((*other).to_owned()).or_default().push(callers.files.len());
            }
            if !others.is_empty() {
                callers.files.push(File {
                    name: name.to_owned(),
                    source,
                    outline: OnceCell::new(),
                });
            }
        }
        callers
    }

    /// Whether another file may call one of the `methods` of a file with these top-level `classes`.
    /// A class also inherits through others, so a file counts if it mentions one that counts.
    pub fn may_call(&self, classes: &[String], methods: &BTreeSet<MethodName>) -> bool {
        let mut pending: Vec<&str> =
            classes.iter().filter_map(|it| it.rsplit('.').next()).collect();
        let mut seen = HashSet::new();
        while let Some(name) = pending.pop() {
            for &index in self.mentions.get(name).into_iter().flatten() {
                if !seen.insert(index) {
                    continue;
                }
                let file = &self.files[index];
                let outline = || file.outline.get_or_init(|| Outline::of(&file.source)).as_ref();
                let words: HashSet<&str> = words(file.source.text()).collect();
                let calls = |method: &MethodName| {
                    words.contains(method.1.as_str())
                        && outline().is_none_or(|outline| outline.may_call(method))
                };
                if methods.iter().any(calls) {
                    return true;
                }
                pending.push(&file.name);
            }
        }
        false
    }
}

fn stem(path: &str) -> &str {
    Path::new(path).file_stem().and_then(|stem| stem.to_str()).unwrap_or(path)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_called(others: &[(&str, &str)]) -> bool {
        let files = [&[("Base", "class Base { @Test void reads() {} }")], others].concat();
        let sources = files
            .iter()
            .map(|(name, text)| (*name, Source::decode(text.as_bytes().into(), "UTF-8").unwrap()));
        Callers::among(&files.iter().map(|(name, _)| *name).collect(), sources)
            .may_call(&["Base".to_owned()], &[("Base".to_owned(), "reads".to_owned())].into())
    }

    #[test]
    fn a_test_is_called_by_heirs_and_by_holders_of_its_class() {
        assert!(is_called(&[("A", "class A extends Base { void reads() { super.reads(); } }")]));
        assert!(is_called(&[("A", "class A { void f() { new Base().reads(); } }")]));
        assert!(is_called(&[
            ("A", "class A extends Base {}"),
            ("B", "class B extends A { void f() { reads(); } }")
        ]));
    }

    #[test]
    fn an_override_or_a_namesake_is_no_call() {
        assert!(!is_called(&[("A", "class A extends Base { @Test void reads() {} }")]));
        assert!(!is_called(&[("A", "class A { void f() { Base.help(); file.reads(); } }")]));
        assert!(!is_called(&[("A", "class A { void reads() {} void f() { reads(); } }")]));
    }
}
