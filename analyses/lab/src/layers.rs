//! Compiling a few changed files, to be laid over the lab's classes.

use crate::{Files, Lab, Refactoring, main_source, subject::module_of};
use bt_host::{inside, write_file};
use bt_java::{Source, syntax::is_identifier};
use bt_jvm::{Changes, Overlay, Rejected};
use bt_stream::{
    Fingerprint, Result,
    records::{Module, NoticeKind, SourceFile, SourceSet},
};
use std::{collections::HashSet, path::Path};

impl Lab<'_> {
    /// The classes of one main file with other contents.
    pub fn replace(&mut self, file: &str, contents: Vec<u8>) -> Result<Result<Overlay, Rejected>> {
        self.compile(
            &module_of(&self.subject.project, file)?.main,
            [(file.to_owned(), contents)].into(),
        )
    }

    /// The classes of some main files with other contents, unless those do not compile. A file that
    /// names one of their constants which has changed is compiled too, since javac inlines them.
    pub fn replace_all(&mut self, mut files: Files) -> Result<Option<Vec<Overlay>>> {
        let project = &self.subject.project;
        let mut constants = Vec::new();
        for (file, contents) in &files {
            let now = main_source(project, file)?;
            let new = Source::decode(contents.clone(), &module_of(project, file)?.main.encoding)?;
            let kept: HashSet<&str> = new.text().split(';').collect();
            let fields = now.text().split(';').filter(|it| {
                !kept.contains(it) && (it.contains("static") || now.text().contains("interface "))
            });
            let names = fields.flat_map(|it| it.rsplit_once('=')?.0.split_whitespace().last());
            constants.extend(
                names
                    .filter(|it| is_identifier(it) && !it.contains(char::is_lowercase))
                    .map(String::from),
            );
        }
        let mut layers = Vec::new();
        for module in &project.modules {
            for file in module.main.written().filter(|_| !constants.is_empty()) {
                let source = main_source(project, &file.path)?;
                if constants.iter().any(|name| source.text().contains(name)) {
                    files
                        .entry(file.path.clone())
                        .or_insert_with(|| source.encode(source.written()));
                }
            }
            if module.main.written().any(|file| files.contains_key(&file.path)) {
                let Ok(layer) = self.compile(&module.main, files.clone())? else { return Ok(None) };
                layers.push(layer);
            }
        }
        Ok(Some(layers))
    }

    /// The classes of refactored tests, whose chains tell the lab when a fragment starts.
    pub fn split(&mut self, refactoring: &Refactoring) -> Result<Vec<Overlay>> {
        let mut layers = Vec::new();
        for module in &self.subject.project.modules {
            let mut files = Files::new();
            for (path, bytes) in &refactoring.0 {
                if module.test.roots.iter().any(|root| Path::new(path).starts_with(root)) {
                    files.insert(path.clone(), watched(bytes, &module.test.encoding)?);
                }
            }
            layers.extend(self.compile_tests(module, files)?);
        }
        Ok(layers)
    }

    /// A file that does not compile stays as it was, so that the others can still be used.
    fn compile_tests(&mut self, module: &Module, mut files: Files) -> Result<Option<Overlay>> {
        let mut sources = Vec::new();
        for (path, bytes) in &files {
            // The compiler can only replace files that exist, and those of the runtime are new.
            let original = inside(self.pristine.root(), path)?;
            if !original.exists() {
                write_file(&original, b"")?;
            }
            let (path, fingerprint) = (path.clone(), Fingerprint::of(bytes));
            sources.push(SourceFile { path, fingerprint, generated: false });
        }
        let tests = SourceSet { sources, ..module.test.clone() };
        while !files.is_empty() {
            let Rejected(errors) = match self.compile(&tests, files.clone())? {
                Ok(layer) => return Ok(Some(layer)),
                Err(rejected) => rejected,
            };
            let before = files.len();
            for error in &errors {
                if let Some((path, _)) =
                    error.file.as_ref().and_then(|path| files.remove_entry(path))
                {
                    let message =
                        format!("it is used unsplit, as its fragments do not compile: {error}");
                    self.notice(NoticeKind::Restored, &path, message);
                }
            }
            if files.len() == before {
                return Err(Rejected(errors).into());
            }
        }
        Ok(None)
    }

    fn compile(&mut self, set: &SourceSet, replaced: Files) -> Result<Result<Overlay, Rejected>> {
        self.compiler.overlay_of(set, &Changes { replaced, classpath: vec![self.runtime.clone()] })
    }
}

/// A refactored file, with the lab's probe if it is the part of the runtime that has room for one.
fn watched(bytes: &[u8], encoding: &str) -> Result<Vec<u8>> {
    let source = Source::decode(bytes.to_vec(), encoding)?;
    let Some(hook) = bt_tracing::fragment_hook(&source, "btlab.Lab")? else {
        return Ok(bytes.to_vec());
    };
    Ok(source.encode(&source.apply(&[hook])))
}
