//! Rewriting one test source.

use crate::{
    chain::Chain,
    changed_file::ChangedFile,
    cutting::{Cutting, fragment_of},
    family::{ClassWithRunner, Family},
    form::Form,
    frameworks,
    imports::Names,
    layout::put_before,
    runtime::{Part, Runtime},
    standalone,
    style::{FileTraits, Lifecycle, Situation},
};
use bt_java::{
    Edit, FileNames, MemberMethod, Node, Position, Source, Visit, member_methods,
    syntax::{self, Site, string_literal},
    walk, whole_diff,
};
use bt_stream::{
    Error, Result,
    records::{Emitted, LeftWhole, Module, Moment, NestedCut, Project, SiteId},
};

use std::collections::{BTreeSet, HashSet};

pub struct FileJob<'a> {
    pub module: &'a Module,
    pub path: &'a str,
    pub cuttings: Vec<&'a Cutting<'a>>,
    /// The statements before which some test may be cut.
    pub sites: BTreeSet<Position>,
    /// The classes that inherit fragments and name a runner of their own.
    pub subclasses: Vec<&'a ClassWithRunner>,
}

impl<'a> FileJob<'a> {
    pub fn new(module: &'a Module, path: &'a str) -> Self {
        FileJob {
            module,
            path,
            cuttings: Vec::new(),
            sites: BTreeSet::new(),
            subclasses: Vec::new(),
        }
    }
}

pub struct Rewritten {
    pub changed: ChangedFile,
    pub emitted: Vec<Emitted>,
    pub left_whole: Vec<LeftWhole>,
    pub parts: BTreeSet<Part>,
}

/// One file while its edits are gathered.
struct Rewriter<'a> {
    project: &'a Project,
    job: &'a FileJob<'a>,
    source: &'a Source,
    traits: FileTraits<'a>,
    files: &'a FileNames<'a>,
    family: &'a Family,
    names: Names<'a>,
    edits: Vec<Edit>,
    sites: BTreeSet<Position>,
    /// The classes that already have what reporting needs.
    prepared: HashSet<usize>,
    /// The classes that already have what visible calls to set-up and tear-down need.
    calls_lifecycle: HashSet<usize>,
}

pub fn rewrite(
    project: &Project,
    job: &FileJob,
    runtime: &Runtime,
    files: &FileNames,
    family: &Family,
) -> Result<Rewritten> {
    let in_file = |error: Error| Error::input(format!("{}: {error}", job.path));
    let source =
        Source::read(&bt_host::inside(&project.root, job.path)?, &job.module.test.encoding)
            .map_err(in_file)?;
    let tree = bt_java::parse(&source).map_err(in_file)?;
    let methods = member_methods(&tree, &source).map_err(in_file)?;
    let naming = job.cuttings.first().map(|cutting| cutting.naming).unwrap_or_default();
    let mut rewriter = Rewriter {
        project,
        job,
        source: &source,
        traits: FileTraits::of(&methods, &source),
        files,
        family,
        names: Names::new(&source, tree.root_node(), runtime, naming),
        edits: Vec::new(),
        sites: job.sites.clone(),
        prepared: HashSet::new(),
        calls_lifecycle: HashSet::new(),
    };
    let mut located = job
        .cuttings
        .iter()
        .map(|cutting| Ok((cutting.locate(&methods, &source)?, *cutting)))
        .collect::<Result<Vec<_>>>()?;
    located.sort_by_key(|(method, _)| method.node.start_byte());
    let (mut emitted, mut split, mut left_whole) = (Vec::new(), Vec::new(), Vec::new());
    for (method, cutting) in located {
        match rewriter.split(method, cutting).map_err(in_file)? {
            Ok(record) => {
                emitted.push(record);
                split.push(method.node);
            }
            Err(reason) => left_whole
                .push(LeftWhole { method: cutting.method.id.clone(), reason: reason.into() }),
        }
    }
    let Rewriter { names, mut edits, .. } = rewriter.finish(tree.root_node())?;
    edits.sort_by_key(|edit| (edit.range.start, edit.range.end));
    describe(&mut emitted, split.into_iter(), &source, &edits);
    let changed = ChangedFile {
        path: job.path.into(),
        before: source.encode(source.written()),
        after: source.encode(&source.apply(&edits)),
    };
    Ok(Rewritten { changed, emitted, left_whole, parts: names.parts })
}

impl<'a> Rewriter<'a> {
    /// Splits a method, or gives the reason for leaving it whole.
    fn split(
        &mut self,
        method: &MemberMethod,
        cutting: &Cutting,
    ) -> Result<Result<Emitted, &'static str>> {
        let chained = match &cutting.form {
            Form::Chain => None,
            Form::StaysChained(reason) => Some(reason.clone()),
            Form::Standalone(alone) => {
                let label = alone.is_labelled.then(|| self.names.label());
                self.edits.extend(standalone::edits(cutting, alone, label, method, self.source));
                let fragments = standalone::names(cutting, alone);
                return Ok(Ok(Emitted { standalone: true, ..self.record(cutting, fragments) }));
            }
        };
        Ok(self.chain(method, cutting)?.map(|emitted| Emitted { chained, ..emitted }))
    }

    fn chain(
        &mut self,
        method: &MemberMethod,
        cutting: &Cutting,
    ) -> Result<Result<Emitted, &'static str>> {
        let source = self.source;
        let chaining = match frameworks::chaining(cutting) {
            Ok(chaining) => chaining,
            Err(barrier) => return Ok(Err(barrier)),
        };
        let Rewriter { project, family, traits: ref file, .. } = *self;
        let situation = Situation { chaining, project, cutting, method, source, family, file };
        let style = match situation.style(&self.names) {
            Ok(style) => style,
            Err(reason) => return Ok(Err(reason)),
        };
        let mut chain = Chain {
            situation: &situation,
            cutting,
            method,
            source,
            style: &style,
            cuts: cutting.plan.cuts.clone(),
            nested: cutting.plan.nested.clone(),
        };
        if style.in_place {
            let statements = syntax::statements(method.body);
            for within in std::mem::take(&mut chain.cuts) {
                let position = source.position(statements[within].start_byte());
                self.sites.insert(position);
                let site = SiteId::new(self.files.place(self.job.path, position));
                chain.nested.push(NestedCut { within, moment: Moment { site, pass: 1 } });
            }
        }
        // The runtime expects each moment once in a fragment.
        let mut seen = HashSet::new();
        let cuts = &chain.cuts;
        chain.nested.retain(|cut| {
            seen.insert((fragment_of(cuts, cut.within), cut.moment.site.clone(), cut.moment.pass))
        });
        let (edits, fragments) = chain.write(&mut self.names)?;
        self.edits.extend(edits);
        if self.prepared.insert(method.class_node.id()) {
            self.edits.extend(chaining.class_edits(&situation, &mut self.names));
        }
        let class = method.class_node.id();
        if style.lifecycle == Lifecycle::Visible
            && !self.calls_lifecycle.contains(&class)
            && let Some(edit) = chaining.lifecycle_edit(&situation, &mut self.names)
        {
            self.calls_lifecycle.insert(class);
            self.edits.push(edit);
        }
        let mut emitted = self.record(cutting, fragments);
        if let Lifecycle::Framework(reason) = style.lifecycle {
            emitted.lifecycle = Some(reason.into());
        }
        Ok(Ok(emitted))
    }

    fn record(&self, cutting: &Cutting, fragments: Vec<String>) -> Emitted {
        Emitted {
            method: cutting.method.id.clone(),
            file: self.job.path.into(),
            fragments,
            line: 0,
            end_line: 0,
            reported_whole: None,
            lifecycle: None,
            standalone: false,
            chained: None,
            diff: String::new(),
        }
    }

    fn finish(mut self, root: Node) -> Result<Self> {
        for subclass in &self.job.subclasses {
            if let Some(class) =
                subclass.find(root).filter(|class| self.prepared.insert(class.id()))
            {
                let runner = Some(subclass.runner.as_str());
                self.edits.extend(frameworks::wrap_runner(
                    class,
                    runner,
                    self.source,
                    &mut self.names,
                ));
            }
        }
        // A marker goes before the statement, so before what other edits put at its start.
        let (markers, closers) = self.site_edits(root)?;
        let (breaks, inner): (Vec<Edit>, Vec<Edit>) = std::mem::take(&mut self.edits)
            .into_iter()
            .partition(|edit| edit.text.contains(['\n', '\r']));
        self.edits = [closers, breaks, markers, inner, self.names.import_edits()].concat();
        Ok(self)
    }

    /// The calls that mark the sites, and the braces that close around those that needed them.
    fn site_edits(&mut self, root: Node) -> Result<(Vec<Edit>, Vec<Edit>)> {
        let (mut markers, mut closers) = (Vec::new(), Vec::new());
        let mut wanted = std::mem::take(&mut self.sites);
        walk(root, |visit, node, ancestors| {
            if visit == Visit::Enter
                && let Some(site) = ancestors.last().and_then(|parent| syntax::site(node, *parent))
                && let Some(position) = wanted.take(&self.source.position(node.start_byte()))
            {
                let call = format!(
                    "{}.mayCut({});",
                    self.names.fragments(),
                    string_literal(&self.files.place(self.job.path, position))
                );
                if site == Site::Listed {
                    markers.push(put_before(self.source, node.start_byte(), &call));
                } else {
                    markers.push(Edit::insert(node.start_byte(), format!("{{ {call} ")));
                    closers.push(Edit::insert(node.end_byte(), " }"));
                }
            }
            !wanted.is_empty()
        })?;
        match wanted.first() {
            Some(site) => Err(Error::input(format!(
                "a plan is refused: no statement starts at {}",
                self.files.place(self.job.path, *site)
            ))),
            None => Ok((markers, closers)),
        }
    }
}

/// Fills in where each method now stands, and how it changed. Methods and edits are in the order of the text.
fn describe<'t>(
    emitted: &mut [Emitted],
    methods: impl Iterator<Item = Node<'t>>,
    source: &Source,
    edits: &[Edit],
) {
    let newline = source.newline();
    let lines_added = |edit: &Edit| {
        edit.text.matches(newline).count() as isize
            - source.spelling(edit.range.clone()).matches(newline).count() as isize
    };
    let count_before = |offset: usize| edits.partition_point(|edit| edit.range.start < offset);
    let (mut shift, mut counted) = (0, 0);
    for (record, node) in emitted.iter_mut().zip(methods) {
        let earlier = count_before(node.start_byte());
        shift += edits[counted..earlier].iter().map(lines_added).sum::<isize>();
        counted = earlier;
        let indentation = source.text()[..node.start_byte()].trim_end_matches([' ', '\t']).len();
        let range = indentation..node.end_byte();
        let own = &edits[count_before(range.start)..count_before(range.end + 1)];
        let [before, after] = [source.spelling(range.clone()), &source.apply_within(range, own)]
            .map(|text| text.replace(newline, "\n") + "\n");
        record.line = source.line(node.start_byte()).saturating_add_signed(shift);
        record.end_line = record.line + after.lines().count() - 1;
        record.diff = whole_diff(&before, &after);
    }
}
