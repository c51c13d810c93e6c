//! Joining the streams of shards.

use bt_jvm::Shard;
use bt_stream::{
    Error, Result, Stream,
    records::{MethodScope, Notice, Probing, Project, Test, Tracing},
};
use bt_tracing::{SealedTrace, in_order};
use std::collections::HashMap;

/// The stream that one run over all test classes would have written.
pub fn merge(shards: Vec<Stream>) -> Result<Stream> {
    let openings = shards.iter().map(|shard| shard.require("bt-trace"));
    let openings: Vec<Tracing> = openings.collect::<Result<_>>()?;
    Shard::check_complete(openings.iter().map(|opening| opening.shard.as_deref()))?;
    let mut whole = shards[0].clone();
    let scopes: Vec<MethodScope> = whole.split_off_since::<Tracing>().all()?;
    let (project, probing): (Project, Probing) =
        (whole.require("bt-instrument")?, whole.require("bt-instrument")?);
    let (mut notices, mut tests, mut traces) = (Vec::new(), Vec::new(), HashMap::new());
    for (shard, opening) in shards.iter().zip(&openings) {
        if shard.require::<Project>("bt-instrument")?.fingerprint != project.fingerprint
            || shard.require::<Probing>("bt-instrument")? != probing
            || opening.keep_going != openings[0].keep_going
        {
            return Err(Error::input(format!(
                "shard {} traced other sources than the first, or with other flags; run it again",
                opening.shard.as_deref().unwrap_or_default()
            )));
        }
        notices.extend(shard.each_since::<Tracing, Notice>().collect::<Result<Vec<_>>>()?);
        tests.extend(shard.each_since::<Tracing, Test>().collect::<Result<Vec<_>>>()?);
        for trace in shard.each_since::<Tracing, SealedTrace>() {
            let trace = trace?;
            traces.insert(trace.trace.test.clone(), trace);
        }
    }
    tests.sort_by_cached_key(|test| {
        let module = project.modules.iter().position(|module| module.name == test.module);
        (module, test.entry_class().to_owned())
    });
    whole.apply(|_, out| {
        out.add(&Tracing { shard: None, ..openings[0].clone() })?;
        out.add_all(&scopes)?;
        out.add_all(&in_order(notices))?;
        tests.iter().try_for_each(|test| {
            out.add(test)?;
            out.add_all(traces.get(&test.id))
        })
    })?;
    Ok(whole)
}
