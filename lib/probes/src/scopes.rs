//! Joining what `Scopes.java` says of each class into `scope` records.

use crate::{Probes, decode::garbled};
use bt_stream::{
    IoContext, Result,
    records::{Extensions, MethodScope},
};
use serde::Deserialize;
use std::{
    collections::{BTreeMap, HashMap, HashSet},
    fs,
    path::Path,
};

/// One top-level class. The methods and classes that it names may be another's.
#[derive(Deserialize)]
struct ScannedClass {
    methods: Vec<ScannedMethod>,
    shared: Vec<String>,
    handed_out: Vec<String>,
    extended: Vec<String>,
    extensions: Vec<(String, Extensions)>,
}

#[derive(Deserialize)]
struct ScannedMethod {
    probe: u64,
    key: String,
    owner: String,
    scope: MethodScope,
}

impl Probes {
    /// Reads the file that `Scopes.write` wrote.
    pub fn method_scopes(&self, file: &Path) -> Result<Vec<MethodScope>> {
        self.scopes_of(fs::read_to_string(file).doing("read", file)?.lines())
    }

    /// The same, given the lines of such files.
    pub fn scopes_of<'l>(&self, lines: impl Iterator<Item = &'l str>) -> Result<Vec<MethodScope>> {
        let [mut shared, mut handed_out, mut extended] = <[HashSet<String>; 3]>::default();
        let (mut levels, mut methods) = (HashMap::<String, Extensions>::new(), BTreeMap::new());
        for line in lines {
            let class: ScannedClass = serde_json::from_str(line).map_err(garbled)?;
            shared.extend(class.shared);
            handed_out.extend(class.handed_out);
            extended.extend(class.extended);
            for (name, level) in class.extensions {
                let highest = levels.entry(name).or_default();
                *highest = level.max(*highest);
            }
            methods
                .extend(class.methods.into_iter().map(|it| (self.numbering.method(it.probe), it)));
        }
        let complete = |ScannedMethod { probe, key, owner, mut scope }| {
            let ends = owner.match_indices('$').map(|(end, _)| end).chain([owner.len()]);
            let around = ends.filter_map(|end| levels.get(&owner[..end]).copied());
            scope.method = self.method(probe)?.clone();
            (scope.shared, scope.concurrent) = (shared.contains(&key), handed_out.contains(&key));
            scope.extended = extended.contains(&owner);
            scope.extensions = around.fold(scope.extensions, Ord::max);
            Ok(scope)
        };
        methods.into_values().map(complete).collect()
    }
}
