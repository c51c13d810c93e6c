//! Compiling a sandbox with the classes of the last run.

use crate::{Recall, sources::Sources, surroundings::surroundings};
use bt_host::{Memo, inside, write_file};
use bt_jvm::{Changes, CompileError, Compiler, Jdk, Rejected};
use bt_stream::{Fingerprint, IoContext, Result};
use serde::{Deserialize, Serialize};
use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    path::Path,
    thread,
};

/// What lies in a compiled sandbox.
#[derive(Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Compilation {
    /// See [`Compiler::compile`].
    #[serde(skip)]
    pub dropped: BTreeMap<String, CompileError>,
    /// The lines that the watcher wrote, by the source that each names as its `file`.
    watched: BTreeMap<String, Vec<String>>,
    pub(crate) sources: Sources,
    /// By the path of the class file.
    pub(crate) classes: BTreeMap<String, Class>,
    #[serde(skip)]
    pub(crate) surroundings: Option<Fingerprint>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Class {
    pub source: String,
    length: usize,
    /// In a memo, those of all classes follow the line of JSON.
    #[serde(skip)]
    pub bytes: Vec<u8>,
}

/// Like [`Compiler::compile`], but takes from the memo of this `name` the classes that no edit has
/// affected. If `is_watched`, the compiler's watcher must say of each source what depends on it alone.
pub fn compile(
    (jdk, compiler): (&Jdk, &mut Compiler),
    changes: &Changes,
    (name, recall): (&str, &Recall),
    is_watched: bool,
) -> Result<Result<Compilation, Rejected>> {
    let project = compiler.sandbox().project();
    let surroundings = surroundings(jdk, project)?;
    let (name, key) = (format!("{name}-classes"), format!("{surroundings}{:?}", changes.classpath));
    let memo = Memo::new(&project.root, &name, &key)?;
    let original = recall.original.as_ref().map(|it| Memo::new(it, &name, &key)).transpose()?;
    let mut memos = [&memo].into_iter().chain(&original).filter(|_| !recall.fresh);
    compiler.take_products();
    let mut now = Compilation::default();
    if let Some(mut earlier) = memos.find_map(|memo| Compilation::decode(&memo.load()?)) {
        now.sources = Sources::read(project, changes, Some(&earlier.sources));
        if let Some(outdated) = now.sources.since(&earlier.sources).map(|it| it.outdated(project)) {
            earlier.classes.retain(|_, class| !outdated.contains(&class.source));
            earlier.watched.retain(|source, _| !outdated.contains(source));
            if earlier.complete(compiler, changes, &outdated)? {
                earlier.sources = now.sources;
                return earlier.finish(compiler, &memo, surroundings, is_watched).map(Ok);
            }
        }
    }
    let (compiled, sources) = thread::scope(|scope| {
        let sources = scope.spawn(|| Sources::read(project, changes, Some(&now.sources)));
        (compiler.compile(changes), sources.join())
    });
    now.sources = sources.unwrap_or_else(|panic| std::panic::resume_unwind(panic));
    match compiled? {
        Ok(dropped) => now.dropped = dropped,
        Err(rejected) => return Ok(Err(rejected)),
    }
    now.finish(compiler, &memo, surroundings, is_watched).map(Ok)
}

impl Compilation {
    /// Each line of the watcher, after the path of its source.
    pub fn watched(&self) -> impl Iterator<Item = (&str, &str)> {
        self.watched
            .iter()
            .flat_map(|(path, lines)| lines.iter().map(move |line| (&**path, &**line)))
    }

    /// Lays out its classes, and compiles the `outdated` sources. If javac objects to anything, the
    /// sandbox is left without classes, so that a whole compilation gives its usual answer.
    fn complete(
        &self,
        compiler: &mut Compiler,
        changes: &Changes,
        outdated: &BTreeSet<String>,
    ) -> Result<bool> {
        let root = compiler.sandbox().root();
        for (path, class) in &self.classes {
            write_file(&inside(root, path)?, &class.bytes)?;
        }
        let compiled = compiler.compile_only(changes, &|path| outdated.contains(path))?;
        let is_clash = |path: &String| self.classes.contains_key(path);
        if compiled.is_ok_and(|dropped| dropped.is_empty())
            && !compiler.products().classes.keys().any(is_clash)
        {
            return Ok(true);
        }
        for path in self.classes.keys().chain(compiler.take_products().classes.keys()) {
            let _ = fs::remove_file(inside(root, path)?);
        }
        Ok(false)
    }

    /// Takes in what the compiler has made, and saves the memo.
    fn finish(
        mut self,
        compiler: &mut Compiler,
        memo: &Memo,
        surroundings: Fingerprint,
        is_watched: bool,
    ) -> Result<Compilation> {
        let (root, products) = (compiler.sandbox().root(), compiler.take_products());
        for (path, source) in products.classes {
            let file = root.join(&path);
            let bytes = fs::read(&file).doing("read", &file)?;
            self.classes.insert(path, Class { source, length: bytes.len(), bytes });
        }
        if is_watched && let Some(file) = compiler.watched()? {
            for line in fs::read_to_string(&file).doing("read", &file)?.lines() {
                self.watched.entry(source_in(line, root)).or_default().push(line.to_owned());
            }
        }
        let mut sets = compiler.sandbox().project().source_sets();
        let has_plugin = sets.any(|set| set.javac.iter().any(|it| it.starts_with("-Xplugin")));
        // javac also compiles a file that the build leaves out, if another one names it.
        let is_listed = self.classes.values().all(|class| self.sources.contains(&class.source));
        if is_listed && self.dropped.is_empty() && !products.is_processed && !has_plugin {
            self.encode().into_iter().for_each(|bytes| memo.save(bytes));
        }
        Ok(Compilation { surroundings: Some(surroundings), ..self })
    }

    fn encode(&self) -> Option<Vec<u8>> {
        let mut bytes = serde_json::to_vec(self).ok()?;
        bytes.push(b'\n');
        self.classes.values().for_each(|class| bytes.extend(&class.bytes));
        Some(bytes)
    }

    fn decode(bytes: &[u8]) -> Option<Compilation> {
        let (head, mut rest) = bytes.split_at(bytes.iter().position(|byte| *byte == b'\n')? + 1);
        let mut compilation: Compilation = serde_json::from_slice(head).ok()?;
        for class in compilation.classes.values_mut() {
            class.bytes = rest.split_off(..class.length)?.to_vec();
        }
        Some(compilation)
    }
}

/// The path of the source that a line of a watcher is about.
fn source_in(line: &str, root: &Path) -> String {
    #[derive(Default, Deserialize)]
    struct About {
        file: std::path::PathBuf,
    }
    let About { file } = serde_json::from_str(line).unwrap_or_default();
    file.strip_prefix(root).unwrap_or(&file).to_string_lossy().into_owned()
}
