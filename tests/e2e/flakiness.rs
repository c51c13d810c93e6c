//! Which changed outcomes bt-verify excuses.

use crate::gate::*;
use bt_tests::{JUPITER, classpath};

#[test]
fn only_a_test_that_varies_in_the_original_suite_is_flaky() {
    let desk = gate().with("JUNIT", classpath(JUPITER));
    let toggle = format!("var mark = new java.io.File({:?});", desk.path("mark"));
    add_test(
        &desk,
        "CoinTest",
        &format!(
            "@Test void everyOtherRun() throws Exception {{ {toggle} \
             assertTrue(!mark.delete() && mark.createNewFile()); }}"
        ),
    );
    // The classes after this one find the property set, unless they run alone.
    add_test(&desk, "AheadTest", r#"@Test void sets() { System.setProperty("ahead", "1"); }"#);
    add_test(&desk, "LaterTest", "@Test void alone() { /* more */ }");
    desk.ok(r#"bt-instrument project --classpath "$JUNIT" | bt-trace | bt-signature | bt-split |
        bt-emit --out out > emitted.jsonl"#);
    let needs_other = r#"assertNotNull(System.getProperty("ahead"));"#;
    replace(&desk, "out/src/test/java/demo/LaterTest.java", "/* more */", needs_other);

    desk.exits(1, "bt-verify --mutants 1 --jobs 1 < emitted.jsonl > run.jsonl");
    let summary = desk.ok("bt report run.jsonl");
    let notices = desk.records("run.jsonl", "notice");
    let notices: Vec<_> = notices.iter().map(|it| [&it["kind"], &it["subject"]]).collect();
    assert_eq!(notices, [["flaky", "demo.CoinTest#everyOtherRun"]]);
    let difference = "went from passed to failed (when its class runs alone";
    assert!(fact(&summary, "  demo.LaterTest#alone").starts_with(difference), "{summary}");
    assert!(fact(&summary, "Verdict").starts_with("NOT equivalent: 1 changed outcome,"));
}
