//! All the files that differ between a project and its refactored copy.

use crate::{
    changed_file::ChangedFile,
    cutting::{Cutting, owners},
    family::Family,
    file::{self, FileJob},
    runtime::{self, Part, Runtime},
};
use bt_java::{FileNames, Position};
use bt_stream::{
    Error, Result,
    records::{Emitted, LeftWhole, Module, Project, SiteId},
};
use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet, HashMap};

#[derive(Default)]
pub struct Refactoring {
    pub files: Vec<ChangedFile>,
    pub emitted: Vec<Emitted>,
    pub left_whole: Vec<LeftWhole>,
    /// The comment that the project's test sources start with, if any.
    pub licence: String,
}

impl Refactoring {
    pub fn of(project: &Project, cuttings: &[Cutting]) -> Result<Refactoring> {
        let family = Family::around(project, cuttings);
        let all = Refactoring::attempt(project, &Vec::from_iter(cuttings), &family)?;
        if all.left_whole.is_empty() {
            return Ok(all);
        }
        // A test that stays whole must leave no trace in its file, its helpers or its subclasses.
        let whole: BTreeSet<_> = all.left_whole.iter().map(|left| &left.method).collect();
        let split = cuttings.iter().filter(|cutting| !whole.contains(&cutting.method.id));
        let rest = Refactoring::attempt(project, &Vec::from_iter(split), &family)?;
        Ok(Refactoring { left_whole: all.left_whole, ..rest })
    }

    fn attempt(project: &Project, cuttings: &[&Cutting], family: &Family) -> Result<Refactoring> {
        let names = FileNames::of(project);
        let jobs = jobs(project, cuttings, &names, family)?;
        let mut refactoring = Refactoring::default();
        for module in &project.modules {
            let jobs: Vec<&FileJob> =
                jobs.values().filter(|job| std::ptr::eq(job.module, module)).collect();
            let Some(first) = jobs.first() else { continue };
            let runtime = Runtime::beside(project, module, first.path)?;
            let rewritten =
                jobs.par_iter().map(|job| file::rewrite(project, job, &runtime, &names, family));
            let mut parts: BTreeSet<Part> = BTreeSet::new();
            for file in rewritten.collect::<Result<Vec<_>>>()? {
                refactoring.files.push(file.changed);
                refactoring.emitted.extend(file.emitted);
                refactoring.left_whole.extend(file.left_whole);
                parts.extend(file.parts);
            }
            refactoring.files.extend(runtime::files(project, &runtime, &parts)?);
            refactoring.licence = runtime.licence;
        }
        Ok(refactoring)
    }
}

/// The files to rewrite: those of the split methods, of the helpers that they are cut in, and of
/// the subclasses whose runners must learn of them.
fn jobs<'a>(
    project: &'a Project,
    cuttings: &[&'a Cutting],
    names: &FileNames,
    family: &'a Family,
) -> Result<BTreeMap<&'a str, FileJob<'a>>> {
    let owners = owners(project).into_iter();
    let by_name: HashMap<&str, (&Module, &str)> =
        owners.map(|(path, module)| (names.short(path), (module, path))).collect();
    let mut jobs = BTreeMap::new();
    for cutting in cuttings {
        let path = cutting.method.file.as_str();
        jobs.entry(path)
            .or_insert_with(|| FileJob::new(cutting.module, path))
            .cuttings
            .push(cutting);
        for subclass in family.subclasses_with_runners(cutting) {
            if let Some((module, path)) = by_name.get(names.short(&subclass.file)) {
                jobs.entry(path)
                    .or_insert_with(|| FileJob::new(module, path))
                    .subclasses
                    .push(subclass);
            }
        }
        for site in cutting.plan.nested.iter().map(|cut| &cut.moment.site) {
            let located =
                locate(site).and_then(|(name, position)| Some((*by_name.get(name)?, position)));
            let ((module, path), position) = located.ok_or_else(|| {
                Error::input(format!(
                    "the plan for {} is refused: `{site}` is not a place in the test sources",
                    cutting.method.id
                ))
            })?;
            jobs.entry(path).or_insert_with(|| FileJob::new(module, path)).sites.insert(position);
        }
    }
    Ok(jobs)
}

fn locate(site: &SiteId) -> Option<(&str, Position)> {
    let (rest, column) = site.as_str().rsplit_once(':')?;
    let (name, line) = rest.rsplit_once(':')?;
    Some((name, Position { line: line.parse().ok()?, column: column.parse().ok()? }))
}
