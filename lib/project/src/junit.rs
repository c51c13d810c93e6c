//! Finding a test framework on a class path whose jars have no coordinates.

use crate::{build::Build, process::run};
use bt_frameworks::{JUPITER, TESTNG, TestFramework};
use bt_stream::{Error, Result};
use std::{
    env, fs,
    io::{Read, Seek, SeekFrom},
    path::{Path, PathBuf},
    process::Command,
};

/// Surefire's choice of test classes. It has had the last since version 2.20.
pub(crate) const DEFAULT_INCLUDES: [&str; 4] =
    ["**/Test*.java", "**/*Test.java", "**/*TestCase.java", "**/*Tests.java"];
pub(crate) const NESTED_CLASSES: &str = "**/*$*";

const ENGINE: &str = "org/junit/platform/engine/TestEngine.class";
const LAUNCHER: &str = "org/junit/platform/launcher/Launcher.class";

const TESTNG_ENGINE: &str = "org/junit/support/testng/engine/TestNGTestEngine.class";

/// The first of some frameworks that is on the class path, which then gets what that one lacks.
pub(crate) fn find(
    mut among: impl Iterator<Item = &'static TestFramework>,
    classpath: &mut Vec<String>,
    build: &Build,
) -> Result<Option<&'static TestFramework>> {
    let found =
        among.find(|it| it.class_files.iter().any(|file| holder(classpath, file).is_some()));
    if found.is_some_and(|framework| framework.name == JUPITER.name) {
        add_launcher(classpath, build)?;
    }
    Ok(found)
}

/// TestNG, if the class path has the engine through which the JUnit Platform runs it.
pub(crate) fn testng_as_engine(classpath: &[String]) -> Option<&'static TestFramework> {
    holder(classpath, TESTNG_ENGINE).map(|_| &TESTNG)
}

/// Adds the JUnit Platform's launcher, at the version of its engine API, if that is missing.
fn add_launcher(classpath: &mut Vec<String>, build: &Build) -> Result<()> {
    if holder(classpath, LAUNCHER).is_some() {
        return Ok(());
    }
    let engine = holder(classpath, ENGINE).ok_or_else(|| {
        Error::input(
            "the class path has no JUnit Platform engine; add junit-jupiter-engine and junit-platform-engine",
        )
    })?;
    let launcher = find_launcher(Path::new(engine), build).ok_or_else(|| {
        Error::input(format!(
            "cannot find the junit-platform-launcher that goes with {engine}; add its jar to the class path"
        ))
    })?;
    classpath.push(launcher.to_string_lossy().into_owned());
    Ok(())
}

fn find_launcher(engine: &Path, build: &Build) -> Option<PathBuf> {
    let suffix = engine.file_name()?.to_str()?.strip_prefix("junit-platform-engine")?;
    let name = format!("junit-platform-launcher{suffix}");
    let beside = engine.with_file_name(&name);
    if beside.is_file() {
        return Some(beside);
    }
    let version = suffix.strip_prefix('-')?.strip_suffix(".jar")?;
    let local = env::home_dir().map(|home| home.join(".m2/repository/org/junit/platform"));
    let fetched = bt_host::cache_dir("launchers").ok()?;
    let groups = engine.ancestors().nth(3).map(Path::to_owned).into_iter().chain(local);
    let places = groups.map(|group| group.join("junit-platform-launcher").join(version));
    if let Some(jar) =
        places.chain([fetched.clone()]).map(|it| it.join(&name)).find(|it| it.is_file())
    {
        return Some(jar);
    }
    let mut maven = Command::new(bt_host::on_path("mvn")?);
    maven.current_dir(build.work).args(["-B", "-q", "dependency:copy", "-DoutputDirectory=."]);
    maven.arg(format!("-Dartifact=org.junit.platform:junit-platform-launcher:{version}"));
    run(maven, build.work).ok()?;
    fs::rename(build.work.join(&name), fetched.join(&name)).ok()?;
    Some(fetched.join(name))
}

/// The first entry with this class. A jar's directory spells out the names of its files.
fn holder<'a>(classpath: &'a [String], class: &str) -> Option<&'a str> {
    let has_class = |entry: &&String| {
        let in_jar = |bytes: Vec<u8>| {
            let name = class.as_bytes();
            let is_entry = |at: usize| at >= 46 && bytes[at - 46..].starts_with(b"PK\x01\x02");
            bytes.windows(name.len()).enumerate().any(|(at, text)| text == name && is_entry(at))
        };
        Path::new(entry).join(class).is_file() || directory(Path::new(entry)).is_some_and(in_jar)
    };
    classpath.iter().filter(|entry| entry.starts_with('/')).find(has_class).map(String::as_str)
}

/// The end of a jar, from the start of its central directory where the end record tells that.
fn directory(jar: &Path) -> Option<Vec<u8>> {
    /// The end record, with the longest comment that may follow it.
    const END_RECORD: u64 = 22 + 0xFFFF;
    /// The records of a ZIP64 archive, which stand before that.
    const ZIP64_RECORDS: u64 = 76;
    let mut file = fs::File::open(jar).ok()?;
    let length = file.metadata().ok()?.len();
    let mut last = |count: u64| {
        let mut bytes = Vec::new();
        file.seek(SeekFrom::Start(length.saturating_sub(count))).ok()?;
        (&file).take(count).read_to_end(&mut bytes).ok().map(|_| bytes)
    };
    let tail = last(END_RECORD)?;
    let end = tail.windows(4).rposition(|mark| mark == b"PK\x05\x06")?;
    let size = u32::from_le_bytes(tail.get(end + 12..end + 16)?.try_into().ok()?);
    last((tail.len() - end) as u64 + u64::from(size) + ZIP64_RECORDS)
}
