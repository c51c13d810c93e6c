//! Joining the streams of shards.

use crate::verdict::{NOTHING_FOUND, count, deliver};
use bt_jvm::Shard;
use bt_stream::{
    Error, Record, Result, Stream,
    records::{
        BuildCheck, BuildFailure, Comparison, Difference, DomainPurity, Mutant, Notice, Sampling,
        Slicing, Uncompared, Verdict, Verification,
    },
};

/// The stream that one run over all mutants would have written.
pub fn merge(mut shards: Vec<Stream>) -> Result<Stream> {
    let openings = shards.iter().map(|shard| shard.require("bt-verify"));
    let openings: Vec<Verification> = openings.collect::<Result<_>>()?;
    Shard::check_complete(openings.iter().map(|opening| opening.shard.as_deref()))?;
    if let Some(odd) = openings.iter().find(|opening| opening.inputs != openings[0].inputs) {
        return Err(Error::input(format!(
            "shard {} judged other sources than the first, or other mutants; run all with the same \
             input, --mutants, --seed, --split-only and --plain",
            odd.shard.as_deref().unwrap_or_default()
        )));
    }
    let parts: Vec<Stream> =
        shards.iter_mut().map(Stream::split_off_since::<Verification>).collect();
    let (mut verdict, mut is_void) = (NOTHING_FOUND, false);
    let mut mutants: Vec<Mutant> = Vec::new();
    for part in &parts {
        let own: Vec<Mutant> = part.all()?;
        let theirs = match part.last::<Comparison>()? {
            Some(comparison) if comparison.tests == 0 && !part.has::<Verdict>() => {
                is_void = true;
                continue;
            }
            _ => part.require::<Verdict>("bt-verify")?,
        };
        if own.len() != theirs.mutants {
            return Err(Error::input(
                "a shard has lost `mutant` records; merge the streams as bt-verify wrote them",
            ));
        }
        verdict.equivalent &= theirs.is_positive(part)?;
        mutants.extend(own);
    }
    mutants.sort_by(|a, b| a.place().cmp(&b.place()));
    mutants.iter().for_each(|mutant| count(&mut verdict, mutant));
    let mut whole = shards.swap_remove(0);
    let is_slice = Slicing::is_in(&whole);
    whole.apply(|_, out| {
        out.add(&Verification { shard: None, ..openings[0].clone() })?;
        out.add_all(&parts[0].all::<DomainPurity>()?)?;
        out.add_all(&union::<Notice>(&parts)?)?;
        out.add_all(&union::<Difference>(&parts)?)?;
        out.add_all(&union::<Uncompared>(&parts)?)?;
        out.add_all(&union::<BuildFailure>(&parts)?)?;
        out.add_all(union::<Sampling>(&parts)?.first())?;
        out.add_all(&mutants)?;
        // One shard may have run the build for all.
        let weight =
            |it: &Comparison| (it.build == BuildCheck::Differs, it.build != BuildCheck::NotRun);
        out.add_all(&union::<Comparison>(&parts)?.into_iter().max_by_key(weight))?;
        if !is_void || !verdict.equivalent {
            deliver(&verdict, is_slice, out)?;
        }
        Ok(())
    })?;
    Ok(whole)
}

/// Every shard compares the outcomes, so most of these records come several times.
fn union<R: Record + PartialEq>(parts: &[Stream]) -> Result<Vec<R>> {
    let mut records = Vec::new();
    for record in parts.iter().flat_map(Stream::each) {
        let record = record?;
        if !records.contains(&record) {
            records.push(record);
        }
    }
    Ok(records)
}
