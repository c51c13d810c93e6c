//! Which domains are probed beside those that always are.

use super::domains;
use bt_stream::{
    Error, Result, Stream,
    records::{DomainName, Probing},
};

#[derive(Clone, Debug, Default)]
pub struct ProbeRequest {
    /// The patterns that choose the methods of the `call` domain.
    pub(crate) calls: Vec<String>,
}

impl ProbeRequest {
    pub fn new(domain: Option<&DomainName>, calls: &[String]) -> Result<ProbeRequest> {
        let mut request = ProbeRequest { calls: calls.to_vec() };
        for name in domain.iter().flat_map(|domain| domain.parts()) {
            if name == "call" && calls.is_empty() {
                request.calls.push("*#*".to_owned());
            } else if name != "call" && !domains::is_always_probed(name) {
                return Err(Error::input(format!("there is no domain `{name}`")));
            }
        }
        Ok(request)
    }

    /// What a stream's project was probed for.
    pub fn of(stream: &Stream) -> Result<ProbeRequest> {
        Ok(ProbeRequest { calls: stream.require::<Probing>("bt-instrument")?.calls })
    }
}

/// For a domain of which a stream has no element: fails unless that is because the code has none.
pub fn check_probed(name: &str, _: &Stream) -> Result<()> {
    match name {
        _ if domains::is_always_probed(name) => Ok(()),
        "call" => Err(Error::input(
            "no method was probed for the `call` domain; run bt-instrument with --call CLASS#METHOD",
        )),
        _ => Err(Error::input(format!("there is no domain `{name}`"))),
    }
}
