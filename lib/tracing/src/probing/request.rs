//! Which domains are probed beside those that always are.

use super::{
    calls::ChosenCalls,
    domains::{self, CALL, Chosen},
    query::Query,
};
use bt_stream::{
    Error, IoContext, Result, Stream,
    records::{DomainName, ProbedDomain, Probing},
};
use std::{fs, io::Read, path::Path};

/// No query is this long, so a longer file was named by mistake.
const MAX_QUERY_BYTES: u64 = 1 << 20;

#[derive(Clone, Debug, Default)]
pub struct ProbeRequest {
    /// The patterns that choose the methods of the `call` domain.
    pub(crate) calls: Vec<String>,
    pub(crate) domains: Vec<ProbedDomain>,
}

impl ProbeRequest {
    /// Each of the `queries` is a file that defines a domain.
    pub fn new(
        domain: Option<&DomainName>,
        calls: &[String],
        queries: &[impl AsRef<Path>],
    ) -> Result<ProbeRequest> {
        let mut request = ProbeRequest { calls: calls.to_vec(), domains: Vec::new() };
        for file in queries {
            request.add_query(file.as_ref())?;
        }
        for name in domain.iter().flat_map(|domain| domain.parts()) {
            if name == CALL && calls.is_empty() {
                request.calls.push("*#*".to_owned());
            } else if domains::built_in(true).any(|it| it == name) {
                request.domains.push(ProbedDomain::new(DomainName::new(name), None));
            } else if !request.covers(name) {
                return Err(unknown(name));
            }
        }
        Ok(request)
    }

    /// What a stream's project was probed for.
    pub fn of(stream: &Stream) -> Result<ProbeRequest> {
        let calls = stream.last::<Probing>()?.map(|it| it.calls).unwrap_or_default();
        let domains = stream.each_since::<Probing, ProbedDomain>().collect::<Result<_>>()?;
        Ok(ProbeRequest { calls, domains })
    }

    /// Whether the probes record this domain.
    pub fn covers(&self, name: &str) -> bool {
        domains::built_in(false).any(|it| it == name)
            || name == CALL && !self.calls.is_empty()
            || self.domains.iter().any(|it| it.name.as_str() == name)
    }

    /// The domains whose values are not known before the tests run, and may differ in the next run.
    pub fn open_domains(&self) -> Vec<&str> {
        let queries = self.domains.iter().filter(|it| it.query.is_some());
        queries.map(|it| it.name.as_str()).chain(self.covers(CALL).then_some(CALL)).collect()
    }

    /// For a domain of which a stream has no element: fails unless the code has none.
    pub fn check_covers(&self, name: &str) -> Result<()> {
        match name {
            CALL => Err(Error::input(
                "no method was probed for the `call` domain; run bt-instrument with --call CLASS#METHOD",
            )),
            _ if self.covers(name) => Ok(()),
            _ if is_built_in(name) => Err(Error::input(format!(
                "the `{name}` domain was not probed; run bt-instrument with --domain {name}"
            ))),
            _ => Err(unknown(name)),
        }
    }

    pub(super) fn chosen(&self, root: &Path) -> Result<Chosen> {
        let calls = ChosenCalls::new(root, &self.calls)?;
        let mut chosen = Chosen { calls, built_in: Vec::new(), queries: Vec::new() };
        for ProbedDomain { name, query, .. } in &self.domains {
            match query {
                Some(text) => {
                    let origin = format!("the query of the domain `{name}`");
                    chosen.queries.push(Query::new(name.as_str(), text, &origin)?);
                }
                None => chosen.built_in.push(name.to_string()),
            }
        }
        Ok(chosen)
    }

    fn add_query(&mut self, file: &Path) -> Result<()> {
        let origin = file.display().to_string();
        let refuse = |cause: &str| Error::input(format!("{origin}: {cause}"));
        let mut bytes = Vec::new();
        let opened = fs::File::open(file).doing("open", file)?;
        opened.take(MAX_QUERY_BYTES + 1).read_to_end(&mut bytes).doing("read", file)?;
        if bytes.len() as u64 > MAX_QUERY_BYTES {
            return Err(refuse("it is longer than the limit of 1 MiB for a query"));
        }
        let text =
            str::from_utf8(&bytes).map_err(|_| refuse("it is not UTF-8; save it as that"))?;
        let text = text.trim_start_matches('\u{feff}');
        let stem = file.file_stem().unwrap_or_default().to_string_lossy();
        let name = stem
            .parse::<DomainName>()
            .ok()
            .filter(|it| it.as_str() == stem && it.parts().count() == 1);
        let name = name.ok_or_else(|| {
            refuse("the domain is named after the file, so rename that to letters, digits, `_`, `-` and `.`")
        })?;
        if is_built_in(&stem) || self.covers(&stem) {
            return Err(refuse(&format!("there is a domain `{name}` already; rename the file")));
        }
        Query::new(&stem, text, &origin)?;
        self.domains.push(ProbedDomain::new(name, Some(text.to_owned())));
        Ok(())
    }
}

fn all_built_in() -> impl Iterator<Item = &'static str> {
    domains::built_in(false).chain(domains::built_in(true)).chain([CALL])
}

fn is_built_in(name: &str) -> bool {
    all_built_in().any(|it| it == name)
}

fn unknown(name: &str) -> Error {
    let known = Vec::from_iter(all_built_in()).join(", ");
    Error::input(format!(
        "there is no domain `{name}`; choose among {known}, or define it with --domain-query {name}.scm"
    ))
}
