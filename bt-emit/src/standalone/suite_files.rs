//! The methods that TestNG's suite files name. All files count, and not only those of the build that
//! bt has followed, since a profile or a person may run any of them.

use crate::cutting::Cutting;
use bt_frameworks::TESTNG;
use regex::Regex;
use roxmltree::{Document, Node, ParsingOptions};
use std::{fs, path::Path};
use walkdir::WalkDir;

#[derive(Default)]
pub struct SuiteFiles {
    /// The nearest files first.
    entries: Vec<Entry>,
}

/// One `<include>` or `<exclude>` in a class's list of methods.
struct Entry {
    file: String,
    class: String,
    /// Absent if it cannot be read, and so may mean any method.
    pattern: Option<Regex>,
}

impl SuiteFiles {
    /// Reads the files under `root`, unless none of the tests is TestNG's.
    pub fn around(cuttings: &[Cutting], root: &Path) -> SuiteFiles {
        let mut files = SuiteFiles::default();
        let own = Vec::from_iter(cuttings.iter().filter(|it| it.framework.name == TESTNG.name));
        if own.is_empty() {
            return files;
        }
        let walk = WalkDir::new(root).sort_by_file_name().into_iter();
        for file in walk.filter_entry(|it| it.file_name() != ".git").flatten() {
            let path = file.path();
            let kind = path.extension().and_then(|it| it.to_str()).unwrap_or_default();
            if ["xml", "yaml", "yml"].contains(&kind)
                && path.is_file()
                && let Ok(bytes) = fs::read(path)
            {
                let name = path.strip_prefix(root).unwrap_or(path).to_string_lossy();
                let classes = own.iter().map(|it| it.method.class.as_str());
                files.add(&name, &String::from_utf8_lossy(&bytes), classes);
            }
        }
        files.entries.sort_by_key(|entry| entry.file.len());
        files
    }

    fn add<'c>(&mut self, file: &str, text: &str, classes: impl Iterator<Item = &'c str>) {
        let has_lists = text.contains("<suite") && text.contains("<methods")
            || text.contains("includedMethods")
            || text.contains("excludedMethods");
        if !has_lists {
            return;
        }
        let entry = |class: &str, pattern: Option<&str>| Entry {
            file: file.to_owned(),
            class: class.to_owned(),
            pattern: pattern
                .and_then(|it| Regex::new(&format!("^(?:{})$", it.replace('$', r"\$"))).ok()),
        };
        let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
        let Ok(document) = Document::parse_with_options(text, options) else {
            let named = classes.filter(|class| text.contains(class));
            return self.entries.extend(named.map(|class| entry(class, None)));
        };
        for list in document.descendants().filter(|node| node.has_tag_name("methods")) {
            let class = list.parent().and_then(|it| it.attribute("name")).unwrap_or_default();
            let names = list.children().filter(Node::is_element).map(|it| it.attribute("name"));
            self.entries.extend(names.map(|name| entry(class, name)));
        }
    }

    /// Gives a reason if a list would treat one of the test's `fragments` otherwise than the test.
    pub fn objection(&self, cutting: &Cutting, fragments: &[String]) -> Option<String> {
        let (method, is_extended) = (&cutting.method, cutting.scope.extended);
        let file = self.telling_apart((&method.class, is_extended), &method.name, fragments)?;
        (cutting.framework.name == TESTNG.name)
            .then(|| format!("a list of methods in {file} goes by its name"))
    }

    /// A class that is extended may be listed under the name of any other.
    fn telling_apart(
        &self,
        (class, is_extended): (&str, bool),
        origin: &str,
        fragments: &[String],
    ) -> Option<&str> {
        let differs =
            |it: &Regex| fragments.iter().any(|name| it.is_match(name) != it.is_match(origin));
        let mut entries = self.entries.iter().filter(|it| is_extended || it.class == class);
        entries.find(|it| it.pattern.as_ref().is_none_or(differs)).map(|it| it.file.as_str())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tells_apart(text: &str, class: (&str, bool), origin: &str) -> bool {
        let mut files = SuiteFiles::default();
        files.add("suite", text, ["a.T"].into_iter());
        files.telling_apart(class, origin, &[format!("{origin}_fragment_1")]).is_some()
    }

    #[test]
    fn a_pattern_stands_in_the_way_only_if_it_tells_a_test_from_its_fragments() {
        let suite = r#"<!DOCTYPE suite SYSTEM "testng-1.0.dtd"><suite><test><classes><class name="a.T"><methods>
            <include name="one"/><include name="all.*"/><exclude name=".*_1"/>
            </methods></class></classes></test></suite>"#;
        let without_digits = suite.replace(".*_1", "two");
        let of = |origin| tells_apart(&without_digits, ("a.T", false), origin);
        assert_eq!(["one", "two", "allOfThem", "other"].map(of), [true, true, false, false]);
        assert!(tells_apart(suite, ("a.T", false), "other"));
        assert!(!tells_apart(suite, ("a.U", false), "one"));
        assert!(tells_apart(suite, ("a.U", true), "one"));
    }

    #[test]
    fn a_list_that_cannot_be_read_keeps_every_test_of_its_class_whole() {
        let yaml = "classes:\n  - name: a.T\n    includedMethods: [one]";
        assert!(tells_apart(yaml, ("a.T", false), "other"));
        assert!(!tells_apart("classes: [a.T]", ("a.T", false), "other"));
    }
}
