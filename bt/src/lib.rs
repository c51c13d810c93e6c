//! The front command.
//!
//! Each of the `commands` is one file with its `Args` and its `run`. Those that need the stages
//! find them among the `programs`, and run them as a `pipeline` of processes.

mod analysis;
mod commands;
mod pipeline;
mod programs;
mod sarif;
mod watch;

use bt_stream::{Error, Result, stage};
use clap::FromArgMatches;
use std::{io::Write, path::PathBuf, process::ExitCode};

/// Split JUnit and TestNG tests into fragments that each take one path through the code
#[derive(clap::Parser)]
#[command(
    name = "bt",
    after_help = "Example:\n  bt refactor my-project --domain if --out refactored\n\n\
        bt runs the project's build and tests, so give it only code that you trust."
)]
struct Args {
    #[command(subcommand)]
    command: commands::Command,
    /// The JDK 17 or newer that compiles for tests on an older one [default: $BT_COMPILER_JDK, or
    /// one that is installed]
    #[arg(long, global = true, value_name = "DIR")]
    compiler_jdk: Option<PathBuf>,
}

pub fn main() -> ExitCode {
    let matches = command().get_matches();
    stage::set_quiet(matches.get_flag("quiet"));
    let args = Args::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    args.compiler_jdk.into_iter().for_each(bt_jvm::name_compiler);
    let name = format!("bt {}", matches.subcommand_name().unwrap_or_default());
    args.command.run().unwrap_or_else(|error| stage::report(&name, &error)).into()
}

fn command() -> clap::Command {
    stage::command::<Args>().mut_arg("quiet", |quiet| quiet.global(true))
}

/// Writes to standard output. Unlike `print!`, it does not panic when the reader has gone.
fn print(text: impl AsRef<[u8]>) -> Result<()> {
    let mut stdout = std::io::stdout().lock();
    stdout.write_all(text.as_ref()).and_then(|()| stdout.flush()).map_err(Error::writing)
}
