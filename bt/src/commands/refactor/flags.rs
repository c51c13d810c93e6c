//! The stages' flags, taken from their own definitions so that the two cannot drift apart.

use crate::{pipeline::Call, programs::stages};
use clap::{Arg, ArgAction, ArgMatches, Command, parser::ValueSource};
use std::{ffi::OsString, path::PathBuf};

/// `quiet` reaches every stage anyway, a shard is not a whole run, and the others are on by default.
const WITHHELD: [&str; 4] = ["quiet", "shard", "fail_fast", "build_check"];

const NO_BUILD_CHECK: &str = "no-build-check";

/// A flag that several stages have goes to all of them, and is described by one.
const DESCRIBED_BY: [(&str, &str); 1] = [("domain", "bt-signature")];

pub struct StageFlags {
    pub project: PathBuf,
    pub out: PathBuf,
    pub diff: Option<PathBuf>,
    pub calls: Vec<Call>,
}

fn offered(stage: &Command) -> impl Iterator<Item = &Arg> {
    stage.get_arguments().filter(|arg| !WITHHELD.contains(&arg.get_id().as_str()))
}

impl clap::Args for StageFlags {
    fn augment_args(mut command: Command) -> Command {
        for stage in stages() {
            for arg in offered(&stage) {
                let id = arg.get_id();
                let elsewhere = |(flag, by): &(&str, &str)| id == flag && *by != stage.get_name();
                let known = command.get_arguments().any(|other| other.get_id() == id);
                if !known && !DESCRIBED_BY.iter().any(elsewhere) {
                    command = command.arg(arg.clone().display_order(0));
                }
            }
        }
        let skip = Arg::new(NO_BUILD_CHECK).long(NO_BUILD_CHECK).action(ArgAction::SetTrue);
        let help =
            "Do not run the project's own `mvn test` or `gradle test` on the emitted project";
        command.arg(skip.help(help).display_order(0)).mut_arg("jobs", |jobs| {
            jobs.default_value(None).help(
                "Run this many JVMs at once [default: 1 for tracing, one for each core for mutants]",
            )
        })
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for StageFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let path = |id: &str| matches.get_one::<PathBuf>(id).cloned().unwrap_or_default();
        let calls = stages().iter().map(|stage| call(stage, matches)).collect();
        let diff = matches.get_one::<PathBuf>("diff").cloned();
        Ok(StageFlags { project: path("project"), out: path("out"), diff, calls })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}

/// Repeats what the user typed, in forms that no value can turn into a flag.
fn call(stage: &Command, matches: &ArgMatches) -> Call {
    let mut flags: Vec<OsString> = Vec::new();
    let mut operands = vec![OsString::from("--")];
    let has = |id: &str| stage.get_arguments().any(|arg| arg.get_id() == id);
    // A suite whose outcomes differ is emitted again, so mutants would be wasted on it.
    if has("fail_fast") {
        flags.push("--fail-fast".into());
    }
    if has("build_check") && !matches.get_flag(NO_BUILD_CHECK) {
        flags.push("--build-check".into());
    }
    let is_given = |id: &str| matches.value_source(id) == Some(ValueSource::CommandLine);
    if matches.get_flag("slice") {
        // Slices go on after a failure, and promise nothing about mutants.
        if has("keep_going") && !is_given("keep_going") {
            flags.push("--keep-going".into());
        }
        if has("mutants") && !["mutants", "mutants_for", "mutate", "pit"].into_iter().any(is_given)
        {
            flags.push("--mutants=0".into());
        }
    }
    for arg in offered(stage) {
        let id = arg.get_id().as_str();
        if !is_given(id) {
            continue;
        }
        let values = matches.get_raw(id).into_iter().flatten();
        match arg.get_long() {
            None => operands.extend(values.map(OsString::from)),
            Some(long) if arg.get_action().takes_values() => flags.extend(
                values.map(|value| OsString::from_iter([format!("--{long}=").as_ref(), value])),
            ),
            Some(long) => flags.push(format!("--{long}").into()),
        }
    }
    Call { program: stage.get_name().to_owned(), args: [flags, operands].concat() }
}
