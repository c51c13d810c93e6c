//! Finding the JDK, and compiling our own Java with it.

use crate::setup::Setup;
use bt_host::{Child, Scratch, cache_dir, check_writes, write_file};
use bt_stream::{Error, Fingerprint, IoContext, Result, records::Project};
use std::{
    env, fs,
    io::Read,
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

const OLDEST_JDK: u32 = 17;

/// Java files, each as its path and its text.
pub type JavaSources<'a> = &'a [(&'a str, &'a str)];

#[derive(Clone, Debug)]
pub struct Jdk {
    home: PathBuf,
    version: String,
}

impl Jdk {
    /// The JDK that `JAVA_HOME` names, or else the one on the `PATH`.
    pub fn find() -> Result<Jdk> {
        let way_out = format!("install JDK {OLDEST_JDK} or newer and set JAVA_HOME to its folder");
        let named = env::var_os("JAVA_HOME").filter(|home| !home.is_empty());
        let jdk = match named.map(PathBuf::from) {
            Some(home) => Jdk::at(&home).ok_or_else(|| {
                Error::project(format!(
                    "JAVA_HOME is {}, which is not a JDK (it needs bin/javac); {way_out}",
                    home.display()
                ))
            }),
            None => Jdk::on_path().ok_or_else(|| {
                Error::project(format!("there is no JDK on the PATH, and no JAVA_HOME; {way_out}"))
            }),
        }?;
        if jdk.feature() < OLDEST_JDK {
            let (home, version) = (jdk.home.display(), &jdk.version);
            return Err(Error::project(format!(
                "{home} is JDK {version}, which is too old; {way_out}"
            )));
        }
        Ok(jdk)
    }

    /// The JDK for a project: the newest of its build's toolchains that bt can run on, or else the
    /// one that [`Jdk::find`] gives.
    pub fn of(project: &Project) -> Result<Jdk> {
        let setup = Setup::of(project);
        let homes = setup.modules().flat_map(|module| &module.toolchains);
        let newest = homes.filter_map(|home| Jdk::usable_at(home)).max_by_key(Jdk::feature);
        newest.map_or_else(Jdk::find, Ok)
    }

    /// The JDK in this folder, unless it is too old for bt.
    pub fn usable_at(home: &Path) -> Option<Jdk> {
        Jdk::at(home).filter(|jdk| jdk.feature() >= OLDEST_JDK)
    }

    fn at(home: &Path) -> Option<Jdk> {
        let home = home.canonicalize().ok().filter(|home| home.join("bin/javac").is_file())?;
        let release = fs::read_to_string(home.join("release")).ok()?;
        let version = release.lines().find_map(|line| line.strip_prefix("JAVA_VERSION="))?;
        Some(Jdk { home, version: version.trim_matches('"').to_owned() })
    }

    fn on_path() -> Option<Jdk> {
        let javac = env::split_paths(&env::var_os("PATH")?)
            .map(|folder| folder.join("javac"))
            .find(|javac| javac.is_file())?;
        Jdk::at(javac.canonicalize().ok()?.parent()?.parent()?).or_else(|| {
            // Version managers and macOS put a stand-in on the PATH.
            let asked =
                Command::new(javac).args(["-J-XshowSettings:properties", "-version"]).output();
            let settings = String::from_utf8(asked.ok()?.stderr).ok()?;
            let home =
                settings.lines().find_map(|line| line.trim().strip_prefix("java.home = "))?;
            Jdk::at(Path::new(home))
        })
    }

    pub fn home(&self) -> &Path {
        &self.home
    }

    /// Such as `17.0.9`.
    pub fn version(&self) -> &str {
        &self.version
    }

    fn feature(&self) -> u32 {
        let first = self.version.split(|c: char| !c.is_ascii_digit()).next();
        first.and_then(|number| number.parse().ok()).unwrap_or(0)
    }

    /// The classes of a tool that runs on this JDK, compiled on first use.
    pub fn build_tool(&self, sources: JavaSources) -> Result<PathBuf> {
        self.build(sources, &[], &[])
    }

    /// The classes of a library that code at any language level can call, compiled on first use.
    pub fn build_runtime(&self, sources: JavaSources) -> Result<PathBuf> {
        self.build(sources, &["--release", if self.feature() < 20 { "7" } else { "8" }], &[])
    }

    pub(crate) fn build(
        &self,
        sources: JavaSources,
        options: &[&str],
        libraries: &[&Path],
    ) -> Result<PathBuf> {
        let sources = [sources, &[bt_host::JSON_WRITER]].concat();
        let sizes: Vec<_> =
            libraries.iter().map(|jar| jar.metadata().map(|m| m.len()).ok()).collect();
        let key = format!("{self:?}{options:?}{libraries:?}{sizes:?}{sources:?}");
        let cache = cache_dir("classes")?;
        let classes = cache.join(Fingerprint::of(key.as_bytes()).to_string());
        if classes.is_dir() {
            return Ok(classes);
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
            let file = scratch.path().join(path);
            write_file(&file, text.as_bytes())?;
            javac.arg(file);
        }
        let program = javac.get_program().to_owned();
        javac.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::piped());
        let mut javac = Child::spawn(javac).doing("run", &program)?;
        let mut errors = Vec::new();
        let read = javac.stderr.take().map(|mut pipe| pipe.read_to_end(&mut errors));
        if !read.transpose().and_then(|_| javac.wait()).doing("run", &program)?.success() {
            let errors = String::from_utf8_lossy(&errors);
            check_writes(&cache, &errors)?;
            let errors: Vec<_> = errors.lines().take(12).collect();
            return Err(Error::project(format!(
                "bt's own Java does not compile with {} and the project's libraries; check that \
                 JUnit is on the test class path:\n{}",
                self.home.display(),
                errors.join("\n")
            )));
        }
        // Another run may have got there first, with the same classes.
        match fs::rename(&fresh, &classes) {
            Err(error) if !classes.is_dir() => Err(error).doing("create", &classes),
            _ => Ok(classes),
        }
    }
}

/// Joins the entries of a class path.
pub(crate) fn join(entries: impl IntoIterator<Item = impl AsRef<Path>>) -> String {
    let texts: Vec<_> =
        entries.into_iter().map(|path| path.as_ref().display().to_string()).collect();
    texts.join(":")
}
