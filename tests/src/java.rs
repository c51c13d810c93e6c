//! Libraries, JDKs and Surefire's reports.

use crate::{Desk, lasting};
use std::{
    collections::BTreeMap,
    fs,
    path::{Path, PathBuf},
    sync::Mutex,
};

pub const JUNIT4: &str = "junit:junit:4.13.2";
pub const JUPITER: &str =
    "org.junit.jupiter:junit-jupiter:5.13.4 org.junit.platform:junit-platform-launcher:1.13.4";

/// The class path of Maven artifacts, given as `group:artifact:version[:classifier]` with spaces between them.
pub fn classpath(artifacts: &str) -> String {
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock();
    let saved = lasting("classpaths").join(
        artifacts
            .split(' ')
            .filter_map(|artifact| Some(artifact.split_once(':')?.1))
            .collect::<Vec<_>>()
            .join("+"),
    );
    if let Some(classpath) = fs::read_to_string(&saved)
        .ok()
        .filter(|text| text.split(':').all(|jar| Path::new(jar).exists()))
    {
        return classpath;
    }
    let dependency = |artifact: &str| {
        let parts: Vec<&str> = artifact.split(':').collect();
        let classifier =
            parts.get(3).map(|name| format!("<classifier>{name}</classifier>")).unwrap_or_default();
        format!(
            "<dependency><groupId>{}</groupId><artifactId>{}</artifactId><version>{}</version>{classifier}</dependency>",
            parts[0], parts[1], parts[2]
        )
    };
    let dependencies: String = artifacts.split(' ').map(dependency).collect();
    let desk = Desk::default();
    desk.write(
        "pom.xml",
        include_str!("classpath-pom.xml").replace("<!-- dependencies -->", &dependencies),
    );
    desk.ok("mvn -B -q org.apache.maven.plugins:maven-dependency-plugin:3.8.1:build-classpath -Dmdep.outputFile=classpath");
    fs::write(&saved, desk.read("classpath")).expect("the target folder is writable");
    desk.read("classpath")
}

/// A JDK 25 or later: `$NEWEST_JDK`, or one under /usr/lib/jvm.
pub fn newest_jdk() -> String {
    let version = |home: &Path| {
        let release = fs::read_to_string(home.join("release")).ok()?;
        release.split("JAVA_VERSION=\"").nth(1)?.split(['.', '"']).next()?.parse::<u32>().ok()
    };
    let installed =
        fs::read_dir("/usr/lib/jvm").into_iter().flatten().flatten().map(|entry| entry.path());
    let named =
        ["NEWEST_JDK", "JAVA_HOME"].into_iter().filter_map(std::env::var_os).map(PathBuf::from);
    let home = named
        .chain(installed)
        .find(|home| version(home) >= Some(25))
        .expect("the tests need a JDK 25 too; set NEWEST_JDK");
    home.to_string_lossy().into_owned()
}

/// What JaCoCo sees between JUnit's events, in a module where `mvn test` has run.
pub fn outside_purity(desk: &Desk, module: &str) -> serde_json::Value {
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock();
    let figures = desk.ok(&format!(
        r#"XDG_CACHE_HOME="{}" "$CHECKOUT/scripts/outside/purity" {module} -XX:TieredStopAtLevel=1"#,
        lasting("outside").display()
    ));
    serde_json::from_str(&figures).expect("the figures are JSON")
}

/// From `Class#test` to `passed`, `failed`, `skipped` (for a reason) or `unreached`.
pub type Outcomes = BTreeMap<String, String>;

/// What `mvn test` reported in a module's folder.
pub fn surefire_outcomes(module: &Path) -> Outcomes {
    let mut outcomes = Outcomes::new();
    for entry in fs::read_dir(module.join("target/surefire-reports"))
        .expect("Surefire wrote reports")
        .flatten()
    {
        if entry.file_name().to_string_lossy().starts_with("TEST-") {
            let text = fs::read_to_string(entry.path()).expect("the report is text");
            let report = roxmltree::Document::parse(&text).expect("the report is XML");
            for case in report.descendants().filter(|node| node.has_tag_name("testcase")) {
                let has = |tag: &str| case.children().any(|child| child.has_tag_name(tag));
                let outcome = if has("failure") || has("error") {
                    "failed"
                } else if let Some(skip) =
                    case.children().find(|child| child.has_tag_name("skipped"))
                {
                    let reason = [skip.attribute("message"), skip.text()]
                        .map(Option::unwrap_or_default)
                        .concat();
                    if matches!(reason.trim(), "" | "<unknown>")
                        || reason.contains("bt: not reached")
                    {
                        "unreached"
                    } else {
                        "skipped"
                    }
                } else {
                    "passed"
                };
                let attribute = |name: &str| case.attribute(name).unwrap_or_default();
                outcomes.insert(
                    format!("{}#{}", attribute("classname"), attribute("name")),
                    outcome.into(),
                );
            }
        }
    }
    outcomes
}

/// The worst outcome of each method, over its runs and fragments.
pub fn by_origin(outcomes: &Outcomes, original: &Outcomes) -> Outcomes {
    fn method(test: &str) -> &str {
        let name = test.split(['(', '[']).next().unwrap_or(test);
        name.split("_fragment_").next().unwrap_or(name)
    }
    let known: std::collections::BTreeSet<&str> =
        original.keys().map(|test| method(test)).collect();
    let rank = |outcome: &str| {
        ["unreached", "passed", "skipped", "failed"].iter().position(|known| *known == outcome)
    };
    let mut origins = Outcomes::new();
    for (test, outcome) in outcomes {
        // An overridden origin's fragments have its class in their names.
        let shorter = method(test).rsplit_once('_').filter(|_| !known.contains(method(test)));
        let method = shorter.map_or(method(test), |(origin, _)| origin);
        let worst = origins.entry(method.into()).or_insert_with(|| outcome.clone());
        if rank(outcome) > rank(worst) {
            worst.clone_from(outcome);
        }
    }
    origins
}
