//! Gradle: one run with an init script that describes each Java project.

mod filter;

use crate::{
    build::Build,
    described::{Described, DescribedSet, set_framework},
    flags, junit,
    process::{excerpt, run, wrapper},
    test_run::{TestRequest, TestRun},
    tool::Tool,
    tree::GRADLE_FILES,
};
use bt_frameworks::{FRAMEWORKS, JUPITER};
use bt_host::{Progress, remove_tree, write_file};
use bt_jvm::TestPatterns;
use bt_stream::{Error, IoContext, Result};
use serde::Deserialize;
use std::{fs, path::PathBuf, process::Command};

const SCRIPT: (&str, &str) = ("Describe.gradle", include_str!("../../../gradle/Describe.gradle"));
const WATCHER: (&str, &str) = ("Watch.gradle", include_str!("../../../gradle/Watch.gradle"));

pub(super) const TOOL: Tool = Tool {
    name: "gradle",
    program: Some("gradle"),
    applies: |root, _| GRADLE_FILES.iter().any(|file| root.join(file).is_file()),
    describe,
    test: Some(test),
    scripts: &[SCRIPT],
    settings: &[".gradle/gradle.properties", ".gradle/init.gradle"],
    variables: &["GRADLE_USER_HOME"],
};

/// Switched off as properties, which a version that lacks the feature ignores.
const FEATURES_OFF: [&str; 7] = [
    "parallel",
    "caching",
    "configureondemand",
    "configuration-cache",
    "isolated-projects",
    "unsafe.configuration-cache",
    "unsafe.isolated-projects",
];

/// What the init script writes for each project.
#[derive(Deserialize)]
struct Reported {
    #[serde(flatten)]
    module: Described,
    /// The class of the test task's options, or nothing if the task is disabled.
    framework: String,
    filter_includes: Vec<String>,
    filter_excludes: Vec<String>,
    /// The folders that the compiler wrote.
    made: Vec<PathBuf>,
}

fn describe(build: &Build) -> Result<Vec<Described>> {
    let _progress = Progress::waiting("asking Gradle");
    let report = build.work.join("gradle.jsonl");
    let mut gradle = with_script(build, SCRIPT)?;
    gradle.arg(format!("-Dbt.report={}", report.display()));
    gradle.args(&build.options.build_arg).arg("btDescribe");
    let finished = run(gradle, build.work)?;
    if !finished.succeeded && finished.output.contains("at org.gradle.wrapper.") {
        let cause = finished.output.lines().filter(|line| !line.trim_start().starts_with("at "));
        return Err(Error::project(format!(
            "the gradlew of {} cannot get its Gradle:\n{}make `./gradlew --version` work there; gradle/wrapper/gradle-wrapper.properties names the distribution",
            build.tree.start().display(),
            excerpt(cause)
        )));
    } else if !finished.succeeded {
        let output = build.as_users(&finished.output);
        return Err(Error::project(format!(
            "Gradle cannot build {}:\n{}make `gradle testClasses` work there, and pass any arguments it needs with --build-arg",
            build.tree.start().display(),
            excerpt(output.lines().take_while(|line| !line.starts_with("* Try:")))
        )));
    }
    let text = fs::read_to_string(&report).doing("read", &report)?;
    fs::remove_file(&report).doing("remove", &report)?;
    let modules = text.lines().map(|line| {
        let reported = serde_json::from_str(line).map_err(|error| {
            Error::project(format!(
                "cannot read what Gradle reported: {error}; give the libraries with --classpath"
            ))
        })?;
        module(reported, build)
    });
    Ok(in_build_order(modules.collect::<Result<_>>()?))
}

fn test(build: &Build, request: &TestRequest) -> Result<TestRun> {
    let mut gradle = with_script(build, WATCHER)?;
    let chosen = TestPatterns::new(&build.options.include_tests, &build.options.exclude_tests);
    let [includes, excludes] = chosen.class_files().map(|patterns| patterns.join("\n"));
    gradle.env("BT_INCLUDE_FILES", includes).env("BT_EXCLUDE_FILES", excludes).arg("--continue");
    let (mut run, log) = TestRun::watch(gradle, "check", build, request)?;
    // Compilers and checkers list their findings only in the log.
    let findings = log.lines().take_while(|line| !line.starts_with("FAILURE: "));
    run.failed_steps.iter_mut().for_each(|failed| failed.add_findings(findings.clone()));
    Ok(run)
}

/// Gradle in the copy, with one of our init scripts.
fn with_script(build: &Build, (name, text): (&str, &str)) -> Result<Command> {
    let script = build.work.join(name);
    write_file(&script, text.as_bytes())?;
    let mut gradle = in_copy(build)?;
    gradle.arg("--init-script").arg(script);
    Ok(gradle)
}

/// Gradle in the copy.
pub(crate) fn in_copy(build: &Build) -> Result<Command> {
    // Without one, Gradle would look for settings in the folders above the copy.
    if !GRADLE_FILES.iter().any(|it| it.starts_with("settings") && build.nearest(it).is_some()) {
        let folder = build.tree.start();
        let name = folder.file_name().unwrap_or_default().to_string_lossy();
        let name = name.replace(|c: char| !(c.is_alphanumeric() || c == '-'), "_");
        let settings = format!("rootProject.name = '{name}'\n");
        write_file(&build.dir().join("settings.gradle"), settings.as_bytes())?;
    }
    let mut gradle = command(build)?;
    gradle.current_dir(build.dir()).args(["--no-daemon", "--quiet"]);
    gradle.args(FEATURES_OFF.map(|feature| format!("-Dorg.gradle.{feature}=false")));
    // A build may count deprecations as errors, and our scripts must suit old versions too.
    gradle.arg("-Dorg.gradle.warning.mode=none");
    Ok(gradle)
}

/// The wrapper comes first, since a Gradle build seldom works with another version than its own.
fn command(build: &Build) -> Result<Command> {
    let is_whole =
        |script: &PathBuf| script.with_file_name("gradle/wrapper/gradle-wrapper.jar").is_file();
    let own = build.nearest("gradlew").filter(is_whole).and_then(|script| wrapper(&script));
    own.or_else(|| bt_host::on_path("gradle").map(Command::new)).ok_or_else(|| {
        Error::project(
            "the project has no gradlew, and there is no gradle on the PATH; install Gradle, or give the libraries with --classpath",
        )
    })
}

fn module(reported: Reported, build: &Build) -> Result<Described> {
    let Reported { mut module, framework, filter_includes, filter_excludes, made } = reported;
    module.was_compiled = !made.is_empty();
    made.iter().filter(|dir| dir.starts_with(build.copy)).for_each(|dir| remove_tree(dir));
    let Described { run, setup, .. } = &mut module;
    match FRAMEWORKS.iter().find(|it| framework.contains(it.gradle_options)) {
        None => setup.idle = Some("the build skips its tests".to_owned()),
        Some(first) => {
            let alike =
                bt_frameworks::supported().filter(|it| it.gradle_options == first.gradle_options);
            set_framework(junit::find(alike, &mut run.classpath, build)?, run, setup);
            let second =
                junit::testng_as_engine(&run.classpath).filter(|_| first.name == JUPITER.name);
            setup.second_framework = second.map(|it| it.name.to_owned());
        }
    }
    filter::apply(run, &filter_includes, &filter_excludes);
    Ok(module)
}

/// Gradle reports projects as their tasks come up, which may be before those they depend on.
fn in_build_order(mut waiting: Vec<Described>) -> Vec<Described> {
    let mut ordered = Vec::new();
    while !waiting.is_empty() {
        let first_free = |set: fn(&Described) -> &DescribedSet| {
            waiting.iter().position(|module| {
                let sets = [&module.main, set(module)].into_iter();
                let processors =
                    sets.filter_map(|set| flags::value(&set.javac, &["-processorpath"]));
                let libraries = set(module).classpath.iter().map(String::as_str);
                let needed: Vec<_> =
                    libraries.chain(processors.flat_map(|it| it.split(':'))).collect();
                let others = waiting.iter().filter(|other| other.dir != module.dir);
                !others.flat_map(|it| [&it.main, &it.test]).any(|it| needed.contains(&&*it.output))
            })
        };
        let next = first_free(|it| &it.test).or(first_free(|it| &it.main));
        ordered.push(waiting.remove(next.unwrap_or(0)));
    }
    ordered
}
