//! The stages' flags, taken from their own definitions so that the two cannot drift apart.

use super::tool::{Choice, Tool};
use crate::{pipeline::Call, programs::stages};
use clap::{Arg, ArgMatches, Command, builder::Resettable, parser::ValueSource, value_parser};
use std::{ffi::OsString, path::PathBuf};

/// `quiet` reaches every stage anyway, a shard is not a whole run, no script stands between the
/// stages, and the others are on by default.
const WITHHELD: [&str; 5] = ["quiet", "shard", "through", "fail_fast", "build_check"];

const FOR: &str = "for";

/// A flag that several stages have goes to all of them, and is described by one.
const DESCRIBED_BY: [(&str, &str); 1] = [("domain", "bt-signature")];

pub struct StageFlags {
    pub project: PathBuf,
    pub out: PathBuf,
    pub diff: Option<PathBuf>,
    pub tool: Option<Tool>,
    pub build_args: Vec<String>,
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
        let tool = Arg::new(FOR).long(FOR).value_name("TOOL").value_parser(value_parser!(Tool));
        let help = "Choose the form, strategy and depth that suit this tool, and print how to run it; other flags override the choice";
        command = command.arg(tool.help(help).display_order(0));
        let command =
            command.mut_arg("no_build_check", |skip| skip.overrides_with(Resettable::Reset));
        command.mut_arg("jobs", |jobs| {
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
        let tool = matches.get_one::<Tool>(FOR).copied();
        let implied = implied(tool, matches);
        let calls = stages().iter().map(|stage| call(stage, matches, &implied)).collect();
        let diff = matches.get_one::<PathBuf>("diff").cloned();
        let build_args = matches.get_many("build_arg").into_iter().flatten().cloned().collect();
        Ok(StageFlags { project: path("project"), out: path("out"), diff, tool, build_args, calls })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}

fn is_given(matches: &ArgMatches, id: &str) -> bool {
    matches.value_source(id) == Some(ValueSource::CommandLine)
}

/// The flags that follow from `--for` and from `--slice`, unless the user has given them.
fn implied(tool: Option<Tool>, matches: &ArgMatches) -> Vec<Choice> {
    let is_given = |long: &str| is_given(matches, &long.replace('-', "_"));
    let mut implied = tool.map(|tool| tool.choices(is_given)).unwrap_or_default();
    if is_given("slice") || implied.contains(&("slice", None)) {
        // Slices go on after a failure, and promise nothing about mutants.
        if !is_given("keep-going") {
            implied.push(("keep-going", None));
        }
        if !["mutants", "mutants-for", "mutate", "pit"].into_iter().any(is_given) {
            implied.push(("mutants", Some("0")));
        }
    }
    implied
}

/// Repeats what the user typed, in forms that no value can turn into a flag.
fn call(stage: &Command, matches: &ArgMatches, implied: &[Choice]) -> Call {
    let mut flags: Vec<OsString> = Vec::new();
    let mut operands = vec![OsString::from("--")];
    let has = |id: &str| stage.get_arguments().any(|arg| arg.get_id() == id);
    // A suite whose outcomes differ is emitted again, so mutants would be wasted on it.
    if has("fail_fast") {
        flags.push("--fail-fast".into());
    }
    if has("build_check") && !matches.get_flag("no_build_check") {
        flags.push("--build-check".into());
    }
    for (long, value) in implied.iter().filter(|(long, _)| has(&long.replace('-', "_"))) {
        flags.push(value.map_or(format!("--{long}"), |value| format!("--{long}={value}")).into());
    }
    for arg in offered(stage) {
        let id = arg.get_id().as_str();
        if !is_given(matches, id) {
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
