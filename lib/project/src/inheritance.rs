//! Sparing the build tool after an edit that only Java sources have had.

use crate::{
    model::Model,
    tree::{Files, is_java, is_under},
    work::Work,
};
use bt_stream::Fingerprint;
use walkdir::WalkDir;

/// Fills an empty work folder from that of an earlier state of the project, and gives the model of
/// that state. There is none if the build may have made anything from the sources.
pub(crate) fn inherit(work: &Work, lineage: &Fingerprint, files: &Files) -> Option<Model> {
    let earlier = work.forebear(lineage)?;
    let model = Model::load(&earlier.path).filter(|model| holds_for(model, files))?;
    work.copy_from(&earlier).inspect_err(|_| work.clear()).ok().map(|()| model)
}

fn holds_for(model: &Model, files: &Files) -> bool {
    let (sets, copy) = (model.project.source_sets(), model.project.copy());
    let mut outputs = sets.clone().flat_map(|set| WalkDir::new(copy.join(&set.output))).flatten();
    let is_apart = model.drafts.iter().all(|draft| draft.is_uncompiled)
        && sets.clone().flat_map(|set| &set.sources).all(|source| !source.generated)
        && !outputs.any(|file| is_java(&file.file_name().to_string_lossy()));
    // A root's first source, and a module's descriptor, change what the build does.
    let is_source = |path: &str| {
        let mut roots =
            sets.clone().filter(|set| !set.sources.is_empty()).flat_map(|set| &set.roots);
        is_java(path)
            && !path.ends_with("module-info.java")
            && roots.any(|root| is_under(path, root))
    };
    let has_sources =
        |root: &String| files.keys().any(|path| is_java(path) && is_under(path, root));
    let keeps_sources =
        sets.clone().all(|set| set.sources.is_empty() || set.roots.iter().any(has_sources));
    is_apart && keeps_sources && model.serves(files, is_source)
}
