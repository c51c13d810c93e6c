//! How maven-surefire-plugin would run the tests.

use super::step::{Library, Step, TestContext, numbers};
use crate::{described::set_framework, flags, junit};
use bt_frameworks::{FRAMEWORKS, JUPITER, Surefire, TESTNG, TestFramework};
use bt_jvm::ModuleSetup;
use bt_stream::{IoContext, Result, records::TestSettings};
use globset::Glob;
use std::{collections::BTreeMap, fs};

/// The properties with which bt itself starts Maven.
const OURS: [&str; 7] = [
    "bt.report",
    "bt.compile",
    "bt.release",
    "bt.style",
    "bt.toolchains",
    "maven.ext.class.path",
    "maven.build.cache.enabled",
];

/// The settings of the first execution that runs tests.
pub(super) fn settings(
    steps: &[&Step],
    dir: &str,
    remarks: &mut Vec<String>,
) -> Result<(TestSettings, ModuleSetup)> {
    let mut setup = ModuleSetup::default();
    let skips = |step: &Step| ["skip", "skipTests", "skipExec"].iter().any(|name| step.is(name));
    let mut running = steps.iter().filter(|step| !skips(step));
    let Some((step, Some(context))) = running.next().map(|step| (step, &step.context)) else {
        setup.idle = steps.first().map(|_| "the build skips its tests".to_owned());
        return Ok((
            TestSettings { working_dir: dir.to_owned(), ..TestSettings::default() },
            setup,
        ));
    };
    remarks.extend(running.map(|other| {
        format!(
            "{}: only Surefire's execution {} is followed, not {}",
            step.module, step.execution, other.execution
        )
    }));
    let libraries = context.libraries.iter().chain(&context.platform);
    let libraries = libraries.map(|it| (it.id.as_str(), numbers(&it.version))).collect();
    let surefire = Surefire::new(numbers(&step.version), &context.providers, libraries);
    let framework = framework(&surefire)
        .inspect_err(|reason| setup.idle = Some(reason.to_string()))
        .unwrap_or_default();
    setup.module_path =
        forks(step) && step.is_since(2, 21) && step.text("useModulePath") != Some("false");
    let engines = |name| step.list(name).iter().flat_map(|it| commas(Some(it))).collect();
    setup.engines = engines("includeJUnit5Engines");
    setup.excluded_engines = engines("excludeJUnit5Engines");
    let (includes, excludes) = selection(step)?;
    let values = |name| step.map(name).map(|(key, it)| (key.to_owned(), forked(it.unwrap_or(""))));
    let configuration = step.map("properties").find(|(name, _)| *name == "configurationParameters");
    let mode = step.text("forkMode").unwrap_or_default();
    let mut run = TestSettings {
        launcher: None,
        classpath: classpath(step, context, framework),
        working_dir: forked(step.text("workingDirectory").unwrap_or(dir)),
        jvm: jvm(step, context),
        properties: properties(step, context),
        environment: values("environmentVariables").collect(),
        includes,
        excludes,
        groups: commas(step.text("groups")),
        excluded_groups: commas(step.text("excludedGroups")),
        parameters: read_properties(configuration.and_then(|(_, text)| text).unwrap_or_default()),
        fork_per_class: step.text("forkCount") != Some("0")
            && (step.has("reuseForks") && !step.is("reuseForks")
                || ["always", "pertest"].contains(&mode)),
    };
    set_framework(framework, &mut run, &mut setup);
    if let Some(chosen) = framework {
        let is_second = chosen.name != TESTNG.name && surefire.also_runs_testng();
        setup.second_framework = is_second.then(|| TESTNG.name.to_owned());
        if is_second || chosen.name == TESTNG.name {
            add_testng_options(step, surefire.reads_suite_files(chosen), &mut run);
        }
    }
    Ok((run, setup))
}

/// Gives TestNG's options the names that its driver reads.
fn add_testng_options(step: &Step, reads_suite_files: bool, run: &mut TestSettings) {
    let names = [
        ("listener", "listeners"),
        ("configfailurepolicy", "configFailurePolicy"),
        ("group-by-instances", "groupByInstances"),
        ("testnames", "testnames"),
    ];
    for (key, value) in step.map("properties") {
        if let (Some((_, name)), Some(value)) = (names.iter().find(|it| it.0 == key), value) {
            run.parameters.insert(format!("testng.{name}"), value.to_owned());
        }
    }
    let files = step.list("suiteXmlFiles");
    if reads_suite_files && !files.is_empty() && step.text("test").is_none() {
        run.parameters.insert("testng.suiteXmlFiles".to_owned(), files.join("\n"));
        // The files take the place of the patterns, unless JUnit still needs those.
        if run.launcher.is_none() {
            (run.includes, run.excludes) = (vec!["**/*.class".to_owned()], Vec::new());
        }
    }
}

fn forks(step: &Step) -> bool {
    step.text("forkCount") != Some("0") && step.text("forkMode") != Some("never")
}

/// The error says why tests that may exist are not run.
fn framework(surefire: &Surefire) -> Result<Option<&'static TestFramework>, String> {
    let has_platform = surefire.library("org.junit.platform:junit-platform-engine").is_some();
    match FRAMEWORKS.iter().copied().find(|it| (it.is_chosen_by)(surefire)) {
        Some(chosen) if chosen.name == TESTNG.name && surefire.has_outdated_testng() => Err(
            "Surefire runs its tests under a TestNG older than 6.14; name a newer one in the pom".to_owned(),
        ),
        None if has_platform && !surefire.is_tied_to_junit() => Err(
            "Surefire runs JUnit Platform tests only from version 2.22; name a newer one in the pom".to_owned(),
        ),
        chosen => Ok(chosen),
    }
}

fn classpath(step: &Step, context: &TestContext, framework: Option<&TestFramework>) -> Vec<String> {
    let excluded_scopes: &[&str] = match step.text("classpathDependencyScopeExclude") {
        Some("compile") => &["compile", "provided", "system"],
        Some("runtime") => &["compile", "runtime"],
        Some("compile+runtime") => &["compile", "provided", "system", "runtime"],
        Some("runtime+system") => &["compile", "system", "runtime"],
        Some("test") => &["compile", "provided", "system", "runtime", "test"],
        Some("provided") => &["provided"],
        Some("system") => &["system"],
        _ => &[],
    };
    let excludes = step.list("classpathDependencyExcludes");
    let stays = |library: &&Library| {
        !library.scope.as_deref().is_some_and(|scope| excluded_scopes.contains(&scope))
            && !library.is_processor()
            && !excludes.iter().any(|pattern| matches(pattern, library))
    };
    let platform =
        context.platform.iter().filter(|_| framework.is_some_and(|it| it.name == JUPITER.name));
    let file = |library: &Library| library.file.clone();
    let additional = step.list("additionalClasspathElements");
    let additional = additional.iter().flat_map(|entry| commas(Some(entry)));
    [
        step.text("testClassesDirectory").unwrap_or(&step.test_output).to_owned(),
        step.text("classesDirectory").unwrap_or(&step.main_output).to_owned(),
    ]
    .into_iter()
    .chain(context.libraries.iter().filter(stays).map(file))
    .chain(additional)
    .chain(step.added.iter().chain(platform).map(file))
    .collect()
}

/// The pattern's parts, which may hold `*`, are compared with the first parts of the coordinates.
fn matches(pattern: &str, library: &Library) -> bool {
    let mut parts = library.id.split(':').chain([library.version.as_str()]);
    pattern.split(':').all(|wanted| {
        parts.next().is_some_and(|part| {
            wanted.is_empty()
                || Glob::new(wanted).is_ok_and(|it| it.compile_matcher().is_match(part))
        })
    })
}

fn jvm(step: &Step, context: &TestContext) -> Vec<String> {
    let mut line = step.text("argLine").filter(|_| forks(step)).unwrap_or_default().to_owned();
    for (name, value) in &context.properties {
        line = line.replace(&format!("@{{{name}}}"), value.as_deref().unwrap_or_default());
    }
    // What is still unresolved was to come from a plugin that did not run, such as JaCoCo's agent.
    let is_unresolved = |word: &str| word.starts_with("@{") || word.starts_with("${");
    let words = flags::split(&forked(&line)).into_iter().filter(|word| !is_unresolved(word));
    step.is("enableAssertions").then(|| "-ea".to_owned()).into_iter().chain(words).collect()
}

/// Later sources override earlier ones.
fn properties(step: &Step, context: &TestContext) -> BTreeMap<String, String> {
    let mut properties = BTreeMap::new();
    let owned =
        |(name, value): (&str, Option<&str>)| (name.to_owned(), forked(value.unwrap_or("")));
    properties.extend(step.map("systemProperties").map(owned));
    if let Some(Ok(bytes)) = step.text("systemPropertiesFile").map(fs::read) {
        properties.extend(read_properties(&bytes.into_iter().map(char::from).collect::<String>()));
    }
    let variables = step.map("systemPropertyVariables");
    properties
        .extend(variables.filter(|(_, value)| value.is_some() || step.is_since(3, 0)).map(owned));
    if step.text("promoteUserPropertiesToSystemProperties") != Some("false") {
        let given = context.user_properties.iter().map(|(name, it)| (name.as_str(), it.as_deref()));
        properties.extend(given.filter(|(name, _)| !OURS.contains(name)).map(owned));
    }
    properties.insert("basedir".to_owned(), step.dir.clone());
    properties.insert("localRepository".to_owned(), context.local_repository.clone());
    // Surefire sets properties once the JVM has started, which is too late for these.
    for name in
        ["file.encoding", "java.library.path", "jdk.map.althashing.threshold", "line.separator"]
    {
        properties.remove(name);
    }
    properties
}

fn selection(step: &Step) -> Result<(Vec<String>, Vec<String>)> {
    let configured = |list: &str, file: &str| -> Result<Vec<String>> {
        let mut lines = step.list(list);
        if let Some(file) = step.text(file) {
            let text = fs::read_to_string(file).doing("read", file)?;
            lines.extend(text.lines().filter(|it| !it.trim().starts_with('#')).map(str::to_owned));
        }
        let patterns = |line: &String| match line.trim() {
            regex if regex.starts_with("%regex[") => vec![regex.to_owned()],
            line => commas(Some(line)),
        };
        Ok(lines.iter().flat_map(patterns).collect())
    };
    let (wanted, mut excludes) = match step.text("test") {
        Some(test) => (commas(Some(test)), Vec::new()),
        None => (configured("includes", "includesFile")?, configured("excludes", "excludesFile")?),
    };
    if excludes.is_empty() && step.text("test").is_none() {
        excludes.push(junit::NESTED_CLASSES.to_owned());
    }
    let (negated, mut includes): (Vec<_>, Vec<_>) =
        wanted.into_iter().partition(|pattern| pattern.starts_with('!'));
    if includes.is_empty() {
        let known = if step.is_since(2, 20) { 4 } else { 3 };
        includes = junit::DEFAULT_INCLUDES[..known].iter().map(|it| it.to_string()).collect();
    }
    excludes.extend(negated.iter().map(|pattern| pattern[1..].to_owned()));
    Ok((includes, excludes))
}

fn commas(text: Option<&str>) -> Vec<String> {
    let parts = text.into_iter().flat_map(|text| text.split(',')).map(str::trim);
    parts.filter(|part| !part.is_empty()).map(str::to_owned).collect()
}

/// The text as the first forked JVM would get it.
fn forked(text: &str) -> String {
    text.replace("${surefire.forkNumber}", "1").replace("${surefire.threadNumber}", "1")
}

/// Reads the format of `java.util.Properties`.
fn read_properties(text: &str) -> BTreeMap<String, String> {
    let mut properties = BTreeMap::new();
    let mut lines = text.lines().map(str::trim_start);
    while let Some(line) = lines.find(|line| !line.is_empty() && !line.starts_with(['#', '!'])) {
        let mut chars = line.chars();
        let (mut name, mut text) = (None, String::new());
        while let Some(c) = chars.next() {
            match c {
                '\\' => match chars.next() {
                    None => chars = lines.next().unwrap_or_default().chars(),
                    Some('n') => text.push('\n'),
                    Some('r') => text.push('\r'),
                    Some('t') => text.push('\t'),
                    Some('u') => {
                        let code =
                            u32::from_str_radix(&chars.by_ref().take(4).collect::<String>(), 16);
                        text.extend(code.ok().and_then(char::from_u32));
                    }
                    Some(other) => text.push(other),
                },
                '=' | ':' | ' ' | '\t' if name.is_none() => {
                    name = Some(std::mem::take(&mut text));
                    let rest = chars.as_str().trim_start();
                    let sign = rest.strip_prefix(['=', ':']).filter(|_| c.is_whitespace());
                    chars = sign.unwrap_or(rest).trim_start().chars();
                }
                _ => text.push(c),
            }
        }
        properties.insert(name.unwrap_or_else(|| std::mem::take(&mut text)), text);
    }
    properties
}

#[cfg(test)]
mod tests {
    #[test]
    fn properties_may_have_comments_escapes_and_continued_lines() {
        let read = super::read_properties("# no\n a = b=c\nd:\\u00e9\\\n   f\ng\\ h i\nj\n");
        let pairs: Vec<_> = read.iter().map(|(name, value)| (&**name, &**value)).collect();
        assert_eq!(pairs, [("a", "b=c"), ("d", "éf"), ("g h", "i"), ("j", "")]);
    }
}
