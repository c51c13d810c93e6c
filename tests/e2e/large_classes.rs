//! A test class with more than a thousand methods, for which the runtime and the diffs have ways of their own.

use bt_tests::{Desk, JUNIT4, classpath};

const TESTS: usize = 350;
const EMITTED: &str = "out/src/test/java/ManyTest.java";

fn split() -> Desk {
    let desk = Desk::default().with_junit();
    let imports = "import org.junit.*;\nimport static org.junit.Assert.*;\n";
    let test = |number| {
        format!(
            "    @Test\n    public void case{number}() {{\n        assertEquals(-one, Sign.of(-1));\n        assertEquals(one, Sign.of(1));\n    }}\n\n"
        )
    };
    desk.write(
        "project/src/main/java/Sign.java",
        "class Sign { static int of(int x) { if (x < 0) return -1; return 1; } }",
    );
    desk.write(
        "project/src/test/java/Base.java",
        format!(
            "{imports}public abstract class Base {{ int one; @Before public void setUp() {{ one = 1; }}
            @Test public void inherited() {{ assertEquals(1, one); }} }}"
        ),
    );
    let tests = String::from_iter((0..TESTS).map(test));
    desk.write(
        "project/src/test/java/ManyTest.java",
        format!("{imports}\npublic class ManyTest extends Base {{\n{tests}}}\n"),
    );
    desk.ok(r#"bt-instrument project --classpath "$JUNIT" | bt-trace | bt-signature | bt-split |
        bt-emit --out out --diff change.patch > stream"#);
    desk
}

/// What stock JUnit prints, after an edit of the emitted class.
fn run(desk: &Desk, junit: &str, (old, new): (&str, &str)) -> String {
    let emitted = desk.read(EMITTED);
    assert!(emitted.contains(old), "{old}");
    desk.write("edited/ManyTest.java", emitted.replacen(old, new, 1));
    desk.ok(&format!(
        r#"javac -nowarn -cp "{junit}" -d classes -sourcepath out/src/main/java:out/src/test/java edited/ManyTest.java
        java -cp "classes:{junit}" org.junit.runner.JUnitCore ManyTest || true"#
    ))
}

#[test]
fn a_large_class_gets_a_diff_that_only_adds_and_chains_that_fail_closed() {
    let desk = split();
    desk.ok(&format!(
        "cp -r project patched; patch -s -p1 -d patched < change.patch; cmp {EMITTED} patched/src/test/java/ManyTest.java"
    ));
    assert!(desk.read("change.patch").lines().all(|line| !line.starts_with("- ")));

    let (junit, all_pass) = (classpath(JUNIT4), format!("OK ({} tests)", 2 * TESTS + 1));
    let origin = "    @Test\n    public void case7(";
    let overriding = ("extends Base {", "extends Base { @Test public void inherited() {}");
    for (junit, edit, words) in [
        (&classpath("junit:junit:4.12"), ("", ""), &*all_pass),
        (&junit, ("", ""), &all_pass),
        (&junit, overriding, &all_pass),
        (&junit, (origin, "public void case7("), "Give it back its @Test"),
        (&junit, ("Sign.of(1)", "Sign.of(-1)"), "1) case0_fragment_2(ManyTest)"),
    ] {
        let printed = run(&desk, junit, edit);
        assert!(printed.contains(words), "{edit:?}: {printed}");
    }
}
