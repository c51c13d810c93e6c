//! Compiling many mutants at once.

use crate::{
    Catalog,
    catalog::Surveyed,
    edit::module_of,
    mutated_source,
    site::{Kind, MutationPoint, weave},
    variants::{Variants, class_files, class_name, copy_counted},
};
use bt_host::write_file;
use bt_jvm::{Changes, Compiler, JavaSources, Jdk, Overlay, Rejected, Sandbox, java_sources};
use bt_stream::{
    Error, IoContext, Result,
    records::{Mutant, MutantClass, Notice, NoticeKind},
};
use std::{
    collections::{BTreeMap, BTreeSet, HashMap},
    fs,
    path::PathBuf,
};

const RUNTIME: JavaSources = java_sources!("btmutate": Mutants, NewObjects, Session);

/// The main code with each mutant behind a switch, and its work counted.
pub struct Schemata {
    pub(crate) runtime: PathBuf,
    /// The file that keeps the optimising compiler to classes that outlast a mutant.
    pub(crate) directives: PathBuf,
    pub(crate) variants: Variants,
    /// All switches are below this.
    pub(crate) switches: usize,
    /// The mutants that can be run, in the order given.
    pub mutants: Vec<Prepared>,
    /// About the mutants that cannot, because they do not compile.
    pub notices: Vec<Notice>,
}

pub struct Prepared {
    pub mutant: Mutant,
    /// What a recording calls it: its switch or, for classes of its own, the method it is in.
    pub(crate) number: Option<usize>,
    /// Its own classes and their names, if it is not in the schemata.
    pub(crate) replacement: Option<(Overlay, Vec<String>)>,
}

/// The numbers of the sites in use, by file and position in its list.
type Numbers<'c> = BTreeMap<(&'c str, usize), usize>;

impl Schemata {
    /// The sandbox must be compiled, and must outlast the schemata.
    /// Past the first `limit` mutants, it leaves out those that would have to be compiled one by one.
    pub fn build_limited(
        jdk: &Jdk,
        sandbox: &Sandbox,
        compiler: &mut Compiler,
        catalog: &Catalog,
        mutants: Vec<Mutant>,
        limit: usize,
    ) -> Result<Schemata> {
        let runtime = jdk.build_runtime(&[RUNTIME, bt_probes::ORIGINAL].concat())?;
        let own: HashMap<String, Mutant> =
            catalog.mutants().into_iter().map(|own| (own.id.clone(), own)).collect();
        let mut numbers = Numbers::new();
        let mut placed = Vec::new();
        for mutant in &mutants {
            let is_own = own
                .get(&mutant.id)
                .is_some_and(|own| own.edit == mutant.edit && own.place() == mutant.place());
            let site = catalog.files.get_key_value(&mutant.file).and_then(|(path, surveyed)| {
                let by_id =
                    || surveyed.sites.iter().position(|(_, id)| id.as_ref() == Some(&mutant.id));
                Some((
                    path.as_str(),
                    if is_own { by_id() } else { method_around(surveyed, mutant) }?,
                ))
            });
            let next = numbers.len();
            placed.push((site.map(|site| *numbers.entry(site).or_insert(next)), is_own));
        }
        let directives = sandbox.spare_path();
        write_file(&directives, include_bytes!("compilers.json"))?;
        let mut schemata = Schemata {
            runtime,
            directives,
            variants: Variants::default(),
            switches: numbers.len(),
            mutants: Vec::new(),
            notices: Vec::new(),
        };
        let left_out = schemata.compile(sandbox, compiler, catalog, &numbers)?;
        for (position, (mutant, (number, is_own))) in mutants.into_iter().zip(placed).enumerate() {
            let number = number.filter(|_| !left_out.contains(&mutant.file));
            let replacement = if is_own && number.is_some() {
                None
            } else if position >= limit {
                continue;
            } else {
                match replacement(sandbox, compiler, &mutant)? {
                    Ok(overlay) => {
                        copy_counted(&overlay.classes, &overlay.classes)?;
                        Some((overlay.clone(), class_names(&overlay)))
                    }
                    Err(Rejected(errors)) => {
                        let message = format!(
                            "the mutant is left out, as it does not compile: {}",
                            errors[0]
                        );
                        schemata.notices.push(Notice {
                            kind: NoticeKind::Other,
                            subject: mutant.id,
                            message,
                        });
                        continue;
                    }
                }
            };
            schemata.mutants.push(Prepared { mutant, number, replacement });
        }
        Ok(schemata)
    }

    /// Gives the files that had to be left as they are, such as those with a method near the JVM's
    /// size limit. Their mutants are compiled one by one.
    fn compile(
        &mut self,
        sandbox: &Sandbox,
        compiler: &mut Compiler,
        catalog: &Catalog,
        numbers: &Numbers,
    ) -> Result<BTreeSet<String>> {
        let (mut switched, mut left_out) = (Vec::new(), BTreeSet::new());
        for module in &sandbox.project().modules {
            let mut changes =
                Changes { classpath: vec![self.runtime.clone()], ..Changes::default() };
            for path in module.main.written().map(|source| &source.path) {
                let Some(Surveyed { file, sites }) = catalog.files.get(path) else { continue };
                let in_use = sites.iter().enumerate().filter_map(|(index, (site, _))| {
                    let always = matches!(site.kind, Kind::Store | Kind::Construction);
                    Some((site, if always { 0 } else { *numbers.get(&(path.as_str(), index))? }))
                });
                let in_use: Vec<(&MutationPoint, usize)> = in_use.collect();
                if !in_use.is_empty() {
                    changes
                        .replaced
                        .insert(path.clone(), file.source.encode(&weave(file.text(), in_use)));
                }
            }
            loop {
                match compiler.overlay(module, &changes)? {
                    Ok(overlay) => break switched.push(overlay),
                    Err(Rejected(errors)) => {
                        let blamed = |path: &&String| {
                            errors.iter().find(|error| error.file.as_ref() == Some(path))
                        };
                        let blameless = changes.replaced.keys().all(|path| blamed(&path).is_none());
                        for path in changes.replaced.keys() {
                            if let Some(error) =
                                blamed(&path).or(errors.first().filter(|_| blameless))
                            {
                                let message = format!(
                                    "its mutants are compiled one by one, which is slow: {error}"
                                );
                                self.notices.push(Notice {
                                    kind: NoticeKind::Other,
                                    subject: path.clone(),
                                    message,
                                });
                                left_out.insert(path.clone());
                            }
                        }
                        changes.replaced.retain(|path, _| !left_out.contains(path));
                    }
                }
            }
        }
        self.variants = Variants::new(sandbox, switched)?;
        Ok(left_out)
    }
}

/// The outermost method whose body holds all of a mutant, on lines that hold nothing else.
fn method_around(surveyed: &Surveyed, mutant: &Mutant) -> Option<usize> {
    let last =
        mutant.line + mutant.edit.as_ref().map_or(0, |edit| edit.before.matches('\n').count());
    surveyed.sites.iter().position(|(site, _)| {
        let line = |offset| surveyed.file.line(offset);
        site.kind == Kind::Method
            && line(site.range.start) < mutant.line
            && last < line(site.range.end)
    })
}

fn replacement(
    sandbox: &Sandbox,
    compiler: &mut Compiler,
    mutant: &Mutant,
) -> Result<Result<Overlay, Rejected>> {
    let module = module_of(sandbox.project(), mutant)?;
    let Some(MutantClass { name, file }) = &mutant.class else {
        let replaced = [(mutant.file.clone(), mutated_source(sandbox.project(), mutant)?)].into();
        return compiler.overlay(module, &Changes { replaced, ..Changes::default() });
    };
    let relative = format!("{}.class", name.replace('.', "/"));
    let original =
        bt_host::inside(&bt_host::inside(sandbox.root(), &module.main.output)?, &relative)?;
    let bytes = fs::read(file).doing("read", file)?;
    if !original.is_file() || !bytes.starts_with(b"\xCA\xFE\xBA\xBE") {
        return Err(Error::input(format!(
            "the mutant `{}` cannot replace `{name}` by {}; name a class of the main code, and a class file",
            mutant.id,
            file.display()
        )));
    }
    let classes = sandbox.spare_path();
    write_file(&classes.join(relative), &bytes)?;
    Ok(Ok(Overlay { output: module.main.output.clone(), classes }))
}

fn class_names(overlay: &Overlay) -> Vec<String> {
    class_files(&overlay.classes).iter().map(|file| class_name(file)).collect()
}

#[cfg(test)]
mod tests;
