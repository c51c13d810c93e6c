//! `bt completions`: shell completions from the command lines' definitions.

use crate::programs;
use bt_host::OutputFile;
use bt_stream::{Exit, Result};
use clap::{Arg, Command};
use clap_complete::Generator;
use std::path::PathBuf;

/// Print shell completions for bt and its stages
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  source <(bt completions bash)\n  \
    bt completions fish --out ~/.config/fish/completions")]
pub struct Args {
    /// The shell to complete in
    shell: Shell,
    /// Write one file for each command into this folder instead
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

#[derive(clap::ValueEnum, Clone, Copy)]
enum Shell {
    Bash,
    Zsh,
    Fish,
}

pub fn run(args: &Args) -> Result<Exit> {
    let shell = match args.shell {
        Shell::Bash => clap_complete::Shell::Bash,
        Shell::Zsh => clap_complete::Shell::Zsh,
        Shell::Fish => clap_complete::Shell::Fish,
    };
    for mut program in programs::all().into_iter().map(with_domains) {
        let name = program.get_name().to_owned();
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut program, &name, &mut script);
        match &args.out {
            Some(dir) => {
                OutputFile::claim_in(dir, &shell.file_name(&name))?.write_bytes(&script)?
            }
            None => crate::print(script)?,
        }
    }
    Ok(Exit::Fine)
}

/// `--domain` takes any name, so the built-in ones are only offered.
fn with_domains(command: Command) -> Command {
    let offer = |arg: Arg| match arg.get_id().as_str() {
        "domain" => arg.value_parser(Vec::from_iter(bt_tracing::built_in_domains())),
        _ => arg,
    };
    command.mut_args(offer).mut_subcommands(with_domains)
}
