//! Asking javac for the model, and keeping its answer.

use crate::{Class, FileModel, Member, file::Facts};
use bt_host::Memo;
use bt_java::Source;
use bt_jvm::{Changes, Compiler, Jdk, Sandbox, Sets, Watcher};
use bt_reuse::Recall;
use bt_stream::{Error, Result, records::Project};
use serde::{Deserialize, Serialize};
use std::{collections::BTreeMap, sync::LazyLock};

#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Detail {
    /// Only [`FileModel::is_constant`] and [`FileModel::target_type`] have answers.
    Constants,
    Full,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Model {
    files: BTreeMap<String, Facts>,
    classes: BTreeMap<String, Class>,
}

/// What `Model.java` says of a top-level class.
#[derive(Deserialize)]
struct Described {
    facts: Facts,
    classes: Vec<Class>,
}

impl Model {
    /// The model of a sandbox's project, and a compiler for that sandbox, which is warm if it had
    /// to be asked. A memo holds the latest model of each project in each detail.
    pub fn with_compiler<'a>(
        jdk: &Jdk,
        sandbox: &'a Sandbox,
        detail: Detail,
    ) -> Result<(Model, Compiler<'a>)> {
        let project = sandbox.project();
        let (name, class) = match detail {
            Detail::Constants => ("constants", "btscope.Model"),
            Detail::Full => ("model", "btscope.Model$Full"),
        };
        let memo = Memo::new(&project.root, name, &key(jdk, project)?)?;
        if let Some(model) = memo.load().and_then(|bytes| serde_json::from_slice(&bytes).ok()) {
            return Ok((model, Compiler::start(jdk, sandbox, None)?));
        }
        let watcher = Watcher { sources: bt_probes::EFFECTS, class, sets: Sets::Main };
        // What a call may change depends on the bodies of methods in other files.
        let recall = Recall::new(matches!(detail, Detail::Full));
        let compile = |changes: &Changes| -> Result<_> {
            let mut compiler = Compiler::start(jdk, sandbox, Some(watcher))?;
            let compiled = bt_reuse::compile((jdk, &mut compiler), changes, (name, &recall), true)?;
            Ok(compiled.map(|compilation| (compilation, compiler)))
        };
        // The tests are left empty to save time, unless another module's main code needs them.
        let tests = project.modules.iter().flat_map(|module| &module.test.sources);
        let replaced = tests.map(|source| (source.path.clone(), Vec::new())).collect();
        let (compilation, compiler) = match compile(&Changes { replaced, ..Changes::default() })? {
            Ok(compiled) => compiled,
            Err(_) => compile(&Changes::default())??,
        };
        let mut model = Model::default();
        for (file, line) in compilation.watched() {
            let Described { facts, classes } = serde_json::from_str(line).map_err(unreadable)?;
            for class in classes {
                model.classes.insert(class.name.clone(), Class { file: file.to_owned(), ..class });
            }
            model.files.entry(file.to_owned()).or_default().merge(facts);
        }
        memo.save(serde_json::to_vec(&model).map_err(unreadable)?);
        Ok((model, compiler))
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
fn key(jdk: &Jdk, project: &Project) -> Result<String> {
    let sources = Vec::from_iter(project.modules.iter().map(|module| &module.main.sources));
    Ok(format!("{}{sources:?}", bt_reuse::surroundings(jdk, project)?))
}

fn unreadable(error: serde_json::Error) -> Error {
    Error::project(format!("what javac said about the main code cannot be read: {error}"))
}
