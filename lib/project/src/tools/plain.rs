//! No build tool: the flags name the libraries and the roots.

use crate::{
    build::Build,
    described::{Described, DescribedSet, set_framework},
    junit,
    scan::Scan,
    tool::Tool,
    tree::is_java,
};
use bt_frameworks::TESTNG;
use bt_host::copy_tree;
use bt_stream::{Error, Result, records::TestSettings};
use std::path::{Path, PathBuf};

pub(super) const TOOL: Tool = Tool {
    name: "plain",
    program: None,
    applies: |_, options| options.classpath.is_some(),
    describe,
    test: None,
    scripts: &[],
    settings: &[],
    variables: &[],
};

const MAIN_OUTPUT: &str = "target/classes";
const TEST_OUTPUT: &str = "target/test-classes";

fn describe(build: &Build) -> Result<Vec<Described>> {
    let options = build.options;
    let libraries = options.classpath.iter().flat_map(|path| path.split_terminator(':'));
    let libraries: Vec<_> = libraries.map(str::to_owned).collect();
    let mut main = set(build, "main", &options.main_source, &options.main_resources, MAIN_OUTPUT)?;
    let mut test = set(build, "test", &options.test_source, &options.test_resources, TEST_OUTPUT)?;
    let exists =
        |set: &DescribedSet| set.scans.iter().any(|scan| build.copy.join(&scan.root).is_dir());
    // Main code alone can still be probed.
    let has_tests = exists(&test);
    if !has_tests && !exists(&main) {
        return Err(Error::input(format!(
            "{} has no src/main/java or src/test/java; name its roots with --main-source and --test-source",
            build.tree.root.display()
        )));
    }
    exclude_nested(&mut main.scans, &test.scans);
    exclude_nested(&mut test.scans, &main.scans);
    main.classpath = libraries.clone();
    test.classpath = [vec![MAIN_OUTPUT.to_owned()], libraries].concat();
    let mut classpath = [vec![TEST_OUTPUT.to_owned()], test.classpath.clone()].concat();
    let others = bt_frameworks::supported().filter(|it| it.name != TESTNG.name);
    let other = junit::find(others, &mut classpath, build)?;
    let testng = junit::find([&TESTNG].into_iter(), &mut classpath, build)?;
    let framework = other.or(testng);
    if framework.is_none() && has_tests {
        return Err(Error::input(
            "there is no JUnit, nor TestNG 6.14 or newer, on --classpath; add its jars and those it depends on",
        ));
    }
    let run = TestSettings {
        classpath,
        jvm: vec!["-ea".to_owned()],
        includes: junit::DEFAULT_INCLUDES.map(str::to_owned).into(),
        excludes: vec![junit::NESTED_CLASSES.to_owned()],
        ..TestSettings::default()
    };
    let (name, dir, build_dir) = ("project".to_owned(), ".".to_owned(), "target".to_owned());
    let mut module = Described { name, dir, build_dir, main, test, run, ..Described::default() };
    set_framework(framework, &mut module.run, &mut module.setup);
    module.setup.second_framework = other.and(testng).map(|it| it.name.to_owned());
    Ok(vec![module])
}

fn set(
    build: &Build,
    name: &str,
    sources: &[PathBuf],
    resources: &[PathBuf],
    output: &str,
) -> Result<DescribedSet> {
    let or_usual = |named: &[PathBuf], kind: &str| match named {
        [] => vec![format!("src/{name}/{kind}")],
        _ => named.iter().map(|dir| dir.to_string_lossy().into_owned()).collect(),
    };
    let resources = or_usual(resources, "resources");
    for dir in resources.iter().filter(|dir| build.copy.join(dir).is_dir()) {
        let is_resource = |path: &Path| {
            !is_java(&path.to_string_lossy()) && Path::new(dir).join(path) != Path::new("target")
        };
        copy_tree(&build.copy.join(dir), &build.copy.join(output), &is_resource)?;
    }
    let scans = or_usual(sources, "java").into_iter().map(|root| Scan { root, ..Scan::default() });
    // From JDK 23 on, processors on the class path run only when asked for.
    let is_recent =
        build.jdk.version().split('.').next().and_then(|it| it.parse().ok()) >= Some(23);
    let javac = ["-g"].into_iter().chain(is_recent.then_some("-proc:full"));
    Ok(DescribedSet {
        scans: scans.collect(),
        resources,
        output: output.to_owned(),
        javac: javac.map(str::to_owned).collect(),
        ..DescribedSet::default()
    })
}

/// With roots such as `src` and `src/test`, a file belongs to the nearer one.
fn exclude_nested(scans: &mut [Scan], others: &[Scan]) {
    for scan in scans {
        let nested = others.iter().flat_map(|it| Path::new(&it.root).strip_prefix(&scan.root));
        let nested = nested.filter(|dir| *dir != Path::new(""));
        scan.excludes = nested.map(|dir| format!("{}/", dir.display())).collect();
    }
}
