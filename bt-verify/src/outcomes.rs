//! Comparing the outcomes of the two suites on the unchanged main code.

use crate::origins::Origins;
use bt_jvm::{CompileError, Rejected};
use bt_stream::records::{Difference, Emitted, Test, TestId};
use std::collections::{BTreeSet, HashMap};

/// A difference, and the module and class to run to see it again.
pub(crate) struct Found {
    pub difference: Difference,
    pub class: (String, String),
}

pub(crate) fn compare(original: &[Test], refactored: &[Test], origins: &Origins) -> Vec<Found> {
    let (original, refactored) = (origins.fold(original), origins.fold(refactored));
    let ids: BTreeSet<&TestId> = original.keys().chain(refactored.keys()).collect();
    let differing = ids.into_iter().filter_map(|id| {
        let (before, after) = (original.get(id), refactored.get(id));
        let test = before.or(after)?;
        let difference = Difference {
            test: id.clone(),
            method: before.and_then(|test| test.method.clone()),
            original: before.map(|test| test.outcome),
            refactored: after.map(|test| test.outcome),
            failure: after.into_iter().chain(before).find_map(|test| test.failure.clone()),
        };
        let class = (test.module.clone(), test.entry_class().to_owned());
        (difference.original != difference.refactored).then_some(Found { difference, class })
    });
    differing.collect()
}

/// A difference for each test of the split methods that javac's errors point at.
pub(crate) fn not_compiled(
    Rejected(errors): &Rejected,
    tests: &[Test],
    emitted: &[Emitted],
) -> Vec<Difference> {
    let at_fault = |error: &CompileError| {
        let in_file = emitted.iter().filter(|split| Some(&split.file) == error.file.as_ref());
        let in_file: Vec<&Emitted> = in_file.collect();
        let on_line = in_file
            .iter()
            .copied()
            .filter(|split| (split.line..=split.end_line).contains(&error.line));
        [on_line.collect(), in_file].into_iter().find(|found: &Vec<_>| !found.is_empty())
    };
    let mut blamed = HashMap::new();
    for error in errors {
        for split in at_fault(error).unwrap_or_default() {
            blamed.entry(&split.method).or_insert(error);
        }
    }
    if let (true, Some(error)) = (blamed.is_empty(), errors.first()) {
        blamed.extend(emitted.iter().map(|split| (&split.method, error)));
    }
    let difference = |test: &Test| {
        Some(Difference {
            test: test.id.clone(),
            method: test.method.clone(),
            original: Some(test.outcome),
            refactored: None,
            failure: Some(format!("it does not compile: {}", blamed.get(test.method.as_ref()?)?)),
        })
    };
    tests.iter().filter_map(difference).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::{from_value, json};

    fn test(name: &str, outcome: &str) -> Test {
        let id = format!("T#{name}[2]");
        from_value(json!({"id": id, "module": "m", "class": "T", "name": name, "outcome": outcome}))
            .unwrap()
    }

    #[test]
    fn standalone_fragments_count_as_their_origin() {
        let split = json!({"method": "T#t~2", "file": "T.java", "line": 1, "end_line": 9,
            "fragments": ["tFragment1", "tFragment2"], "standalone": true});
        let (original, emitted) = ([test("t", "passed")], [from_value(split).unwrap()]);
        let differences = |second: &str| {
            let refactored = [test("tFragment1", "passed"), test("tFragment2", second)];
            let found = compare(&original, &refactored, &Origins::new(&original, &emitted));
            Vec::from_iter(found.iter().map(|found| found.difference.test.to_string()))
        };
        assert!(differences("passed").is_empty());
        assert_eq!(differences("failed"), ["T#t[2]"]);
    }
}
