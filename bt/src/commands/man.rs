//! `bt man`: manual pages from the command lines' definitions.

use crate::programs;
use bt_host::OutputFile;
use bt_stream::{Exit, IoContext, Result};
use clap_mangen::Man;
use std::{collections::BTreeMap, io, path::PathBuf};

/// Write a manual page for every command
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bt man ~/.local/share/man/man1")]
pub struct Args {
    /// The folder for the pages
    dir: PathBuf,
}

pub fn run(args: &Args) -> Result<Exit> {
    let mut pages = BTreeMap::new();
    for program in programs::all() {
        let mut program = program.disable_help_subcommand(true);
        program.build();
        for command in program.get_subcommands().chain([&program]) {
            let manual = Man::new(command.clone());
            let name = manual.get_filename();
            add(&manual, pages.entry(name.clone()).or_default()).doing("write", &name)?;
        }
    }
    for (name, page) in pages {
        OutputFile::claim_in(&args.dir, &name)?.write_bytes(&page)?;
    }
    Ok(Exit::Fine)
}

/// `man` looks for `bt repair` and for `bt-repair` under one name, so they share a page.
fn add(manual: &Man, page: &mut Vec<u8>) -> io::Result<()> {
    if page.is_empty() {
        return manual.render(page);
    }
    manual.render_synopsis_section(page)?;
    manual.render_description_section(page)?;
    manual.render_options_section(page)?;
    manual.render_extra_section(page)
}
