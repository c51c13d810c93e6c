//! Whether a script has changed what the probes recorded.
//!
//! Nothing that bt runs again could then be compared with the stream. A script that only takes
//! tests or elements out changes nothing in this sense.

use super::fold::fold;
use crate::ProbeRequest;
use bt_probes::Probes;
use bt_stream::{
    Fingerprint, Record, Result, Stream,
    records::{
        DomainCriterion, ElementId, Execution, Signature, Taken, Test, TestSignature, Trace,
        Tracing, Value, combine,
    },
};
use serde::{Deserialize, Serialize};
use std::collections::{HashMap, HashSet};

/// A `trace` record as bt-trace writes it.
#[derive(Serialize, Deserialize, schemars::JsonSchema)]
pub struct SealedTrace {
    #[serde(flatten)]
    pub trace: Trace,
    /// A digest of each value of the domains whose values cannot be listed beforehand.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    seal: Option<String>,
}

impl Record for SealedTrace {
    const TYPE: &'static str = Trace::TYPE;
}

const DIGEST_LENGTH: usize = 4;

fn digest(value: &Value) -> String {
    Fingerprint::of(value.as_str().as_bytes()).to_string()[..DIGEST_LENGTH].to_owned()
}

fn values(constituents: &[Execution<Taken>]) -> impl Iterator<Item = (&ElementId, &Value)> {
    let taken = constituents.iter().flat_map(|constituent| &constituent.elements);
    taken.flat_map(|(element, values)| values.iter().map(move |value| (element, value)))
}

impl SealedTrace {
    pub(crate) fn new(trace: Trace, open: &HashSet<ElementId>) -> SealedTrace {
        let own = values(&trace.constituents).filter(|(element, _)| open.contains(element));
        let digests = std::collections::BTreeSet::from_iter(own.map(|(_, value)| digest(value)));
        SealedTrace { seal: (!digests.is_empty()).then(|| String::from_iter(digests)), trace }
    }
}

/// Why the signatures of a stream are not those that bt's own probes would give, if they are not.
pub fn scripted(stream: &Stream, criterion: &DomainCriterion) -> Result<Option<String>> {
    let request = ProbeRequest::of(stream)?;
    if let Some(name) = criterion.domain.parts().find(|name| !request.covers(name)) {
        return Ok(Some(format!("a script made the domain `{name}`")));
    }
    let probes = Probes::load(stream)?;
    let domains = probes.values();
    let elements: HashSet<_> = match &criterion.elements {
        Some(listed) => listed.iter().cloned().collect(),
        None => criterion.elements_in(stream)?.into_iter().map(|it| it.id).collect(),
    };
    if !elements.iter().all(|element| domains.contains_key(element)) {
        return Ok(Some("a script added elements".to_owned()));
    }
    // The table lists one empty value for an element whose values are open.
    let is_listed = |element: &ElementId, value: &Value| match domains.get(element) {
        Some([only]) if only.as_str().is_empty() => None,
        listed => Some(listed.is_some_and(|listed| listed.contains(value))),
    };
    let tests = stream.each_since::<Tracing, Test>().map(|it| it.map(|it| (it.id.clone(), it)));
    let tests: HashMap<_, _> = tests.collect::<Result<_>>()?;
    let mut folded = HashMap::new();
    for sealed in stream.each_since::<Tracing, SealedTrace>() {
        let SealedTrace { trace, seal } = sealed?;
        let digests = seal
            .as_ref()
            .map(|it| HashSet::<&[u8]>::from_iter(it.as_bytes().chunks(DIGEST_LENGTH)));
        let is_sealed =
            |value| digests.as_ref().is_none_or(|all| all.contains(digest(value).as_bytes()));
        let mut own = values(&trace.constituents).filter(|(element, _)| elements.contains(element));
        if own
            .any(|(element, value)| !is_listed(element, value).unwrap_or_else(|| is_sealed(value)))
        {
            return Ok(Some("a script changed the values of the traces".to_owned()));
        }
        drop(own);
        for signature in
            tests.get(&trace.test).map(|test| fold(test, trace, &elements)).into_iter().flatten()
        {
            let key = (signature.test.clone(), signature.fragment.clone());
            folded.insert(key, summary(&signature));
        }
    }
    for signature in stream.each_since::<DomainCriterion, TestSignature>() {
        let signature = signature?;
        let is_changed = match folded.get(&(signature.test.clone(), signature.fragment.clone())) {
            Some(known) => *known != summary(&signature),
            None => combine(signature.constituents.iter().map(|it| &it.elements)).iter().any(|(element, it)| {
                matches!(it, Signature::Pure(value) if is_listed(element, value) == Some(false))
            }),
        };
        if is_changed {
            return Ok(Some("a script changed the signatures".to_owned()));
        }
    }
    Ok(None)
}

fn summary(signature: &TestSignature) -> u64 {
    use std::hash::{DefaultHasher, Hash, Hasher};
    let mut hasher = DefaultHasher::new();
    for (element, signature) in signature.constituents.iter().flat_map(|it| &it.elements) {
        (element, Option::<Value>::from(signature.clone())).hash(&mut hasher);
    }
    hasher.finish()
}
