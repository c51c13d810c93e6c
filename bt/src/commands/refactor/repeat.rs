//! The safety net of `--standalone`: fragments that judge a mutant otherwise than their origin did.

use super::restore::Culprits;
use bt_stream::{
    Result, Stream,
    records::{Emitted, MethodId, Mutant, Reach, Repetition, Test, TestId},
};
use std::collections::{BTreeMap, HashMap, HashSet};

#[derive(Default)]
pub struct Remedies {
    /// The methods whose fragments are to repeat more, each with the reason.
    pub repetitions: Vec<(Repetition, String)>,
    /// Those that already repeat everything, or are out of rounds.
    pub restored: Culprits,
}

pub fn remedies(stream: &Stream, is_last_round: bool) -> Result<Remedies> {
    let standalone = stream.all::<Emitted>()?.into_iter().filter(|emitted| emitted.standalone);
    let standalone: HashSet<MethodId> = standalone.map(|emitted| emitted.method).collect();
    let runs = stream.all::<Test>()?.into_iter().filter_map(|test| Some((test.id, test.method?)));
    let methods: HashMap<TestId, MethodId> =
        runs.filter(|(_, it)| standalone.contains(it)).collect();
    let mut blamed = BTreeMap::new();
    for Mutant { id, result, .. } in stream.all()? {
        let lost = result.iter().flat_map(|it| &it.only_original).map(|test| (test, "miss"));
        let won = result.iter().flat_map(|it| &it.only_refactored).map(|test| (test, "newly kill"));
        for (method, verb) in
            lost.chain(won).filter_map(|(test, verb)| Some((methods.get(test)?, verb)))
        {
            blamed
                .entry(method.clone())
                .or_insert_with(|| format!("its fragments {verb} the mutant {id}"));
        }
    }
    let earlier = stream.all::<Repetition>()?.into_iter().map(|it| (it.method, it.reach));
    let reaches: HashMap<MethodId, Reach> = earlier.collect();
    let mut remedies = Remedies::default();
    for (method, why) in blamed {
        match reaches.get(&method).copied().unwrap_or_default().wider().filter(|_| !is_last_round) {
            Some(reach) => remedies.repetitions.push((Repetition { method, reach }, why)),
            None => drop(remedies.restored.insert(method, why)),
        }
    }
    Ok(remedies)
}
