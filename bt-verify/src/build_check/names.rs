//! Which test method a build means by the names in its report.

use crate::origins::Origins;
use bt_project::ReportedTest;
use bt_stream::records::Test;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct MethodKey {
    pub module: String,
    pub class: String,
    pub name: String,
    /// The display name of `class` or of a class within it, if that is all that the build tells.
    label: Option<String>,
}

impl MethodKey {
    fn new(module: &str, class: &str, name: &str) -> MethodKey {
        let bare = |text: &str| text.split(['(', '[', '{']).next().unwrap_or("").trim().to_owned();
        MethodKey { module: module.to_owned(), class: bare(class), name: bare(name), label: None }
    }

    pub fn of(test: &Test) -> MethodKey {
        MethodKey::new(&test.module, &test.class, &test.name)
    }

    pub fn outer_class(&self) -> (&str, &str) {
        (&self.module, self.class.split('$').next().unwrap_or_default())
    }
}

/// What one entry of a report is about.
pub(super) struct Meaning {
    /// The same in the reports of both projects: a fragment counts for its origin.
    pub method: MethodKey,
    /// Whether it is a fragment, or one of the runs of a method that is split.
    pub is_split: bool,
    /// The methods of bt's own run that it may be. There are several if its names do not tell.
    pub traced: Vec<MethodKey>,
}

/// The methods of bt's own run of the original suite.
pub(super) struct TracedMethods<'a> {
    origins: &'a Origins<'a>,
    /// By the name of the method, each with the classes that the build starts to run it.
    methods: BTreeMap<String, BTreeMap<MethodKey, BTreeSet<&'a str>>>,
    classes: BTreeSet<(&'a str, &'a str)>,
    split: BTreeSet<MethodKey>,
}

impl<'a> TracedMethods<'a> {
    pub fn new(tests: &'a [Test], split: &[&Test], origins: &'a Origins<'a>) -> Self {
        let split = split.iter().map(|test| MethodKey::of(test)).collect();
        let mut names =
            TracedMethods { origins, methods: BTreeMap::new(), classes: BTreeSet::new(), split };
        for test in tests {
            let method = MethodKey::of(test);
            let alike = names.methods.entry(method.name.clone()).or_default();
            alike.entry(method).or_default().insert(test.entry_class());
            names.classes.insert((&test.module, &test.class));
        }
        names
    }

    /// One meaning for each entry of a report.
    pub fn meanings(&self, tests: &[ReportedTest]) -> Vec<Meaning> {
        let written: Vec<_> = tests.iter().map(|test| self.as_written(test)).collect();
        let named: BTreeSet<&MethodKey> = written.iter().map(|(method, _)| method).collect();
        let meaning = |(test, (written, is_fragment)): (&ReportedTest, &(MethodKey, bool))| {
            let traced = self.candidates(test, written, &named);
            let method = match (&traced[..], &test.suite) {
                ([only], _) => only.clone(),
                (_, Some(suite)) if !traced.is_empty() || !is_class_name(&written.class) => {
                    let in_suite = MethodKey::new(&test.module, suite, &written.name);
                    MethodKey { label: Some(test.class.clone()), ..in_suite }
                }
                _ => written.clone(),
            };
            let is_split = *is_fragment || traced.iter().any(|it| self.split.contains(it));
            Meaning { method, is_split, traced }
        };
        tests.iter().zip(&written).map(meaning).collect()
    }

    fn is_traced(&self, method: &MethodKey) -> bool {
        self.methods.get(&method.name).is_some_and(|alike| alike.contains_key(method))
    }

    /// Gives a fragment the name of its origin, unless the original has a method of that very name.
    fn as_written(&self, test: &ReportedTest) -> (MethodKey, bool) {
        let method = MethodKey::new(&test.module, &test.class, &test.name);
        match self.origins.of_name(&method.name).filter(|_| !self.is_traced(&method)) {
            Some(origin) => (MethodKey { name: origin.to_owned(), ..method }, true),
            None => (method, false),
        }
    }

    /// In place of a class, Surefire 3.5.4 to 3.5.6 write its display name, 3.5.3 the class that it
    /// started, and the Platform's runner for JUnit 4 its simple name. Methods that the report has
    /// `named` properly are not meant.
    fn candidates(
        &self,
        test: &ReportedTest,
        written: &MethodKey,
        named: &BTreeSet<&MethodKey>,
    ) -> Vec<MethodKey> {
        if self.is_traced(written) {
            return vec![written.clone()];
        }
        let suite = test.suite.as_deref().unwrap_or_default();
        let is_other_class = written.class != suite
            && (self.classes.contains(&(&written.module, &written.class))
                || written.outer_class().1 == suite);
        let Some(alike) = self.methods.get(&written.name).filter(|_| !is_other_class) else {
            return Vec::new();
        };
        let open = alike.iter().filter(|(it, _)| it.module == test.module && !named.contains(it));
        let (in_suite, elsewhere): (Vec<_>, Vec<_>) = open.partition(|(known, entries)| {
            entries.contains(suite) || known.class == suite || known.outer_class().1 == suite
        });
        let has_simple_name = |(known, _): &(&MethodKey, _)| {
            known.class.rsplit(['.', '$']).next() == Some(&written.class)
        };
        let found = match in_suite.is_empty() {
            true => elsewhere.into_iter().filter(has_simple_name).collect(),
            false => in_suite,
        };
        found.into_iter().map(|(known, _)| known.clone()).collect()
    }
}

/// Whether it has the form of the binary name of a class in a package.
fn is_class_name(text: &str) -> bool {
    let is_word = |word: &str| {
        !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || c == '_' || c == '$')
    };
    text.contains('.') && text.split('.').all(is_word)
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::{from_value, json};

    #[test]
    fn the_runs_of_a_method_share_its_name_however_the_build_writes_them() {
        for name in ["adds", "adds()", "adds(int, String)[2]", "adds{int}[2]", "adds[0: a(b)]"] {
            assert_eq!(MethodKey::new("m", "a.T$In", name).name, "adds");
        }
    }

    #[test]
    fn a_display_name_stands_for_the_classes_of_its_suite_that_have_the_method() {
        let traced = ["a.T", "a.T$Full", "a.T$Empty", "a.U"].map(|class| {
            let id = format!("{class}#size");
            from_value(json!({"id": id, "module": "m", "class": class, "name": "size",
                "outcome": "passed"}))
            .unwrap()
        });
        let entries =
            [("a.T", "a.T"), ("a.T", "A bag (full)"), ("a.T", "A bag (empty)"), ("a.U", "A bag")];
        let reported = entries.map(|(suite, class)| {
            from_value(json!({"module": "m", "dir": "", "suite": suite, "class": class,
                "name": "size", "outcome": "passed"}))
            .unwrap()
        });
        let meanings =
            TracedMethods::new(&traced, &[], &Origins::new(&traced, &[])).meanings(&reported);
        let classes = |it: &Meaning| Vec::from_iter(it.traced.iter().map(|it| it.class.clone()));
        let nested = vec!["a.T$Empty", "a.T$Full"];
        assert_eq!(
            Vec::from_iter(meanings.iter().map(classes)),
            [vec!["a.T"], nested.clone(), nested, vec!["a.U"]]
        );
        assert_ne!(meanings[1].method, meanings[2].method, "each is compared by itself");
    }
}
