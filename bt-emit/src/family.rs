//! The subclasses and runners around JUnit 3 and 4 classes.
//!
//! Fragments are test methods, so every runner that meets them must be told to leave them to their
//! origins. Classes are related by their simple names. That may take a stranger for a subclass,
//! which then gets a runner that it does not need.

use crate::cutting::Cutting;
use bt_java::{
    Node, Source,
    syntax::{self, annotation, annotation_value, child_of_kind, is_class},
};
use bt_stream::records::{Module, Project};
use rayon::prelude::*;
use std::collections::HashMap;

#[derive(Default)]
pub struct Family {
    classes: Vec<Class>,
    by_name: HashMap<String, Vec<usize>>,
    by_parent: HashMap<String, Vec<usize>>,
}

struct Class {
    binary_name: String,
    name: String,
    parent: Option<String>,
    is_filterable: bool,
    /// An enclosing class has a runner that may run this one without asking for its own.
    has_outer_runner: bool,
    /// Present if it names a runner.
    with_runner: Option<ClassWithRunner>,
}

/// A class that names a runner, and so does not inherit one.
pub struct ClassWithRunner {
    pub file: String,
    /// As the source spells it.
    pub runner: String,
    start: usize,
}

impl ClassWithRunner {
    /// Its declaration in the tree of its file.
    pub fn find<'t>(&self, root: Node<'t>) -> Option<Node<'t>> {
        let first = root.descendant_for_byte_range(self.start, self.start + 1);
        std::iter::successors(first, Node::parent).find(|node| is_class(*node))
    }
}

impl Family {
    /// Reads the test sources, unless no split test has a subclass, a runner or an enclosing class.
    pub fn around(project: &Project, cuttings: &[Cutting]) -> Family {
        let is_needed = cuttings.iter().filter(|it| it.has_runner()).any(
            |Cutting { scope, method, .. }| {
                scope.extended || scope.runner.is_some() || method.class.contains('$')
            },
        );
        let files: Vec<_> = project.test_sources().filter(|_| is_needed).collect();
        // A file that cannot be read has no probes either, and bt-instrument has said so.
        let read = |(path, module): &(&str, &Module)| {
            let file = bt_host::inside(&project.root, path).ok()?;
            classes_in(path, &Source::read(&file, &module.test.encoding).ok()?)
        };
        Family::of(files.par_iter().filter_map(read).flatten().collect())
    }

    fn of(classes: Vec<Class>) -> Family {
        let mut family = Family::default();
        for (index, class) in classes.iter().enumerate() {
            family.by_name.entry(class.name.clone()).or_default().push(index);
            if let Some(parent) = &class.parent {
                family.by_parent.entry(parent.clone()).or_default().push(index);
            }
        }
        Family { classes, ..family }
    }

    /// The subclasses whose runners have to be wrapped along with that of a split test.
    pub fn subclasses_with_runners(&self, cutting: &Cutting) -> Vec<&ClassWithRunner> {
        let is_chain = !matches!(cutting.form, crate::form::Form::Standalone(_));
        if !is_chain || !cutting.scope.extended || !cutting.has_runner() {
            return Vec::new();
        }
        let subclasses = self.descendants(&cutting.method.class).into_iter().skip(1);
        subclasses
            .filter_map(|class| class.with_runner.as_ref())
            .filter(|with_runner| !is_suite(&with_runner.runner))
            .collect()
    }

    pub fn has_subclass_with_foreign_runner(&self, class: &str) -> bool {
        let mut subclasses =
            self.descendants(class).into_iter().filter_map(|class| class.with_runner.as_ref());
        subclasses.any(|with_runner| is_foreign_runner(&with_runner.runner))
    }

    pub fn has_outer_runner(&self, class: &str) -> bool {
        self.descendants(class)
            .iter()
            .any(|class| class.has_outer_runner && class.with_runner.is_none())
    }

    /// Only the project's own runners are known. Those of libraries can all but always be filtered.
    pub fn has_unfilterable_runner(&self, class: &str) -> bool {
        let inherited =
            self.ancestors(self.named(class)).into_iter().find(|class| class.with_runner.is_some());
        let named = inherited.into_iter().chain(self.descendants(class));
        named.filter_map(|class| class.with_runner.as_ref()).any(|with_runner| {
            let runners =
                self.by_name.get(simple(&with_runner.runner)).cloned().unwrap_or_default();
            let line = self.ancestors(runners);
            line.iter().any(|runner| runner.parent.as_deref() == Some("Runner"))
                && !line.iter().any(|runner| runner.is_filterable)
        })
    }

    pub fn is_test_case(&self, class: &str) -> bool {
        let line = self.ancestors(self.named(class));
        !self.by_name.contains_key("TestCase")
            && line.iter().any(|class| class.parent.as_deref() == Some("TestCase"))
    }

    fn named(&self, binary_name: &str) -> Vec<usize> {
        let namesakes = self.by_name.get(simple(binary_name)).into_iter().flatten().copied();
        namesakes.filter(|index| self.classes[*index].binary_name == binary_name).collect()
    }

    /// A class and all that extend it, itself first.
    fn descendants(&self, class: &str) -> Vec<&Class> {
        self.reach(self.named(class), |class| self.by_parent.get(&class.name))
    }

    fn ancestors(&self, classes: Vec<usize>) -> Vec<&Class> {
        self.reach(classes, |class| self.by_name.get(class.parent.as_ref()?))
    }

    fn reach<'f>(
        &'f self,
        mut found: Vec<usize>,
        next: impl Fn(&Class) -> Option<&'f Vec<usize>>,
    ) -> Vec<&'f Class> {
        let mut done = 0;
        while let Some(index) = found.get(done) {
            for other in next(&self.classes[*index]).into_iter().flatten() {
                if !found.contains(other) {
                    found.push(*other);
                }
            }
            done += 1;
        }
        found.into_iter().map(|index| &self.classes[index]).collect()
    }
}

fn classes_in(file: &str, source: &Source) -> Option<Vec<Class>> {
    let tree = bt_java::parse(source).ok()?;
    let package = bt_java::package(&tree, source).map(|name| name + ".").unwrap_or_default();
    let runner = |class: Node| {
        let value = annotation_value(annotation(class, "RunWith", source)?, "value", source)?;
        Some(
            source.text_of(value).trim_end_matches("class").trim_end_matches(['.', ' ']).to_owned(),
        )
    };
    let describe = |class: Node| {
        let nesting =
            std::iter::successors(Some(class), Node::parent).filter(|node| is_class(*node));
        let mut names: Vec<&str> = nesting.clone().map(|node| syntax::name(node, source)).collect();
        names.reverse();
        let parent =
            child_of_kind(class, "superclass").and_then(|clause| syntax::children(clause).pop());
        Class {
            binary_name: package.clone() + &names.join("$"),
            name: syntax::name(class, source).to_owned(),
            parent: parent.map(|parent| simple(source.text_of(parent)).to_owned()),
            is_filterable: child_of_kind(class, "super_interfaces")
                .is_some_and(|interfaces| source.text_of(interfaces).contains("Filterable")),
            has_outer_runner: nesting
                .skip(1)
                .filter_map(runner)
                .any(|runner| is_foreign_runner(&runner)),
            with_runner: runner(class).map(|runner| ClassWithRunner {
                file: file.to_owned(),
                runner,
                start: class.start_byte(),
            }),
        }
    };
    let is_declaration = |node: Node| node.kind() == "class_declaration";
    let classes =
        syntax::find(tree.root_node(), |node| node.kind() != "block", is_declaration).ok()?;
    Some(classes.into_iter().map(describe).collect())
}

/// A type's name without its qualifier and its arguments.
fn simple(name: &str) -> &str {
    let raw = name.split('<').next().unwrap_or(name);
    raw.rsplit(['.', '$']).next().unwrap_or(raw).trim()
}

/// JUnit's suites ask each class for its runner.
fn is_suite(runner: &str) -> bool {
    matches!(simple(runner), "Suite" | "Enclosed" | "Categories")
}

/// The runner is JUnit's `Parameterized`, or ours in its place.
pub fn is_parameterized(runner: &str) -> bool {
    matches!(runner, "Parameterized" | "org.junit.runners.Parameterized")
        || simple(runner) == "OfParameterized"
}

/// The runner is neither JUnit's nor ours.
pub fn is_foreign_runner(runner: &str) -> bool {
    let is_plain =
        matches!(simple(runner), "JUnit4" | "BlockJUnit4ClassRunner" | bt_java::chain::RUNNER);
    !is_plain && !is_suite(runner) && !is_parameterized(runner)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn family(text: &str) -> Family {
        let dir = tempfile::tempdir().unwrap();
        std::fs::write(dir.path().join("A.java"), text).unwrap();
        let source = Source::read(&dir.path().join("A.java"), "UTF-8").unwrap();
        Family::of(classes_in("A.java", &source).unwrap())
    }

    #[test]
    fn a_runner_of_a_grandchild_or_around_a_child_concerns_the_base_class() {
        let family = family(
            "package p; class A {} class B extends p.A {} @RunWith(Table.class) class C extends B<X> {}
             class D {} @RunWith(Nested.class) class Outer { class E extends D {} }
             class F {} @RunWith(Enclosed.class) class Group { static class G extends F {} }",
        );
        let classes = ["p.A", "p.D", "p.F"];
        assert_eq!(
            classes.map(|class| family.has_subclass_with_foreign_runner(class)),
            [true, false, false]
        );
        assert_eq!(classes.map(|class| family.has_outer_runner(class)), [false, true, false]);
    }

    #[test]
    fn a_runner_can_be_filtered_if_any_of_its_classes_says_so() {
        let family = family(
            "class Bare extends Runner {} class Able extends Bare implements Filterable {}
             @RunWith(Bare.class) class A {} class B extends A {} @RunWith(Able.class) class C {}",
        );
        assert_eq!(
            ["A", "B", "C"].map(|class| family.has_unfilterable_runner(class)),
            [true, true, false]
        );
    }
}
