//! The subcommands. A new one is a file with `Args` and `run`, its `mod`, and a line in the list.

mod completions;
mod contracts;
mod doctor;
mod locate;
mod man;
mod merge;
mod refactor;
mod repair;
mod report;
mod schema;

use bt_stream::{Exit, Result};

macro_rules! commands {
    ($($name:ident => $module:ident,)*) => {
        #[derive(clap::Subcommand)]
        pub enum Command {
            $($name(Box<$module::Args>),)*
        }

        impl Command {
            pub fn run(&self) -> Result<Exit> {
                match self {
                    $(Command::$name(args) => $module::run(args),)*
                }
            }
        }
    };
}

commands! {
    Refactor => refactor,
    Report => report,
    Contracts => contracts,
    Repair => repair,
    Locate => locate,
    Merge => merge,
    Doctor => doctor,
    Schema => schema,
    Completions => completions,
    Man => man,
}
