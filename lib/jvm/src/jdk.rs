//! Choosing the JDKs, and compiling our own Java with them.

use crate::{
    installed::{self, COMPILER_VARIABLE, Identity, named_compiler},
    setup::Setup,
};
use bt_host::{Child, Scratch, cache_dir, check_writes, write_file};
use bt_stream::{Error, Fingerprint, IoContext, Result, records::Project};
use std::{
    fmt, fs,
    io::Read,
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

/// Tests run on this release and on newer ones.
const OLDEST_JDK: u32 = 8;
/// Our Java that looks on inside javac needs this release.
const OLDEST_COMPILER: u32 = 17;

/// Java files, each as its path and its text.
pub type JavaSources<'a> = &'a [(&'a str, &'a str)];

/// A JDK that runs tests.
#[derive(Clone, Debug)]
pub struct Jdk {
    home: PathBuf,
    version: String,
    /// A JDK of the project's build that can compile for this one.
    toolchain: Option<Box<Jdk>>,
}

impl fmt::Display for Jdk {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ({})", self.home.display(), self.version)
    }
}

impl Jdk {
    /// The JDK that `JAVA_HOME` names, or else the one on the `PATH`.
    pub fn find() -> Result<Jdk> {
        let way_out =
            format!("install JDK {OLDEST_COMPILER} or newer and set JAVA_HOME to its folder");
        let found = match installed::variable("JAVA_HOME") {
            Some(home) => installed::at(&home).ok_or_else(|| {
                Error::project(format!(
                    "JAVA_HOME is {}, which is not a JDK (it needs bin/javac, which must start); {way_out}",
                    home.display()
                ))
            }),
            None => {
                installed::on_path().next().and_then(|it| installed::behind(&it)).ok_or_else(|| {
                    Error::project(format!(
                        "there is no JDK on the PATH, and no JAVA_HOME; {way_out}"
                    ))
                })
            }
        };
        let jdk = Jdk::from(found?);
        if jdk.feature() < OLDEST_JDK {
            return Err(Error::project(format!(
                "{jdk} is too old; install JDK {OLDEST_JDK} or newer and set JAVA_HOME to its folder"
            )));
        }
        Ok(jdk)
    }

    /// The JDK for a project's tests. It is older than 17 only if the build runs all tests on such a
    /// one. Otherwise it is the newest of the build's toolchains, or else what [`Jdk::find`] gives.
    pub fn of(project: &Project) -> Result<Jdk> {
        let setup = Setup::of(project);
        let newest = Jdk::newest(setup.modules().flat_map(|module| &module.toolchains));
        let newest = newest.filter(|jdk| !jdk.is_old());
        let testing = project.modules.iter().filter(|module| setup.framework(module).is_some());
        let runners = testing.map(|module| {
            let named = setup.module(&module.name).test_toolchain;
            Jdk::newest(&named).or_else(|| Jdk::find().ok())
        });
        match (runners.flatten().max_by_key(Jdk::feature), newest) {
            (Some(old), newest) if old.is_old() => {
                Ok(Jdk { toolchain: newest.map(Box::new), ..old })
            }
            (_, newest) => newest.map_or_else(Jdk::find, Ok),
        }
    }

    /// The JDK in this folder, unless it is too old for bt.
    pub fn usable_at(home: &Path) -> Option<Jdk> {
        installed::at(home).map(Jdk::from).filter(|jdk| jdk.feature() >= OLDEST_JDK)
    }

    pub(crate) fn newest<'h>(homes: impl IntoIterator<Item = &'h PathBuf>) -> Option<Jdk> {
        homes.into_iter().filter_map(|home| Jdk::usable_at(home)).max_by_key(Jdk::feature)
    }

    pub(crate) fn from((home, version): Identity) -> Jdk {
        Jdk { home, version, toolchain: None }
    }

    /// The JDK that compiles for this one, which is itself unless it is older than 17.
    pub fn compiler(&self) -> Result<Jdk> {
        if !self.is_old() {
            return Ok(self.clone());
        }
        match (named_compiler(), &self.toolchain) {
            (Some(home), _) => Jdk::usable_at(&home).filter(|it| !it.is_old()).ok_or_else(|| {
                Error::project(format!(
                    "{} is not a JDK {OLDEST_COMPILER} or newer; correct --compiler-jdk or {COMPILER_VARIABLE}",
                    home.display()
                ))
            }),
            (None, Some(toolchain)) => Ok(Jdk::clone(toolchain)),
            (None, None) => self.compiler_among(installed::all()),
        }
    }

    /// The oldest that will do, since it accepts the most of old code and old annotation processors.
    fn compiler_among(&self, installed: impl Iterator<Item = Identity>) -> Result<Jdk> {
        let able = installed.map(Jdk::from).filter(|jdk| !jdk.is_old());
        able.min_by_key(Jdk::feature).ok_or_else(|| {
            Error::project(format!(
                "the tests can run on {self}, but bt needs a newer JDK to compile them, and found none; \
                 install JDK {OLDEST_COMPILER} or newer too, and name its folder in {COMPILER_VARIABLE}"
            ))
        })
    }

    pub fn home(&self) -> &Path {
        &self.home
    }

    /// Such as `17.0.9`.
    pub fn version(&self) -> &str {
        &self.version
    }

    /// Such as 8 for `1.8.0_412`, and 17 for `17.0.9`.
    pub(crate) fn feature(&self) -> u32 {
        let version = self.version.strip_prefix("1.").unwrap_or(&self.version);
        let first = version.split(|c: char| !c.is_ascii_digit()).next();
        first.and_then(|number| number.parse().ok()).unwrap_or(0)
    }

    /// Whether another JDK must compile for it.
    pub(crate) fn is_old(&self) -> bool {
        self.feature() < OLDEST_COMPILER
    }

    /// Whether it is from before modules.
    pub(crate) fn is_java_8(&self) -> bool {
        self.feature() <= 8
    }

    /// The lowest language level that its javac accepts, if it is not old.
    pub(crate) fn lowest_level(&self) -> u32 {
        if self.feature() < 20 { 7 } else { 8 }
    }

    /// The classes of a tool that runs on this JDK, compiled on first use.
    pub fn build_tool(&self, sources: JavaSources) -> Result<PathBuf> {
        self.build_against(sources, &[])
    }

    /// Like [`Jdk::build_tool`], for a tool that uses libraries.
    pub(crate) fn build_against(
        &self,
        sources: JavaSources,
        libraries: &[&Path],
    ) -> Result<PathBuf> {
        let options: &[&str] = if self.is_old() { &["--release", "8"] } else { &[] };
        self.compiler()?.build(sources, options, libraries)
    }

    /// The classes of a library that code at any language level can call, compiled on first use.
    pub fn build_runtime(&self, sources: JavaSources) -> Result<PathBuf> {
        let compiler = self.compiler()?;
        compiler.build(sources, &["--release", &compiler.lowest_level().to_string()], &[])
    }

    fn build(
        &self,
        sources: JavaSources,
        options: &[&str],
        libraries: &[&Path],
    ) -> Result<PathBuf> {
        self.compile_once(sources, options, libraries)?.map_err(|errors| {
            let errors: Vec<_> = errors.lines().take(12).collect();
            Error::project(format!(
                "bt's own Java does not compile with {} and the project's libraries; check that \
                 a supported release of JUnit or TestNG is on the test class path:\n{}",
                self.home.display(),
                errors.join("\n")
            ))
        })
    }

    /// Compiles some of bt's Java with this JDK's own javac, unless the cache has the classes. Files
    /// that are not Java are put among them. The answer is their folder, or javac's complaints.
    pub fn compile_once(
        &self,
        sources: JavaSources,
        options: &[&str],
        libraries: &[&Path],
    ) -> Result<Result<PathBuf, String>> {
        let sources = [sources, &[bt_host::JSON_WRITER]].concat();
        let sizes: Vec<_> =
            libraries.iter().map(|jar| jar.metadata().map(|m| m.len()).ok()).collect();
        let key = format!("{self:?}{options:?}{libraries:?}{sizes:?}{sources:?}");
        let cache = cache_dir("classes")?;
        let classes = cache.join(Fingerprint::of(key.as_bytes()).to_string());
        if classes.is_dir() {
            return Ok(Ok(classes));
        }
        let scratch = Scratch::within(&cache)?;
        let fresh = scratch.path().join("classes");
        let mut javac = Command::new(self.home.join("bin/javac"));
        javac.args(["-J-XX:TieredStopAtLevel=1", "-J-XX:+UseSerialGC", "-J-XX:-UsePerfData"]);
        // Linking a dynamic concatenation costs each new JVM more than it ever gains.
        javac.args(["-XDstringConcat=inline", "-proc:none", "-nowarn", "-encoding", "UTF-8"]);
        javac.args(options).arg("-d").arg(&fresh);
        javac.arg("-cp").arg(join(libraries.iter().copied().chain([fresh.as_path()])));
        for (path, text) in sources {
            let is_java = path.ends_with(".java");
            let file = if is_java { scratch.path() } else { &fresh }.join(path);
            write_file(&file, text.as_bytes())?;
            javac.args(is_java.then_some(file));
        }
        let program = javac.get_program().to_owned();
        javac.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::piped());
        let mut javac = Child::spawn(javac).doing("run", &program)?;
        let mut errors = Vec::new();
        let read = javac.stderr.take().map(|mut pipe| pipe.read_to_end(&mut errors));
        if !read.transpose().and_then(|_| javac.wait()).doing("run", &program)?.success() {
            let errors = String::from_utf8_lossy(&errors);
            check_writes(&cache, &errors)?;
            return Ok(Err(errors.into_owned()));
        }
        // Another run may have got there first, with the same classes.
        match fs::rename(&fresh, &classes) {
            Err(error) if !classes.is_dir() => Err(error).doing("create", &classes),
            _ => Ok(Ok(classes)),
        }
    }
}

/// Joins the entries of a class path.
pub(crate) fn join(entries: impl IntoIterator<Item = impl AsRef<Path>>) -> String {
    let texts: Vec<_> =
        entries.into_iter().map(|path| path.as_ref().display().to_string()).collect();
    texts.join(":")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_oldest_jdk_that_will_do_compiles_and_there_must_be_one() {
        let jdk = |version: &str| (PathBuf::from("/jdk"), version.to_owned());
        let old = Jdk::from(jdk("1.8.0_412"));
        let among = |versions: &[&str]| old.compiler_among(versions.iter().map(|it| jdk(it)));
        assert_eq!(among(&["11.0.2", "25", "17.0.9", "21.0.1"]).unwrap().version(), "17.0.9");
        let message = among(&["1.8.0_412", "11.0.2"]).unwrap_err().to_string();
        assert!(message.contains("install JDK 17 or newer too"), "{message}");
    }
}
