//! Probing all the files of a project, and numbering the probes across them.

use crate::probing::{
    calls::ChosenCalls,
    domains,
    file::{Insertions, Offsets, ProbedFile},
    markers,
};
use bt_host::{Progress, Scratch};
use bt_java::{FileNames, Position, Source};
use bt_probes::{Table, Variant};
use bt_stream::{
    Error, Fingerprint, Result, Sink,
    records::{
        Constituent, Element, ElementId, Method, MethodId, Notice, NoticeKind, Probing, Project,
        SiteId, Value,
    },
};
use rayon::prelude::*;
use std::collections::{BTreeMap, HashMap, HashSet};

/// Files held in memory at once.
const BATCH: usize = 512;

struct Job<'p> {
    module: &'p str,
    path: &'p str,
    encoding: &'p str,
    is_test: bool,
}

#[derive(Default)]
struct Found {
    table: Table,
    elements: Vec<Element>,
    /// Each with its module's name. Their ids are settled once all are known.
    methods: Vec<(String, Method)>,
    notices: Vec<Notice>,
}

/// Probes a modelled project, and adds its `project`, `probing`, `element` and `method` records.
pub fn probe(project: &Project, calls: &[String], out: &mut Sink) -> Result<()> {
    let chosen = ChosenCalls::new(&project.root, calls)?;
    let names = FileNames::of(project);
    let jobs = jobs(project);
    let progress = Progress::counting("probing", jobs.len());
    let staging = Scratch::within(&project.work)?;
    let mut found = Found::default();
    let mut next = Offsets::default();
    for batch in jobs.chunks(BATCH) {
        let probed: Vec<_> = batch
            .par_iter()
            .map(|job| probe_file(project, job, &chosen))
            .inspect(|_| progress.advance())
            .collect();
        let mut numbered = Vec::new();
        for (job, result) in batch.iter().zip(probed) {
            match result? {
                Ok((source, file)) => {
                    let offsets = next;
                    next = file.offsets_after(offsets);
                    found.add(job, &file, &names);
                    numbered.push((job.path, source, file, offsets));
                }
                Err(error) => found.skip(job, &error),
            }
        }
        let written = numbered
            .into_par_iter()
            .map(|(path, source, file, offsets)| write(&staging, path, &source, &file, offsets));
        found.table.files.extend(written.collect::<Result<Vec<_>>>()?.into_iter().flatten());
    }
    chosen.check_all_matched()?;
    let methods = name_methods(found.methods);
    found.table.methods = methods.iter().map(|method| method.id.clone()).collect();
    let folder = found.table.save(staging, &project.work)?;
    out.add(project)?;
    out.add(&Probing { folder, calls: calls.to_vec() })?;
    out.add_all(&found.elements)?;
    out.add_all(&methods)?;
    out.add_all(&found.notices)
}

/// A file that several source sets share is probed once.
fn jobs(project: &Project) -> Vec<Job<'_>> {
    let mut jobs = Vec::new();
    let mut seen = HashSet::new();
    for module in &project.modules {
        for (set, is_test) in [(&module.main, false), (&module.test, true)] {
            let files = set.written().filter(|file| seen.insert(&file.path));
            jobs.extend(files.map(|file| Job {
                module: &module.name,
                path: &file.path,
                encoding: &set.encoding,
                is_test,
            }));
        }
    }
    jobs
}

/// The outer error stops the run. The inner one leaves a file without probes: whether it is really
/// not Java is for javac to say.
fn probe_file(
    project: &Project,
    job: &Job,
    chosen: &ChosenCalls,
) -> Result<Result<(Source, ProbedFile)>> {
    let path = bt_host::inside(&project.copy(), job.path)?;
    Source::check_size(&path, job.path)?;
    let parsed =
        Source::read(&path, job.encoding).and_then(|source| Ok((bt_java::parse(&source)?, source)));
    let (tree, source) = match parsed {
        Ok(parsed) => parsed,
        Err(error) => return Ok(Err(error)),
    };
    let file = if job.is_test {
        markers::mark(&source, &tree)
    } else {
        domains::probe(job.path, &source, &tree, chosen)
    };
    let file = file.map_err(|error| {
        Error::input(format!("{}: {error}; leave it out of the build", job.path))
    })?;
    Ok(Ok((source, file)))
}

fn write(
    staging: &Scratch,
    path: &str,
    source: &Source,
    file: &ProbedFile,
    offsets: Offsets,
) -> Result<BTreeMap<String, Fingerprint>> {
    let variants: [(Variant, Option<&Insertions>); 2] =
        [(Variant::Plain, Some(&file.code)), (Variant::KeepGoing, file.keep_going.as_ref())];
    let mut written = BTreeMap::new();
    for (variant, code) in variants {
        if let Some(code) = code.filter(|code| !code.is_empty()) {
            let bytes = source.encode(&source.apply(&code.edits(offsets)));
            bt_host::write_file(&bt_host::inside(staging.path(), &variant.path(path))?, &bytes)?;
            written.insert(variant.path(path), Fingerprint::of(&bytes));
        }
    }
    Ok(written)
}

impl Found {
    fn add(&mut self, job: &Job, file: &ProbedFile, names: &FileNames) {
        for element in &file.elements {
            let id = ElementId::new(names.place(job.path, element.position));
            self.table.elements.push((id.clone(), element.values.iter().map(Value::new).collect()));
            let (line, column) = (element.position.line, element.position.column);
            self.elements.push(Element {
                id,
                domain: element.domain,
                file: job.path.into(),
                line,
                column,
            });
        }
        let site = |position: &Position| SiteId::new(names.place(job.path, *position));
        self.table.sites.extend(file.sites.iter().map(site));
        self.methods.extend(file.methods.iter().map(|method| {
            let record = Method {
                id: MethodId::new(format!("{}#{}", method.class, method.name)),
                file: job.path.into(),
                line: method.line,
                class: method.class.clone(),
                name: method.name.clone(),
                constituents: method
                    .constituents
                    .iter()
                    .map(|(start, constituent)| Constituent {
                        site: Some(site(start)),
                        ..constituent.clone()
                    })
                    .collect(),
            };
            (job.module.to_owned(), record)
        }));
    }

    fn skip(&mut self, job: &Job, error: &Error) {
        bt_host::note(format!("bt-instrument: {} is left without probes: {error}", job.path));
        self.notices.push(Notice {
            kind: NoticeKind::Unprobed,
            subject: job.path.into(),
            message: error.to_string(),
        });
    }
}

/// Makes the ids of overloads, and of classes that several modules declare, distinct.
fn name_methods(methods: Vec<(String, Method)>) -> Vec<Method> {
    let mut modules: HashMap<String, HashSet<String>> = HashMap::new();
    for (module, method) in &methods {
        modules.entry(method.class.clone()).or_default().insert(module.clone());
    }
    let mut uses: HashMap<String, usize> = HashMap::new();
    let name = |(module, method): (String, Method)| {
        let id = if modules[&method.class].len() > 1 {
            format!("{module}:{}", method.id)
        } else {
            method.id.to_string()
        };
        let nth = uses.entry(id.clone()).and_modify(|count| *count += 1).or_insert(1);
        Method { id: MethodId::new(if *nth == 1 { id } else { format!("{id}~{nth}") }), ..method }
    };
    methods.into_iter().map(name).collect()
}
