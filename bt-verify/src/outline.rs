//! What a test source holds, and which of its test methods another version of it changes.

use crate::origins::Origins;
use bt_java::{Node, Source, chain, member_methods, syntax};
use std::{
    cell::OnceCell,
    collections::{BTreeMap, BTreeSet, HashMap},
    path::Path,
    rc::Rc,
};

/// A method's class, by its binary name, and its own name.
pub(crate) type MethodName = (String, String);

/// A file as tokens, so that layout and comments make no difference.
pub(crate) struct Outline {
    /// The top-level ones.
    pub classes: Vec<String>,
    /// Overloads follow each other.
    methods: BTreeMap<MethodName, Vec<String>>,
    imports: BTreeSet<Vec<String>>,
    /// All else, less what bt-emit adds to a class.
    rest: Vec<String>,
    /// The simple names of the types that it declares variables of, makes, or extends.
    types: BTreeSet<String>,
    /// By the name that is called. They are gathered when they are first asked for.
    calls: OnceCell<HashMap<String, Vec<Call>>>,
    pub is_runtime: bool,
}

/// Tokens that may call a method.
struct Call {
    /// The method that they are in, if any.
    caller: Option<Rc<MethodName>>,
    /// The token before the `.` or `::`, if there is one.
    receiver: Option<String>,
}

impl Outline {
    pub fn read(path: &Path, encoding: &str) -> Option<Outline> {
        Outline::of(&Source::read(path, encoding).ok()?)
    }

    pub fn of(source: &Source) -> Option<Outline> {
        let tree = bt_java::parse(source).ok()?;
        let (mut methods, mut in_methods) = (BTreeMap::<_, Vec<_>>::new(), BTreeSet::new());
        for method in member_methods(&tree, source).ok()? {
            let name = (method.class, source.text_of(method.name).to_owned());
            methods.entry(name).or_default().extend(tokens(method.node, source, |_| false));
            in_methods.insert(method.node.id());
        }
        let is_import = |node: &Node| node.kind() == "import_declaration";
        let is_apart = |node: Node| {
            in_methods.contains(&node.id()) || is_import(&node) || is_glue(node, source)
        };
        let top = syntax::children(tree.root_node());
        let package = bt_java::package(&tree, source).map(|name| name + ".").unwrap_or_default();
        let classes = top.iter().filter(|node| syntax::is_class(**node));
        let types = syntax::find(
            tree.root_node(),
            |node| node.kind() != "class_literal",
            |node| node.kind() == "type_identifier",
        );
        Some(Outline {
            classes: classes
                .map(|class| format!("{package}{}", syntax::name(*class, source)))
                .collect(),
            methods,
            imports: top
                .iter()
                .copied()
                .filter(is_import)
                .map(|it| tokens(it, source, |_| false))
                .collect(),
            rest: tokens(tree.root_node(), source, is_apart),
            types: types.ok()?.into_iter().map(|it| source.text_of(it).to_owned()).collect(),
            calls: OnceCell::new(),
            is_runtime: source.text().contains(bt_probes::RUNTIME_MARK),
        })
    }

    /// The test methods that differ in `after`. There is no answer if anything else does.
    pub fn changed_methods(
        &self,
        after: &Outline,
        tests: &BTreeSet<MethodName>,
        origins: &Origins,
    ) -> Option<BTreeSet<MethodName>> {
        let mut changed = BTreeSet::new();
        for name @ (class, own_name) in self.methods.keys().chain(after.methods.keys()) {
            match (self.methods.get(name), after.methods.get(name), origins.of_name(own_name)) {
                (before, after, _) if before == after => {}
                (Some(_), ..) => drop(changed.insert(name.clone())),
                (None, _, Some(origin)) => drop(changed.insert((class.clone(), origin.to_owned()))),
                // The method by which a JUnit 3 class reports its fragments.
                (None, Some(added), None) if added.iter().any(|it| it == chain::RESULT) => {}
                (None, ..) => return None,
            }
        }
        let is_only_that = self.rest == after.rest
            && self.imports.is_subset(&after.imports)
            && changed.iter().all(|name| tests.contains(name) && !self.may_call(name));
        is_only_that.then_some(changed)
    }

    /// Whether other code of the file may call a method. Tests are often named after the method that they
    /// test, so a call on another object counts only if the file has a use for the test's class as a type.
    pub fn may_call(&self, called @ (class, method): &MethodName) -> bool {
        let class = class.rsplit(['.', '$']).next().unwrap_or(class);
        let has_instances = self.types.contains(class);
        let is_on_its_class =
            |receiver: &str| has_instances || ["this", "super", class].contains(&receiver);
        let mut calls =
            self.calls.get_or_init(|| self.find_calls()).get(method).into_iter().flatten();
        calls.any(|Call { caller, receiver }| {
            caller.as_deref() != Some(called) && receiver.as_deref().is_none_or(is_on_its_class)
        })
    }

    fn find_calls(&self) -> HashMap<String, Vec<Call>> {
        let mut calls: HashMap<_, Vec<_>> = HashMap::new();
        let methods = self.methods.iter().map(|(name, code)| (Some(Rc::new(name.clone())), code));
        for (caller, code) in methods.chain([(None, &self.rest)]) {
            for around in code.windows(4) {
                let receiver = match [1, 3].map(|at| around[at].as_str()) {
                    ["void", _] => continue,
                    ["." | "::", _] => Some(around[0].clone()),
                    [_, "("] => None,
                    _ => continue,
                };
                let call = Call { caller: caller.clone(), receiver };
                calls.entry(around[2].clone()).or_default().push(call);
            }
        }
        calls
    }
}

/// Whether it is a field that carries a variable, or an annotation that brings the runtime in.
fn is_glue(node: Node, source: &Source) -> bool {
    match node.kind() {
        "modifiers" => {
            let mut cursor = node.walk();
            node.children(&mut cursor).all(|child| is_glue(child, source))
        }
        "annotation" | "marker_annotation" => chain::brings_runtime(node, source),
        _ => chain::is_carried(node, source),
    }
}

/// Operators and keywords are tokens too, though the tree has no names for them.
fn tokens(root: Node, source: &Source, is_left_out: impl Fn(Node) -> bool) -> Vec<String> {
    let (mut tokens, mut pending) = (Vec::new(), vec![root]);
    while let Some(node) = pending.pop() {
        if node.is_extra() || is_left_out(node) {
            continue;
        }
        if node.child_count() == 0 || node.kind() == "string_literal" {
            tokens.push(source.text_of(node).to_owned());
        } else {
            let children = Vec::from_iter(node.children(&mut node.walk()));
            pending.extend(children.into_iter().rev());
        }
    }
    tokens
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::{from_value, json};

    const ORIGINAL: &str = "import a.B; class T { int n = 1;
        @Test void split() { one(); two(); } @Test void whole() { check(\"a b\"); } void check(String s) {} }";
    const EMITTED: &str = "import a.B; import bt.fragments.*;
        @ExtendWith(FragmentExtension.class) class T { int n = 1; // A comment.
        @Test @TestFragment.Origin void split() { Fragments.run(this); }
        @TestFragment.Carried(\"split\") int split_n;
        @Test void split_fragment_1() { one(); } @Test void split_fragment_2() { two(); }
        @Test void whole( ) { check(\"a b\"); } void check(String s) {} }";

    fn outline(text: &str) -> Outline {
        Outline::of(&Source::decode(text.into(), "UTF-8").unwrap()).unwrap()
    }

    fn changed(emitted: &str) -> Option<Vec<String>> {
        let split = json!({"method": "T#split", "file": "T.java", "line": 1, "end_line": 9,
            "fragments": ["split_fragment_1", "split_fragment_2"]});
        let records = [from_value(split).unwrap()];
        let tests = ["split", "whole"].map(|name| ("T".to_owned(), name.to_owned())).into();
        let changed = outline(ORIGINAL).changed_methods(
            &outline(emitted),
            &tests,
            &Origins::new(&[], &records),
        );
        Some(changed?.into_iter().map(|(_, name)| name).collect())
    }

    #[test]
    fn a_split_or_edited_test_changes_only_itself() {
        assert_eq!(changed(EMITTED).unwrap(), ["split"]);
        assert_eq!(changed(&EMITTED.replace("a b", "a  b")).unwrap(), ["split", "whole"]);
    }

    #[test]
    fn a_test_is_called_by_its_own_class_and_not_by_a_namesake() {
        let calls = |members: &str| {
            outline(&format!("package a; class T {{ @Test void root() {{}} {members} }}"))
                .may_call(&("a.T".to_owned(), "root".to_owned()))
        };
        let callers = [
            "void f() { root(); }",
            "void f() { this.root(); }",
            "void f() { run(this::root); }",
            "void f() { each(T::root); }",
            "void f() { new T().root(); }",
            "T other; void f() { other.root(); }",
            "List<T> all; void f() { all.get(0).root(); }",
            "Runnable again = this::root;",
            "T() { root(); }",
            "class Inner extends T { @Test void root() { super.root(); } }",
        ];
        for members in callers {
            assert!(calls(members), "{members}");
        }
        let others = [
            "void f() { node.root(); }",
            "void f() { each(Node::root); }",
            "void f() { Node root = x; }",
            "void f() { load(T.class).root(); }",
            "class Inner { @Test void root() {} }",
        ];
        for members in others {
            assert!(!calls(members), "{members}");
        }
    }

    #[test]
    fn any_other_edit_changes_the_whole_file() {
        let edits = [
            ("n = 1", "n = 2"),
            ("int n", "static int n"),
            ("String s) {}", "String s) { return; }"),
            ("import a.B", "import c.B"),
            ("class T {", "class T { @BeforeEach void more() {}"),
            ("class T", "@Disabled class T"),
        ];
        for (old, new) in edits {
            assert_eq!(changed(&EMITTED.replace(old, new)), None, "{new}");
        }
    }
}
