//! Asking javac for the model, and keeping its answer.

use crate::{Class, FileModel, Member, file::Facts};
use bt_host::{Scratch, cache_dir, write_file};
use bt_java::Source;
use bt_jvm::{Changes, Compiler, Jdk, Sandbox, Sets, Watcher};
use bt_stream::{Error, Fingerprint, IoContext, Result, records::Project};
use serde::{Deserialize, Serialize};
use std::{
    collections::BTreeMap,
    fs,
    path::{Path, PathBuf},
    sync::LazyLock,
};

#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Detail {
    /// Only [`FileModel::is_constant`] and [`FileModel::target_type`] have answers.
    Constants,
    Full,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Model {
    /// The fingerprint of all that it was made from.
    key: String,
    files: BTreeMap<String, Facts>,
    classes: BTreeMap<String, Class>,
}

/// What `Model.java` says of a top-level class.
#[derive(Deserialize)]
struct Described {
    file: PathBuf,
    facts: Facts,
    classes: Vec<Class>,
}

impl Model {
    /// The model of a sandbox's project, and a compiler for that sandbox, which is warm if it had
    /// to be asked. The cache holds the latest model of each project in each detail.
    pub fn with_compiler<'a>(
        jdk: &Jdk,
        sandbox: &'a Sandbox,
        detail: Detail,
    ) -> Result<(Model, Compiler<'a>)> {
        let (project, cache) = (sandbox.project(), cache_dir("models")?);
        let name = Fingerprint::of(format!("{:?}{detail:?}", project.root).as_bytes());
        let (saved, key) = (cache.join(name.to_string()), key(jdk, project));
        let cached = fs::read(&saved).ok().and_then(|bytes| serde_json::from_slice(&bytes).ok());
        if let Some(model) = cached.filter(|model: &Model| model.key == key) {
            return Ok((model, Compiler::start(jdk, sandbox, None)?));
        }
        let class = match detail {
            Detail::Constants => "btscope.Model",
            Detail::Full => "btscope.Model$Full",
        };
        let watcher = Watcher { sources: bt_probes::EFFECTS, class, sets: Sets::Main };
        let mut compiler = Compiler::start(jdk, sandbox, Some(watcher))?;
        // The tests are left empty to save time, unless another module's main code needs them.
        let tests = project.modules.iter().flat_map(|module| &module.test.sources);
        let replaced = tests.map(|source| (source.path.clone(), Vec::new())).collect();
        if compiler.compile(&Changes { replaced, ..Changes::default() })?.is_err() {
            compiler = Compiler::start(jdk, sandbox, Some(watcher))?;
            compiler.compile(&Changes::default())??;
        }
        let mut model = Model { key, ..Model::default() };
        if let Some(file) = compiler.watched()? {
            model.read(&file, sandbox.root())?;
        }
        let scratch = Scratch::within(&cache)?;
        let fresh = scratch.path().join("model");
        write_file(&fresh, &serde_json::to_vec(&model).map_err(unreadable)?)?;
        fs::rename(&fresh, &saved).doing("write", &saved)?;
        Ok((model, compiler))
    }

    fn read(&mut self, listing: &Path, root: &Path) -> Result<()> {
        for line in fs::read_to_string(listing).doing("read", listing)?.lines() {
            let Described { file, facts, classes } =
                serde_json::from_str(line).map_err(unreadable)?;
            let file = file.strip_prefix(root).unwrap_or(&file).to_string_lossy().into_owned();
            for class in classes {
                self.classes.insert(class.name.clone(), Class { file: file.clone(), ..class });
            }
            self.files.entry(file).or_default().merge(facts);
        }
        Ok(())
    }

    /// `source` is the file at `path` in the project.
    pub fn file<'m>(&'m self, path: &str, source: &'m Source) -> FileModel<'m> {
        static NONE: LazyLock<Facts> = LazyLock::new(Facts::default);
        let own = self.classes().filter(|class| class.file == path);
        let classes = own.map(|class| (class.span, class.name.as_str())).collect();
        FileModel::new(self.files.get(path).unwrap_or(&NONE), classes, source)
    }

    pub fn classes(&self) -> impl Iterator<Item = &Class> {
        self.classes.values()
    }

    pub fn class(&self, name: &str) -> Option<&Class> {
        self.classes.get(name)
    }

    /// A class and its supertypes, the nearest first.
    pub fn lineage<'c>(&'c self, class: &'c str) -> Vec<&'c str> {
        let (mut names, mut next) = (vec![class], 0);
        while let Some(name) = names.get(next) {
            let supertypes = self.class(name).into_iter().flat_map(|class| &class.supertypes);
            let new: Vec<&str> =
                supertypes.map(String::as_str).filter(|one| !names.contains(one)).collect();
            names.extend(new);
            next += 1;
        }
        names
    }

    /// Those that a class declares or inherits.
    pub fn members<'c>(&'c self, class: &'c str) -> impl Iterator<Item = &'c Member> {
        let lineage = self.lineage(class).into_iter().enumerate();
        lineage.flat_map(|(distance, name)| {
            let members = self.class(name).into_iter().flat_map(|class| &class.members);
            members.filter(move |member| distance == 0 || !member.is_private)
        })
    }

    pub fn subclasses<'c>(&'c self, class: &'c str) -> impl Iterator<Item = &'c Class> {
        self.classes().filter(move |one| one.supertypes.iter().any(|name| name == class))
    }
}

/// Types, constants and effects cross files, so a change to any main source outdates the model.
fn key(jdk: &Jdk, project: &Project) -> String {
    let sets = Vec::from_iter(project.modules.iter().map(|module| &module.main));
    let stamp = |entry: &String| {
        let jar = fs::metadata(project.root.join(entry)).ok().filter(fs::Metadata::is_file)?;
        Some((jar.len(), jar.modified().ok()))
    };
    let jars = Vec::from_iter(sets.iter().flat_map(|set| &set.classpath).map(stamp));
    let all = format!("{jdk:?}{sets:?}{jars:?}{:?}", bt_probes::EFFECTS);
    Fingerprint::of(all.as_bytes()).to_string()
}

fn unreadable(error: serde_json::Error) -> Error {
    Error::project(format!("what javac said about the main code cannot be read: {error}"))
}
