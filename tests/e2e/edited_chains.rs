//! What a person does to a chain, under stock JUnit. Each edit either runs the steps that the unsplit
//! test runs, with the same outcome under every fault, or fails and says why.

use bt_tests::{Desk, JUNIT4, JUPITER, classpath};
use std::collections::BTreeMap;

/// The fixture's packages. `opening` and `closing` are JUnit 3 with only set-up or only tear-down.
const ALL: &[&str] = &["three", "four", "jupiter"];
const ANNOTATED: &[&str] = &["four", "jupiter"];

#[derive(Clone, Copy)]
enum Edit {
    /// A member for `Base`, `AccountTest` or a new subclass, `Sub`, in both suites.
    Add(&'static str, &'static str),
    /// Replaces text in both suites.
    Change(&'static str, &'static str),
    /// The rest touch the emitted suite alone.
    Replace(&'static str, &'static str),
    Delete(&'static str),
    /// Copies a method, and replaces text in the copy.
    Copy(&'static str, &'static [(&'static str, &'static str)]),
}

use Edit::*;

/// The packages, the edits, and the words of the refusal if there must be one.
type Row = (&'static [&'static str], &'static [Edit], Option<&'static str>);

const TEST: &str = "AccountTest";
const ORIGIN: &str = "void testWithdraws(";
const SECOND: &str = "@TestFragment(origin = \"testWithdraws\", order = 2";
const SET_UP: &str = "setUp(); // set-up";
const TEAR_DOWN: &str = "tearDown(); // tear-down";
const ENDS: &str = "Fragments.setUpEnds();";
const BEGINS: &str = "Fragments.tearDownBegins();";
const RENAMED: &[(&str, &str)] = &[("testWithdraws_fragment_2", "testAgain")];
const LAST_COPIED: &[(&str, &str)] = &[("fragment_3", "fragment_4"), ("order = 3", "order = 4")];
/// Instructions and constants of unusual lengths, which must not hide the calls around them.
const SWITCHES: &str = "account.withdraw(4); int n = 1; n += 1000; Runnable r = () -> {}; r.run();
    switch (n) { case 1: case 2: case 3: n++; } switch (n) { case 1: case 9999: n += 2L * n * 1e10; }";
const RUN_BARE: &str = "public void runBare() throws Throwable { STEP super.runBare(); }";

/// JUnit orders the methods of one class by the hashes of their names, so `a` and `zzzzzz` fall on
/// either side of the visible ones.
#[rustfmt::skip]
const ROWS: &[Row] = &[
    (&["three", "four", "jupiter", "opening", "closing"], &[], None),
    // Set-up and tear-down are added.
    (ANNOTATED, &[Add(TEST, "BEFORE public void a() { STEP }")], None),
    (ANNOTATED, &[Add(TEST, "BEFORE public void zzzzzz() { STEP }")], None),
    (ANNOTATED, &[Add(TEST, "BEFORE public void validate() { STEP }")], None),
    (ANNOTATED, &[Add(TEST, "AFTER public void a() { STEP }")], None),
    (ANNOTATED, &[Add(TEST, "AFTER public void neverOverdrawn() { STEP }")], None),
    (ANNOTATED, &[Add(TEST, "AFTER public void zzzzzz() { STEP }")], None),
    (ANNOTATED, &[Add("Base", "BEFORE public void a() { STEP } AFTER public void b() { STEP }")], None),
    (ANNOTATED, &[Add("Sub", "BEFORE public void a() { STEP }")], None),
    (ANNOTATED, &[Add("Sub", "AFTER public void a() { STEP }")], None),
    (&["jupiter"], &[Add("Base", "BEFORE void a(org.junit.jupiter.api.TestInfo info) { STEP }")], None),
    (&["jupiter"], &[Add("Sub", "AFTER void a(org.junit.jupiter.api.TestInfo info) { STEP }")], Some("Remove its parameters")),
    (&["jupiter"], &[Add("Base", "BEFORE private void setUp() { STEP }")], Some("two methods of that name")),
    (&["three", "four", "closing"], &[Add("Sub", "public void setUp() { STEP }")], None),
    (&["three", "four", "opening"], &[Add("Sub", "public void tearDown() { STEP }")], None),
    (&["closing"], &[Add(TEST, "protected void setUp() { STEP }")], None),
    (&["closing"], &[Add("Base", "protected void setUp() { STEP }")], None),
    (&["opening"], &[Add(TEST, "protected void tearDown() { STEP }")], None),
    (&["opening"], &[Add("Base", "protected void tearDown() { STEP }")], None),
    (&["three"], &[Add("Sub", RUN_BARE)], None),
    (&["three"], &[Add("Base", RUN_BARE)], Some("runBare cannot have its turn")),
    // They are renamed or switched off, or their calls are deleted.
    (ANNOTATED, &[Change("setUp()", "open()"), Change("tearDown()", "close()")], None),
    (ANNOTATED, &[Change("BEFORE\n", "")], Some("JUnit's set-up is")),
    (ANNOTATED, &[Change("AFTER\n", "")], Some("JUnit's tear-down is")),
    (ALL, &[Replace(SET_UP, "")], None),
    (ALL, &[Replace(TEAR_DOWN, "")], None),
    (ALL, &[Replace(SET_UP, ""), Replace(ENDS, ""), Replace(TEAR_DOWN, ""), Replace(BEGINS, "")], None),
    (ALL, &[Replace(ENDS, "")], Some("and then Fragments.setUpEnds")),
    (ALL, &[Replace(BEGINS, "")], Some("End it with Fragments.tearDownBegins")),
    (ALL, &[Replace("Fragments.proceed();", "")], Some("can never reach Fragments.proceed")),
    (ALL, &[Change("if (!first)", "if (true)")], None),
    (ALL, &[Change("assertTrue(account.withdraw(4));", SWITCHES)], None),
    (ALL, &[Replace("Fragments.run(", "// Fragments.run(")], Some("no longer calls Fragments.run")),
    // A fragment is renamed, deleted, copied or moved.
    (ALL, &[Replace("testWithdraws_fragment_1", "testFirst")], None),
    (ALL, &[Replace("testWithdraws_fragment_2", "refusesOverdraft")], None),
    (ALL, &[Replace("testWithdraws_fragment_3", "testAaa")], None),
    (ALL, &[Delete("_fragment_1(")], Some("has order 2 where 1 is due")),
    (ALL, &[Delete("_fragment_2(")], Some("has order 3 where 2 is due")),
    (ALL, &[Delete("_fragment_3(")], Some("has 2 fragments, and should have 3")),
    (ALL, &[Delete("_fragment_1("), Delete("_fragment_2("), Delete("_fragment_3(")], Some("has fragments")),
    (ALL, &[Copy("_fragment_2(", RENAMED)], Some("has order 2 where 3 is due")),
    (ALL, &[Copy("_fragment_3(", LAST_COPIED)], Some("has 4 fragments, and should have 3")),
    (ALL, &[Copy("_fragment_3(", LAST_COPIED), Replace("length = 3", "length = 4")], Some("Only the first fragment")),
    (ALL, &[Replace("order = 2", "order = 03"), Replace("order = 3", "order = 2")], Some("would run after fragment 3")),
    (&["four"], &[Delete("_fragment_3("), Replace("public void testWithdraws(", "@Deprecated public void testWithdraws("),
        Replace("@Test\n    @Deprecated", "@Test(expected = RuntimeException.class)")], Some("is broken")),
    // A fragment is annotated.
    (&["four"], &[Replace(SECOND, "@Ignore SECOND")], Some("Move it to testWithdraws")),
    (&["four"], &[Replace("@Test\n    SECOND", "@Test(timeout = 1) SECOND")], Some("Move it to testWithdraws")),
    (&["four"], &[Replace("@Test\n    SECOND", "@Test(expected = Error.class) SECOND")], Some("Move it to testWithdraws")),
    (&["three"], &[Replace(SECOND, "@org.junit.Ignore SECOND")], Some("Move it to testWithdraws")),
    (&["jupiter"], &[Replace(SECOND, "@Disabled SECOND")], Some("Move it to testWithdraws")),
    (&["jupiter"], &[Replace(SECOND, "@Timeout(1) SECOND")], Some("Move it to testWithdraws")),
    (&["jupiter"], &[Replace(SECOND, "@DisplayName(\"refuses\") SECOND")], None),
    (ALL, &[Replace(SECOND, "@Deprecated SECOND")], None),
    (ANNOTATED, &[Replace("@Test\n    SECOND", "SECOND")], None),
    // The origin is annotated, renamed or deleted.
    (&["four"], &[Change("public void testWithdraws(", "@Ignore public void testWithdraws(")], None),
    (&["four"], &[Change("@Test\n    public void testWithdraws(", "@Test(timeout = 600000) public void testWithdraws(")], None),
    (&["four"], &[Change("@Test\n    public void testWithdraws(", "@Test(expected = Exception.class) public void testWithdraws(")],
        Some("could pass for the expected one")),
    (&["four"], &[Replace("@Test\n    public void testWithdraws(", "public void testWithdraws(")], Some("Give it back its @Test")),
    (&["jupiter"], &[Change("public void testWithdraws(", "@Disabled public void testWithdraws(")], None),
    (&["jupiter"], &[Change("public void testWithdraws(",
        "@Timeout(value = 600, threadMode = Timeout.ThreadMode.SEPARATE_THREAD) public void testWithdraws(")], None),
    (ALL, &[Change("testWithdraws", "testPays")], None),
    (ALL, &[Replace(ORIGIN, "void testPays(")], Some("give the origin the same name")),
    (ALL, &[Delete(ORIGIN)], Some("Restore the origin, or delete its fragments too")),
    // What the class got is removed.
    (&["four"], &[Replace("@RunWith(FragmentRunner.class)", "")], Some("Give the class back")),
    (&["four"], &[Replace("@RunWith(FragmentRunner.class)", "@RunWith(org.junit.runners.JUnit4.class)")], Some("Give the class back")),
    (&["three"], &[Replace("@RunWith(FragmentRunner.class)", "")], None),
    (&["three"], &[Replace("@RunWith(FragmentRunner.class)", ""), Delete("void run(")], Some("Give the class back")),
    (&["three"], &[Delete("void runBare(")], Some("the override of runBare")),
    (&["jupiter"], &[Replace("@ExtendWith(FragmentExtension.class)", "")], Some("Give the class back")),
    (&["jupiter"], &[Replace("@ExtendWith(JupiterLifecycle.class)", "")], Some("JupiterLifecycle")),
];

#[test]
fn every_edit_of_a_chain_does_what_the_unsplit_test_would_or_says_why_not() {
    let libraries = format!("{JUPITER} {JUNIT4} org.junit.vintage:junit-vintage-engine:5.13.4");
    let desk = Desk::with_project("tests/fixtures/edited_chains").with("CP", classpath(&libraries));
    desk.ok(r#"bt-instrument project --classpath "$CP" | bt-trace | bt-signature | bt-split | bt-emit --out out > stream"#);
    let mut refusals = BTreeMap::new();
    for (index, (packages, edits, refusal)) in ROWS.iter().enumerate() {
        for package in *packages {
            let [_, class] =
                ["project", "out"].map(|suite| write_cell(&desk, suite, package, index, edits));
            refusals.insert(class, *refusal);
        }
    }
    let classes = Vec::from_iter(refusals.keys().map(String::as_str)).join(" ");
    let [unsplit, split] = ["project", "out"].map(|suite| {
        desk.ok(&format!(
            r#"javac -cp "$CP" -d {suite}.classes $(find {suite} -name '*.java')
               java -cp "$CP:{suite}.classes" edits.Watch {classes}"#
        ))
    });
    assert_eq!(unsplit.lines().count(), split.lines().count());
    assert!(unsplit.contains("fault in added") && split.lines().count() > refusals.len());
    let is_wrong = |(before, after): &(&str, &str)| {
        let outcome = |line: &str| {
            line.rsplit_once('\t').map(|(run, failed)| (run.to_owned(), failed == "[]"))
        };
        match refusals[before.split(' ').next().unwrap()] {
            None => outcome(before) != outcome(after),
            // A fault may end the run before the edit matters.
            Some(why) => {
                !after.contains(why) && (before.contains(" \t") || after.ends_with("\t[]"))
            }
        }
    };
    let wrong = unsplit.lines().zip(split.lines()).filter(is_wrong);
    let wrong = Vec::from_iter(wrong.map(|(before, after)| format!("- {before}\n+ {after}")));
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

/// Copies a package of a suite, edits the copy, and gives the class to run.
fn write_cell(desk: &Desk, suite: &str, package: &str, row: usize, edits: &[Edit]) -> String {
    let spell = |text: &str| {
        let each = if package == "jupiter" { "Each" } else { "" };
        let text = text.replace("BEFORE", &format!("@Before{each}"));
        let text = text.replace("AFTER", &format!("@After{each}"));
        text.replace("STEP", "edits.Account.step(\"added\");").replace("SECOND", SECOND)
    };
    let dir = format!("{suite}/src/test/java/edits/{package}");
    let mut files = BTreeMap::from(["Base", TEST].map(|class| {
        let text = desk.read(&format!("{dir}/{class}.java"));
        (class, text.split_once(";\n").unwrap().1.to_owned())
    }));
    for edit in edits {
        let class = if let Add(class, _) = edit { class } else { TEST };
        let text = files.entry(class).or_insert("public class Sub extends AccountTest {\n}".into());
        let edited = match *edit {
            Add(_, member) => {
                format!("{}{}\n}}", text.trim_end().trim_end_matches('}'), spell(member))
            }
            Change(old, new) => text.replace(&spell(old), &spell(new)),
            _ if suite == "project" => continue,
            Replace(old, new) => text.replace(&spell(old), &spell(new)),
            Delete(head) => text.replace(method(text, head), ""),
            Copy(head, changes) => {
                let original = method(text, head);
                let copy = changes
                    .iter()
                    .fold(original.to_owned(), |copy, (old, new)| copy.replace(old, new));
                text.replace(original, &format!("{original}{copy}"))
            }
        };
        assert_ne!(edited, *text, "an edit of row {row} changes nothing in {dir}");
        *text = edited;
    }
    let junit = if package == "jupiter" { "org.junit.jupiter.api" } else { "org.junit" };
    for (class, text) in &files {
        let head = format!("package edits.{package}{row}; import {junit}.*;");
        desk.write(&format!("{dir}{row}/{class}.java"), format!("{head}{text}"));
    }
    format!("edits.{package}{row}.{}", if files.contains_key("Sub") { "Sub" } else { TEST })
}

/// The method whose head holds some text, from the blank line before its annotations.
fn method<'t>(class: &'t str, head: &str) -> &'t str {
    const END: &str = "\n    }";
    let at = class.find(head).unwrap();
    &class[class[..at].rfind("\n\n").unwrap()..at + class[at..].find(END).unwrap() + END.len()]
}
