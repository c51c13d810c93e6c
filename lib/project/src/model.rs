//! Modelling a project, or finding its model from an earlier run.

use crate::{
    Options,
    build::Build,
    draft::Draft,
    fresh::input_fingerprint,
    inheritance::inherit,
    surroundings::widen,
    tools,
    tree::{Files, Placement, Tree, digest, is_build_file, is_loose, is_under},
    work::{self, MODEL_FILE, Work},
};
use bt_host::{cache_place, inside, note, replace_file, write_file};
use bt_jvm::{Jdk, Setup};
use bt_stream::{Error, Fingerprint, IoContext, Result, records::Project};
use serde::{Deserialize, Serialize};
use std::{
    collections::BTreeSet,
    fs,
    path::{Path, PathBuf},
};

/// Models the project in `root`, which is only read. The same files, options and JDK give the same
/// work folder, and the build tool runs only if no earlier answer of it still holds.
pub fn model(root: &Path, options: &Options) -> Result<Project> {
    let folder = project_folder(root)?;
    if cache_place()? == folder {
        return Err(Error::input(
            "the cache is the project's own folder, which is only read; set BT_CACHE to another folder",
        ));
    }
    let options = options.anchored(&folder)?;
    let tool = tools::choose(&folder, &options)?;
    // Flags name the roots of a project without a build tool, and name them inside its folder.
    let tree = if options.classpath.is_some() { Tree::new(&folder) } else { widen(&folder) };
    let root = &tree.root;
    let files = tree.files("", |_| true)?;
    let state = digest(files.iter().filter(|(path, _)| !is_loose(path)));
    let tools = (env!("CARGO_PKG_VERSION"), tool.surroundings(&folder));
    let question = (root, &tree.scope, &options, Jdk::find()?);
    let key = format!("{:?}", (&tools, &question, &state));
    let lineage = Fingerprint::of(format!("{:?}", (&tools, &question)).as_bytes());
    let work = Work::claim(&folder, &state, &Fingerprint::of(key.as_bytes()))?;
    let model = match Model::load(&work.path).filter(|model| model.serves(&files, |_| false)) {
        Some(model) => model.update(root, &work.path, files)?,
        None => {
            work.clear();
            let model = match inherit(&work, &lineage, &files) {
                Some(model) => model.update(root, &work.path, files),
                None => Model::build(&tree, &work.path, options, files),
            };
            model.inspect_err(|_| work.clear())?
        }
    };
    work.join_lineage(&lineage)?;
    if *root != folder {
        note(format_args!(
            "{} needs files from {}, so the emitted folder stands for that one, and has the project in {}",
            folder.display(),
            root.display(),
            tree.scope.start
        ));
    }
    model.drafts.iter().flat_map(|draft| &draft.remarks).for_each(note);
    Ok(model.project)
}

pub(crate) fn project_folder(path: &Path) -> Result<PathBuf> {
    let dir = path.canonicalize().ok().filter(|dir| dir.is_dir() && dir.to_str().is_some());
    dir.ok_or_else(|| {
        Error::input(format!(
            "{} is not a folder, or its path is not UTF-8; name the folder that holds the project",
            path.display()
        ))
    })
}

/// A project's record, with what it takes to keep that true without asking the build tool again.
#[derive(Serialize, Deserialize)]
pub(crate) struct Model {
    pub project: Project,
    pub options: Options,
    #[serde(default)]
    pub scope: Placement,
    pub drafts: Vec<Draft>,
    /// The user's files as they were copied.
    pub files: Files,
}

impl Model {
    pub fn load(work: &Path) -> Option<Model> {
        let model = serde_json::from_slice(&fs::read(work.join(MODEL_FILE)).ok()?).ok()?;
        work.join("project").is_dir().then_some(model)
    }

    /// The model behind a record, for a stage that cannot do without the work folder.
    pub fn of(project: &Project) -> Result<Model> {
        work::touch(&project.work);
        Model::load(&project.work).ok_or_else(|| {
            Error::input(format!(
                "the work folder {} is gone; run bt-instrument on {} again",
                project.work.display(),
                project.root.display()
            ))
        })
    }

    /// Copies the tree into the empty folder `work`, and asks its build tool.
    pub fn build(tree: &Tree, work: &Path, options: Options, files: Files) -> Result<Model> {
        let tool = tools::choose(&tree.start(), &options)?;
        let copy = work.join("project");
        let build = Build { tree, work, copy: &copy, options: &options, jdk: &Jdk::find()? };
        build.start_afresh()?;
        let described = (tool.describe)(&build)?;
        let drafts = described.into_iter().map(|module| Draft::new(module, &build));
        let mut drafts = drafts.collect::<Result<Vec<_>>>()?;
        Draft::name_apart(&mut drafts);
        let project = Project {
            root: tree.root.clone(),
            work: work.to_owned(),
            build: tool.name.to_owned(),
            fingerprint: digest([]),
            inputs: Files::new(),
            modules: Vec::new(),
        };
        Model { project, options, scope: tree.scope.clone(), drafts, files }.settle()
    }

    /// Whether the build tool would say the same of `files`, given that `harmless` ones may differ.
    pub fn serves(&self, files: &Files, harmless: impl Fn(&str) -> bool) -> bool {
        let stray = |path: &str| is_loose(path) && !self.project.inputs.contains_key(path);
        let is_there = |path: &str| !path.starts_with('/') || Path::new(path).exists();
        differences(&self.files, files).all(|path| stray(path) || harmless(path))
            && self.drafts.iter().flat_map(|draft| &draft.libraries).all(|path| is_there(path))
    }

    /// Brings the built copy in `work` up to date with `files`, which lie in `root`.
    pub fn update(mut self, root: &Path, work: &Path, files: Files) -> Result<Model> {
        if (root, work, &files) == (&*self.project.root, &*self.project.work, &self.files) {
            return Ok(self);
        }
        (self.project.root, self.project.work) = (root.to_owned(), work.to_owned());
        for path in differences(&self.files, &files) {
            let (source, target) = (inside(root, path)?, inside(&self.project.copy(), path)?);
            let _ = fs::remove_file(&target);
            if files.contains_key(path) {
                write_file(&target, &[])?;
                fs::copy(&source, &target).doing("copy", &source)?;
            }
        }
        Model { files, ..self }.settle()
    }

    /// Fills in the record from the drafts and the files, and saves the model.
    fn settle(mut self) -> Result<Model> {
        let project = &mut self.project;
        let modules = self.drafts.iter().map(|draft| draft.module(project, &self.files));
        project.modules = modules.collect::<Result<_>>()?;
        let build_files = self.files.keys().filter(|path| is_build_file(path));
        let named = self.drafts.iter().flat_map(|draft| &draft.inputs);
        let is_whole = |dir: &str| !project.modules.iter().any(|it| is_under(&it.dir, dir));
        let around =
            self.scope.parts.iter().filter(|part| is_whole(part) && **part != self.scope.start);
        let inputs: BTreeSet<_> = named.chain(build_files).chain(around).collect();
        let is_covered = |input: &String| {
            let mut dirs = input.match_indices('/').map(|(end, _)| input[..end].to_owned());
            dirs.any(|dir| inputs.contains(&dir) && is_whole(&dir))
        };
        project.inputs = (inputs.iter().filter(|input| !is_covered(input)))
            .map(|&input| (input.clone(), input_fingerprint(input, &project.modules, &self.files)))
            .collect();
        project.fingerprint = digest(&project.inputs);

        let names = project.modules.iter().map(|module| module.name.clone());
        Setup::from_iter(names.zip(self.drafts.iter().map(|it| it.setup.clone()))).save(project)?;

        let file = project.work.join(MODEL_FILE);

        let text =
            serde_json::to_vec(&self).map_err(std::io::Error::other).doing("write", &file)?;
        replace_file(&file, &text)?;
        Ok(self)
    }
}

/// The paths that were changed, removed or added.
fn differences<'a>(old: &'a Files, new: &'a Files) -> impl Iterator<Item = &'a str> {
    let changed = old.keys().filter(|path| old.get(*path) != new.get(*path));
    changed.chain(new.keys().filter(|path| !old.contains_key(*path))).map(String::as_str)
}
