//! All the mutants that bt can make of a project.

use crate::{
    edit::MainFile,
    site::{Kind, MutationPoint},
};
use bt_java::{FileNames, Position};
use bt_jvm::{Compiler, Sandbox, Sets, Watcher, java_sources};
use bt_stream::{
    Error, Fingerprint, IoContext, Result,
    records::{Mutant, MutantEdit, Notice, NoticeKind},
};
use serde::Deserialize;
use std::{collections::BTreeMap, fs, ops::Range, path::PathBuf};

/// Give this to the [`Compiler`] that compiles the project, and then call [`Catalog::gather`].
pub const SITES: Watcher = Watcher { sources: &SOURCES, class: "btmutate.Sites", sets: Sets::Main };

/// The scanner, and the part of `btscope` that it asks about types, constants and effects.
const SOURCES: [(&str, &str); 2 + bt_probes::EFFECTS.len()] = {
    let mut all = [("", ""); 2 + bt_probes::EFFECTS.len()];
    let (own, shared) = all.split_at_mut(2);
    own.copy_from_slice(java_sources!("btmutate": SiteScanner, Sites));
    shared.copy_from_slice(bt_probes::EFFECTS);
    all
};

pub struct Catalog {
    pub(crate) files: BTreeMap<String, Surveyed>,
    /// About files that have no mutants because they could not be read.
    pub notices: Vec<Notice>,
}

pub(crate) struct Surveyed {
    pub file: MainFile,
    /// Outer ones first, each with its id if it is a mutant.
    pub sites: Vec<(MutationPoint, Option<String>)>,
}

impl Catalog {
    pub fn gather(sandbox: &Sandbox, compiler: &mut Compiler) -> Result<Catalog> {
        let listing =
            compiler.watched()?.map(|file| fs::read_to_string(&file).doing("read", &file));
        let listing = listing.transpose()?.unwrap_or_default();
        let mut listed = by_file(&listing)?;
        let project = sandbox.project();
        let names = FileNames::of(project);
        let mut catalog = Catalog { files: BTreeMap::new(), notices: Vec::new() };
        for module in &project.modules {
            for path in module.main.written().map(|source| &source.path) {
                let Some(listed) = listed.remove(&sandbox.root().join(path)) else { continue };
                let file = MainFile::read(project, module, path).ok();
                match file.and_then(|file| Some((sites(file.text(), listed)?, file))) {
                    Some((sites, file)) => {
                        let named = |site: MutationPoint| {
                            let at = if site.kind == Kind::Return {
                                site.range.start
                            } else {
                                site.inner.start
                            };
                            let place = names.place(
                                path,
                                Position { line: file.line(at), column: file.column(at) },
                            );
                            let id =
                                site.kind.operator().map(|operator| format!("{place}:{operator}"));
                            (site, id)
                        };
                        let sites = sites.into_iter().map(named).collect();
                        catalog.files.insert(path.clone(), Surveyed { file, sites });
                    }
                    None => catalog.notices.push(Notice {
                        kind: NoticeKind::Other,
                        subject: path.clone(),
                        message: format!(
                            "it has no mutants, as it is not valid {}",
                            module.main.encoding
                        ),
                    }),
                }
            }
        }
        Ok(catalog)
    }

    /// Every mutant, with its edit and its diff.
    pub fn mutants(&self) -> Vec<Mutant> {
        let mut mutants = Vec::new();
        for (path, Surveyed { file, sites }) in &self.files {
            for (site, id) in sites {
                let Some((id, operator)) = id.clone().zip(site.kind.operator()) else { continue };
                let (range, after) = site.edit(file.text());
                mutants.push(Mutant {
                    id,
                    file: path.clone(),
                    line: file.line(range.start),
                    operator: operator.to_owned(),
                    diff: format!("--- a/{path}\n+++ b/{path}\n{}", file.hunk(&range, &after)),
                    edit: Some(MutantEdit {
                        column: file.column(range.start),
                        before: file.text()[range].to_owned(),
                        after,
                    }),
                    class: None,
                    result: None,
                });
            }
        }
        mutants
    }
}

/// `count` mutants at random, in the order of their places. With one seed, a larger count gives
/// the same ones and more.
pub fn sample(mut mutants: Vec<Mutant>, count: usize, seed: u64) -> Vec<Mutant> {
    mutants.sort_by_cached_key(|mutant| lot(mutant, seed));
    mutants.truncate(count);
    mutants.sort_by(|a, b| a.place().cmp(&b.place()));
    mutants
}

/// A mutant's place in the random order from which [`sample`] takes the first.
pub fn lot(mutant: &Mutant, seed: u64) -> Fingerprint {
    Fingerprint::of(format!("{seed} {}", mutant.id).as_bytes())
}

/// What `Sites.java` says of a class. It counts in UTF-16 units.
#[derive(Deserialize)]
struct Listed {
    file: PathBuf,
    length: usize,
    sites: Vec<MutationPoint>,
}

fn by_file(listing: &str) -> Result<BTreeMap<PathBuf, Listed>> {
    let mut files = BTreeMap::new();
    for line in listing.lines() {
        let mut class: Listed = serde_json::from_str(line).map_err(|error| {
            Error::project(format!("the list of places to mutate cannot be read: {error}"))
        })?;
        let earlier = files.remove(&class.file).map(|earlier: Listed| earlier.sites);
        class.sites.splice(..0, earlier.unwrap_or_default());
        files.insert(class.file.clone(), class);
    }
    Ok(files)
}

/// Nothing if javac read another text than we did, which happens where bytes are invalid.
fn sites(text: &str, Listed { length, sites, .. }: Listed) -> Option<Vec<MutationPoint>> {
    let units = text.char_indices().flat_map(|(at, c)| std::iter::repeat_n(at, c.len_utf16()));
    let mut offsets: Vec<usize> = units.chain([text.len()]).collect();
    if text.starts_with('\u{feff}') && offsets.len() == length + 2 {
        // Java's UTF-16 decoder drops the byte-order mark.
        offsets.remove(0);
    }
    let in_bytes =
        |units: &Range<usize>| Some(*offsets.get(units.start)?..*offsets.get(units.end)?);
    let site = |site: MutationPoint| {
        Some(MutationPoint { range: in_bytes(&site.range)?, inner: in_bytes(&site.inner)?, ..site })
    };
    (offsets.len() == length + 1).then(|| sites.into_iter().map(site).collect())?
}
