//! What maven-compiler-plugin would hand to javac.

use super::step::{Goal, Library, Step};
use crate::{
    described::DescribedSet,
    flags,
    scan::{self, Scan},
};
use bt_stream::Result;
use std::{collections::BTreeSet, path::Path};

/// Merges the executions that write to `output`. Others, such as those for a multi-release jar,
/// make nothing that the tests see.
pub(super) fn source_set(
    steps: &[&Step],
    output: &str,
    libraries: &[Library],
) -> Result<DescribedSet> {
    let mut set = DescribedSet { output: output.to_owned(), ..DescribedSet::default() };
    let mut executions = Vec::new();
    for step in steps {
        set.resources.extend_from_slice(&step.resources);
        let skipped = step.is("skip") || step.is("skipMain") || step.is("multiReleaseOutput");
        let elsewhere = step.text("outputDirectory").is_some_and(|it| Path::new(it) != output);
        if !skipped && !elsewhere {
            let mut sources = scan::list(&scans(step), Path::new("/"))?;
            sources.retain(|source| !source.ends_with("/module-info.java"));
            set.scans.extend(scans(step));
            executions.push((step, sources));
        }
    }
    // A class ends up as the last execution left it, and one run must accept all their sources.
    let mut later = BTreeSet::new();
    let mut lasting = Vec::new();
    for (step, sources) in executions.iter().rev() {
        if !sources.is_subset(&later) {
            lasting.push(*step);
        }
        later.extend(sources.iter().cloned());
    }
    let compiling =
        lasting.into_iter().max_by_key(|step| (step.text("proc") != Some("only"), level(step)));
    if let Some(step) = compiling.or(executions.first().map(|(step, _)| *step)) {
        set.encoding = step.text("encoding").map(str::to_owned);
        // Up to 3.8.1 the goal for tests has the main code's path as well.
        let names = ["testPath", "compilePath", "classpathElements"];
        set.classpath =
            names.iter().map(|it| step.list(it)).find(|it| !it.is_empty()).unwrap_or_default();
        set.javac = options(step);
        if step.is_since(4, 0) {
            resolve(&mut set, step, libraries);
        }
        set.classpath.retain(|entry| Path::new(entry) != output);
        set.classpath.insert(0, output.to_owned());
    }
    Ok(set)
}

/// From version 4 the plugin resolves its libraries only when it compiles, so they are taken from
/// those of the tests.
fn resolve(set: &mut DescribedSet, step: &Step, libraries: &[Library]) {
    let is_test = step.goal == Goal::TestCompile;
    let sees = |library: &&Library| {
        is_test || matches!(library.scope.as_deref(), Some("compile" | "provided" | "system"))
    };
    let (processors, others): (Vec<_>, Vec<_>) =
        libraries.iter().filter(sees).partition(|library| library.is_processor());
    let main = is_test.then(|| step.main_output.clone());
    set.classpath = main.into_iter().chain(others.iter().map(|it| it.file.clone())).collect();
    if !processors.is_empty() && step.added.is_empty() {
        // What a processor depends on has been resolved with the rest.
        let path: Vec<_> = processors.iter().chain(&others).map(|it| it.file.as_str()).collect();
        set.javac.extend(["-processorpath".to_owned(), path.join(":")]);
    }
}

fn scans(step: &Step) -> Vec<Scan> {
    let (includes, excludes) = match step.goal {
        Goal::Compile => (step.list("includes"), step.list("excludes")),
        _ => (step.list("testIncludes"), step.list("testExcludes")),
    };
    let scan = |root: String| Scan {
        root: Path::new(&step.dir).join(root).to_string_lossy().into_owned(),
        includes: includes.clone(),
        excludes: excludes.clone(),
    };
    step.list("compileSourceRoots").into_iter().map(scan).collect()
}

/// Only the test goal has the parameters that start with `test`, which override the others.
fn either<'a>(step: &'a Step, for_tests: &str, name: &str) -> Option<&'a str> {
    step.text(for_tests).or(step.text(name))
}

fn level(step: &Step) -> u32 {
    let level = either(step, "testRelease", "release").or(either(step, "testSource", "source"));
    level.and_then(|level| level.trim_start_matches("1.").parse().ok()).unwrap_or(0)
}

fn options(step: &Step) -> Vec<String> {
    let mut options = Vec::new();
    let mut pair = |name: &str, value: Option<&str>| {
        options.extend(value.into_iter().flat_map(|value| [name.to_owned(), value.to_owned()]));
    };
    let release = either(step, "testRelease", "release");
    pair("--release", release);
    if release.is_none() {
        pair("-source", either(step, "testSource", "source"));
        pair("-target", either(step, "testTarget", "target"));
    }
    let path: Vec<_> = step.added.iter().map(|library| library.file.as_str()).collect();
    for (name, value) in [
        ("-processorpath", path.join(":")),
        ("-processor", step.list("annotationProcessors").join(",")),
    ] {
        pair(name, Some(value.as_str()).filter(|value| !value.is_empty()));
    }
    if step.is("debug") {
        options
            .push(step.text("debuglevel").map_or("-g".to_owned(), |level| format!("-g:{level}")));
    }
    for (name, option) in [("parameters", "-parameters"), ("enablePreview", "--enable-preview")] {
        options.extend(step.is(name).then(|| option.to_owned()));
    }
    options.extend(step.text("proc").filter(|it| *it != "only").map(|it| format!("-proc:{it}")));
    let for_tests = step.map("testCompilerArguments").next().is_some();
    for (name, value) in
        step.map(if for_tests { "testCompilerArguments" } else { "compilerArguments" })
    {
        let name = if name.starts_with('-') { name.to_owned() } else { format!("-{name}") };
        match value.filter(|value| !value.is_empty()) {
            Some(value) if name.starts_with("-A") => options.push(format!("{name}={value}")),
            value => options.extend([name].into_iter().chain(value.map(str::to_owned))),
        }
    }
    // A forked compiler reads its arguments from a file, where spaces separate them.
    let single = either(step, "testCompilerArgument", "compilerArgument").map(str::to_owned);
    let listed = Some(step.list("testCompilerArgs")).filter(|list| !list.is_empty());
    for argument in single.into_iter().chain(listed.unwrap_or_else(|| step.list("compilerArgs"))) {
        if argument.starts_with("--add-") {
            options.extend(flags::split(&argument));
        } else {
            options.push(argument);
        }
    }
    options
}
