//! A project with a file for each piece of code that the unit tests ask about. It is compiled once.

use bt_host::write_file;
use bt_java::{Source, syntax::find};
use bt_jvm::{Jdk, Sandbox};
use bt_model::{Detail, Model};
use bt_stream::{Fingerprint, records::SourceFile};
use std::{ops::Range, path::Path, sync::LazyLock};

const CONDITIONS: &[&str] = &[
    "!(a < b)",
    "(a < 0 || a > 9) || on",
    "a < 2",
    "a <= b",
    "a == 0",
    "a == 4 || a == 5",
    "a == 5",
    "a > 0",
    "a > 0 && b > 0",
    "a > 0 && on",
    "a > 0 || b > 0",
    "a >= 1 && a <= 5 || a >= 10 && a <= 20",
    "c == 'm'",
    "c == 'x' || c == 'x'",
    "c >= 'a' && c <= 'z'",
    "hasLeft",
    "o == null",
    "on",
    "on && a > 0 || b > 0",
    "s == null",
    "s.length() == 0",
    "s.substring(1).isEmpty()",
];

const STATEMENTS: &[&str] = &[
    "n = a[i++];",
    "c = s.charAt(i - 1);",
    "s = s.substring(2, i);",
    "s.substring(i, i + n);",
    "book.page(0);",
    "if ((A) o == it.next()) n = a[1] / i;",
    "n = a[1] / i;",
    "if (i > 0) n = a[1];",
    "n = a[in.read()];",
];

const EFFECTS: &str = "class A { int n, _limit; java.util.List<A> all; static final int step = 2;
    int count() { int sum = 0; sum += all.size(); return sum; } // \u{e9}\u{1f600}
    boolean any() { return count() > 0; }
    int advance() { return n++; }
    boolean more() { return advance() > 0; }
    A remove(int i) { return all.remove(i); }
    A get(int i) { return all.get(i); }
    boolean wiped() { all.clear(); return true; }
    int copied() { java.util.List<A> own = new java.util.ArrayList<>(); own.add(this); return own.size(); }
    boolean isReady() { var most = _limit + 1; return most > step * 3; }
    static class B extends A { boolean isReady() { return more(); } } }";

/// The path and the text of each file.
static FILES: LazyLock<Vec<(String, String)>> = LazyLock::new(|| {
    let conditions = CONDITIONS.iter().map(|condition| {
        format!(
            "class A {{ void g() {{}} void f(int a, int b, char c, String s, Object o, boolean on, \
         boolean hasLeft, boolean hasRight) {{\nif ({condition}) g();\n}} }}"
        )
    });
    let statements = STATEMENTS.iter().map(|statement| format!(
        "class A {{ int pageCount() {{ return 0; }} void page(int i) {{}} \
         void f(int[] a, int i, int n, char c, String s, Object o, A book, java.util.Iterator<A> it, \
         java.io.Reader in) throws Exception {{\n{statement}\n}} }}"
    ));
    let file = |(number, class)| {
        (format!("src/main/java/p{number}/A.java"), format!("package p{number}; {class}"))
    };
    [EFFECTS.to_owned()]
        .into_iter()
        .chain(conditions)
        .chain(statements)
        .enumerate()
        .map(file)
        .collect()
});

static MODEL: LazyLock<Model> = LazyLock::new(|| {
    // The fixture lends its build, and the files take the place of its sources in the sandbox.
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/fixtures/awkward_to_mutate");
    let mut project = bt_project::model(&root, &Default::default()).unwrap();
    let source = |(path, text): &(String, String)| SourceFile {
        path: path.clone(),
        fingerprint: Fingerprint::of(text.as_bytes()),
        generated: false,
    };
    project.modules[0].main.sources = FILES.iter().map(source).collect();
    let sandbox = Sandbox::new(&project).unwrap();
    for (path, text) in &*FILES {
        write_file(&sandbox.root().join(path), text.as_bytes()).unwrap();
    }
    Model::with_compiler(&Jdk::find().unwrap(), &sandbox, Detail::Full).unwrap().0
});

/// The model and the path of the file that holds a listed statement, its source, and the statement's place.
pub fn file_with(statement: &str) -> ((&'static Model, &'static str), Source, Range<usize>) {
    let line = format!("\n{statement}\n");
    let (path, text) = FILES.iter().find(|(_, text)| text.contains(&line)).expect("it is listed");
    let start = text.find(&line).unwrap() + 1;
    let source = Source::decode(text.clone().into(), "UTF-8").unwrap();
    ((&MODEL, path), source, start..start + statement.len())
}

#[test]
fn a_method_has_effects_if_it_or_a_callee_or_an_override_changes_an_older_object() {
    let harmless = MODEL.members("p0.A").filter(|it| it.is_harmless && it.parameters.is_some());
    assert_eq!(Vec::from_iter(harmless.map(|it| &it.name)), ["count", "any", "get", "copied"]);
}

#[test]
fn constants_and_types_are_those_of_javac_whatever_their_names() {
    let (path, text) = &FILES[0];
    let source = Source::decode(text.clone().into(), "UTF-8").unwrap();
    let (tree, file) = (bt_java::parse(&source).unwrap(), MODEL.file(path, &source));
    let node = |code| find(tree.root_node(), |_| true, |it| source.text_of(it) == code).unwrap()[0];
    assert!(file.is_constant(node("step * 3")) && !file.is_constant(node("_limit + 1")));
    assert_eq!(file.target_type(node("_limit + 1")), "int");
    assert_eq!(file.type_of(node("all.get(i)")), "p0.A");
    let locals = file.locals_at(node("step * 3"));
    assert_eq!(
        Vec::from_iter(locals.iter().map(|it| [&it.name, &it.java_type])),
        [["most", "int"]]
    );
}
