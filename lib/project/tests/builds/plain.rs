use crate::*;

#[test]
fn flags_name_the_roots_and_the_launcher_is_found() {
    let test = |name: &str| {
        format!(
            "class {name} {{ @org.junit.jupiter.api.Test void reads() {{ \
             assert Cart.class.getResource(\"/prices.txt\") != null; }} }}"
        )
    };
    let folder = Folder::with(&[
        ("code/Cart.java", "class Cart {}"),
        ("code/checks/CartCheck.java", &test("CartCheck")),
        ("code/checks/SlowCheck.java", &test("SlowCheck")),
        ("data/prices.txt", "1"),
    ]);
    let jars =
        fetch(&["org.junit.jupiter:junit-jupiter-engine:5.13.4"], &folder.path().join("lib"));
    let project = folder.model(&[
        &format!("--classpath={}/*", jars.display()),
        "--main-source=code",
        "--test-source=code/checks",
        "--test-resources=data",
        "--include-tests=*Check",
        "--exclude-tests=Slow*",
        "--release=11",
        "--encoding=windows-1252",
    ]);

    let module = &project.modules[0];
    assert_eq!(
        module.main.sources.iter().map(|it| &*it.path).collect::<Vec<_>>(),
        ["code/Cart.java"]
    );
    assert!(module.test.javac.join(" ").ends_with("--release 11"));
    assert_eq!(module.test.encoding, "windows-1252");
    assert!(module.run.classpath.last().unwrap().ends_with("/junit-platform-launcher-1.13.4.jar"));
    assert_eq!(outcomes(&project), ["CartCheck Passed"]);
}

#[test]
fn bad_usage_is_refused_with_the_way_out() {
    let folder = Folder::with(&[
        ("tests/ATest.java", ""),
        ("api/org/junit/jupiter/api/Test.class", ""),
        ("engine/org/junit/platform/engine/TestEngine.class", ""),
    ]);
    let refused = |flags: &[&str], words: &[&str]| {
        assert_refused(model(folder.path(), &options(flags)), Exit::Input, words);
    };
    let only = |dir: &str| format!("--classpath={}", folder.path().join(dir).display());
    refused(&[], &["no pom.xml", "--classpath"]);
    refused(&[&only("absent.jar")], &["absent.jar does not exist"]);
    refused(&["--classpath="], &["--test-source"]);
    refused(&["--classpath=", "--test-source=.."], &["not a folder inside"]);
    refused(&["--classpath=", "--test-source=tests"], &["no JUnit"]);
    refused(&[&only("api"), "--test-source=tests"], &["add junit-jupiter-engine"]);
    refused(&[&only("engine"), "--test-source=tests"], &["junit-platform-launcher"]);
    let absent = model(&folder.path().join("absent"), &Options::default());
    assert_refused(absent, Exit::Input, &["absent is not a folder"]);
}

#[test]
#[allow(deprecated)]
fn options_can_be_passed_on_as_arguments() {
    let plain = "--classpath=a:b/* --main-source=m --main-source=n --test-source=t --release=8 \
                 --main-resources=r --test-resources=s --encoding=UTF-8 --jvm-arg=-Xmx1g \
                 --include-tests=A* --exclude-tests=B*";
    for flags in [plain, "--build-arg -pl --build-arg core", ""] {
        let given = options(&flags.split_whitespace().collect::<Vec<_>>());
        let passed = Flags::parse_from(["bt".into()].into_iter().chain(given.to_args()));
        assert_eq!(passed.options, given);
    }
}
