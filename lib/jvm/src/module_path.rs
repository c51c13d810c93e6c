//! Running the tests of a named module on the module path, as Surefire does.
//!
//! Everything is compiled on the class path, where probes need no `requires`. The descriptors are
//! compiled afterwards, and `Modules.java` then tells which entries of the class path are modules.

use crate::{
    jdk::join,
    sandbox::{Overlay, Sandbox},
};
use bt_host::write_file;
use bt_stream::{IoContext, Result, records::Module};
use serde::{Deserialize, Serialize};
use std::{
    collections::BTreeMap,
    fs,
    path::{Path, PathBuf},
};
use walkdir::WalkDir;

pub(crate) const DESCRIPTOR: &str = "module-info.class";

/// JUnit's modules keep packages from the class path, where its engines and our launcher may lie.
const JUNIT_INTERNALS: [(&str, &str); 2] = [
    ("org.junit.platform.commons", "org.junit.platform.commons.util"),
    ("org.junit.platform.commons", "org.junit.platform.commons.logging"),
];

/// The entries of a test JVM's class path that go on its module path.
#[derive(Serialize, Deserialize)]
pub(crate) struct ModulePath {
    /// The module that holds the tests.
    pub root: String,
    /// The name of each entry's module.
    pub names: BTreeMap<String, String>,
}

impl ModulePath {
    /// It lies in the sandbox, so that duplicates have it.
    fn file(sandbox: &Sandbox, module: &Module) -> Result<PathBuf> {
        sandbox.path(&format!("{}.modules.json", module.test.output))
    }

    pub fn save(&self, sandbox: &Sandbox, module: &Module) -> Result<()> {
        let file = ModulePath::file(sandbox, module)?;
        let text = serde_json::to_vec(self).map_err(std::io::Error::other).doing("write", &file)?;
        write_file(&file, &text)
    }

    /// Nothing for a module whose tests run on the class path.
    pub fn load(sandbox: &Sandbox, module: &Module) -> Option<ModulePath> {
        serde_json::from_slice(&fs::read(ModulePath::file(sandbox, module).ok()?).ok()?).ok()
    }

    /// Whether an entry of the module's class path is to be left off the JVM's.
    pub fn takes(&self, module: &Module, entry: &str) -> bool {
        self.names.contains_key(entry) || entry == module.test.output
    }

    pub fn options(
        &self,
        sandbox: &Sandbox,
        module: &Module,
        overlays: &[Overlay],
    ) -> Result<Vec<String>> {
        let mut path = Vec::new();
        let mut patches: BTreeMap<&str, Vec<PathBuf>> = BTreeMap::new();
        for entry in module.run.classpath.iter().filter(|entry| self.takes(module, entry)) {
            let name = self.names.get(entry).unwrap_or(&self.root);
            let is_first =
                self.names.contains_key(entry) && !path.iter().any(|(it, _)| it == &name);
            let place = sandbox.classpath_entry(entry)?;
            if Path::new(entry).is_relative() {
                let before = overlays.iter().filter(|overlay| overlay.output == *entry);
                let patch = patches.entry(name).or_default();
                patch.extend(before.map(|overlay| overlay.classes.clone()));
                patch.extend((!is_first).then(|| place.clone()));
            }
            path.extend(is_first.then_some((name, place)));
        }
        let mut options = vec![
            format!("--module-path={}", join(path.iter().map(|(_, place)| place))),
            "--add-modules=ALL-MODULE-PATH".to_owned(),
        ];
        for (name, patch) in patches {
            // JUnit and the probes lie outside any named module.
            options.push(format!("--add-reads={name}=ALL-UNNAMED"));
            if !patch.is_empty() {
                options.push(format!("--patch-module={name}={}", join(patch)));
            }
        }
        let open = |name: &str, package: &str| format!("--add-opens={name}/{package}=ALL-UNNAMED");
        let tests = packages(&sandbox.path(&module.test.output)?);
        options.extend(tests.iter().map(|package| open(&self.root, package)));
        let junit = JUNIT_INTERNALS.iter().filter(|(name, _)| path.iter().any(|it| it.0 == name));
        options.extend(junit.map(|(name, package)| open(name, package)));
        let own = sandbox.setup.module(&module.name).module_options;
        options.extend(own.iter().map(|option| sandbox.expand(option)));
        Ok(options)
    }
}

/// The named packages that have classes in a folder.
fn packages(output: &Path) -> Vec<String> {
    let files = WalkDir::new(output).min_depth(2).into_iter().flatten();
    let classes = files.filter(|file| file.path().extension() == Some("class".as_ref()));
    let package = |class: walkdir::DirEntry| {
        Some(class.path().parent()?.strip_prefix(output).ok()?.to_str()?.replace('/', "."))
    };
    let mut packages: Vec<_> = classes.filter_map(package).collect();
    packages.sort();
    packages.dedup();
    packages
}
