//! Probing all the files of a project.

use crate::probing::{
    domains::{self, Chosen},
    file::{FoundElement, ProbedFile},
    markers, nesting,
    request::ProbeRequest,
};
use bt_host::{Progress, Scratch};
use bt_java::{FileNames, Position, Source, syntax::child_of_kind};
use bt_probes::{FileKey, Numbering, Table, Variant};
use bt_stream::{
    Error, Fingerprint, Result, Sink,
    records::{
        Constituent, DomainElement, DomainName, ElementId, Method, MethodId, Notice, NoticeKind,
        Probing, Project, SiteId, Value,
    },
};
use rayon::prelude::*;
use std::collections::{BTreeMap, HashMap, HashSet};

/// Files held in memory at once.
const BATCH: usize = 512;

struct Job<'p> {
    key: FileKey,
    module: &'p str,
    path: &'p str,
    encoding: &'p str,
    is_test: bool,
}

#[derive(Default)]
struct Found {
    table: Table,
    numbering: Numbering,
    elements: Vec<DomainElement>,
    /// Each with its module's name. Their ids are settled once all are known.
    methods: Vec<(String, Method)>,
    notices: Vec<Notice>,
}

impl ProbeRequest {
    /// Probes a modelled project, and adds its `project`, `probing`, `domain`, `element` and `method` records.
    pub fn probe(&self, project: &Project, out: &mut Sink) -> Result<()> {
        let chosen = self.chosen(&project.root)?;
        let names = FileNames::of(project);
        let jobs = jobs(project);
        let progress = Progress::counting("probing", jobs.len());
        let staging = Scratch::within(&project.work)?;
        let mut found = Found::default();
        for batch in jobs.chunks(BATCH) {
            let probe = |job| probe_file(project, job, &chosen, &staging);
            let probed: Vec<_> =
                batch.par_iter().map(probe).inspect(|_| progress.advance()).collect();
            for (job, result) in batch.iter().zip(probed) {
                match result? {
                    Ok((file, copies)) => {
                        found.add(job, &file, element_ids(job, &file, &names, &chosen), &names);
                        found.table.files.extend(copies);
                    }
                    Err(error) => found.skip(job, &error),
                }
            }
        }
        chosen.calls.check_all_matched()?;
        let methods = name_methods(found.methods);
        found.table.methods = methods.iter().map(|method| method.id.clone()).collect();
        let folder = found.table.save_numbered(&found.numbering, staging, &project.work)?;
        out.add(project)?;
        out.add(&Probing { folder, calls: self.calls.clone() })?;
        out.add_all(&self.domains)?;
        out.add_all(&found.elements)?;
        out.add_all(&methods)?;
        out.add_all(&found.notices)
    }
}

/// A file that several source sets share is probed once.
fn jobs(project: &Project) -> Vec<Job<'_>> {
    let mut jobs = Vec::new();
    let (mut seen, mut keys) = (HashSet::new(), HashSet::new());
    for module in &project.modules {
        for (set, is_test) in [(&module.main, false), (&module.test, true)] {
            let files = set.written().filter(|file| seen.insert(&file.path));
            jobs.extend(files.map(|file| Job {
                key: FileKey::unused(&file.path, &mut keys),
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
    chosen: &Chosen,
    staging: &Scratch,
) -> Result<Result<(ProbedFile, Copies)>> {
    let path = bt_host::inside(&project.copy(), job.path)?;
    Source::check_size(&path, job.path)?;
    let parsed =
        Source::read(&path, job.encoding).and_then(|source| Ok((bt_java::parse(&source)?, source)));
    let (tree, source) = match parsed {
        Ok(parsed) => parsed,
        Err(error) => return Ok(Err(error)),
    };
    if job.is_test && child_of_kind(tree.root_node(), "method_declaration").is_some() {
        let advice = "the tests of a compact source file stay whole; put them into a class to have them split";
        return Ok(Err(Error::input(advice)));
    }
    let file = nesting::check(&source, &tree).and_then(|()| {
        if job.is_test {
            markers::mark(&source, &tree, ProbedFile::new(job.key))
        } else {
            domains::probe(job.path, (&source, &tree), chosen, ProbedFile::new(job.key))
        }
    });
    let file = file.map_err(|error| {
        Error::input(format!("{}: {error}; leave it out of the build", job.path))
    })?;
    let copies = write(staging, job.path, &source, &file)?;
    Ok(Ok((file, copies)))
}

type Copies = BTreeMap<String, Fingerprint>;

fn write(staging: &Scratch, path: &str, source: &Source, file: &ProbedFile) -> Result<Copies> {
    let variants =
        [(Variant::Plain, Some(&file.code)), (Variant::KeepGoing, file.keep_going.as_ref())];
    let mut written = BTreeMap::new();
    for (variant, code) in variants {
        if let Some(code) = code.filter(|code| !code.is_empty()) {
            let bytes = source.encode(&source.apply(&code.edits()));
            bt_host::write_file(&bt_host::inside(staging.path(), &variant.path(path))?, &bytes)?;
            written.insert(variant.path(path), Fingerprint::of(&bytes));
        }
    }
    Ok(written)
}

impl Found {
    fn add(&mut self, job: &Job, file: &ProbedFile, ids: Vec<ElementId>, names: &FileNames) {
        self.numbering.add(file.key, [file.slots, file.sites.len(), file.methods.len()]);
        for ((domain, reason), lines) in &file.skipped {
            let listed = Vec::from_iter(lines.iter().map(usize::to_string)).join(", ");
            let place = if lines.len() == 1 { "line" } else { "lines" };
            let message = format!("`{domain}` skips a capture on {place} {listed}: {reason}");
            bt_host::note(format!("bt-instrument: {}: {message}", job.path));
            self.notices.push(Notice {
                kind: NoticeKind::Other,
                subject: job.path.into(),
                message,
            });
        }
        for (element, id) in file.elements.iter().zip(ids) {
            self.table.elements.push((id.clone(), element.values.iter().map(Value::new).collect()));
            let (line, column) = (element.position.line, element.position.column);
            let domain = DomainName::new(&element.domain);
            self.elements.push(DomainElement::new(id, domain, job.path, line, column));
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

/// An element of a user's own domain has the domain after its place. So has a condition that starts
/// where a `switch` does. Those that still share an id get `~2`, `~3` and so on.
fn element_ids(job: &Job, file: &ProbedFile, names: &FileNames, chosen: &Chosen) -> Vec<ElementId> {
    let is_on_request = |domain: &String| chosen.built_in.contains(domain);
    let is_own = |domain: &String| chosen.queries.iter().any(|query| query.name == *domain);
    let usual = file.elements.iter().filter(|it| !is_on_request(&it.domain) && !is_own(&it.domain));
    let usual: HashSet<_> = usual.map(|element| element.position).collect();
    let mut uses = HashMap::new();
    let id = |FoundElement { domain, position, .. }: &FoundElement| {
        let mut id = names.place(job.path, *position);
        if is_own(domain) || is_on_request(domain) && usual.contains(position) {
            id += &format!(":{domain}");
        }
        ElementId::new(distinct(id, &mut uses))
    };
    file.elements.iter().map(id).collect()
}

fn distinct(id: String, uses: &mut HashMap<String, usize>) -> String {
    match uses.entry(id.clone()).and_modify(|count| *count += 1).or_insert(1) {
        1 => id,
        nth => format!("{id}~{nth}"),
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
        Method { id: MethodId::new(distinct(id, &mut uses)), ..method }
    };
    methods.into_iter().map(name).collect()
}
