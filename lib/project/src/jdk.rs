//! The JDK that the build tool runs on.

use crate::process::on_path;
use bt_stream::{Error, Result};
use std::{env, fs, path::PathBuf};

pub(crate) struct Jdk {
    pub javac: PathBuf,
}

impl Jdk {
    pub fn find() -> Result<Jdk> {
        let javac = match env::var_os("JAVA_HOME").filter(|home| !home.is_empty()) {
            Some(home) => PathBuf::from(&home).join("bin/javac").canonicalize().map_err(|_| {
                Error::project(format!(
                    "JAVA_HOME is {}, which has no bin/javac; set it to a JDK, or unset it",
                    home.display()
                ))
            })?,
            None => on_path("javac").ok_or_else(|| {
                Error::project("there is no javac on the PATH; install a JDK, or set JAVA_HOME")
            })?,
        };
        Ok(Jdk { javac })
    }

    /// Differs between JDKs, and after an upgrade in place.
    pub fn identity(&self) -> String {
        let javac = self.javac.canonicalize().unwrap_or_else(|_| self.javac.clone());
        let home = javac.ancestors().nth(2);
        let release = home.and_then(|home| fs::read_to_string(home.join("release")).ok());
        format!("{}\n{}", javac.display(), release.unwrap_or_default())
    }
}
