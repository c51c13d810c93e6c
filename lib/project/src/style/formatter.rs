//! Running the build's own formatter.

use super::plugins;
use crate::{
    build::Build,
    own_build::on_copy,
    process::{Patience, excerpt, run_within},
    tools,
};
use bt_host::{Progress, inside, write_file};
use bt_stream::{IoContext, Result, records::Project};
use std::{collections::BTreeMap, fs, path::Path, process::Command, time::Duration};

/// Each plugin with the goal that rewrites sources. Those that only sort imports come last.
const MAVEN_GOALS: [(&str, &str); 6] = [
    ("spotless-maven-plugin", "apply"),
    ("spring-javaformat-maven-plugin", "apply"),
    ("formatter-maven-plugin", "format"),
    ("fmt-maven-plugin", "format"),
    ("prettier-maven-plugin", "write"),
    ("impsort-maven-plugin", "sort"),
];

/// Each plugin's id with the task that rewrites sources.
const GRADLE_TASKS: [(&str, &str); 2] =
    [("com.diffplug.spotless", "spotlessApply"), ("io.spring.javaformat", "format")];

const PATIENCE: Patience =
    Patience { silence: Duration::from_secs(600), total: Duration::from_secs(1800) };

/// What the build's formatters made of some files.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Formatting {
    /// The new contents of those that they changed.
    pub files: BTreeMap<String, Vec<u8>>,
    /// The goal or task of each formatter that failed, with its message.
    pub failures: Vec<(String, String)>,
}

/// One run of a formatter.
struct FormatterRun {
    goal: String,
    /// The files of the modules that have this formatter.
    files: Vec<String>,
}

/// Puts the files into a copy of the project, and runs its formatters there. Whatever else those
/// change is thrown away.
pub fn format(project: &Project, files: &BTreeMap<&str, &[u8]>) -> Result<Formatting> {
    let steps = steps(project, &Vec::from_iter(files.keys().copied()));
    if steps.is_empty() {
        return Ok(Formatting::default());
    }
    let _progress = Progress::waiting("running the build's formatter");
    on_copy(project, &project.root, |_, build| {
        let mut formatting = Formatting::default();
        for FormatterRun { goal, files: own } in steps {
            for path in &own {
                let content =
                    formatting.files.get(path).map_or(files[path.as_str()], Vec::as_slice);
                write_file(&inside(build.copy, path)?, content)?;
            }
            let command = command(project, build, &goal, &own)?;
            let finished = run_within(command, build.work, Some((PATIENCE, build.work)))?;
            let log = build.as_users(&finished.output);
            if !finished.succeeded || log.contains("Build failures were ignored.") {
                let start = log.find("[ERROR]").or_else(|| log.find("FAILURE:")).unwrap_or(0);
                formatting.failures.push((goal, excerpt(log[start..].lines().take(5))));
            }
            // A failure in one module leaves the work done in the others.
            for path in own {
                let place = inside(build.copy, &path)?;
                let content = fs::read(&place).doing("read", &place)?;
                if content != files[path.as_str()] && !finished.was_stopped {
                    formatting.files.insert(path, content);
                }
            }
        }
        Ok(formatting)
    })
}

fn steps(project: &Project, files: &[&str]) -> Vec<FormatterRun> {
    let scripts = plugins::gradle_scripts(project);
    let tasks = GRADLE_TASKS.iter().filter(|(id, _)| scripts.contains(id));
    let all = || files.iter().map(ToString::to_string).collect();
    let mut steps: Vec<FormatterRun> =
        tasks.map(|(_, task)| FormatterRun { goal: (*task).into(), files: all() }).collect();
    let (plugins, copy) = (plugins::of_maven(project), project.copy());
    for (artifact, goal) in MAVEN_GOALS {
        for plugin in plugins.iter().filter(|plugin| plugin.artifact == artifact) {
            let is_here = |dir: &str| plugin.dir.strip_prefix(&copy) == Ok(Path::new(dir));
            let modules = project.modules.iter().filter(|module| is_here(&module.dir));
            let roots = Vec::from_iter(modules.flat_map(|module| &module.test.roots));
            let own = files
                .iter()
                .filter(|file| roots.iter().any(|root| Path::new(file).starts_with(root)));
            let version = plugin.version.as_ref().map(|it| format!("{it}:")).unwrap_or_default();
            // Under an execution's id, the goal gets that execution's configuration.
            let mut ids: Vec<String> =
                plugin.executions.iter().map(|id| format!("@{id}")).collect();
            ids.extend(ids.is_empty().then(String::new));
            for id in ids {
                let goal = format!("{}:{artifact}:{version}{goal}{id}", plugin.group);
                if steps.iter().all(|step| step.goal != goal) {
                    steps.push(FormatterRun { goal: goal.clone(), files: Vec::new() });
                }
                let same = steps.iter_mut().filter(|step| step.goal == goal);
                same.for_each(|step| step.files.extend(own.clone().map(ToString::to_string)));
            }
        }
    }
    steps.retain(|step| !step.files.is_empty());
    steps
}

fn command(project: &Project, build: &Build, goal: &str, files: &[String]) -> Result<Command> {
    let mut command = if project.build == "gradle" {
        let mut gradle = tools::gradle::in_copy(build)?;
        gradle.arg("--continue");
        gradle
    } else {
        let mut maven = tools::maven::command(build)?;
        maven.arg("--fail-never");
        if goal.contains(":spotless-maven-plugin:") {
            // Spotless may also format other languages, with tools that are not installed.
            let names = files
                .iter()
                .map(|file| format!("\\Q{}\\E", file.rsplit('/').next().unwrap_or(file)));
            let pattern = format!(".*/({})", Vec::from_iter(names).join("|"));
            maven.arg(format!(
                "-DspotlessFiles={}",
                if pattern.len() < 30_000 { &pattern } else { ".*\\.java" }
            ));
        }
        maven
    };
    command.args(&build.options.build_arg).arg(goal);
    Ok(command)
}
