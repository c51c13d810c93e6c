//! Gradle: one run with an init script that describes each Java project.

use crate::{
    build::Build,
    described::Described,
    junit,
    process::{excerpt, on_path, run, wrapper},
    test_run::{TestRequest, TestRun},
    tool::Tool,
    tree::GRADLE_FILES,
};
use bt_host::{Progress, remove_tree, write_file};
use bt_stream::{Error, IoContext, Result, records::Launcher};
use serde::Deserialize;
use std::{fs, path::PathBuf, process::Command};

const SCRIPT: (&str, &str) = ("Describe.gradle", include_str!("../../gradle/Describe.gradle"));
const WATCHER: (&str, &str) = ("Watch.gradle", include_str!("../../gradle/Watch.gradle"));

pub(super) const TOOL: Tool = Tool {
    name: "gradle",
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
    if !finished.succeeded {
        let output = build.as_users(&finished.output);
        return Err(Error::project(format!(
            "Gradle cannot build {}:\n{}make `gradle testClasses` work there, and pass any arguments it needs with --build-arg",
            build.tree.root.display(),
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
    gradle.arg("--continue");
    let (mut run, log) = TestRun::watch(gradle, build, request)?;
    // Compilers and checkers list their findings only in the log.
    let findings = log.lines().take_while(|line| !line.starts_with("FAILURE: "));
    run.failed_steps.iter_mut().for_each(|failed| failed.add_findings(findings.clone()));
    Ok(run)
}

/// Gradle in the copy, with one of our init scripts.
fn with_script(build: &Build, (name, text): (&str, &str)) -> Result<Command> {
    let script = build.work.join(name);
    write_file(&script, text.as_bytes())?;
    // Without one, Gradle would look for settings in the folders above the copy.
    if !GRADLE_FILES.iter().any(|it| it.starts_with("settings") && build.copy.join(it).exists()) {
        let name = build.tree.root.file_name().unwrap_or_default().to_string_lossy();
        let name = name.replace(|c: char| !(c.is_alphanumeric() || c == '-'), "_");
        let settings = format!("rootProject.name = '{name}'\n");
        write_file(&build.copy.join("settings.gradle"), settings.as_bytes())?;
    }
    let mut gradle = command(build)?;
    gradle.current_dir(build.copy).args(["--no-daemon", "--quiet", "--init-script"]).arg(script);
    gradle.args(FEATURES_OFF.map(|feature| format!("-Dorg.gradle.{feature}=false")));
    Ok(gradle)
}

/// The wrapper comes first, since a Gradle build seldom works with another version than its own.
fn command(build: &Build) -> Result<Command> {
    let is_whole = build.copy.join("gradle/wrapper/gradle-wrapper.jar").is_file();
    let own = is_whole.then(|| wrapper(&build.copy.join("gradlew"))).flatten();
    own.or_else(|| on_path("gradle").map(Command::new)).ok_or_else(|| {
        Error::project(
            "the project has no gradlew, and there is no gradle on the PATH; install Gradle, or give the libraries with --classpath",
        )
    })
}

fn module(reported: Reported, build: &Build) -> Result<Described> {
    let Reported { mut module, framework, filter_includes, filter_excludes, made } = reported;
    made.iter().filter(|dir| dir.starts_with(build.copy)).for_each(|dir| remove_tree(dir));
    let run = &mut module.run;
    if framework.contains("JUnitPlatform") {
        run.launcher = junit::launcher(&run.classpath).filter(|it| *it == Launcher::Platform);
    } else if framework.contains("JUnit") {
        run.launcher = junit::vintage_launcher(&run.classpath);
    } else {
        module.remarks.push(format!("{}: the build runs no JUnit tests here", module.name));
    }
    if let Some(launcher) = run.launcher {
        junit::complete(launcher, &mut run.classpath, build)?;
    }
    if !filter_includes.is_empty() {
        run.includes = filter_includes.iter().map(|filter| pattern(filter)).collect();
    }
    if run.includes.is_empty() {
        run.includes.push("**/*.class".to_owned());
    }
    run.excludes.extend(filter_excludes.iter().map(|filter| pattern(filter)));
    run.excludes.push(junit::NESTED_CLASSES.to_owned());
    Ok(module)
}

/// A test filter as one of Surefire's patterns. By convention, a last part in lower case names methods.
fn pattern(filter: &str) -> String {
    let regex = |text: &str| text.replace('.', "/").replace('$', "\\$").replace('*', ".*");
    let names_methods = |(_, last): &(&str, &str)| last.starts_with(char::is_lowercase);
    let split = filter.rsplit_once('.').filter(names_methods);
    let (class, methods) = split.unwrap_or((filter.strip_suffix(".*").unwrap_or(filter), ""));
    let package = if class.starts_with(char::is_uppercase) { "(.*/)?" } else { "" };
    let below = if split.is_none() && filter.ends_with(".*") { "(/.*)?" } else { "" };
    let methods = if methods.is_empty() { String::new() } else { format!("#{}", regex(methods)) };
    format!("%regex[{package}{}{below}\\.class{methods}]", regex(class))
}

/// Gradle reports projects as their tasks come up, which may be before those they depend on.
fn in_build_order(mut waiting: Vec<Described>) -> Vec<Described> {
    let mut ordered = Vec::new();
    while !waiting.is_empty() {
        let first_free = |classpath: fn(&Described) -> &Vec<String>| {
            waiting.iter().position(|module| {
                let mut others = waiting.iter().filter(|other| other.dir != module.dir);
                !others.any(|other| {
                    [&other.main, &other.test]
                        .iter()
                        .any(|it| classpath(module).contains(&it.output))
                })
            })
        };
        let next = first_free(|it| &it.test.classpath).or(first_free(|it| &it.main.classpath));
        ordered.push(waiting.remove(next.unwrap_or(0)));
    }
    ordered
}

#[cfg(test)]
mod tests {
    use super::pattern;

    #[test]
    fn a_filter_may_name_a_class_a_package_or_methods() {
        assert_eq!(pattern("CartTest"), r"%regex[(.*/)?CartTest\.class]");
        assert_eq!(pattern("shop.tax.*"), r"%regex[shop/tax(/.*)?\.class]");
        assert_eq!(pattern("*Test.adds*"), r"%regex[.*Test\.class#adds.*]");
    }
}
