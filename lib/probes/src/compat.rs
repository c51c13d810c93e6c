//! What only programs written against earlier releases use.
#![allow(deprecated)]

use crate::Probes;
use bt_stream::{IoContext, Result, records::Scope};
use std::{io, path::Path};

impl Probes {
    #[deprecated = "use `method_scopes`"]
    pub fn scopes(&self, file: &Path) -> Result<Vec<Scope>> {
        let scopes = serde_json::to_value(self.method_scopes(file)?);
        scopes.and_then(serde_json::from_value).map_err(io::Error::other).doing("read", file)
    }
}
