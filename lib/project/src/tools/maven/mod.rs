//! Maven: one run of `mvn test` with an extension that records the compiler's and Surefire's
//! configuration in place of running them.

mod command;
mod compiler;
mod extension;
mod made;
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
pub(crate) use command::command;
use command::failure;
use std::{collections::BTreeSet, fs, path::Path};
use step::{Goal, Step};

pub(super) const TOOL: Tool = Tool {
    name: "maven",
    program: Some("mvn"),
    applies: |root, _| root.join("pom.xml").is_file(),
    describe,
    test: Some(test::run),
    scripts: extension::FILES,
    settings: &[".m2/settings.xml", ".m2/toolchains.xml", ".mavenrc"],
    variables: &["MAVEN_ARGS"],
};

/// The file in the work folder to which our extension writes the formatters and checkers.
pub(crate) const STYLE_REPORT: &str = "style.jsonl";

fn describe(build: &Build) -> Result<Vec<Described>> {
    let _progress = Progress::waiting("asking Maven");
    let report = build.work.join("maven.jsonl");
    let mut flags = Vec::new();
    let mut finished = record(build, &report, &flags)?;
    // bt can do without a toolchain that this machine lacks.
    if !finished.succeeded && finished.output.contains("maven-toolchains-plugin") {
        let _ = fs::remove_file(&report);
        flags.push("-Dbt.toolchains=false");
        build.start_afresh()?;
        finished = record(build, &report, &flags)?;
    }
    // Some plugin may need the classes. If nothing was skipped yet, that is not the reason.
    if !finished.succeeded && fs::remove_file(&report).is_ok() {
        flags.push("-Dbt.compile=true");
        build.start_afresh()?;
        finished = record(build, &report, &flags)?;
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
    let mut remarks = Vec::from_iter(made::remove(steps, build));
    let (run, mut setup) = surefire::settings(&of(Goal::Test), &any.dir, &mut remarks)?;
    let homes = steps
        .iter()
        .filter(|step| !step.is("multiReleaseOutput"))
        .filter_map(|step| step.toolchain());
    setup.toolchains = Vec::from_iter(BTreeSet::from_iter(homes));
    setup.test_toolchain = of(Goal::Test).iter().find_map(|step| step.toolchain());
    let context = steps.iter().find_map(|step| step.context.as_ref());
    let libraries = context.map_or(&[][..], |context| &context.libraries);
    Ok(Described {
        name: any.module.clone(),
        dir: any.dir.clone(),
        build_dir: any.build_dir.clone(),
        main: compiler::source_set(&of(Goal::Compile), &any.main_output, libraries)?,
        test: compiler::source_set(&of(Goal::TestCompile), &any.test_output, libraries)?,
        run,
        setup,
        remarks,
        was_compiled: steps.iter().any(|step| !step.made.is_empty()),
    })
}

fn record(build: &Build, report: &Path, extra: &[&str]) -> Result<Finished> {
    let mut maven = extension::loaded(build)?;
    maven.arg(format!("-Dbt.style={}", build.work.join(STYLE_REPORT).display()));
    maven.arg("-q").arg(format!("-Dbt.report={}", report.display()));
    maven.args(extra).args(&build.options.build_arg).arg("test");
    run(maven, build.work)
}
