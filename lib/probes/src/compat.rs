//! What only programs written against earlier releases use.
#![allow(deprecated)]

use crate::{Numbering, Probes, Table};
use bt_host::Scratch;
use bt_stream::{IoContext, Result, records::Scope};
use std::{io, path::Path};

impl Probes {
    #[deprecated = "use `method_scopes`"]
    pub fn scopes(&self, file: &Path) -> Result<Vec<Scope>> {
        let scopes = serde_json::to_value(self.method_scopes(file)?);
        scopes.and_then(serde_json::from_value).map_err(io::Error::other).doing("read", file)
    }
}

impl Table {
    /// Saves a table whose probes count through the whole project.
    #[deprecated = "use `save_numbered`"]
    pub fn save(&self, staging: Scratch, work: &Path) -> Result<String> {
        self.save_numbered(&Numbering::default(), staging, work)
    }
}
