//! Maven: one run of `mvn test` with an extension that records the compiler's and Surefire's
//! configuration in place of running them.

mod command;
mod compiler;
mod extension;
mod step;
mod surefire;
mod test;

use crate::{
    build::Build,
    described::Described,
    process::{Finished, run},
    tool::Tool,
};
use bt_host::Progress;
use bt_stream::Result;
use command::failure;
use std::{collections::BTreeMap, fs, path::Path, time::UNIX_EPOCH};
use step::{Goal, Step};

pub(super) const TOOL: Tool = Tool {
    name: "maven",
    applies: |root, _| root.join("pom.xml").is_file(),
    describe,
    test: Some(test::run),
    scripts: extension::FILES,
    settings: &[".m2/settings.xml", ".mavenrc"],
    variables: &["MAVEN_ARGS"],
};

fn describe(build: &Build) -> Result<Vec<Described>> {
    let _progress = Progress::waiting("asking Maven");
    let report = build.work.join("maven.jsonl");
    let mut finished = record(build, &report, &[])?;
    // Some plugin may need the classes. If nothing was skipped yet, that is not the reason.
    if !finished.succeeded && fs::remove_file(&report).is_ok() {
        build.start_afresh()?;
        finished = record(build, &report, &["-Dbt.compile=true"])?;
    }
    if !finished.succeeded {
        return Err(failure(build, &finished.output));
    }
    let steps = Step::take_all(&report)?;
    let mut dirs = Vec::new();
    for step in &steps {
        if !dirs.contains(&&step.dir) {
            dirs.push(&step.dir);
        }
    }
    let of_dir = |dir: &String| steps.iter().filter(|step| step.dir == *dir).collect::<Vec<_>>();
    dirs.into_iter().map(|dir| module(&of_dir(dir), build)).collect()
}

fn module(steps: &[&Step], build: &Build) -> Result<Described> {
    let of = |goal| steps.iter().copied().filter(|step| step.goal == goal).collect::<Vec<_>>();
    let any = steps[0];
    let mut remarks = Vec::from_iter(remove_compiled(steps, build));
    Ok(Described {
        name: any.module.clone(),
        dir: any.dir.clone(),
        build_dir: any.build_dir.clone(),
        main: compiler::source_set(&of(Goal::Compile), &any.main_output)?,
        test: compiler::source_set(&of(Goal::TestCompile), &any.test_output)?,
        run: surefire::settings(&of(Goal::Test), &any.dir, &mut remarks)?,
        remarks,
    })
}

/// Removes what the compiler made, with a remark if another plugin had gone on to change it.
fn remove_compiled(steps: &[&Step], build: &Build) -> Option<String> {
    let made: BTreeMap<_, _> = steps.iter().flat_map(|step| &step.made).collect();
    let mut remark = None;
    for (file, time) in made.into_iter().filter(|(file, _)| file.starts_with(build.copy)) {
        let modified = file.metadata().and_then(|file| file.modified()).ok();
        let now = modified.and_then(|time| time.duration_since(UNIX_EPOCH).ok());
        if now.is_some_and(|now| now.as_millis().to_string() != *time) {
            remark = Some(format!(
                "{}: a plugin rewrites compiled classes, but bt runs them as javac makes them",
                steps[0].module
            ));
        }
        let _ = fs::remove_file(file);
    }
    remark
}

fn record(build: &Build, report: &Path, extra: &[&str]) -> Result<Finished> {
    let mut maven = extension::loaded(build)?;
    maven.arg("-q").arg(format!("-Dbt.report={}", report.display()));
    maven.args(extra).args(&build.options.build_arg).arg("test");
    run(maven, build.work)
}
