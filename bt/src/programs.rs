//! The other programs of the toolkit, and where they are installed.

use bt_host::{on_path, platform};
use bt_stream::{Error, Result, stage::command};
use std::{env, path::PathBuf};

/// The command lines of the six stages, in order.
pub fn stages() -> [clap::Command; 6] {
    [
        command::<bt_instrument::Options>(),
        command::<bt_trace::Options>(),
        command::<bt_signature::Options>(),
        command::<bt_split::Options>(),
        command::<bt_emit::Options>(),
        command::<bt_verify::Options>(),
    ]
}

/// Every program that gets completions and a manual page.
pub fn all() -> Vec<clap::Command> {
    let mut programs = vec![crate::command()];
    programs.extend(stages());
    programs.extend([
        command::<bt_contracts::Args>(),
        command::<bt_repair::Options>(),
        command::<bt_locate::Options>(),
    ]);
    programs
}

/// Looks beside this program first, since what is there was built with it.
pub fn find(name: &str) -> Result<PathBuf> {
    let beside = env::current_exe().map(|own| own.with_file_name(name));
    beside.ok().filter(|file| platform::runs(file)).or_else(|| on_path(name)).ok_or_else(|| {
        Error::input(format!(
            "{name} is neither beside bt nor on the PATH; install it in the way that you installed bt"
        ))
    })
}
