//! Old language levels and JUnits, legacy encodings, modules, and builds that accept no warning.

use bt_tests::{Desk, JUNIT4, classpath, outside_purity, surefire_outcomes};
use std::fs;

#[test]
fn a_strict_old_build_accepts_its_refactored_tests() {
    let desk = Desk::with_project("tests/fixtures/strict_old_build");
    desk.ok("bt-instrument project | bt-trace | bt-signature | bt-split | bt-emit --out out --diff change.patch | bt-verify --mutants 0 > stream");
    assert_eq!(desk.records("stream", "notice").len(), 0);
    desk.ok("cp -r project patched && (cd patched && patch --binary -p1 < ../change.patch) && diff -r -x .bt-emitted patched out");

    desk.ok("cd out && mvn -B -q test");
    // The instance of `euro` takes the else branch when it is made, so its first `if` is a conflict.
    for (module, test, fragments) in
        [("three", "testGröße", 2), ("four", "euro", 3), ("modular", "runsInItsModule", 2)]
    {
        let expected = (1..=fragments).map(|order| {
            (format!("{module}.SignTest#{test}_fragment_{order}"), "passed".to_owned())
        });
        assert_eq!(surefire_outcomes(&desk.path(&format!("out/{module}"))), expected.collect());
    }

    let under_junit3 = outside_purity(&desk, "out/three");
    assert_eq!([&under_junit3["tests"], &under_junit3["purely_covered"]], [2, 1]);

    let bytes = fs::read(desk.path("out/four/src/test/java/four/SignTest.java")).unwrap();
    let holds = |part: &[u8]| bytes.windows(part.len()).any(|window| window == part);
    assert!(holds(b"\t\tfinal String price = \"5 \x80\"; // \x93constant\x94\r\n"));
    assert!(
        bytes.split(|byte| *byte == b'\n').all(|line| line.is_empty() || line.ends_with(b"\r"))
    );
    assert!(!holds(b"    "), "a file indented with tabs gets no spaces");
}

#[test]
fn sources_with_a_byte_order_mark_keep_it() {
    for (encoding, written_as, mark) in
        [("UTF-8", "UTF-8", &b"\xEF\xBB\xBF"[..]), ("UTF-16", "UTF-16LE", b"\xFF\xFE")]
    {
        let desk = Desk::with_project("examples/parcels").with("CP", classpath(JUNIT4));
        desk.ok(&format!(
            r#"find project -name '*.java' | while read -r file; do
                 {{ printf '\xEF\xBB\xBF'; cat "$file"; }} | iconv -f UTF-8 -t {written_as} > marked; mv marked "$file"
               done
               bt-instrument project --classpath "$CP" --encoding {encoding} | bt-trace | bt-signature | bt-split | bt-emit --out out | bt-verify --mutants all --mutate Van.java:13-14 > stream"#
        ));
        assert_eq!(desk.records("stream", "emitted").len(), 4, "{encoding}");
        let mutants = desk.records("stream", "mutant");
        let lines: Vec<_> = mutants.iter().map(|mutant| &mutant["line"]).collect();
        assert_eq!(lines, [13, 13, 13, 14]);
        assert!(
            fs::read(desk.path("out/src/test/java/parcels/VanTest.java"))
                .unwrap()
                .starts_with(mark)
        );
    }
}
