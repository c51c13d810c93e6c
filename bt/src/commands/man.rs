//! `bt man`: manual pages from the command lines' definitions.

use crate::programs;
use bt_stream::{Exit, IoContext, Result};
use std::{fs, path::PathBuf};

/// Write a manual page for every command
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bt man ~/.local/share/man/man1")]
pub struct Args {
    /// The folder for the pages
    dir: PathBuf,
}

pub fn run(args: &Args) -> Result<Exit> {
    fs::create_dir_all(&args.dir).doing("create", &args.dir)?;
    for program in programs::all() {
        clap_mangen::generate_to(program, &args.dir).doing("write in", &args.dir)?;
    }
    Ok(Exit::Fine)
}
