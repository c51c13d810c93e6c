//! bt runs the tests that the build tool would, in the way that it would.

use crate::gate::*;
use bt_tests::{Desk, classpath, gradle, maven, newest_jdk, surefire_outcomes};

const GATE_TEST: &str = "project/src/test/java/demo/GateTest.java";

/// Each test of a saved stream with its outcome, and why it failed.
fn outcomes(desk: &Desk, stream: &str) -> Vec<String> {
    let line = |test: &serde_json::Value| {
        let words = ["id", "outcome", "failure"].into_iter().filter_map(|name| test[name].as_str());
        words.collect::<Vec<_>>().join(" ")
    };
    let mut lines: Vec<_> = desk.records(stream, "test").iter().map(line).collect();
    lines.sort();
    lines
}

fn assert_plain_maven_runs_the_fragments(desk: &Desk, module: &str) {
    let outcomes = surefire_outcomes(&desk.path(module));
    let fragments = outcomes.keys().filter(|test| test.contains("both_fragment_"));
    assert_eq!(fragments.count(), 2, "{outcomes:?}");
    assert!(outcomes.values().all(|outcome| outcome == "passed"), "{outcomes:?}");
}

fn read_word_from(desk: &Desk, path: &str) {
    let read = format!("java.nio.file.Files.readString(java.nio.file.Path.of({path:?}))");
    replace(desk, GATE_TEST, r#""open""#, &read);
}

#[test]
fn a_named_module_in_a_repository_has_its_parent_its_files_and_its_commit() {
    let desk = gate();
    let parent = "<groupId>demo</groupId><artifactId>top</artifactId><version>1</version>";
    desk.write(
        "top/pom.xml",
        format!("<project><modelVersion>4.0.0</modelVersion>{parent}<packaging>pom</packaging></project>"),
    );
    replace(
        &desk,
        "project/pom.xml",
        "<properties>",
        &format!("<parent>{parent}</parent><properties>"),
    );
    add_plugin(&desk, "io.github.git-commit-id:git-commit-id-maven-plugin:9.0.1", "revision", "");
    desk.write("top/data/word", "open");
    read_word_from(&desk, "../data/word");
    desk.write("project/src/main/java/module-info.java", "module demo { exports demo; }");
    let named = r#"assertEquals("demo", Gate.class.getModule().getName()); assertEquals("shut""#;
    replace(&desk, GATE_TEST, r#"assertEquals("shut""#, named);
    desk.ok("mv project top/app; cd top; git init -q; git add .
        git -c user.name=a -c user.email=a@b.example commit -q --no-gpg-sign -m Begin; cp -R . ../before");

    let summary = desk.ok("bt refactor top/app --out out --mutants 1 --jobs 1");
    assert_split_and_confirmed(&summary);
    assert!(fact(&summary, "Mutants").starts_with("1 run: 1 killed"), "{summary}");
    desk.ok("cd out/app; mvn -B -q test; git status --short | grep '^ M .*GateTest.java'");
    assert_plain_maven_runs_the_fragments(&desk, "out/app");
    desk.ok("diff -r before top");
}

#[test]
fn a_folder_with_no_build_above_it_has_the_files_that_it_reads_and_needs_no_new_library() {
    let desk = gate();
    let strict =
        "<phase>test</phase><configuration><failOnWarning>true</failOnWarning></configuration>";
    add_plugin(
        &desk,
        "org.apache.maven.plugins:maven-dependency-plugin:3.8.1",
        "analyze-only",
        strict,
    );
    desk.write("data/word", "open");
    desk.write("unrelated/notes", "");
    read_word_from(&desk, "../data/word");
    let summary = desk.ok(&format!("{REFACTOR} --no-build-check"));
    assert_eq!(fact(&summary, "Original suite"), "1 passed");
    assert_eq!(desk.ok("ls out"), "data\npom.xml\nproject\n");
    desk.ok("cd out; mvn -B -q test");
    assert_plain_maven_runs_the_fragments(&desk, "out/project");
}

#[test]
#[ignore = "too slow for CI; `make test-slow` runs it"]
fn tests_that_are_a_module_of_their_own_see_the_modules_that_they_require() {
    let desk = gate();
    desk.write("project/src/main/java/module-info.java", "module demo { exports demo; }");
    desk.write(
        "project/src/test/java/module-info.java",
        "open module checks { requires demo; requires org.junit.jupiter.api; }",
    );
    replace(&desk, GATE_TEST, "package demo;", "package checks; import demo.Gate;");
    let named = r#"assertEquals("checks", getClass().getModule().getName()); assertEquals("shut""#;
    replace(&desk, GATE_TEST, r#"assertEquals("shut""#, named);
    desk.ok("cd project/src/test/java; mv demo checks");
    desk.ok("bt-instrument project | bt-trace > traces.jsonl");
    assert_eq!(outcomes(&desk, "traces.jsonl"), ["checks.GateTest#both passed"]);

    // No chain can live in the module, so the test becomes ordinary methods.
    let summary =
        desk.ok("bt-signature < traces.jsonl | bt-split | bt-emit --out out | bt-verify --mutants 0 --build-check | bt report");
    assert_eq!(fact(&summary, "Split"), "1 test method into 2 fragments, 1 method standalone");
    assert!(fact(&summary, "Verdict").ends_with("the project's own build agrees"), "{summary}");
}

#[test]
fn groovy_classes_stay_real_and_maven_compiles_at_the_chosen_release() {
    let desk = gate();
    replace(&desk, "project/pom.xml", "release>17<", "release>5<");
    // This version tells its goal for tests both class paths.
    replace(&desk, "project/pom.xml", "3.13.0", "3.8.1");
    add_dependency(&desk, "org.apache.groovy:groovy:4.0.24:compile");
    let goals = "addSources generateStubs compile removeStubs";
    add_plugin(&desk, "org.codehaus.gmavenplus:gmavenplus-plugin:3.0.2", goals, "");
    desk.write(
        "project/src/main/groovy/demo/Door.groovy",
        "package demo\nclass Door { static String of(int n) { Gate.of(n) } }",
    );
    replace(&desk, GATE_TEST, "Gate.of(1)", "Door.of(1)");
    desk.ok("bt-instrument project --release 17 | bt-trace > traces.jsonl");
    assert_eq!(outcomes(&desk, "traces.jsonl"), ["demo.GateTest#both passed"]);
}

#[test]
#[ignore = "too slow for CI; `make test-slow` runs it"]
fn a_runner_that_loads_all_classes_again_is_traced_and_kills_mutants() {
    let libraries = "junit:junit:4.13.2 org.powermock:powermock-module-junit4:2.0.9 \
        org.powermock:powermock-api-mockito2:2.0.9";
    let desk = gate().with("LIBRARIES", classpath(libraries));
    desk.write(
        GATE_TEST,
        r#"package demo;
        import static org.junit.Assert.assertEquals;
        @org.junit.runner.RunWith(org.powermock.modules.junit4.PowerMockRunner.class)
        @org.powermock.core.classloader.annotations.PrepareForTest(Gate.class)
        public class GateTest {
            @org.junit.Test
            public void both() {
                assertEquals("open", Gate.of(1));
                assertEquals("shut", Gate.of(0));
            }
        }"#,
    );
    let summary = desk.ok(r#"bt refactor project --classpath "$LIBRARIES" --out out --jobs 1 \
        --jvm-arg=--add-opens=java.base/java.{lang,util}=ALL-UNNAMED --mutants 2"#);
    assert_eq!(fact(&summary, "Split"), "1 test method into 2 fragments", "{summary}");
    assert_eq!(Vec::from_iter(fact(&summary, "  purely covered").split_whitespace()), ["0", "1"]);
    assert_eq!(fact(&summary, "Fall-backs"), "0");
    assert!(fact(&summary, "Mutants").starts_with("2 run: 2 killed"), "{summary}");
}

#[test]
fn junit_tests_that_surefire_hands_to_testng_are_refused_for_that_reason() {
    let desk = gate();
    replace(&desk, "project/pom.xml", "3.5.2", "2.19.1");
    add_dependency(&desk, "org.testng:testng:7.10.2:test");
    let ran = desk.exits(3, "bt-instrument --quiet project | bt-trace > /dev/null");
    assert!(ran.stderr.contains("a framework that the build does not choose"), "{}", ran.stderr);
}

#[test]
fn each_maven_gets_its_own_model() {
    let desk = gate();
    let text = desk.read("project/pom.xml");
    let (start, end) = (text.find("<build>").unwrap(), text.find("</project>").unwrap());
    desk.write("project/pom.xml", [&text[..start], &text[end..]].concat());
    // The Surefire that Maven 3.8 brings knows no JUnit Platform.
    let launchers = ["3.8.7", "3.10.2"].map(|version| {
        desk.ok(&format!("PATH='{}':$PATH bt-instrument project > stream", maven(version)));
        desk.records("stream", "project")[0]["modules"][0]["run"]["launcher"].to_string()
    });
    assert_eq!(launchers, ["null", r#""platform""#]);
}

#[test]
#[ignore = "too slow for CI; `make test-slow` runs it"]
fn maven_4_with_compiler_4_is_followed_to_its_toolchain_and_its_engines() {
    let desk = gate();
    replace(&desk, "project/pom.xml", "3.13.0", "4.0.0-beta-4");
    desk.write("project/.mvn/maven.config", "");
    let home = format!("<configuration><jdkHome>{}</jdkHome></configuration>", newest_jdk());
    let provides = "<type>jdk</type><provides><id>newest</id></provides>";
    desk.write(
        "toolchains.xml",
        format!("<toolchains><toolchain>{provides}{home}</toolchain></toolchains>"),
    );
    let wanted =
        "<configuration><toolchains><jdk><id>newest</id></jdk></toolchains></configuration>";
    add_plugin(
        &desk,
        "org.apache.maven.plugins:maven-toolchains-plugin:3.2.0",
        "toolchain",
        wanted,
    );
    add_dependency(&desk, "org.junit.vintage:junit-vintage-engine:5.11.4:test");
    add(&desk, "surefire", "<excludeJUnit5Engines>junit-vintage</excludeJUnit5Engines>");
    desk.write(
        "project/src/test/java/OldTest.java",
        "public class OldTest { @org.junit.Test public void excluded() {} }",
    );
    add_test(
        &desk,
        "JdkTest",
        "@Test void isNew() { assertTrue(Runtime.version().feature() >= 25); }",
    );

    let path = format!("PATH='{}':$PATH", maven("4.0.0-rc-6"));
    let summary =
        desk.ok(&format!(r#"{path} {REFACTOR} --build-arg=-t --build-arg="$PWD/toolchains.xml""#));
    assert_split_and_confirmed(&summary);
    assert_eq!(
        outcomes(&desk, "run.jsonl"),
        ["demo.GateTest#both passed", "demo.JdkTest#isNew passed"]
    );
}

#[test]
#[ignore = "too slow for CI; `make test-slow` runs it"]
fn gradle_8_is_followed_through_tasks_processors_filters_engines_and_toolchains() {
    let desk = Desk::with_project("tests/fixtures/gradle8_projects").with("NEWEST", newest_jdk());
    // A Maven that fails shows that the launcher comes from Gradle.
    desk.write("broken/mvn", "#!/bin/sh\nexit 1\n");
    desk.ok(&format!(
        r#"chmod +x broken/mvn
        export PATH=$PWD/broken:'{}':$PATH
        export NEWEST_VERSION=$(sed -n 's/^JAVA_VERSION="\([0-9]*\).*/\1/p' "$NEWEST/release")
        bt-instrument project --build-arg="-Porg.gradle.java.installations.paths=$NEWEST" | bt-trace > traces.jsonl"#,
        gradle("8.11.1")
    ));
    assert_eq!(
        outcomes(&desk, "traces.jsonl"),
        [
            "app:shop.AppTest#readsWhatATaskMade passed",
            "app:shop.AppTest#runsOnTheToolchain passed",
            "app:shop.AppTest#seesDoFirst passed",
            "app:shop.AppTest$Inner#runsByItself passed",
            "filtered:shop.RobotTest#any passed",
            "filtered:shop.SignTest#both passed",
        ]
    );
    assert_eq!(desk.records("traces.jsonl", "notice"), [""; 0]);
    let classpath = desk.records("traces.jsonl", "project")[0]["modules"].to_string();
    assert!(classpath.contains("files-2.1/org.junit.platform/junit-platform-launcher/1.10.3/"));
}

#[test]
#[ignore = "too slow for CI; `make test-slow` runs it"]
fn a_gradle_subproject_is_checked_by_its_own_test_task() {
    let desk = gate().with_junit();
    desk.write("settings.gradle", "include 'project', 'core'");
    desk.write("core/build.gradle", "apply plugin: 'java'");
    desk.write(
        "core/src/main/java/demo/Words.java",
        r#"package demo; public class Words { public static String open = "open"; }"#,
    );
    desk.write(
        "project/build.gradle",
        "apply plugin: 'java'
        dependencies { testImplementation project(':core'), files(System.getenv('JUNIT').split(':')) }",
    );
    replace(&desk, GATE_TEST, "jupiter.api.Assertions", "Assert");
    replace(&desk, GATE_TEST, "jupiter.api.Test;\n\n", "Test;\n\npublic ");
    replace(&desk, GATE_TEST, "void", "public void");
    replace(&desk, GATE_TEST, r#""open""#, "Words.open");
    desk.write(
        "project/src/test/java/LeftOutTest.java",
        "public class LeftOutTest { @org.junit.Test public void ends() { System.exit(1); } }",
    );
    desk.ok("rm project/pom.xml");
    assert_split_and_confirmed(&desk.ok(&format!("{REFACTOR} --exclude-tests 'Left*'")));
}
