//! The forms that the compiled main code takes in different runs. All of them count their work.

use crate::bytecode::{Switches, count_work};
use bt_host::write_file;
use bt_jvm::{Overlay, Sandbox};
use bt_stream::{IoContext, Result};
use std::{
    collections::{BTreeSet, HashMap},
    fs,
    path::{Path, PathBuf},
};
use walkdir::WalkDir;

#[derive(Default)]
pub(crate) struct Variants {
    /// The project's own classes, which stand behind all others.
    originals: Vec<Overlay>,
    /// The schemata.
    switched: Vec<Overlay>,
    /// The schemata with their switches taken out.
    lean: Vec<Overlay>,
    classes: Vec<SwitchedClass>,
    /// For each mutant's number, its places in `classes`.
    homes: HashMap<usize, BTreeSet<usize>>,
}

struct SwitchedClass {
    output: String,
    file: PathBuf,
    switches: Switches,
}

impl Variants {
    /// `switched` is the schemata as javac wrote them.
    pub fn new(sandbox: &Sandbox, switched: Vec<Overlay>) -> Result<Variants> {
        let mut variants = Variants::default();
        let beside =
            |output: &String| Overlay { output: output.clone(), classes: sandbox.spare_path() };
        for output in sandbox.project().modules.iter().map(|module| &module.main.output) {
            let originals = beside(output);
            copy_counted(&bt_host::inside(sandbox.root(), output)?, &originals.classes)?;
            variants.originals.push(originals);
        }
        for Overlay { output, classes } in &switched {
            let lean = beside(output);
            for file in class_files(classes) {
                let compiled = read(classes, &file)?;
                let counted = count_work(&compiled).unwrap_or(compiled);
                write_file(&classes.join(&file), &counted)?;
                let switches = Switches::of(counted);
                write_file(&lean.classes.join(&file), &switches.keeping(None))?;
                for number in switches.numbers() {
                    variants.homes.entry(number).or_default().insert(variants.classes.len());
                }
                variants.classes.push(SwitchedClass { output: output.clone(), file, switches });
            }
            variants.lean.push(lean);
        }
        Ok(Variants { switched, ..variants })
    }

    /// Every mutant is behind its switch.
    pub fn switched(&self) -> Vec<Overlay> {
        [&self.switched[..], &self.originals].concat()
    }

    /// Only one mutant has its switch. Its class is written to the new `folder`.
    pub fn specialised(&self, number: usize, folder: &Path) -> Result<Vec<Overlay>> {
        // The mutant is in code that javac has dropped, or in a class that we could not read.
        let Some(homes) = self.homes.get(&number) else { return Ok(self.switched()) };
        let mut own = Vec::new();
        for SwitchedClass { output, file, switches } in homes.iter().map(|at| &self.classes[*at]) {
            write_file(&folder.join(file), &switches.keeping(Some(number)))?;
            own.push(Overlay { output: output.clone(), classes: folder.to_owned() });
        }
        Ok([&own[..], &self.lean, &self.originals].concat())
    }

    /// A mutant that has classes of its own, which [`copy_counted`] has seen.
    pub fn replaced(&self, replacement: &Overlay) -> Vec<Overlay> {
        [std::slice::from_ref(replacement), &self.originals].concat()
    }
}

/// Writes the classes that have work to count to `to`, which may be `from`.
pub(crate) fn copy_counted(from: &Path, to: &Path) -> Result<()> {
    for file in class_files(from) {
        if let Some(counted) = count_work(&read(from, &file)?) {
            write_file(&to.join(file), &counted)?;
        }
    }
    Ok(())
}

/// Their paths from `folder`.
pub(crate) fn class_files(folder: &Path) -> Vec<PathBuf> {
    let files = WalkDir::new(folder).into_iter().flatten().filter(|entry| {
        entry.file_type().is_file() && entry.path().extension().is_some_and(|end| end == "class")
    });
    files.filter_map(|file| Some(file.path().strip_prefix(folder).ok()?.to_owned())).collect()
}

/// The binary name for one of [`class_files`].
pub(crate) fn class_name(file: &Path) -> String {
    file.with_extension("").to_string_lossy().replace('/', ".")
}

fn read(folder: &Path, file: &Path) -> Result<Vec<u8>> {
    let path = folder.join(file);
    fs::read(&path).doing("read", &path)
}
