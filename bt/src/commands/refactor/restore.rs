//! The safety net: which split methods to put back when outcomes differ.

use bt_report::describe;
use bt_stream::{
    Result, Stream,
    records::{
        BuildFailure, Difference, Emission, Emitted, MethodId, Notice, NoticeKind, Plan, Test,
        TestId,
    },
};
use std::{
    collections::{BTreeMap, BTreeSet},
    path::Path,
};

/// Each round costs a run of the suite. The last restores every method.
pub const ROUNDS: usize = 6;

/// The methods to restore, each with the reason.
pub type Culprits = BTreeMap<MethodId, String>;

/// Empty when no outcome differs, or no split is left to blame.
pub fn culprits(stream: &Stream, round: usize) -> Result<Culprits> {
    let differences: Vec<Difference> = stream.all()?;
    let emitted: Vec<Emitted> = stream.all()?;
    let split: BTreeSet<_> = emitted.iter().map(|it| it.method.clone()).collect();
    let runs = stream.all::<Test>()?.into_iter().filter_map(|test| Some((test.id, test.method?)));
    let runs: Vec<_> = runs.filter(|(_, method)| split.contains(method)).collect();

    let mut culprits = Culprits::new();
    for failure in stream.all::<BuildFailure>()?.iter().filter(|failure| failure.differs()) {
        let named = named_by_compiler(failure, &emitted);
        // Restoring would hide from the user what a small change to the build can mend.
        if named.is_empty() {
            return Ok(Culprits::new());
        }
        let why = format!("{} fails: {}", failure.step, failure.message.trim_start());
        culprits.extend(named.into_iter().map(|method| (method.clone(), why.clone())));
    }
    for difference in &differences {
        if let Some(method) = difference.method.as_ref().filter(|method| split.contains(method)) {
            culprits.entry(method.clone()).or_insert_with(|| describe(difference));
        }
    }
    // A split test that differs may be what upsets the others, so it is tried alone first.
    if culprits.is_empty() {
        for difference in &differences {
            for method in nearest(&difference.test, &runs) {
                let why = || format!("it may be why {}", describe(difference));
                culprits.entry(method.clone()).or_insert_with(why);
            }
        }
    }
    if let Some(difference) = differences.first().filter(|_| round == ROUNDS) {
        for method in split {
            let why = || format!("after {ROUNDS} attempts, {}", describe(difference));
            culprits.entry(method).or_insert_with(why);
        }
    }
    Ok(culprits)
}

/// The split methods of the classes that a compiler of the build complains about. A checker's
/// complaint blames none, since it holds for all that bt writes.
fn named_by_compiler<'e>(failure: &BuildFailure, emitted: &'e [Emitted]) -> Vec<&'e MethodId> {
    let words: BTreeSet<_> =
        failure.message.split(|c: char| !(c.is_alphanumeric() || c == '_')).collect();
    let is_named = |split: &&Emitted| {
        let class = Path::new(&split.file).file_stem().and_then(|stem| stem.to_str());
        failure.compiles && failure.refactored && class.is_some_and(|class| words.contains(class))
    };
    emitted.iter().filter(is_named).map(|split| &split.method).collect()
}

/// The split methods of a test's class, or else of its outer class, package, module or project.
fn nearest<'r>(test: &TestId, runs: &'r [(TestId, MethodId)]) -> Vec<&'r MethodId> {
    let own = surroundings(test);
    let within = |level: usize| -> Vec<_> {
        let near = runs.iter().filter(|(other, _)| surroundings(other)[level] == own[level]);
        near.map(|(_, method)| method).collect()
    };
    (0..own.len()).map(within).find(|methods| !methods.is_empty()).unwrap_or_default()
}

/// A test's class, outer class, package, module and project.
fn surroundings(test: &TestId) -> [(Option<&str>, &str); 5] {
    let parts = test.parts();
    let within = |name| (parts.module, name);
    [
        within(parts.class),
        within(parts.outer_class()),
        within(parts.package()),
        within(""),
        (None, ""),
    ]
}

/// Takes the stream back to before bt-emit, with a notice in place of each culprit's plan.
pub fn drop_plans(stream: &mut Stream, culprits: Culprits) -> Result<()> {
    stream.split_off_since::<Emission>();
    let plans: Vec<Plan> = stream.all()?;
    stream.remove::<Plan>();
    stream.apply(|_, out| {
        out.add_all(plans.iter().filter(|plan| !culprits.contains_key(&plan.method)))?;
        culprits.into_iter().try_for_each(|(method, message)| {
            out.add(&Notice { kind: NoticeKind::Restored, subject: method.to_string(), message })
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_compiler_blames_the_classes_that_it_names_and_a_checker_none() {
        let emitted = ["CartTest", "Cart"].map(|class| {
            serde_json::from_value(serde_json::json!({"method": format!("{class}#a"),
                "file": format!("src/{class}.java"), "fragments": [], "line": 1, "end_line": 2}))
            .unwrap()
        });
        let failure = |compiles| BuildFailure {
            module: "m".into(),
            step: "step".into(),
            compiles,
            original: false,
            refactored: true,
            message: "Sub.kt: 'a' overrides nothing in shop.CartTest".into(),
        };
        assert_eq!(named_by_compiler(&failure(true), &emitted), [&emitted[0].method]);
        assert!(named_by_compiler(&failure(false), &emitted).is_empty());
    }

    #[test]
    fn blame_widens_from_the_class_to_the_project() {
        let ids = ["m:p.A$In#a", "m:p.A#b", "m:p.B#c", "m:q.C#d", "n:p.A#e"];
        let runs = ids.map(|id| (TestId::new(id), MethodId::new(id)));
        let blamed = |test: &str| -> Vec<&str> {
            nearest(&TestId::new(test), &runs).into_iter().map(MethodId::as_str).collect()
        };
        assert_eq!(blamed("m:p.A$In#x[1]"), ids[..1]);
        assert_eq!(blamed("m:p.A$Other#x"), ids[..2]);
        assert_eq!(blamed("m:p.Z#x"), ids[..3]);
        assert_eq!(blamed("m:z.Z#x"), ids[..4]);
        assert_eq!(blamed("z:Z#x"), ids);
    }
}
