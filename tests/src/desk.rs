//! A temporary folder and a shell with the commands on its path.

use crate::{checkout, commands, lasting, quick_jvms::QUICK_JVMS};
use serde_json::Value;
use std::{
    fs,
    path::PathBuf,
    process::{Command, Stdio},
};
use tempfile::TempDir;

pub struct Desk {
    dir: TempDir,
    variables: Vec<(String, String)>,
}

/// A command that has ended.
#[derive(Debug)]
pub struct Ran {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Default for Desk {
    /// An empty desk. Its path has a space, as users' paths do. `KEEP_DESKS=1` leaves it behind.
    fn default() -> Desk {
        Desk::named("bt desk ")
    }
}

impl Desk {
    /// An empty desk whose folder's name starts so.
    pub fn named(prefix: &str) -> Desk {
        let keep = std::env::var_os("KEEP_DESKS").is_some();
        let dir = tempfile::Builder::new()
            .prefix(prefix)
            .disable_cleanup(keep)
            .tempdir()
            .expect("a temporary folder");
        Desk { dir, variables: Vec::new() }
    }

    /// A desk with a copy of a folder of the checkout, called `project`.
    pub fn with_project(folder: &str) -> Desk {
        let desk = Desk::default();
        bt_host::copy_tree(&checkout().join(folder), &desk.path("project"), &|path| {
            path != "target"
        })
        .expect("the project is copied");
        desk
    }

    /// Sets an environment variable for all later commands.
    pub fn with(mut self, name: &str, value: impl Into<String>) -> Desk {
        self.variables.push((name.into(), value.into()));
        self
    }

    pub fn path(&self, relative: &str) -> PathBuf {
        self.dir.path().join(relative)
    }

    /// A Bash script, ready to start. `$CHECKOUT` is the checkout.
    pub fn command(&self, script: &str) -> Command {
        let path =
            format!("{}:{}", commands().display(), std::env::var("PATH").unwrap_or_default());
        let mut command = Command::new("bash");
        command
            .args(["-e", "-o", "pipefail", "-c", script])
            .current_dir(self.dir.path())
            .stdin(Stdio::null());
        command
            .env("PATH", path)
            .env("BT_CACHE", lasting("cache"))
            .env("CHECKOUT", checkout())
            .env("JAVA_TOOL_OPTIONS", &*QUICK_JVMS)
            .envs(self.variables.clone());
        command
    }

    pub fn run(&self, script: &str) -> Ran {
        let output = self.command(script).output().expect("bash starts");
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Ran {
            code: output.status.code().unwrap_or(-1),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }

    /// Runs a script that must succeed, and gives its standard output.
    #[track_caller]
    pub fn ok(&self, script: &str) -> String {
        self.exits(0, script).stdout
    }

    /// Runs a script that must end with the given code, without a panic.
    #[track_caller]
    pub fn exits(&self, code: i32, script: &str) -> Ran {
        let ran = self.run(script);
        let tail = ran
            .stdout
            .lines()
            .rev()
            .take(60)
            .map(|line| line.chars().take(300).collect())
            .collect::<Vec<String>>();
        let tail = tail.into_iter().rev().collect::<Vec<_>>().join("\n");
        assert!(
            ran.code == code && !ran.stderr.contains("panicked"),
            "`{script}` in {:?} gave {}:\n{}\n{tail}",
            self.dir.path(),
            ran.code,
            ran.stderr
        );
        ran
    }

    pub fn write(&self, relative: &str, content: impl AsRef<[u8]>) {
        bt_host::write_file(&self.path(relative), content.as_ref()).expect("the desk is writable");
    }

    #[track_caller]
    pub fn read(&self, relative: &str) -> String {
        String::from_utf8_lossy(
            &fs::read(self.path(relative)).unwrap_or_else(|error| panic!("{relative}: {error}")),
        )
        .into_owned()
    }

    /// The records of one type in a saved stream.
    #[track_caller]
    pub fn records(&self, stream: &str, kind: &str) -> Vec<Value> {
        let text = self.read(stream);
        let records = text
            .lines()
            .map(|line| serde_json::from_str::<Value>(line).expect("each line is JSON"));
        records.filter(|record| record["type"] == kind).collect()
    }
}
