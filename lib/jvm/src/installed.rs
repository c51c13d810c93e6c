//! The JDKs on this machine: what a folder holds, and where to look for a newer one.

use std::{
    collections::BTreeMap,
    env, fs,
    path::{Path, PathBuf},
    process::{Command, Stdio},
    sync::{Mutex, OnceLock, PoisonError},
};

/// The environment variable that names the JDK which compiles for an older one.
pub const COMPILER_VARIABLE: &str = "BT_COMPILER_JDK";

/// Where packages and version managers put JDKs, as absolute paths or below the user's home.
const USUAL_FOLDERS: [&str; 10] = [
    "/usr/lib/jvm",
    "/usr/lib64/jvm",
    "/usr/java",
    "/opt/java",
    "/Library/Java/JavaVirtualMachines",
    ".sdkman/candidates/java",
    ".jdks",
    ".gradle/jdks",
    ".asdf/installs/java",
    ".local/share/mise/installs/java",
];

static NAMED_COMPILER: OnceLock<PathBuf> = OnceLock::new();

/// Takes the place of [`COMPILER_VARIABLE`] in this process. Only the first call counts.
pub fn name_compiler(home: PathBuf) {
    let _ = NAMED_COMPILER.set(home);
}

/// The folder of the JDK that the user wants to compile for an older one.
pub fn named_compiler() -> Option<PathBuf> {
    NAMED_COMPILER.get().cloned().or_else(|| variable(COMPILER_VARIABLE))
}

pub(crate) fn variable(name: &str) -> Option<PathBuf> {
    env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from)
}

/// A JDK's real home, and its version.
pub(crate) type Identity = (PathBuf, String);

/// The JDK in a folder. The `jre` folder of a JDK 8 stands for that JDK.
pub(crate) fn at(folder: &Path) -> Option<Identity> {
    let folder = folder.canonicalize().ok()?;
    let home = without_jre(&folder);
    let javac = Some(home.join("bin/javac")).filter(|javac| javac.is_file())?;
    released(home).or_else(|| behind(&javac))
}

/// The JDK that a `javac` belongs to, whether it is the real one, a link or a stand-in.
pub(crate) fn behind(javac: &Path) -> Option<Identity> {
    released(javac.canonicalize().ok()?.parent()?.parent()?).or_else(|| {
        static ASKED: Mutex<BTreeMap<PathBuf, Option<Identity>>> = Mutex::new(BTreeMap::new());
        let mut asked = ASKED.lock().unwrap_or_else(PoisonError::into_inner);
        asked.entry(javac.to_owned()).or_insert_with(|| ask(javac)).clone()
    })
}

fn released(home: &Path) -> Option<Identity> {
    let release = fs::read_to_string(home.join("release")).ok()?;
    let version = release.lines().find_map(|line| line.strip_prefix("JAVA_VERSION="))?;
    Some((home.to_owned(), version.trim_matches('"').to_owned()))
}

fn ask(javac: &Path) -> Option<Identity> {
    let mut command = Command::new(javac);
    command.args(["-J-XshowSettings:properties", "-J-XX:-UsePerfData", "-version"]);
    let answer = command.stdin(Stdio::null()).output().ok()?;
    let settings = String::from_utf8_lossy(&answer.stderr);
    let setting = |start: &str| settings.lines().find_map(|line| line.trim().strip_prefix(start));
    let home = Path::new(setting("java.home = ")?).canonicalize().ok()?;
    Some((without_jre(&home).to_owned(), setting("java.version = ")?.to_owned()))
}

fn without_jre(home: &Path) -> &Path {
    let is_inner = home.ends_with("jre") && !home.join("bin/javac").exists();
    home.parent().filter(|_| is_inner).unwrap_or(home)
}

/// Each `javac` on the `PATH`, in order.
pub(crate) fn on_path() -> impl Iterator<Item = PathBuf> {
    let folders = Vec::from_iter(env::split_paths(&env::var_os("PATH").unwrap_or_default()));
    folders.into_iter().map(|folder| folder.join("javac")).filter(|javac| javac.is_file())
}

/// The JDKs in `JAVA_HOME`, on the `PATH`, and in the usual folders.
pub(crate) fn all() -> impl Iterator<Item = Identity> {
    let user = variable("HOME").unwrap_or_else(|| "/".into());
    let folders = USUAL_FOLDERS.iter().flat_map(|folder| fs::read_dir(user.join(folder)));
    let mut homes = Vec::from_iter(folders.flatten().flatten().map(|entry| entry.path()));
    homes.sort();
    let homes = variable("JAVA_HOME").into_iter().chain(homes);
    let in_folders = homes.filter_map(|home| at(&home).or_else(|| at(&home.join("Contents/Home"))));
    on_path().filter_map(|javac| behind(&javac)).chain(in_folders)
}
