//! What bt-trace says when there is nothing to trace.

use bt_tests::{Desk, JUNIT4, classpath};

fn refusal(test: &str, trace: &str) -> String {
    let desk = Desk::default().with("CP", classpath(JUNIT4));
    desk.write("project/src/main/java/Main.java", "class Main { }");
    desk.write("project/src/test/java/OnlyTest.java", test);
    desk.ok("bt-instrument project --classpath \"$CP\" > probed.jsonl");
    desk.exits(3, &format!("{trace} < probed.jsonl")).stderr
}

#[test]
fn a_project_that_does_not_compile_gets_javacs_error_with_its_own_path() {
    let test = "public class OnlyTest {\n  @org.junit.Test public void t() { missing(); }\n}";
    let message = refusal(test, "bt-trace");
    assert!(message.contains("\nsrc/test/java/OnlyTest.java:2: cannot find symbol"), "{message}");
}

#[test]
fn a_project_without_tests_gets_one_message() {
    let message = refusal("public class OnlyTest { }", "bt-trace");
    assert!(message.contains("has no JUnit or TestNG tests to run"), "{message}");
    assert_eq!(message.lines().count(), 1);
}

#[test]
fn a_java_home_that_is_no_jdk_is_named() {
    let message = refusal("public class OnlyTest { }", "JAVA_HOME=$PWD bt-trace");
    assert!(message.contains("is not a JDK"), "{message}");
}
