//! All that a compilation or a run depends on, apart from the project's sources and data.

use bt_host::fingerprint;
use bt_jvm::{Jdk, Setup};
use bt_stream::{Fingerprint, Result, records::Project};
use std::{collections::BTreeSet, env, ffi::OsString, path::Path};
use walkdir::WalkDir;

/// Shells, terminals and Make set these anew for each command or window.
const PASSING: [&str; 13] = [
    "_",
    "COLUMNS",
    "LINES",
    "MAKEFLAGS",
    "MAKELEVEL",
    "MAKE_TERMERR",
    "MAKE_TERMOUT",
    "MFLAGS",
    "OLDPWD",
    "PWD",
    "SHLVL",
    "SSH_TTY",
    "WINDOWID",
];

/// Covers the JDKs, the build's settings, the libraries, and the classes that javac does not make.
pub fn surroundings(jdk: &Jdk, project: &Project) -> Result<Fingerprint> {
    let mut modules = project.modules.clone();
    for module in &mut modules {
        (module.main.sources, module.test.sources) = Default::default();
    }
    let compiling = project.source_sets().flat_map(|set| &set.classpath);
    let entries = compiling.chain(project.modules.iter().flat_map(|it| &it.run.classpath));
    let libraries = BTreeSet::from_iter(entries.filter(|it| Path::new(it).is_absolute()));
    let files = |root: &Path| {
        let entries = WalkDir::new(root).follow_links(true).sort_by_file_name().into_iter();
        entries.flatten().filter(|entry| entry.file_type().is_file())
    };
    let stamps = libraries.iter().flat_map(|it| files(it.as_ref())).map(|file| {
        let stamp = file.metadata().ok().map(|it| (it.len(), it.modified().ok()));
        (file.into_path(), stamp)
    });
    let (copy, mut built) = (project.copy(), Vec::new());
    for file in files(&copy).map(|file| file.into_path()) {
        if file.extension().is_some_and(|end| end == "class" || end == "jar") {
            built.push((fingerprint(&file)?, file.strip_prefix(&copy).map(Path::to_owned)));
        }
    }
    let all = (jdk, jdk.compiler()?, modules, Setup::of(project), Vec::from_iter(stamps), built);
    Ok(Fingerprint::of(format!("{all:?}").as_bytes()))
}

/// The variables that tests can read.
pub(crate) fn variables() -> BTreeSet<(OsString, OsString)> {
    env::vars_os().filter(|(name, _)| !PASSING.iter().any(|it| name == it)).collect()
}
